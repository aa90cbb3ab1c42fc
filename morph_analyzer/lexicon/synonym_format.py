"""Reading synonyms: Solr's format, Sudachi's, or lists of words."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from morph_analyzer.errors import InputError
from morph_analyzer.files import read_lines
from morph_analyzer.lexicon import sudachi_synonyms
from morph_analyzer.lexicon.user_word import MAX_WORD_CHARACTERS, BadEntry, check_word

MAX_RULES = 1_000_000
MAX_WORDS_IN_A_RULE = 1_000
_MAX_FILE_BYTES = 256 << 20

# A spreadsheet separates cells with tabs, or puts quotes around them.
_TOKEN = re.compile(
    r"""(?P<arrow>[=＝][>＞]|⇒)
      | (?P<comma>[,，、､\t])
      | (?P<comment>(?<!\S)\#(?:\s.*)?$)
      | \\(?P<escaped>.?)
      | (?<![^,，、､>＞⇒\s])"(?P<quoted>(?:[^"]|""){1,1000})"(?=\s*(?:$|[,，、､\t=＝⇒]))
      | (?P<text>[^=＝⇒,，、､\t\\"\#]+|.)""",
    re.VERBOSE,
)
_BEYOND_COMMAS = re.compile(r'[=＝⇒，、､\t\\"#]')


class SynonymRule(NamedTuple):
    """A query for any of `words` looks for all of `replacements`. In an equivalence the two are the same."""

    words: tuple[str, ...]
    replacements: tuple[str, ...]


def read_synonyms(source: str | os.PathLike[str] | Iterable[Any], *, encoding: str | None = None) -> list[SynonymRule]:
    """Reads a file in Solr's or Sudachi's format, or a list in which each item is a list of equivalent words.

    The name "sudachi" stands for the downloaded copy of Sudachi's list, unless a file has that name.
    """
    items: Iterable[Any]
    groups = sudachi_synonyms.Groups()

    def parse_line(line: str, /) -> SynonymRule | None:
        return None if not line or groups.add(line) else _rule_from_line(line)

    if isinstance(source, str | os.PathLike):
        if os.fspath(source) == sudachi_synonyms.NAME and not Path(source).is_file():
            source = sudachi_synonyms.downloaded_file()
        items = read_lines(source, encoding=encoding, max_bytes=_MAX_FILE_BYTES)
        place, parse = f"{os.fspath(source)}, line", parse_line
    elif isinstance(source, Iterable) and not isinstance(source, Mapping | bytes):
        items, place, parse = source, "synonyms, entry", _rule_from_item
    else:
        raise InputError(f"synonyms must be a path or a list of word lists, not {type(source).__name__}")
    rules = []
    for number, item in enumerate(items, 1):
        try:
            if rule := parse(item):
                rules.append(rule)
            if len(rules) + len(groups) > MAX_RULES:
                raise BadEntry(f"there may be at most {MAX_RULES:,} rules; remove some")
        except BadEntry as error:
            raise InputError(f"{place} {number}: {error}") from None
    for number, triggers, found in groups:
        try:
            rules.append(SynonymRule(_distinct_words(triggers), _distinct_words(found)))
        except BadEntry as error:
            raise InputError(f"{place.removesuffix('line')}group {number}: {error}") from None
    return rules


def _rule_from_item(item: Any, /) -> SynonymRule | None:
    sides = item if isinstance(item, SynonymRule) else [item]
    for side in sides:
        if not isinstance(side, list | tuple | set | frozenset) or not all(isinstance(word, str) for word in side):
            raise BadEntry(f"expected a list of words, such as ['パソコン', 'PC'], not {repr(item)[:40]}")
    return _rule([sorted(side) if isinstance(side, set | frozenset) else list(side) for side in sides])


def _rule_from_line(line: str, /) -> SynonymRule | None:
    if line.lstrip().startswith(("#", "＃")):
        return None
    if len(line) > MAX_WORDS_IN_A_RULE * (MAX_WORD_CHARACTERS + 2):
        raise BadEntry(f"the line has {len(line):,} characters; write each rule on a line of its own")
    sides = _sides(line) if _BEYOND_COMMAS.search(line) else [line.split(",")]
    if len(sides) > 2:
        raise BadEntry("a rule may have only one =>; split it into two rules")
    rule = _rule(sides)
    if rule and len(sides) == len(rule.words) == 1 and sum(bool(word.strip()) for word in sides[0]) == 1:
        raise BadEntry(f"{rule.words[0][:40]!r} has no synonym; put commas between words, and # before a comment")
    return rule


def _sides(line: str) -> list[list[str]]:
    sides = [[""]]
    for token in _TOKEN.finditer(line):
        kind = token.lastgroup or ""
        if kind == "arrow":
            sides.append([""])
        elif kind == "comma":
            sides[-1].append("")
        elif kind == "escaped" and not token[kind]:
            raise BadEntry("the line ends in a backslash; remove it, or double it")
        elif kind != "comment":
            sides[-1][-1] += token[kind].replace('""', '"')
    return sides


def _rule(sides: list[list[str]]) -> SynonymRule | None:
    """Makes an equivalence from one list of words, or a replacement from two. Returns None for a blank rule."""
    tidy = [_distinct_words(side) for side in sides]
    if all(tidy):
        return SynonymRule(tidy[0], tidy[-1])
    if len(sides) == 2:
        raise BadEntry("one side of => is empty; write at least one word on each")
    return None


def _distinct_words(words: list[str]) -> tuple[str, ...]:
    distinct = tuple({" ".join(parts): None for word in words if (parts := word.split())})
    if len(distinct) > MAX_WORDS_IN_A_RULE:
        raise BadEntry(f"{len(distinct):,} words; split the rule into rules of at most {MAX_WORDS_IN_A_RULE:,}")
    for word in distinct:
        check_word(word, "synonym")
    return distinct
