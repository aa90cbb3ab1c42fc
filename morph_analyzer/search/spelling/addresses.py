"""The spellings of an address: 2-7-15 and 二丁目7番15号, with or without 大字."""

import re
from collections.abc import Iterator

from morph_analyzer.lexicon.tags import Role
from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.spelling.graph import Step, any_of, unit
from morph_analyzer.text.scripts import KANJI, KATAKANA

_DIGITS = "0-9〇一二三四五六七八九十百千"
_NUMBER = f"(?:[1-9][0-9]{{0,3}}|[一二三四五六七八九十百千][〇一二三四五六七八九十百千]{{0,6}})(?![{_DIGITS}])"
_DASHES = ("-", "ー", "─")
_LOT_LINKS = ("番地の", "番地", "番の", "番", "の", "ノ", *_DASHES)
_LINK = re.compile("|".join(("丁目の", "丁目", "号", *_LOT_LINKS)))
_NUMBERS = re.compile(
    f"(?<![{_DIGITS}a-z.-])(?P<numbers>{_NUMBER}(?: ?(?:{_LINK.pattern}) ?{_NUMBER}){{0,3}})"
    "(?P<ending>丁目|番地|番|号|)(?!-)"
)
_SURELY_AN_ADDRESS = re.compile("丁目|番地|番.+号")
_DATE = re.compile("(?:19|20)[0-9]{2}-[0-9]{1,2}(?:-|$)")
_PLACE_NAME = re.compile(f"[{KANJI}{KATAKANA}] ?$")
# The same numbers may be a score, a date or another lot.
_GUESSED = Kind.NUMERAL | Kind.GUESS

_SECTION_MARKS = ("大字", "小字", "字")
_SECTION_MARK = re.compile(f"[大小]?字(?=[{KANJI}{KATAKANA}])")
_MUNICIPALITY = re.compile(".[市区町村郡]|大字")


def address_steps(text: QueryText) -> Iterator[Step]:
    for address in _NUMBERS.finditer(text.folded):
        yield from _block_numbers(text, address)
    if len(text.units) > 2:
        yield from _section_marks(text)


def _block_numbers(text: QueryText, address: re.Match[str]) -> Iterator[Step]:
    """The numbers stay; what links them and what ends them may change."""

    def step(start: int, end: int, forms: tuple[str, ...]) -> Step:
        return Step(text.positions[start], text.positions[end - 1] + 1, any_of(forms) if forms else None, _GUESSED)

    links = list(_LINK.finditer(text.folded, *address.span("numbers")))
    follows_name = bool(_PLACE_NAME.search(text.folded, 0, address.start()))
    if not (_SURELY_AN_ADDRESS.search(address[0]) or len(links) > 1 or (links and follows_name)):
        # 3-2 alone may be a score or a range, so it finds only what is surely an address.
        yield from (step(*link.span(), ("丁目", "番地", "番地の")) for link in links)
        return
    if _DATE.match(address[0]) and not follows_name:
        return
    for number, link in enumerate(links):
        if link[0].startswith("丁目"):
            yield step(*link.span(), ("丁目", "丁目の", "の", "ノ", *_DASHES))
        else:
            may_be_block = not number and not link[0].startswith("番")
            yield step(*link.span(), _LOT_LINKS + ("丁目",) * may_be_block + ("号",) * (number > 1))
    ending, end = address["ending"], text.positions[address.end() - 1] + 1
    if ending == "丁目":
        if follows_name:
            yield step(*address.span("ending"), _DASHES)
    elif ending:
        if links or follows_name:
            yield step(*address.span("ending"), ())
            yield step(*address.span("ending"), ("号",) if ending == "号" else ("番地", "番"))
    elif end < len(text.units):
        yield Step(end, end, any_of(("号", "番地", "番")), Kind.NUMERAL)


def _section_marks(text: QueryText) -> Iterator[Step]:
    """大字, 小字 and 字 may stand before the name of a part of a town."""
    shape = text.outline
    town = _MUNICIPALITY.search(shape)
    places = {word.end for word in text.words if word.roles & Role.NAME}
    if town:
        places |= {town.end(), *(cut for cut in text.cuts if cut > town.end())}
    for mark in _SECTION_MARK.finditer(shape):
        start, end = mark.span()
        if start in places or (start and mark[0] == "大字"):
            yield Step(start, end, None, Kind.SEPARATOR)
            yield Step(start, end, any_of(_SECTION_MARKS), Kind.SEPARATOR)
        elif mark[0] == "大字" and len(shape) > end + 1:
            # A path cannot start by leaving something out, so this step takes the next unit too.
            yield Step(start, end + 1, unit(shape[end]), Kind.SEPARATOR)
    for at in sorted(places):
        if 2 <= at < len(shape) and _PLACE_NAME.match(shape[at]):
            yield Step(at, at, any_of(_SECTION_MARKS), Kind.SEPARATOR)
