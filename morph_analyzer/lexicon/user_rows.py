"""One row of a user dictionary: which format its shape shows, and the word that it holds."""

import re

from morph_analyzer.lexicon import sudachi_format
from morph_analyzer.lexicon.mecab_features import kana_reading, parse_features
from morph_analyzer.lexicon.user_word import (
    BadEntry,
    UserWord,
    make_word,
    required_reading,
    same_text,
    typed_pos,
    with_base_form,
)

# MeCab's ids and cost are not used, so they may be numbers as any spreadsheet writes them.
_NUMBERS = re.compile(r"[-−+\d.,eE*\s]*")


def layout_of(cells: list[str]) -> str:
    if len(cells) > 4:
        return "sudachi" if sudachi_format.is_sudachi_row(cells) else "mecab"
    if len(cells) < 3:
        return "ours"
    # Where we have a part of speech, Kuromoji has readings, and so has the short form of Janome and Lindera.
    if len(cells) == 3:
        if not cells[1] or not kana_reading(cells[2]):
            return "ours"
        if same_text(cells[1], cells[0]):
            return "kuromoji"
        return "ours" if kana_reading(cells[1]) else "short"
    if cells[1].replace(" ", "") == cells[0] and not kana_reading(cells[1]):
        return "kuromoji" if cells[3].replace(" ", "") != cells[0] or kana_reading(cells[2]) else "ours"
    if same_text(cells[3], cells[0]):
        return "ours"
    if kana_reading(cells[2]) or (cells[2].isascii() and same_text(cells[1], cells[0])):
        return "kuromoji"
    return "kuromoji" if same_text(cells[1], cells[0]) and not kana_reading(cells[1]) else "ours"


def our_word(cells: list[str]) -> UserWord:
    surface, reading, pos, parts = (*cells, "", "", "")[:4]
    if not reading and "，" in surface and kana_reading(surface.split("，")[1]):
        raise BadEntry("the cells seem to be separated by a full-width comma; use the separator of the other rows")
    word = make_word(surface, required_reading(reading), typed_pos(pos), [] if parts == "*" else parts.split())
    return with_base_form(word, *cells[4:]) if any(cells[4:]) else word


def _kuromoji_word(cells: list[str]) -> UserWord:
    surface, parts, readings, pos = (*cells, "")[:4]
    return make_word(surface, kana_reading(readings), typed_pos(pos.partition("#")[0]), parts.split())


def _short_word(cells: list[str]) -> UserWord:
    surface, pos, reading = cells
    return make_word(surface, kana_reading(reading), typed_pos(pos), [])


def _mecab_word(cells: list[str]) -> UserWord:
    if not _NUMBERS.fullmatch(cells[1] + cells[2] + cells[3]):
        cure = "write surface, reading, pos, parts; or, for MeCab, numbers in the second to fourth cells"
        raise BadEntry(f"a row of {len(cells)} cells fits no known format; {cure}")
    features = parse_features(cells[0], cells[4:])
    word = make_word(cells[0], features.reading, features.pos, [])
    return with_base_form(word, features.lemma, features.standard, features.conjugation_type)


PARSERS = {"ours": our_word, "kuromoji": _kuromoji_word, "short": _short_word, "mecab": _mecab_word}
