"""Snippets made from positions and sentence offsets, against the plain way: cutting the whole text into units."""

import random
from array import array

import pytest
from hypothesis import given
from hypothesis import strategies as st

from morph_analyzer import InputError
from morph_analyzer.search.postings.memory import MemorySource
from morph_analyzer.search.postings.units import Units
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.ranking.words import ExactPhrase
from morph_analyzer.search.snippets.excerpts import excerpt
from morph_analyzer.search.snippets.matches import Match, matches_in_documents, sought_in
from morph_analyzer.search.snippets.offsets import DividedText, pack_offsets, sentence_offsets, unpack_offsets
from morph_analyzer.search.snippets.snippet import snippet_around
from morph_analyzer.text.folding import FoldedText
from morph_analyzer.whoosh import LatticeField

LANGUAGE = LatticeField().language
PARTS = ["京都", "猫", "が", "を見た", "、", "。", "。゙", "「", "」", "\n", " ", "㍿", "ｶﾞ", "abc", "12", "ー", "🇯🇵", "!"]
PHRASES = ["京都", "猫", "。猫", "株式", "会社", "abc", "ガ", "猫 京都"]
texts = st.lists(st.sampled_from(PARTS), max_size=60).map("".join)


def seek(text, phrases=PHRASES):
    field = Field(LANGUAGE, MemorySource([LANGUAGE.invert(text)]))
    return sought_in([ExactPhrase("", phrase) for phrase in phrases], field), field


def assert_matches_lie_where_the_units_do(text):
    sought, field = seek(text + "\n京都の猫")
    units = Units(FoldedText(text))
    expected = {
        (*units.source_range(position, position + span), phrase)
        for phrase in PHRASES
        for position, span, _, _ in ExactPhrase("", phrase).found(LANGUAGE, field.source).rows()
        if position + span <= units.count
    }
    assert {match[:3] for match in matches_in_documents(sought, {0: text})[0]} == expected


@given(texts)
def test_matches_lie_where_the_units_do(text):
    assert_matches_lie_where_the_units_do(text)


def test_a_text_without_sentences_is_divided_too():
    parts = [part for part in PARTS if not set(part) & set("。\n!")]
    text = "".join(random.Random(0).choices(parts, k=4000)) + "a" * 3000 + "猫"
    offsets = sentence_offsets(text)
    assert all(end - start <= 1000 for start, end in zip(offsets[::3], offsets[1::3], strict=True))
    assert_matches_lie_where_the_units_do(text)


@given(texts)
def test_offsets_may_come_from_the_units_of_the_text_and_its_title(text):
    assert sentence_offsets(text, Units(FoldedText(text + "\n題名"))) == sentence_offsets(text)


@given(texts.filter(lambda text: "㍿" not in text and "゙" not in text), st.integers(1, 40))
def test_positions_and_offsets_give_the_same_snippet(text, max_chars):
    sought, _ = seek(text)
    divided = DividedText(text)
    matches = matches_in_documents(sought, {0: text})[0]
    assert excerpt(divided, sought.marks(0, divided), max_chars, "ja")[:2] == snippet_around(text, matches, max_chars)


@given(texts, st.integers(1, 40))
def test_a_snippet_keeps_to_its_length_and_its_marks_never_touch(text, max_chars):
    sought, _ = seek(text)
    divided = DividedText(text)
    shown, marks, _ = excerpt(divided, sought.marks(0, divided), max_chars, "ja")
    assert len(shown.replace("…", "").replace(" ", "")) <= max_chars
    edges = [edge for mark in marks for edge in mark]
    assert edges == sorted(set(edges)) and all(edge <= len(shown) for edge in edges)
    assert bool(marks) == bool(sought.matches(0, divided))


def test_a_token_may_take_in_white_space():
    assert snippet_around("犬。 猫 ", [Match(2, 5, "猫", "literal", 1.0)]) == ("… 猫 ", ((1, 4),))


class CountingText:
    def __init__(self, text):
        self.text, self.read = text, 0

    def __getitem__(self, part):
        self.read += part.stop - part.start
        return self.text[part]


@pytest.mark.parametrize("filler", ["犬が道を走る。", "犬が道を走り"])
def test_only_what_is_shown_is_read(filler):
    text = (filler * 300 + "、猫、") * 30
    counting = CountingText(text)
    divided = DividedText(counting, sentence_offsets(text).tobytes())
    shown, ((start, end),), _ = excerpt(divided, seek(text, ["猫"])[0].marks(0, divided), 160, "ja")
    assert shown[start:end] == "猫" and counting.read < len(text) / 10


def test_damaged_offsets_give_an_error_or_a_snippet():
    text = "京都の猫を見た。" * 5 + "猫が、" * 30 + "\n京都。"
    sought, chance, errors = seek(text)[0], random.Random(0), 0
    for _ in range(2000):
        offsets = array("i", sentence_offsets(text))
        for _ in range(chance.randint(1, 3)):
            offsets[chance.randrange(len(offsets))] = chance.choice([-(2**31), 2**31 - 1, *range(-2, 140, 7)])
        try:
            divided = DividedText(text, offsets[: chance.choice([0, 4, 9, 99, 99, 99])])
            excerpt(divided, sought.marks(0, divided), 20, "ja")
        except InputError as error:
            assert "damaged" in str(error)
            errors += 1
    assert 0 < errors < 2000


@pytest.mark.parametrize("text", ["", "一文。", "  ㍿の話。\n\n" * 300, "長" * 40_000 + "。 USB 3.0 です"])
def test_packed_offsets_unpack_to_the_same_rows(text):
    offsets = sentence_offsets(text)
    assert unpack_offsets(pack_offsets(offsets)) == offsets.tobytes()


def test_packed_offsets_that_are_cut_short_are_damage():
    with pytest.raises(InputError, match="damaged"):
        unpack_offsets(pack_offsets(sentence_offsets("一文。二文。"))[:-1])
