"""A year by its era and by the Western calendar: 令和5年 and 2023年."""

import re
from collections.abc import Iterator
from functools import partial

from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.spelling.graph import MAY_HAVE_SPACE, Step, any_of
from morph_analyzer.text.eras import ERAS, Era
from morph_analyzer.text.numerals import digits_of

_BY_NAME = {name: era for era in ERAS for name in (era.name, era.initial)}
_DIGIT = "[0-9〇一二三四五六七八九十百千]"
# 2000年前 and 2000年間 are lengths of time, and 1990年代 is a decade.
_YEAR = re.compile(
    f"(?<![a-z])(?<!{_DIGIT})(?<!紀元前)(?:({'|'.join(_BY_NAME)}) ?)?(元|{_DIGIT}{{1,7}})"
    "(?= ?年(?!前(?![半期])|後(?![半期])|[間代]|ほど|[くぐ]らい|以上|近く))"
)


def era_steps(text: QueryText) -> Iterator[Step]:
    for typed in _YEAR.finditer(text.folded + text.following):
        if typed.end() > len(text.folded):
            return
        count = 1 if typed[2] == "元" else int(digits_of(typed[2]) or 0)
        own = _BY_NAME.get(typed[1])
        year = own.start.year + count - 1 if own else count
        if own and not own.start.year <= year <= own.last_year:
            continue
        start, end = text.positions[typed.start()], text.positions[typed.end() - 1] + 1
        # Two eras share the year in which one ends.
        is_shared = any(year == era.last_year for era in ERAS)
        if own:
            yield Step(start, end, partial(_find_number, year), Kind.NUMERAL | Kind.GUESS * is_shared)
        for era in [own] if own else ERAS:
            if era.start.year <= year <= era.last_year:
                yield Step(start, end, partial(_find_era_year, era, year - era.start.year + 1), Kind.NUMERAL)


def _find_number(number: int, source: Source) -> Occurrences:
    return source.occurrences(terms.unit(str(number))) | source.occurrences(terms.number(str(number)))


def _find_era_year(era: Era, count: int, source: Source) -> Occurrences:
    names = any_of((era.name, era.initial))(source)
    source = source.ahead(1, len(era.name))  # The number follows the name or its initial.
    counts = _find_number(count, source) | source.occurrences(terms.unit(f"{count:02}"))
    if count == 1:
        counts |= source.occurrences(terms.unit("元"))
    return names.followed_by(counts, gaps=MAY_HAVE_SPACE)
