"""Conditions on kept columns: how they are written, and which documents meet them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from indexer.columns.keys import DATE, NUMBER, TEXT, TIME, Form, extents_of, fold, is_code, label, quantity, typed
from indexer.document import Scalar
from indexer.searching.choices import Choice, Compared, Present, Written
from indexer.searching.columns import Columns, KeptColumn, Selection
from morph_analyzer.errors import InputError, InputTypeError
from morph_analyzer.text.values import doubt_about_date

MAX_CONDITIONS = 100
OPERATORS = ("=", "!=", "^=", "<", "<=", ">", ">=")

_CONDITION = re.compile(r"(.+?)([!^<>！＾＜＞][=＝]|[=＝]{1,2}|[<>＜＞])(.*)", re.DOTALL)
_RANGE_SIGN = re.compile(r"[~〜]|\.\.|から|まで|以[上下降後前内]|未満|超$|^[<>≧≦≥≤]=?")
_DASH = re.compile(r"(?<=.)[-−‐–]")
_NUMBERS = (Form.NUMBER, Form.CODE, Form.PERCENT, Form.QUANTITY)
_KINDS = {
    **dict.fromkeys(_NUMBERS, NUMBER),
    **dict.fromkeys((Form.TEXT, Form.YEAR_LAST, Form.NO_FULL_YEAR), TEXT),
    Form.DATE: DATE,
    Form.TIME: TIME,
}

Where = str | tuple[str, str, Scalar]


class Condition(NamedTuple):
    column: str
    operator: str
    value: str


def to_conditions(where: Iterable[Where]) -> list[Condition]:
    if not isinstance(where, Iterable) or isinstance(where, bytes):
        raise InputTypeError(f"where cannot be {where!r:.60}; give a list of conditions, such as ['type=pdf']")
    conditions = [to_condition(given) for given in ([where] if isinstance(where, str) else where)]
    if len(conditions) > MAX_CONDITIONS:
        raise InputError(f"there are over {MAX_CONDITIONS} conditions; give fewer")
    return conditions


def to_condition(given: Where) -> Condition:
    if isinstance(given, str) and (parts := _CONDITION.fullmatch(given)):
        given = parts[1].strip(), fold(parts[2]).replace("==", "="), parts[3]
    is_triple = isinstance(given, Sequence) and not isinstance(given, str) and len(given) == 3
    if not (is_triple and isinstance(given[0], str) and given[1] in OPERATORS):
        typed, operators = str(given)[:60], " ".join(OPERATORS)
        message = f"{typed!r} is not a condition; write COLUMN=VALUE, with one of {operators}"
        raise InputError(message, key="not_condition", typed=typed, operators=operators)
    value: object = given[2]
    if value is None or (isinstance(value, Iterable) and not isinstance(value, str)):
        cure = "give one value in each condition: several with = accept any of them, and '' finds those with none"
        raise InputTypeError(f"{given[0][:60]} cannot be compared with {value!r:.60}; {cure}")
    return Condition(given[0], given[1], label(given[2]))


def satisfying(columns: Columns, conditions: Sequence[Condition]) -> Selection:
    """Several = or ^= on one column mean any of them; all else must hold."""
    allowed = columns.everything()
    chosen: dict[str, list[Selection]] = defaultdict(list)
    for name, comparison, operand in conditions:
        column = columns.find(name)
        if comparison in ("=", "!=") and not operand.strip():  # Asks for the documents that have no value.
            holds = ~column.holders(Present())
        else:
            holds = column.holders(*_choices(column, comparison, operand))
        if comparison in ("=", "^="):
            chosen[column.name].append(holds)
        else:
            allowed &= ~holds if comparison == "!=" else holds
    for any_of in chosen.values():
        allowed &= reduce(or_, any_of)
    return allowed


def _choices(column: KeptColumn, comparison: str, operand: str) -> list[Choice]:
    text = fold(operand)
    if comparison == "^=":
        return [Written(text, is_prefix=True)]
    extents = extents_of(operand)
    as_dates = DATE in extents and (NUMBER not in extents or column.digits_are_dates)
    if TEXT in extents:
        _refuse_range(column, comparison, operand)
    has_same_unit = NUMBER in extents and _has_same_unit(column, text)
    if comparison[0] not in "<>" and typed(text)[0] is Form.QUANTITY and (not has_same_unit or _has_note(text)):
        return [Written(text)]
    _require_comparable(column, comparison, operand, as_dates)
    if NUMBER in extents and not has_same_unit and (comparison[0] in "<>" or not column.is_mostly_text):
        column.require_one_unit()
        message, values = _mismatch(operand, column, *_NUMBERS, Form.DIGIT_DATE, Form.DATE)
        raise InputError(message, key="other_kind", **values)
    unequal_forms = (Form.CODE,) if has_same_unit else (Form.CODE, Form.QUANTITY)
    if NUMBER in extents and "%" in text and not column.entries(Form.PERCENT) and "%" not in column.units:
        extents[NUMBER] = (_percentage(column, operand, extents[NUMBER][0]),) * 2

    def choice(kind: int, extent: tuple[Any, Any]) -> Choice:
        if comparison[0] in "<>":
            return Compared(comparison, kind, extent, as_dates)
        if kind == TEXT or (kind == NUMBER and is_code(text)):
            return Written(text)
        return Compared("=", kind, extent, as_dates, unequal_forms)

    return [choice(*item) for item in extents.items()]


def _has_note(text: str) -> bool:
    return bool((amount := quantity(text)) and amount.note)


def _has_same_unit(column: KeptColumn, text: str) -> bool:
    """Whether a number is in the one unit of the column. A bare number is, and so is money among bare numbers."""
    unit = amount.unit if (amount := quantity(text)) else ""
    if column.units:
        return len(column.units) == 1 and (not unit or unit in column.units or DATE in extents_of(text))
    return typed(text)[0] is not Form.QUANTITY or unit in ("", "円", "$", "%")


def _refuse_range(column: KeptColumn, comparison: str, operand: str) -> None:
    """Refuses 2000円〜 or 1000-3000 in the place of one value, unless it is sought where a cell is written so."""
    text, is_ordering = fold(operand), comparison[0] in "<>"
    if not spells_range(text, column) or (column.is_mostly_text and not is_ordering and not column.entries(*_NUMBERS)):
        return
    if is_ordering or not column.holders(Written(text)).any():
        name, written = column.name, operand[:30]
        cure = f"give each end its own condition, with >= or <=, or write {name}:FROM〜TO in the query"
        raise InputError(
            f"{written!r} is a range, not one value; {cure}", key="not_one_value", typed=written, column=name
        )


def spells_range(text: str, column: KeptColumn) -> bool:
    """Whether a folded text joins numbers, dates or times as a range. Among text, 100-0001 is a code instead."""
    ends = _RANGE_SIGN.split(text)
    if len(ends) == 1 and not column.is_mostly_text:
        ends = _DASH.split(text, 1)
    return len(ends) > 1 and any(ends) and all(TEXT not in extents_of(end) for end in ends if end)


def _require_comparable(column: KeptColumn, comparison: str, operand: str, as_dates: bool) -> None:
    """Refuses a condition that no value could meet because it is of another kind, which would pass for "no hits"."""
    text, kinds, is_range = fold(operand), extents_of(operand).keys(), comparison[0] in "<>"
    kind_of_digits = DATE if as_dates or (TEXT in kinds and column.digits_are_dates) else NUMBER
    present = {kind for form, kind in (_KINDS | {Form.DIGIT_DATE: kind_of_digits}).items() if column.entries(form)}
    if is_range or (DATE in kinds and not present & kinds):
        column.require_order()
    elif DATE in kinds:
        column.require_full_years()
    if DATE in present and (cause := doubt_about_date(text)):
        is_a_value = column.holders(Written(text)).any()
        if is_range or not is_a_value:
            message, values = _mismatch(operand, column, Form.DATE, Form.DIGIT_DATE)
            raise InputError(f"{message} ({cause})", key="doubtful_date", **values)
    # 料金=無料 is a fair question to ask of prices, and any value may be sought among text.
    is_fair = not is_range and (comparison == "!=" or TEXT in present or (TEXT in kinds and NUMBER in present))
    orders_text_among_numbers = is_range and TEXT in kinds and not column.is_mostly_text and any(map(str.isdigit, text))
    if present and not is_fair and (not present & kinds or orders_text_among_numbers):
        forms = [form for form in Form if form is not Form.TEXT or not orders_text_among_numbers]
        message, values = _mismatch(operand, column, *forms)
        raise InputError(message, key="other_kind", **values)


def _mismatch(operand: str, column: KeptColumn, *forms: Form) -> tuple[str, dict[str, str]]:
    """Returns the message for a value of the wrong kind, and the values in that message."""
    values = {"typed": operand[:30], "column": column.name, "example": column.example(*forms)}
    return "{typed!r} cannot be compared with {column}; give a value like {example!r}".format(**values), values


def _percentage(column: KeptColumn, operand: str, points: Decimal) -> Decimal:
    """Returns what 10% is in a column without percent signs: 0.1 among fractions, as Excel keeps them, or else 10."""

    def exceeds(limit: int) -> bool:
        return bool(column.holders(Compared(">", NUMBER, (limit,) * 2), Compared("<", NUMBER, (-limit,) * 2)).any())

    if not points or not column.entries(*_NUMBERS) or exceeds(10):
        return points
    if abs(points) >= 1 and not exceeds(1):
        return points / 100
    typed, cause = operand[:30], f"the values of {column.name} have no percent sign"
    message = f"{typed!r} may mean {points} or {points / 100}, as {cause}; give one of those"
    raise InputError(message, key="doubtful_percent", typed=typed, column=column.name, points=points, part=points / 100)
