from datetime import datetime

import pytest

from indexer.columns.keys import DATE, NUMBER, TEXT, sort_key


@pytest.mark.parametrize(
    ("values", "key"),
    [
        (["1,200", "￥1,200", "\\1,200 ", "$1200", "１２００円", "1200%"], (NUMBER, 1200)),
        (["-1200", "▲1,200", "-¥1,200", "\\-1,200", "(1,200)", "(\\1200)"], (NUMBER, -1200)),
        (["2024/4/1", "2024/04/01（月）", "令和6年4月1日 月曜日", "R6.4.1(月)"], (DATE, datetime(2024, 4, 1))),
        (["2024/4/1(月) 9:30"], (DATE, datetime(2024, 4, 1, 9, 30))),
        (["(1)", "（１）"], (TEXT, ("(1)",) * 3)),
    ],
)
def test_values_as_a_spreadsheet_saves_them(values, key):
    assert [sort_key(value) for value in values] == [key] * len(values)
