import random
from itertools import accumulate

import pytest
from command_line import run

from corpora import read_sample
from morph_analyzer import Analyzer
from morph_analyzer.models.storage import folder_of, load_model
from morph_analyzer.training.corrections.passages import Correction
from morph_analyzer.training.corrections.trainer import correct
from morph_analyzer.training.partial import Partial
from morph_analyzer.worker import Worker
from search_demo.inputs.corrections import read_corrections

# No model cuts these so by itself.
ODD = "図 書館 で 量子猫 を 借りる"


def train(tmp_path, text, base="ja", output="model"):
    (tmp_path / "fixes.txt").write_text(text, "utf-8")
    return run("train", "--from", base, tmp_path / "fixes.txt", "--output", tmp_path / output)


@pytest.mark.parametrize("base", ["ja", "ja-juman"])
def test_one_sentence_makes_a_whole_model_that_obeys_it_elsewhere(tmp_path, base):
    assert train(tmp_path, ODD, base).status == 0
    before, after = Analyzer(base), Analyzer(tmp_path / "model")
    assert after.split(ODD.replace(" ", "")) == ODD.split()
    assert {"図", "書館", "量子猫"} <= set(after.split("量子猫が駅前の図書館にいる"))
    assert after.expected_counts("あの量子猫だ")["量子猫"] > 0.9

    other = "東京でブラックコーヒーを三杯飲んだ。"
    assert (after.tokenize(other), after.lattice(other)) == (before.tokenize(other), before.lattice(other))
    assert after.bunsetsu(other) == before.bunsetsu(other)
    original, corrected = load_model(base), load_model(tmp_path / "model")
    assert {file.name for file in folder_of(corrected).iterdir()} == {
        file.name for file in folder_of(original).iterdir()
    }
    assert original.settings.items() <= corrected.settings.items()
    assert original.fingerprint != corrected.fingerprint


def test_a_corrected_model_serves_an_index_and_every_method(tmp_path):
    train(tmp_path, "[量子猫]を見た")
    (tmp_path / "cat.txt").write_text("駅で量子猫に会った。", "utf-8")
    index = ("--index", tmp_path / "index")
    assert run("index", tmp_path / "cat.txt", *index, "--model", tmp_path / "model", "--jobs", 1).status == 0
    assert len(run("search", "量子猫", *index, "--json").records) == 1
    for method in ("pruning", "shift-reduce"):
        assert "量子猫" in Analyzer(tmp_path / "model", method=method).split("駅で量子猫に会った。")


def test_a_line_that_cuts_a_phrase_in_two_ways_is_named_once():
    text, cuts, warnings = "すもももももももものうち", [3, 4, 6, 7, 9, 10, 12], []
    marked = Partial(text, cuts, [at for at in range(1, len(text)) if at not in cuts])
    correct(load_model("ja"), [Correction(marked, "line 1")], warnings.append)
    assert [warning.split(",")[0] for warning in warnings] == ["line 1 cuts ももも in two ways"]


def test_a_model_is_corrected_again_and_the_newer_correction_wins(tmp_path):
    train(tmp_path, "図|書館で借りる\n[量子猫]を見た")
    again = train(tmp_path, "図書|館で借りる\n[図書]館で借りる\n[電子犬]が鳴く", tmp_path / "model")
    assert "replaces the earlier correction '図書館で借りる'" in again.err
    assert Analyzer(tmp_path / "model").split("図書館の量子猫と電子犬") == [
        "図書",
        "館",
        "の",
        "量子猫",
        "と",
        "電子犬",
    ]


def test_context_decides_between_two_cuts_of_one_phrase(tmp_path):
    lines = ["米原 発 の 電車", "米 原発 事故 の 調査", "米 原子 力 空母"]
    assert train(tmp_path, "\n".join(lines)).status == 0
    for line in lines:
        assert Analyzer(tmp_path / "model").split(line.replace(" ", "")) == line.split()


def test_a_short_phrase_does_not_break_the_words_that_it_is_in_by_accident(tmp_path):
    train(tmp_path, "[済成]を見た")
    assert Analyzer(tmp_path / "model").split("経済成長と済成") == ["経済", "成長", "と", "済成"]


def test_a_cut_that_the_analyzer_cannot_make_is_reported(tmp_path):
    assert "fixes.txt, line 1: the analyzer never cuts at i|Phone" in train(tmp_path, "i|Phoneを買う").err


@pytest.mark.parametrize("seed", range(3))
def test_any_cuts_of_real_sentences_are_learnt(seed):
    chance = random.Random(seed)
    texts = sorted({each for document in read_sample() for each in document.text.split("。") if each.isalpha()})
    marked = []
    for text in chance.sample([text for text in texts if min(text) > "ー" or min(text) >= "ぁ" > "z"], 10):
        cuts = {*accumulate(map(len, Analyzer().split(text)))} ^ set(chance.sample(range(1, len(text)), 2))
        marked.append(Partial(text, sorted(cuts), [at for at in range(1, len(text)) if at not in cuts]))
    worker = Worker(correct(load_model("ja"), [Correction(each, "") for each in marked], lambda warning: None))
    assert [list(accumulate(map(len, worker.split(each.text)))) for each in marked] == [each.cuts for each in marked]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("猫 が 鳴く\n犬が鳴く\t犬 は 鳴く", "line 2: the words '犬 は 鳴く' do not spell"),
        ("犬が鳴く,犬 は 鳴く", "line 1: the words '犬 は 鳴く' do not spell"),
        ("東京 都 に 行く\n\n東京都 に 行く", "line 3: 東京都|に|行く contradicts 東京|都|に|行く in"),
        ("東京|都に行く\n今日は[東京都]に行く。", "line 2: 東京都|に行く contradicts"),
        ("猫が鳴く", "line 1: '猫が鳴く' marks no cut"),
        ("[猫が鳴く", "line 1: a [ is not closed"),
        ("猫]が鳴く", "line 1: a ] closes no word"),
        ("[ 注 ] を 見る", "line 1: [ ] must hold one word"),
        ("猫 " * 600, "line 1: it has 1,199 characters"),
        ("# nothing yet", "holds no corrections"),
    ],
)
def test_a_bad_correction_is_named_and_no_model_is_written(tmp_path, text, message):
    assert message in train(tmp_path, text).error
    assert not (tmp_path / "model").exists()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("猫　が  鳴く ", Partial("猫が鳴く", [0, 1, 2, 4], [3])),
        ("猫｜が［鳴く］", Partial("猫が鳴く", [1, 2, 4], [3])),
        ("修正の一覧\n番号;文;分割\n1;猫が鳴く;猫 が 鳴く\n;;", Partial("猫が鳴く", [0, 1, 2, 4], [3])),
        ("1,000 円", Partial("1,000円", [0, 5, 6], [1, 2, 3, 4])),
        ("\\[ 注 \\]", Partial("[注]", [0, 1, 2, 3], [])),
        ("to be 説", Partial("to be説", [0, 2, 3, 5, 6], [1, 4])),
    ],
)
def test_the_ways_to_write_a_correction(tmp_path, text, expected):
    (tmp_path / "fixes.txt").write_text(text, "cp932")
    assert [correction.marked for correction in read_corrections([tmp_path / "fixes.txt"])] == [expected]
