"""What `column:value` means in a query: words to find in that column, or a condition on its values."""

import re
from difflib import get_close_matches
from typing import NamedTuple

from whoosh.fields import Schema

from indexer.cells import column_key
from indexer.columns.keys import TEXT, Form, extents_of, fold
from indexer.searching.choices import Containing, Present
from indexer.searching.columns import Columns, KeptColumn, Selection
from indexer.searching.filters import Condition, satisfying, spells_range
from indexer.searching.results import Hint
from indexer.searching.views import stored_field, view_name
from morph_analyzer.errors import InputError
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.ranking.parsing.keywords import token_query
from morph_analyzer.search.ranking.parsing.syntax import Kind, Token, range_parts, tokenize
from morph_analyzer.search.ranking.tree import AnyOf, Node, StoreQuery
from morph_analyzer.whoosh.parsing.fields import SchemaFields

_ALIASES = {"タイトル": "title", "題名": "title", "件名": "title", "本文": "text"}
# It sets the name of a column apart from that of a field.
_COLUMN = "column/"
_WORDED_FORMS = (Form.TEXT, Form.QUANTITY)
_TYPED_FORMS = [form for form in Form if form not in _WORDED_FORMS]
_SIGNS = {">=": ">=", "<=": "<=", "≧": ">=", "≦": "<=", "≥": ">=", "≤": "<=", ">": ">", "<": "<", "=": "="}
_SUFFIXES = {
    **dict.fromkeys(("以上", "以降", "以後", "から"), ">="),
    **dict.fromkeys(("以下", "以前", "以内", "まで"), "<="),
    "未満": "<",
    "超": ">",
}
_BETWEEN = re.compile(r"(.*?)(?:[~〜]|\.\.|から(?=.)|(?<=以上)(?=.))(.*)")
# What scales the second number of 1〜2万円 may or may not scale the first.
_BARE_NUMBER, _SCALE = re.compile(r"[\d.]{1,3}"), re.compile(r"([\d.]+)([千万億]+)円?")
_NAME_AND_COLON = re.compile(r"([^\W\d][^:：]{0,39})[:：](?!//|:|\\)")
_NAME_AND_SIGN = re.compile(r"([^:]{1,40}?)([<>]=?|[≧≦≥≤=])(.+)")
_MOST_NAMES = 30


class ValueQuery(NamedTuple):
    """Finds the documents that meet the conditions, and have `part` in a cell that is not searched by its words."""

    column: str
    typed: str
    conditions: tuple[Condition, ...] = ()
    part: str = ""

    def selection(self, columns: Columns) -> Selection:
        column = columns.find(self.column)
        found = column.holders(Present()) & satisfying(columns, self.conditions)
        if self.part:
            found &= ~columns.searched(self.column)
            if found.any():
                found &= column.holders(Containing(self.part))
        return found


class IndexFields:
    """The fields of the schema and the columns of the rows, as the parser sees them."""

    def __init__(self, schema: Schema, columns: Columns, has_rows: bool) -> None:
        self._fields, self._columns = SchemaFields(schema), columns
        self._language: Language = schema["text"].language
        self._body = view_name("body") if has_rows else "text"

    def called(self, typed: str) -> str | None:
        field = self._fields.called(typed)
        if field is None and (alias := _ALIASES.get(fold(typed))) and not self._columns.get(typed):
            field = alias
        if field is not None:
            return self._body if field == "text" else field
        written = self._columns.written(typed)
        return None if written is None else _COLUMN + written

    def language(self, name: str) -> Language | None:
        return None if name.startswith(_COLUMN) else self._fields.language(stored_field(name))

    def other_query(self, token: Token, name: str) -> Node | None:
        if not name.startswith(_COLUMN):
            return self._fields.other_query(token, name)
        name, text = name.removeprefix(_COLUMN), fold(token.text)
        if token.kind is Kind.WORD and not text.strip("*"):
            return StoreQuery(ValueQuery(name, token.text))
        words = token_query(token, view_name("only", [name]), self._language)
        comparisons = _comparisons(token)
        is_only_words = self._columns.is_title_or_text(name) and not self._columns.get(name)
        if is_only_words and not (comparisons and _are_values(comparisons)):
            return words
        column = self._columns.find(name)
        is_typed = column.entries(*_TYPED_FORMS) > column.entries(*_WORDED_FORMS)
        if comparisons and (token.kind is Kind.RANGE or _is_comparison(text, column, comparisons)):
            return StoreQuery(ValueQuery(name, token.text, tuple(Condition(name, *each) for each in comparisons)))
        if is_only_words:
            return words
        if is_typed and text.endswith("*"):
            return StoreQuery(ValueQuery(name, token.text, (Condition(name, "^=", text.rstrip("*")),)))
        equal = StoreQuery(ValueQuery(name, token.text, (Condition(name, "=", token.text),)))
        is_value = TEXT not in extents_of(text)
        if is_typed and (is_value or not column.entries(*_WORDED_FORMS)):
            return equal
        if token.kind is Kind.WORD and not column.is_mostly_text and spells_range(text, column):
            return equal
        within = StoreQuery(ValueQuery(name, token.text, part=text.strip("*")))
        is_comparable = is_value and _has_comparable_values(column) and len(column.units) < 2
        return AnyOf((*filter(None, [words]), within, *[equal] * is_comparable))

    def hint(self, query: str, has_hits: bool) -> Hint | None:
        """Returns a hint about a word such as メーカ:エレコム. If there are hits, its name must be like a column's."""
        if set(fold(query)).isdisjoint(":<>=≧≦≥≤"):
            return None
        before = Token(Kind.OPEN)
        for token in tokenize(query, self.called):
            is_plain_word = token.kind is Kind.WORD and before.kind is not Kind.FIELD
            if is_plain_word:
                self._require_colon(token.text, has_hits)
            if is_plain_word and (typed := _NAME_AND_COLON.match(token.text)):
                names = self._columns.names()
                if (closest := _closest(typed[1], names)) or not has_hits:
                    return Hint(typed[1], closest, tuple(names[:_MOST_NAMES]))
            before = token
        return None

    def _require_colon(self, word: str, has_hits: bool) -> None:
        """Refuses 価格>2000, which would be sought as words. With hits, id=3 is taken to be a piece of their text."""
        parts = _NAME_AND_SIGN.fullmatch(fold(word))
        if not parts or (has_hits and parts[2] == "=") or TEXT in extents_of(parts[3]):
            return
        if name := self._columns.written(parts[1]):
            typed, meant = word[:60], f"{name}:{parts[2].removeprefix('=')}{parts[3][:30]}"
            message = f"{typed!r} lacks a colon; write {meant} to compare, or put it in quotes to find the words"
            raise InputError(message, key="no_colon", typed=typed, meant=meant)


def _comparisons(token: Token) -> list[tuple[str, str]]:
    """Reads 1000〜2000円, 2000円以上, >=2000 or [1000 TO 2000] as operators and operands. Other text gives none."""
    if token.kind is Kind.RANGE:
        start, end, skips_start, skips_end = range_parts(token.text)
        ends = (">" if skips_start else ">=", start), ("<" if skips_end else "<=", end)
        return [(operator, value) for operator, value in ends if value]
    if token.kind is not Kind.WORD:
        return []
    text = fold(token.text)
    if between := _BETWEEN.fullmatch(text):
        start, end = between.groups()
        if _BARE_NUMBER.fullmatch(start) and (scaled := _SCALE.match(end)) and _is_less(start, scaled[1]):
            start += scaled[2]
        return [_one_side(value) or (operator, value) for operator, value in ((">=", start), ("<=", end)) if value]
    return [side] if (side := _one_side(text)) else []


def _one_side(text: str) -> tuple[str, str] | None:
    for affixes, remove in (_SIGNS, text.removeprefix), (_SUFFIXES, text.removesuffix):
        for affix, operator in affixes.items():
            if (value := remove(affix)) and value != text:
                return operator, value
    return None


def _is_less(first: str, second: str) -> bool:
    try:
        return float(first) < float(second)
    except ValueError:
        return False


def _is_comparison(text: str, column: KeptColumn, comparisons: list[tuple[str, str]]) -> bool:
    """In a column that is mostly text, 東京から大阪 and <重要> are words, and so is 9:00〜17:00 if a cell spells it."""
    if not column.is_mostly_text:
        return True
    if not _are_values(comparisons):
        return text.startswith(tuple(_SIGNS)) and not text.endswith(">") and not _is_spelled(text, column)
    return _has_comparable_values(column) or not _is_spelled(text, column)


def _is_spelled(text: str, column: KeptColumn) -> bool:
    return any(text.replace("〜", "~") in value.replace("〜", "~") for value in column.values(Form.TEXT))


def _are_values(comparisons: list[tuple[str, str]]) -> bool:
    return all(TEXT not in extents_of(value) for _, value in comparisons)


def _has_comparable_values(column: KeptColumn) -> bool:
    return bool(column.entries(Form.NUMBER, Form.CODE, Form.PERCENT, Form.DIGIT_DATE, Form.DATE, Form.TIME))


def _closest(typed: str, names: list[str]) -> str | None:
    key, by_key = column_key(typed), {column_key(name): name for name in names}
    alike = get_close_matches(key, by_key, 1, 0.65) or [other for other in by_key if len(key) > 1 and key in other]
    return by_key[alike[0]] if alike else None
