"""CoNLL-U, the format of Universal Dependencies."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from corpora.long_units import ShortUnit, bunsetsu_openers
from corpora.sentence import MalformedLine, NumberedLines, Sentence, Word, join_unspaced, make_sentence, make_tag

WORD_LINE = re.compile(r"([0-9]{1,9})(?:([-.])([0-9]{1,9}))?(?:\t[^\t]*){9}\s*$")
_TEXT_COMMENT = re.compile(r"#\s*text\s*=(.*)", re.DOTALL)

# How many levels of an inflecting UniDic tag come before the conjugation type that XPOS appends.
_LEVELS_BEFORE_CONJUGATION = {"動詞": 2, "形容詞": 2, "助動詞": 1, "接尾辞-動詞的": 2, "接尾辞-形容詞的": 2}
_UNIDIC_INFO_ITEMS = 10


class _Token(NamedTuple):
    word: Word
    notes: dict[str, str]
    part_count: int  # of a multiword range; 0 for a plain word
    unit: ShortUnit


def read_conllu(lines: NumberedLines) -> Iterator[Sentence]:
    for is_gap, block in groupby(lines, key=lambda numbered: not numbered[1].strip()):
        if not is_gap:
            yield from _read_sentence(block)


def _read_sentence(lines: NumberedLines) -> Iterator[Sentence]:
    stated_text = ""
    tokens = []
    next_id = 1
    for number, line in lines:
        if line.startswith("#"):
            if comment := _TEXT_COMMENT.match(line):
                stated_text = comment[1].strip()
            continue
        match = WORD_LINE.match(line)
        if not match:
            raise MalformedLine(number, "a CoNLL-U word needs 10 tab-separated columns, the first of them its number")
        first, kind, last = match.groups()
        if kind == ".":  # An empty node has no characters in the text.
            continue
        if int(first) != next_id:
            raise MalformedLine(number, f"expected word {next_id}, not {first}; a word or an empty line is missing")
        _, form, lemma, upos, xpos, _, _, relation, _, misc = line.split("\t")[:10]
        if not form:
            raise MalformedLine(number, "the word's form, in the second column, is empty")
        notes = dict(note.split("=", 1) for note in misc.strip().split("|") if "=" in note)
        unit = ShortUnit(xpos, notes.get("LUWPOS", ""), notes.get("LUWBILabel") == "B", relation)
        lemma = _written_lemma(notes) or ("" if lemma == "_" != form else lemma)
        long_tag = _tag("", unit.long_tag) if unit.opens_long_unit else None
        word = Word(form, _tag(upos, xpos), lemma, notes.get("Reading", ""), long_tag=long_tag)
        tokens.append(_Token(word, notes, max(int(last) - int(first) + 1, 0) if kind else 0, unit))
        next_id += not kind

    tokens = list(_resolve_ranges(tokens))
    words = [token.word._replace(opens_bunsetsu=opens) for token, opens in zip(tokens, _openers(tokens), strict=True)]
    if "".join(stated_text.split()) == "".join("".join(word.surface for word in words).split()):
        text = stated_text
    elif any("SpaceAfter" in token.notes for token in tokens):
        text = "".join(word.surface + " " * (notes.get("SpaceAfter") != "No") for word, notes, *_ in tokens).strip()
    else:
        text = join_unspaced(words)
    yield from make_sentence(text, words)


def _written_lemma(notes: dict[str, str]) -> str:
    """Returns the dictionary form as the text spells it. In a treebank that has this, LEMMA is normalised."""
    items = notes.get("UnidicInfo", "").split(",")
    return items[3] if len(items) == _UNIDIC_INFO_ITEMS else ""


def _openers(tokens: list[_Token]) -> list[bool]:
    labelled = [token.notes.get("BunsetuBILabel") == "B" for token in tokens]
    if any(labelled) or not any(token.unit.long_tag for token in tokens):
        return labelled
    return bunsetsu_openers([token.unit for token in tokens])


def _resolve_ranges(tokens: list[_Token]) -> Iterator[_Token]:
    """Replaces a multiword token by its parts if they spell it. Otherwise (du = de + le) it stays one word."""
    position = 0
    while position < len(tokens):
        token = tokens[position]
        parts = tokens[position + 1 : position + 1 + token.part_count]
        position += 1 + len(parts)
        if not parts:
            yield token
        elif "".join(part.word.surface for part in parts) == token.word.surface:
            yield from (part._replace(notes={"SpaceAfter": "No"}) for part in parts[:-1])
            yield parts[-1]._replace(notes=token.notes)
        else:
            yield token._replace(word=Word(token.word.surface, parts[0].word.tag))


@lru_cache(maxsize=1024)
def _tag(upos: str, xpos: str) -> tuple[str, ...]:
    if xpos in ("_", ""):
        return () if upos in ("_", "") else (upos,)
    if xpos.isascii():  # The hyphens of a tag such as -LRB- separate nothing.
        return (xpos,)
    levels = xpos.split("-")
    depth = _LEVELS_BEFORE_CONJUGATION.get(levels[0]) or _LEVELS_BEFORE_CONJUGATION.get("-".join(levels[:2]))
    return make_tag(levels[:depth])
