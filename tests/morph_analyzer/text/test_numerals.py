import pytest
from hypothesis import given
from hypothesis import strategies as st

from morph_analyzer.text.numerals import find_numbers


def in_kanji(number):
    for name, place in (("兆", 10**12), ("億", 10**8), ("万", 10**4), ("千", 1000), ("百", 100), ("十", 10)):
        if number >= place:
            count, rest = divmod(number, place)
            return ("" if count == 1 and place < 10**4 else in_kanji(count)) + name + in_kanji(rest)
    return "一二三四五六七八九"[number - 1] if number else ""


@given(st.integers(1000, 10**15) | st.integers(1, 20_000))
def test_every_way_to_write_a_number_gives_its_digits(number):
    by_digit = str(number).translate(str.maketrans("0123456789", "〇一二三四五六七八九"))
    for numeral in {in_kanji(number), by_digit, f"{number:,}"} - {str(number)}:
        assert list(find_numbers(f"約{numeral}円")) == [(1, len(numeral) + 1, str(number))]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2万5千", ["25000"]),
        ("1億2000万", ["120000000"]),
        ("金参拾万円", ["300000"]),
        ("1.5万人", ["15000"]),
        ("二、三日", ["2", "3"]),
        ("25と1,2", []),
        ("3参照", []),
        ("十百", []),
        ("二三十", []),
        ("万一", []),
        ("一" * 100, []),
    ],
)
def test_mixed_and_malformed_numerals(text, expected):
    assert [digits for _, _, digits in find_numbers(text)] == expected


def test_a_kanji_that_ends_another_word_may_be_left_out():
    assert list(find_numbers("統一三十年", lambda at: at != 1)) == [(2, 4, "30")]
