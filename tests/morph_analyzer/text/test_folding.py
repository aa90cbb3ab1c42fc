import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from texts import awkward

from morph_analyzer.text.chunks import chunks
from morph_analyzer.text.folding import FoldedText, fold


@pytest.mark.parametrize(
    ("text", "folded"),
    [
        ("ＴＯＫＹＯ２０", "tokyo20"),
        ("ｶﾞｲﾄﾞ", "ガイド"),
        ("か\u3099っこう", "がっこう"),
        ("か゛", "が"),
        ("葛\U000e0100飾", "葛飾"),
        ("㍿", "株式会社"),
        ("Wi‐Fi−6", "wi-fi-6"),
        ("03ー1234", "03-1234"),
        ("コーヒー", "コーヒー"),
        ("1〜2", "1~2"),
        ("検\u200b索", "検索"),
        ("❤️", "❤"),
        ("\ud800", "\ufffd"),
    ],
)
def test_fold(text, folded):
    assert fold(text) == folded


@given(st.text(st.characters(categories=["Lo", "Nd", "Lu"], min_codepoint=0x3041, max_codepoint=0xFF9D)))
def test_plain_letters_fold_to_nfkc_in_lower_case(text):
    text = "".join(character for character in text if not "\u3131" <= character <= "\u318e")
    assert fold(text) == unicodedata.normalize("NFKC", text).lower()


@given(awkward)
def test_origins_rise_from_the_start_to_the_end(text):
    folded = FoldedText(text)
    origins = list(folded.origins[: folded.length + 1])
    assert origins == sorted(origins)
    assert (origins[0], origins[-1]) == (0, len(text))


@given(awkward, st.integers(1, 200))
def test_chunks_cover_all_but_white_space_and_are_bounded(text, repeats):
    folded = FoldedText(text * repeats)
    pieces = [str(folded)[start:end] for start, end in chunks(folded)]
    assert "".join(pieces) == "".join(str(folded).split())
    assert all(0 < len(piece) <= 1024 for piece in pieces)
