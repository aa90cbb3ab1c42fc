"""Shows a cell as a Japanese Excel does, by its number format (ECMA-376, part 1, 18.8.31)."""

import math
import operator
import re
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from morph_analyzer.text.eras import ERAS

MAX_CODE_CHARACTERS = 255  # Excel's own limit
# A file names these by number only, and their meaning depends on the locale.
JAPANESE_FORMATS = {
    **dict.fromkeys((5, 6), "¥#,##0;¥-#,##0"),
    **dict.fromkeys((7, 8), "¥#,##0.00;¥-#,##0.00"),
    **dict.fromkeys((37, 38, 41), "#,##0"),
    **dict.fromkeys((39, 40, 43), "#,##0.00"),
    **dict.fromkeys((27, 36, 50, 57), "ge.m.d"),
    **dict.fromkeys((28, 29, 51, 54, 58), "ggge年m月d日"),
    **dict.fromkeys((34, 52, 55), "yyyy年m月"),
    **dict.fromkeys((35, 53, 56), "m月d日"),
    14: "yyyy/m/d",
    22: "yyyy/m/d h:mm",
    30: "m/d/yy",
    31: "yyyy年m月d日",
    32: "h時mm分",
    33: "h時mm分ss秒",
    42: "¥#,##0",
    44: "¥#,##0.00",
    47: "mm:ss.0",
}

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"?|[\\!](?P<escaped>.)|[_*].|\[(?P<bracket>[^\]]*)\]'
    r"|(?P<code>general|g/標準|am/pm|a/p|e[+-]|a{3,4}|y+|m+|d+|h+|s+|g+|e+|r+|[0#?.,%/@;])|(?P<plain>.)",
    re.IGNORECASE | re.DOTALL | re.ASCII,
)
_CONDITION = re.compile(r"(<>|[<>]=?|=) *(-?\d+(?:\.\d+)?)")
_CODE = re.compile(r"0\d+|\d+(-\d+)+|[A-Z]+-?\d+")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_SYSTEM_FORMATS = {
    "$-f800": "yyyy年m月d日",
    "$-x-sysdate": "yyyy年m月d日",
    "$-f400": "h:mm:ss",
    "$-x-systime": "h:mm:ss",
}
_DATE_CODE = re.compile("y+|m+|d+|g+|e+|r+|aaaa?")
_TIME_CODE = re.compile(r"h+|n+|s+|am/pm|a/p|\[[hms]+\]")  # n stands for an m that means minutes.
_PLACES = {"0": "0", "#": "", "?": " "}  # Each with what it shows when the number has no digit for it.
_MONTHS = "January February March April May June July August September October November December"
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
_NUMERALS = {
    "dbnum1": "〇一二三四五六七八九十百千万億兆",
    "dbnum2": "〇壱弐参四伍六七八九拾百阡萬億兆",
    "dbnum3": "０１２３４５６７８９",
}
_EXACT = Context(prec=1200, rounding=ROUND_HALF_UP)  # enough for any float under any format


class Cell(NamedTuple):
    """Searches find what is `shown`, such as 4月15日. Filters test the `value`, such as 2024-04-15."""

    shown: str
    value: str


class _Token(NamedTuple):
    """A code such as yyyy, in lower case, or else literal text."""

    code: str
    text: str


class _Section(NamedTuple):
    """One of the parts of a format, which semicolons separate."""

    tokens: list[_Token]
    codes: list[str]
    condition: tuple[str, float] | None
    settings: list[str]
    has_date: bool
    has_time: bool


def to_cell(value: str | float | bool, code: str = "", *, from_1904: bool = False) -> Cell:
    """A value that its format hides, or cannot show, is shown plainly."""
    sections = _parse(code if len(code) <= MAX_CODE_CHARACTERS else "")
    if isinstance(value, str):
        if "@" in sections[-1].codes and value.strip():
            tokens, at = sections[-1].tokens, sections[-1].codes.index("@")
            value = _literal(tokens[:at]) + value + _literal(tokens[at + 1 :])
        return Cell(value.strip(), value.strip())
    if isinstance(value, bool) or not math.isfinite(value):
        return Cell(str(value).upper(), str(value).upper())
    plain = f"{value + 0.0:.15g}"
    section, needs_sign = _choose(sections, value)
    if section.has_date or section.has_time:
        try:
            return _moment(value, section, from_1904)
        except OverflowError:
            return Cell(plain, plain)
    shown = _number(abs(Decimal(plain)), section).strip()
    shown = "-" + shown if needs_sign and re.search("[1-9]", shown) else shown
    exact = value_of_number(value, shown, is_percentage="%" in section.codes)
    return Cell(_in_numerals(shown, section, "0" not in section.codes) or plain, exact)


def value_of_number(number: float, shown: str, *, is_percentage: bool) -> str:
    """Returns what filters test: the number, unrounded, or else the code that it is shown as, such as 0001."""
    if is_percentage:
        return f"{number * 100:.15g}%"
    return shown if number % 1 == 0 and _CODE.fullmatch(shown) else f"{number + 0.0:.15g}"


@lru_cache(maxsize=1024)
def _parse(code: str) -> list[_Section]:
    parts: list[tuple[list[_Token], list[str]]] = [([], [])]
    for match in _TOKEN.finditer(code or "General"):
        tokens, settings = parts[-1]
        if match["code"] == ";":
            parts.append(([], []))
        elif match["code"]:
            tokens.append(_Token(match["code"].lower().replace("g/標準", "general"), match["code"]))
        elif match["bracket"] is None:
            tokens.append(_Token("", match["quoted"] or match["escaped"] or match["plain"] or ""))
        elif (setting := match["bracket"].lower()) in _SYSTEM_FORMATS:
            return _parse(_SYSTEM_FORMATS[setting])
        elif re.fullmatch("h+|m+|s+", setting):
            tokens.append(_Token(f"[{setting}]", ""))
        else:
            settings.append(setting)
            if setting.startswith("$"):  # a currency sign and a locale, as in [$¥-411]
                tokens.append(_Token("", match["bracket"][1:].partition("-")[0]))
    return [_section(*part) for part in parts]


def _section(tokens: list[_Token], settings: list[str]) -> _Section:
    codes = [token.code for token in tokens]
    units = [(place, code.strip("[")[0]) for place, code in enumerate(codes) if re.match(r"\[?[ymdhs]", code)]
    letters = " " + "".join(letter for _, letter in units) + " "
    for number, (place, _) in enumerate(units):
        if codes[place] in ("m", "mm") and (letters[number] == "h" or letters[number + 2] == "s"):
            codes[place] = "n" * len(codes[place])
    conditions = [(match[1], float(match[2])) for match in map(_CONDITION.fullmatch, settings) if match]
    has_date, has_time = (any(map(kind.fullmatch, codes)) for kind in (_DATE_CODE, _TIME_CODE))
    return _Section(tokens, codes, conditions[0] if conditions else None, settings, has_date, has_time)


def _choose(sections: list[_Section], value: float) -> tuple[_Section, bool]:
    """Returns the section for a number, and whether a minus sign must be put before it."""
    sections = [section for section in sections[:3] if "@" not in section.codes] or _parse("")
    implied = [(">" if len(sections) == 3 else ">=", 0.0), ("<", 0.0)][: len(sections) - 1]
    is_usual_pair = len(sections) == 2 and not sections[0].condition
    for number, section in enumerate(sections):
        condition = section.condition or (implied[number] if number < len(implied) else None)
        if not condition or _COMPARISONS[condition[0]](value, condition[1]):
            is_for_negatives = condition[0] in ("<", "<=") and condition[1] <= 0 if condition else is_usual_pair
            return section, value < 0 and not is_for_negatives
    return _parse("")[0], value < 0


def _literal(tokens: list[_Token]) -> str:
    return "".join(token.text for token in tokens)


def _in_numerals(text: str, section: _Section, with_places: bool) -> str:
    """Applies [DBNum1] and its like: 25 becomes 二十五 `with_places`, and 二五 without."""
    numerals = next((_NUMERALS[setting] for setting in section.settings if setting in _NUMERALS), "")
    if not numerals:
        return text

    def spell(number: int) -> str:
        for power, sign in zip((12, 8, 4, 3, 2, 1), numerals[:9:-1], strict=True):
            high, low = divmod(number, 10**power)
            if high:
                omits_one = high == 1 and power < 4 and numerals[1] == "一"
                return ("" if omits_one else spell(high)) + sign + (spell(low) if low else "")
        return numerals[number]

    if with_places and len(numerals) > 10:
        text = re.sub(r"(?<![.0-9])[0-9]{1,16}", lambda digits: spell(int(digits[0])), text)
    return text.translate(str.maketrans("0123456789", numerals[:10]))


def _moment(serial: float, section: _Section, from_1904: bool) -> Cell:
    """Raises OverflowError if the number of days is no date."""
    decimals = min(section.codes.count("0"), 3)
    seconds, fraction = divmod(round(abs(serial) * 86400 * 10**decimals), 10**decimals)
    # Excel counts a 29 February 1900, which never was.
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 31 if 0 <= serial < 60 else 30)
    moment = epoch + timedelta(seconds=-seconds if serial < 0 and section.has_date else seconds)
    digits = iter(f"{fraction:0{decimals}}")
    pieces = []
    for token, code in zip(section.tokens, section.codes, strict=True):
        if _DATE_CODE.fullmatch(code):
            pieces.append(_in_numerals(_date_part(code, moment, section), section, code[0] != "y"))
        elif _TIME_CODE.fullmatch(code):
            pieces.append(_in_numerals(_time_part(code, seconds, section), section, True))
        else:
            pieces.append(next(digits, "0") if code == "0" else token.text)
    sign = "-" if serial < 0 and not section.has_date else ""
    is_duration = any(code.startswith("[") for code in section.codes)
    if section.has_date or (serial >= 366 and not is_duration):
        value = moment.isoformat(timespec="seconds").removesuffix("T00:00:00")
    else:
        hours = seconds // 3600 if is_duration else moment.hour
        value = f"{sign}{hours}:{moment:%M:%S}".removesuffix(":00")
    return Cell(sign + "".join(pieces).strip(), value)


def _date_part(code: str, moment: datetime, section: _Section) -> str:
    letter, width = code[0], len(code)
    era, initial, start, _ = next((era for era in reversed(ERAS) if era.start <= moment.date()), ("", "", date.min, 0))
    if letter == "g":
        return (initial.upper(), era[:1], era)[min(width, 3) - 1]
    # The third byte of a locale's number names the calendar, and 03 is that of the eras.
    by_era = any(re.fullmatch(r"\$-(\w*0)?30411", setting) for setting in section.settings)
    if letter in "er" or (letter == "y" and by_era):
        year = moment.year - start.year + 1
        if year == 1 and any("gannen" in setting for setting in section.settings):
            return "元"
        return era * (code == "rr") + str(year).zfill(2 if code in ("ee", "r", "rr") else 1)
    if letter == "y":
        return str(moment.year) if width > 2 else f"{moment.year % 100:02}"
    if letter == "a":
        return "月火水木金土日"[moment.weekday()] + "曜日" * (width == 4)
    if width <= 2:
        return str(moment.month if letter == "m" else moment.day).zfill(width)
    name = _MONTHS.split()[moment.month - 1] if letter == "m" else _WEEKDAYS.split()[moment.weekday()]
    return name[:3] if width == 3 else name[0] if code == "mmmmm" else name


def _time_part(code: str, seconds: int, section: _Section) -> str:
    if code.startswith("["):
        return str(seconds // {"h": 3600, "m": 60, "s": 1}[code[1]]).zfill(len(code) - 2)
    hour = seconds // 3600 % 24
    if "/" in code:
        is_japanese = code == "am/pm" and any(re.search("411$|-ja", setting) for setting in section.settings)
        return ("午前/午後" if is_japanese else code.upper()).split("/")[hour >= 12]
    if "am/pm" in section.codes or "a/p" in section.codes:
        hour = hour % 12 or 12
    return str({"h": hour, "n": seconds // 60 % 60, "s": seconds % 60}[code[0]]).zfill(min(len(code), 2))


def _number(number: Decimal, section: _Section) -> str:
    tokens, codes = section.tokens, section.codes
    number = number.scaleb(2 * codes.count("%"), _EXACT)
    if "general" in codes:
        return "".join(f"{float(number):.15g}" if token.code == "general" else token.text for token in tokens)
    if not any(code in _PLACES for code in codes):
        return _literal(tokens)
    if "/" in codes and codes[codes.index("/") - 1] in _PLACES:
        return _fraction(number, tokens, codes.index("/"))
    at = next((place for place, code in enumerate(codes) if code in ("e+", "e-")), None)
    if at is None:
        return _decimal(number, tokens)
    whole_places = sum(code in _PLACES for code in codes[: codes.index(".") if "." in codes[:at] else at])
    step = max(whole_places, 1)
    exponent = number.adjusted() // step * step if number else 0
    sign = "-" if exponent < 0 else codes[at][1].strip("-")
    mantissa = _decimal(number.scaleb(-exponent, _EXACT), tokens[:at])
    return mantissa + tokens[at].text[0] + sign + _whole(str(abs(exponent)), tokens[at + 1 :])


def _decimal(number: Decimal, tokens: list[_Token]) -> str:
    codes = [token.code for token in tokens]
    point = codes.index(".") if "." in codes else len(codes)
    places = [place for place, code in enumerate(codes) if code in _PLACES]
    last = max(places, default=0)
    # A comma among the digits groups them, and each one after them divides by 1,000.
    is_grouped = "," in codes[min(places, default=0) : min(last, point)]
    thousands = next((count for count, code in enumerate(codes[last + 1 :]) if code != ","), len(codes) - last - 1)
    unit = Decimal(1).scaleb(-sum(place > point for place in places))
    rounded = number.scaleb(-3 * max(thousands, 0), _EXACT).quantize(unit, context=_EXACT)
    whole, _, decimals = f"{rounded:f}".partition(".")
    digits = iter(decimals.rstrip("0"))
    after = (next(digits, _PLACES[code]) if code in _PLACES else text for code, text in tokens[point:] if code != ",")
    return _whole(whole.lstrip("0"), tokens[:point], is_grouped) + "".join(after)


def _whole(digits: str, tokens: list[_Token], is_grouped: bool = False) -> str:
    """Fills the places from the right. The first place takes all the digits that are left."""
    places = [token.code for token in tokens if token.code in _PLACES]
    digits = digits.zfill(len(places) - places.index("0") if "0" in places else 0)
    left = [digit + "," * (is_grouped and power > 0 and power % 3 == 0) for power, digit in enumerate(digits[::-1])]
    if not places:
        return _literal(tokens) + digits
    filled = iter(["".join(left[len(places) - 1 :][::-1]), *(left + [""] * len(places))[: len(places) - 1][::-1]])
    return "".join(next(filled) if code in _PLACES else text for code, text in tokens if code != ",")


def _fraction(number: Decimal, tokens: list[_Token], slash: int) -> str:
    start, end = slash, slash + 1
    while start and tokens[start - 1].code in _PLACES:
        start -= 1
    while end < len(tokens) and re.fullmatch("[0-9#?]", tokens[end].text):
        end += 1
    written = _literal(tokens[slash + 1 : end])
    is_fixed = written.isdigit() and int(written) > 0
    exact = Fraction(number)
    denominator = int(written) if is_fixed else exact.limit_denominator(max(10 ** len(written) - 1, 1)).denominator
    numerator = math.floor(exact * denominator + Fraction(1, 2))
    before, after = tokens[:start], _literal(tokens[end:])
    if not any(token.code in _PLACES for token in before):
        return f"{_literal(before)}{numerator}/{denominator}{after}"
    whole, numerator = divmod(numerator, denominator)
    if not numerator:
        return _whole(str(whole), before).rstrip() + after
    return f"{_whole(str(whole or ''), before)}{numerator}/{denominator}{after}"
