"""The picture is read back as XML, and compared with the analyzer's own figures."""

import math
import re
import unicodedata
from collections import Counter
from itertools import combinations
from typing import NamedTuple
from xml.etree import ElementTree

import pytest
from command_line import run
from hypothesis import given
from hypothesis import strategies as st

from morph_analyzer import Analyzer
from morph_analyzer.search.snippets.matches import Match
from search_demo.display.picture import draw, weigh

SENTENCE = "外国人参政権を東京都庁で話す"


class Drawn(NamedTuple):
    label: str
    percent: str
    opacity: float
    is_best: bool
    x: int
    y: int
    width: int


def words_in(svg):
    def place(group):
        return map(int, re.findall(r"\d+", group.get("transform")))

    found = []
    for line in ElementTree.fromstring(svg).findall("{*}g"):
        for word in line.findall("{*}g"):
            label, percent = (text.text for text in word.findall("{*}text"))
            tint = word.find("{*}rect[@class='tint']")
            x, y = map(sum, zip(place(line), place(word), strict=True))
            opacity, width = float(tint.get("fill-opacity")), int(tint.get("width"))
            found.append(Drawn(label, percent, opacity, "best" in word.get("class"), x, y, width))
    return found


def drawn(text, theta, floor=0.01, width=960):
    return words_in(draw(weigh(Analyzer(), text, theta, floor), width))


@pytest.mark.parametrize("theta", [0, 0.3, 1, math.inf])
def test_each_word_is_as_strong_as_its_probability_and_the_best_path_is_marked(theta):
    words = words_in(run("analyze", SENTENCE, "--svg", "--theta", theta).out)
    expected, best = Counter(), Analyzer().split(SENTENCE)
    for edge in Analyzer().lattice(SENTENCE, theta):
        expected[edge.surface] += edge.probability
    assert {word.label for word in words} == {word for word in expected if expected[word] >= 0.01} | set(best)
    assert [word.label for word in sorted(words, key=lambda word: word.x) if word.is_best] == best
    for word in words:
        assert float(word.percent.strip("<>%")) == pytest.approx(100 * expected[word.label], abs=1)
    opacities = [word.opacity for word in sorted(words, key=lambda word: expected[word.label])]
    assert opacities == sorted(opacities)


def test_the_words_of_theta_one_keep_their_places_as_theta_falls():
    places = {word.label: (word.x, word.y) for word in drawn(SENTENCE, 1, 0.001)}
    for theta in (0.5, 0.1, 0):
        assert all(places.get(word.label, word[4:6]) == word[4:6] for word in drawn(SENTENCE, theta, 0.001))


TEXTS = st.text(
    st.sampled_from('東京都庁のスカイ ㍿ｶﾞ<&"\0\x1b\ud800\uffff\n👩\u200d\u0301ab1') | st.characters(), max_size=30
)


@given(TEXTS, st.sampled_from([0, 0.2, 1, math.inf]), st.sampled_from([0, 0.01, 1]), st.sampled_from([100, 440, 960]))
def test_any_text_gives_valid_xml_whose_words_do_not_overlap(text, theta, floor, width):
    svg = draw(weigh(Analyzer(), text, theta, floor), width)
    words, size = words_in(svg.encode()), ElementTree.fromstring(svg).attrib
    assert sum(word.is_best and not word.label.startswith("…") for word in words) == len(Analyzer().split(text))
    assert all(word.x + word.width < int(size["width"]) and word.y + 44 < int(size["height"]) for word in words)
    for one, other in combinations(words, 2):
        assert abs(one.y - other.y) > 44 or one.x + one.width < other.x or other.x + other.width < one.x


def test_a_long_text_is_wrapped_between_words_of_the_best_path():
    words = drawn(SENTENCE * 5, 0.1, width=440)
    in_order = sorted(words, key=lambda word: (word.y, word.x))
    assert [word.label for word in in_order if word.is_best] == Analyzer().split(SENTENCE * 5)
    assert max(word.x + word.width for word in words) < 440


def test_a_word_wider_than_a_line_is_wrapped_and_no_cut_word_reads_like_another():
    text = "ｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿﾀﾁﾂﾃﾄﾅﾆﾇﾈﾉﾊﾋﾌﾍﾎ"
    words = drawn(text, 0.1, width=380)
    assert max(word.x + word.width for word in words) < 380
    assert "".join(word.label.strip("…") for word in words if word.is_best) == unicodedata.normalize("NFKC", text)
    assert max(Counter(word.label for word in words).values()) == 1


def test_a_match_is_highlighted_over_its_own_characters_after_folding():
    lattice = weigh(Analyzer(), "㍿ｶﾞｽ の東京都", 1, 0.01, [Match(7, 9, "京都", "literal", 0.003)])
    (highlight,) = lattice.highlights
    assert lattice.cells[highlight.start : highlight.end] == ["京", "都"] and ">0.003<" in draw(lattice)


def test_the_command_reads_standard_input_and_refuses_what_it_cannot_draw():
    assert run("analyze", "--svg", stdin="東京都\n".encode("cp932")).out == run("analyze", "東京都", "--svg").out
    assert "shorten it to 1,000" in run("analyze", "--svg", stdin="寺\n" * 5000).error
    assert "leave out" in run("analyze", "寺", "--svg", "--json").error
