"""What a request asks for, read from its URL and checked. The pages and the API take the same parameters."""

import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import parse_qsl, unquote_to_bytes

from flask import request

from indexer import Results
from morph_analyzer import Analyzer
from morph_analyzer.checks import check_floor, check_theta
from search_demo.display.words import DEFAULT_FLOOR
from search_demo.web.cost import check_cost
from search_demo.web.served_index import current_index
from search_demo.web.wording import Refusal

MAX_QUERY_CHARACTERS = 500
MAX_CONDITIONS = 30
MAX_HITS = 100
PAGE_SIZE = 10
_MAX_PAGE = 1_000_000
_FLAGS = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(("", "0", "false", "no", "off"), False)


@dataclass(frozen=True)
class Search:
    query: str
    any_word: bool
    where: tuple[str, ...]
    sort: str | None
    page: int
    limit: int
    min_weight: float

    @classmethod
    def requested(cls, limit: int = PAGE_SIZE, min_weight: float = 0.0) -> "Search":
        """Reads the present request. `min_weight` applies unless the URL has its own."""
        return cls(
            query=query("q", flag("any")),
            any_word=flag("any"),
            where=texts("where"),
            sort=text("sort", MAX_QUERY_CHARACTERS) or None,
            page=whole_number("page", 1, 1, _MAX_PAGE),
            limit=limit,
            min_weight=_weight("min_weight", min_weight),
        )

    @property
    def offset(self) -> int:
        return (self.page - 1) * self.limit

    def run(self, count: Iterable[str], explain: bool) -> Results:
        return current_index().search(
            self.query,
            any_word=self.any_word,
            limit=self.limit,
            offset=self.offset,
            where=self.where,
            sort=self.sort,
            count=count,
            explain=explain,
            min_weight=self.min_weight,
        )


@dataclass(frozen=True)
class Analysis:
    text: str
    theta: float
    floor: float

    @classmethod
    def requested(cls, most: int) -> "Analysis":
        return cls(text("text", most), check_theta(_number("theta", 1)), check_floor(_number("floor", DEFAULT_FLOOR)))

    def bag(self, analyzer: Analyzer) -> dict[str, float]:
        """The expected counts that reach the floor, highest first."""
        counts = analyzer.expected_counts(self.text, self.theta).items()
        return dict(sorted((item for item in counts if item[1] >= self.floor), key=lambda item: -round(item[1], 2)))


def require_utf8() -> None:
    """Refuses a URL that is not UTF-8. Werkzeug would leave Shift_JIS percent-encoded, and the search find nothing."""
    try:
        request.query_string.decode()
        unquote_to_bytes(request.query_string).decode()
    except UnicodeDecodeError:
        pairs = parse_qsl(request.query_string.decode(errors="replace"))
        request.args = request.parameter_storage_class([pair for pair in pairs if pair[0] == "lang"])
        raise Refusal("not_utf8") from None


def leave_out(name: str, value: str) -> None:
    """Drops a parameter from the request, so that neither the search nor any link or form of the page passes it on."""
    kept = [pair for pair in request.args.items(multi=True) if pair != (name, value)]
    request.args = request.parameter_storage_class(kept)


def require(name: str) -> None:
    if name not in request.args:
        raise Refusal("missing", name=name)


def text(name: str, most: int) -> str:
    value = request.args.get(name, "")
    if len(value) > most:
        raise Refusal("too_long", length=len(value), most=most)
    return value


def query(name: str, any_word: bool) -> str:
    typed = text(name, MAX_QUERY_CHARACTERS)
    if not any_word:
        index = current_index()
        check_cost(index.parse(typed), index.language(), index.default_fields())
    return typed


def texts(name: str) -> tuple[str, ...]:
    values = tuple(dict.fromkeys(filter(None, request.args.getlist(name))))
    if len(values) > MAX_CONDITIONS:
        raise Refusal("repeated", name=name, most=MAX_CONDITIONS)
    return values


def flag(name: str) -> bool:
    if (value := _FLAGS.get(request.args.get(name, "").lower())) is None:
        raise Refusal("not_flag", name=name)
    return value


def limit() -> int:
    return whole_number("limit", PAGE_SIZE, 0, MAX_HITS)


def whole_number(name: str, default: int, least: int, most: int) -> int:
    with suppress(ValueError):
        if least <= (value := int(request.args.get(name) or default)) <= most:
            return value
    raise Refusal("not_whole", name=name, least=least, most=most)


def _weight(name: str, default: float) -> float:
    if not 0 <= (value := _number(name, default)) <= 1:
        raise Refusal("not_weight", name=name)
    return value


def _number(name: str, default: float) -> float:
    try:
        return float(unicodedata.normalize("NFKC", request.args.get(name, "")).replace("∞", "inf") or default)
    except ValueError:
        raise Refusal("not_number", name=name) from None
