from itertools import accumulate, combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from morph_analyzer import Analyzer
from morph_analyzer.bunsetsu.chart import Chart
from morph_analyzer.bunsetsu.divider import divider_of
from morph_analyzer.bunsetsu.merging import merge, pieces
from morph_analyzer.engine import load_engine
from morph_analyzer.text.folding import FoldedText

WORDS = [
    "今度",
    "旅行",
    "しよう",
    "いつも",
    "より",
    "当面",
    "は",
    "この",
    "方式",
    "を",
    "ゑ",
    "パン",
    "、",
    "行われている",
]
TEXTS = st.lists(st.sampled_from(WORDS), min_size=1, max_size=8).map("".join)


def table_of(text):
    chart = Chart(divider_of(load_engine())._grammar, FoldedText(text))
    return {(end - n, end) for end, bits in enumerate(chart.spans) for n in range(64) if bits >> n & 1}


def longest_first(spans, length):
    """Cuts, by trying every span."""
    cuts = [0]
    while cuts[-1] < length:
        ends = [end for start, end in spans if start == cuts[-1]]
        cuts.append(max(ends) if ends else min((start for start, _ in spans if start > cuts[-1]), default=length))
    return cuts


@given(TEXTS)
def test_forward_and_backward_take_the_longest_in_the_table(text):
    spans, length = table_of(text), len(text)
    assert Analyzer().bunsetsu(text, "forward") == pieces(text, longest_first(spans, length))
    mirrored = longest_first({(length - end, length - start) for start, end in spans}, length)
    assert Analyzer().bunsetsu(text, "backward") == pieces(text, [length - cut for cut in reversed(mirrored)])


@given(TEXTS)
def test_the_table_holds_just_the_stretches_that_are_a_bunsetsu_alone(text):
    edges = [at for at in range(len(text) + 1) if text[at - 1 : at + 1] not in ("パン", "ンパ")]
    stretches = list(combinations(edges, 2))
    assert table_of(text) == {(a, b) for a, b in stretches if (0, b - a) in table_of(text[a:b])}


@pytest.mark.parametrize(
    ("text", "connects"),
    [("書かない", True), ("書きます", True), ("本を読む", False), ("猫ます", False), ("読ま", False), ("を", False)],
)
def test_connections_are_checked(text, connects):
    assert ((0, len(text)) in table_of(text)) == connects


@pytest.mark.parametrize("run", ["鰯鯖鮪", "ヌポポリン", "xyzzy"])
def test_an_unknown_script_run_is_a_noun_that_may_take_suru(run):
    assert Analyzer().bunsetsu(f"{run}が{run}した", "forward") == [f"{run}が", f"{run}した"]


@pytest.mark.parametrize(
    ("backward", "corrected"), [("今度旅行しよう", "今度 旅行しよう"), ("現在一部門だけで", "現在 一部門だけで")]
)
def test_the_published_cuts_inside_a_script_run(backward, corrected):
    assert Analyzer().bunsetsu(backward, "backward") == Analyzer().bunsetsu(backward, "forward") == [backward]
    assert Analyzer().bunsetsu(backward, "corrected") == corrected.split()


@pytest.mark.parametrize(
    ("backward", "corrected"),
    [("たまたま サービスで", "たまたま サービスで"), ("喉 に詰まらせた。", "喉に 詰まらせた。")],
)
def test_the_correction_moves_a_wrong_cut_and_keeps_a_right_one(backward, corrected):
    for method, divided in ("backward", backward), ("corrected", corrected):
        assert Analyzer().bunsetsu(divided.replace(" ", ""), method) == divided.split()


@pytest.mark.parametrize("method", ["forward", "backward", "corrected"])
def test_no_dictionary_word_is_found_inside_katakana(method):
    assert Analyzer().bunsetsu("コピーバンドのスタッフが", method) == ["コピーバンドの", "スタッフが"]


def test_the_published_example_of_merging():
    answers = [
        "現在一部門だけで 行われている 調査を 、 全部門で 行う こと になった",
        "現在一部門だけで 行われている 調査を 、 全部門で 行う こと に なった",
        "現在 一部門だけで 行われている 調査を 、 全部 門で 行う こと に なった",
    ]
    text = answers[0].replace(" ", "")
    merged = merge([[0, *accumulate(map(len, answer.split()))] for answer in answers])
    choices = [[" ".join(pieces(text, cuts)) for cuts in ways] for ways in merged]
    assert [ways for ways in choices if len(ways) > 1] == [
        ["現在一部門だけで", "現在 一部門だけで"],
        ["全部門で", "全部 門で"],
        ["になった", "に なった"],
    ]


@given(TEXTS)
def test_the_set_holds_each_match_and_no_answer_twice(text):
    answers = [tuple(piece for way in ways for piece in way) for ways in product(*Analyzer().bunsetsu_choices(text))]
    assert len(set(answers)) == len(answers)
    assert all("".join(answer) == text for answer in answers)
    assert {tuple(Analyzer().bunsetsu(text, way)) for way in ("forward", "backward", "corrected")} <= set(answers)
