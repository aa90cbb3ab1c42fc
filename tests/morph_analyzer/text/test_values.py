from datetime import datetime
from decimal import Decimal

import pytest

from morph_analyzer.text.values import parse_number, parse_period, parse_time


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[(text, 100_000) for text in ("10万円", "１０万", "十万円", "100千円", "¥10万", "100,000円")],
        ("1億2,000万円", 120_000_000),
        ("2万5000円", 25_000),
        ("2万5,000円", 25_000),
        ("1.5万", 15_000),
        ("0.0万円", 0),
        ("0千円", 0),
        ("3百万円", 3_000_000),
        ("1,200千円", 1_200_000),
        ("▲3万円", -30_000),
        ("12.5%", Decimal("12.5")),
    ],
)
def test_numbers(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["八千", "万", "1万2億", "10万人", "1,2万", "円", "3〜5万円", "二三万円", "1万万"])
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize("text", ["2022年度", "令和4年度", "Ｒ４年度"])
def test_a_fiscal_year_runs_from_april(text):
    assert parse_period(text) == (datetime(2022, 4, 1), datetime(2023, 3, 31, 23, 59, 59, 999_999))


@pytest.mark.parametrize(
    ("text", "cause"),
    [("24/4/1", "four digits"), ("4月1日", "four digits"), ("1/4/2024", "year first"), ("去年", "relative to today")],
)
def test_a_doubtful_date_is_refused_with_the_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_period(text)


@pytest.mark.parametrize(
    ("texts", "first", "length"),
    [
        (["9:30", "０９：３０", "9時30分", "9時半", "午前9時30分", "9:30 AM"], 9.5 * 3600, 60),
        (["13時", "午後1時"], 13 * 3600, 3600),
        (["12:00 PM", "午後0:00"], 12 * 3600, 60),
        (["12:00 am", "午前12:00", "0:00"], 0, 60),
        (["25:00:01", "25時0分1秒"], 25 * 3600 + 1, 1),
    ],
)
def test_times(texts, first, length):
    assert {parse_time(text) for text in texts} == {(first, first + length - 1)}
