import datetime
import random

import pytest

from indexer.sources.sheets.number_formats import JAPANESE_FORMATS, to_cell
from morph_analyzer.text.values import parse_number, parse_period

APRIL_15 = 45397


@pytest.mark.parametrize(
    ("number", "code", "shown", "value"),
    [
        (APRIL_15, '[$-411]ggge"年"m"月"d"日"', "令和6年4月15日", "2024-04-15"),
        (43585, '[$-411]gge"年"m"月"d"日"', "平31年4月30日", "2019-04-30"),
        (43586, '[$-ja-JP-x-gannen]ggge"年"m"月"d"日";@', "令和元年5月1日", "2019-05-01"),
        (32515, "gee/mm/dd", "S64/01/07", "1989-01-07"),
        (APRIL_15, '[DBNum1][$-411]ggge"年"m"月"d"日"', "令和六年四月十五日", "2024-04-15"),
        (APRIL_15, '[DBNum3]m"月"d"日"(aaa)', "４月１５日(月)", "2024-04-15"),
        (APRIL_15, r"[$-F800]dddd\,\ mmmm\ dd\,\ yyyy", "2024年4月15日", "2024-04-15"),
        (APRIL_15, "d-mmm-yy", "15-Apr-24", "2024-04-15"),
        (APRIL_15 + 0.5625, "yyyy/mm/dd hh:mm", "2024/04/15 13:30", "2024-04-15T13:30:00"),
        (59, "yyyy/m/d", "1900/2/28", "1900-02-28"),
        (1e9, "yyyy/m/d", "1000000000", "1000000000"),
        (0.5625, '[$-411]AM/PMh"時"mm"分"', "午後1時30分", "13:30"),
        (1.2, "[h]:mm", "28:48", "28:48"),
        (0.0123, "mm:ss.0", "17:42.7", "0:17:42"),
        (0.1, "0%", "10%", "10%"),
        (0.255, "0%", "26%", "25.5%"),
        (1, "0000", "0001", "0001"),
        (600042, "000-0000", "060-0042", "060-0042"),
        (12345, "[<=999]000;[<=9999]000-00;000-0000", "001-2345", "001-2345"),
        (2.5, "0", "3", "2.5"),
        (-1234.5, "#,##0", "-1,235", "-1234.5"),
        (-1234.5, '#,##0;"▲ "#,##0', "▲ 1,235", "-1234.5"),
        (-1234.5, "#,##0_);[Red](#,##0)", "(1,235)", "-1234.5"),
        (0, '#,##0;-#,##0;"なし"', "なし", "0"),
        (1200, "[$¥-411]#,##0", "¥1,200", "1200"),
        (1234567, '#,##0.0,"千円"', "1,234.6千円", "1234567"),
        (1234567, "0.00E+00", "1.23E+06", "1234567"),
        (0.125, "##0.0E+0", "125.0E-3", "0.125"),
        (2.5, "# ?/?", "2 1/2", "2.5"),
        (0.125, "?/8", "1/8", "0.125"),
        (1234567, "[DBNum1]General", "百二十三万四千五百六十七", "1234567"),
        (5, ";;;", "5", "5"),
        ("山田", '@"様"', "山田様", "山田様"),
        (True, "", "TRUE", "TRUE"),
    ],
)
def test_a_cell_has_a_look_and_a_value(number, code, shown, value):
    assert to_cell(number, code) == (shown, value)


@pytest.mark.parametrize("number", [*range(27, 32), *range(34, 37), *range(50, 59)])
def test_each_japanese_date_format_keeps_the_whole_date(number):
    shown, value = to_cell(APRIL_15, JAPANESE_FORMATS[number])
    assert value == "2024-04-15" and "4" in shown and str(APRIL_15) not in shown


def test_a_mac_counts_from_1904():
    assert to_cell(APRIL_15 - 1462, "yyyy/m/d", from_1904=True).shown == "2024/4/15"


def test_what_is_shown_reads_back_as_the_value():
    chance = random.Random(0)
    for _ in range(300):
        days, amount = chance.randrange(61, 60000), chance.randrange(-(10**12), 10**12)
        day = datetime.datetime(1899, 12, 30) + datetime.timedelta(days)
        assert parse_period(to_cell(days, "ggge年m月d日").shown)[0] == day
        assert parse_number(to_cell(amount, "#,##0円;▲#,##0円").shown) == amount
