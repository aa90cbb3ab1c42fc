"""One row of a user dictionary: which format its shape shows, and the word that it holds."""

import re

from morph_analyzer.lexicon import ime_format, sudachi_format
from morph_analyzer.lexicon.mecab_features import kana_reading, parse_features
from morph_analyzer.lexicon.user_word import (
    BadEntry,
    UserWord,
    make_word,
    required_reading,
    same_text,
    spelt_reading,
    typed_pos,
    with_base_form,
)

# MeCab's ids and cost are not used, so they may be numbers as any spreadsheet writes them.
_NUMBERS = re.compile(r"[-−+\d.,eE*\s]*")
_PART_OF_SPEECH = re.compile("[名動容副体続頭助数状]詞|記号|接[頭尾]辞|^(?:人名|地名|組織名?|フィラー|カスタム)$")


def layout_of(cells: list[str]) -> str:
    if ime_format.is_unmistakable(cells):
        return "ime"
    if len(cells) <= 4:
        return _layout_of_four(cells) if len(cells) == 4 else _layout_of_three(*(*cells, "", "")[:3])
    if sudachi_format.is_sudachi_row(cells):
        return "sudachi"
    # Lucene ignores whatever follows the fourth cell.
    is_kuromoji = not _NUMBERS.fullmatch("".join(cells[1:4])) and same_text(cells[1], cells[0])
    return "kuromoji" if is_kuromoji and _layout_of_four(cells) == "kuromoji" else "mecab"


def _layout_of_three(surface: str, second: str, third: str) -> str:
    """Where we have a part of speech, Kuromoji has readings, and so has the short form of Janome and Lindera."""
    if not second:
        return "ours"
    if spelt_reading(third) and same_text(second, surface):
        return "kuromoji"
    # Janome takes any text for a reading, so then the part of speech must tell.
    names_pos = _PART_OF_SPEECH.search(second) and not _PART_OF_SPEECH.search(third)
    if spelt_reading(second):
        return "short" if names_pos and spelt_reading(third) and not spelt_reading(surface) else "ours"
    return "short" if names_pos or spelt_reading(third) or (third == "*" and not second.isascii()) else "ours"


def _layout_of_four(cells: list[str]) -> str:
    if cells[1].replace(" ", "") == cells[0] and not kana_reading(cells[1]):
        return "kuromoji" if cells[3].replace(" ", "") != cells[0] or kana_reading(cells[2]) else "ours"
    if same_text(cells[3], cells[0]):
        return "ours"
    if spelt_reading(cells[2]) or (cells[2].isascii() and same_text(cells[1], cells[0])):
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
    return make_word(surface, spelt_reading(readings), typed_pos(pos.partition("#")[0]), parts.split())


def _short_word(cells: list[str]) -> UserWord:
    surface, pos, reading = (*cells, "")[:3]
    return make_word(surface, spelt_reading(reading), typed_pos(pos), [])


def _mecab_word(cells: list[str]) -> UserWord:
    if not _NUMBERS.fullmatch(cells[1] + cells[2] + cells[3]):
        cure = "write surface, reading, pos, parts; or, for MeCab, numbers in the second to fourth cells"
        raise BadEntry(f"a row of {len(cells)} cells fits no known format; {cure}")
    features = parse_features(cells[0], cells[4:], spelt_reading)
    word = make_word(cells[0], features.reading, features.pos, [])
    return with_base_form(word, features.lemma, features.standard, features.conjugation_type)


PARSERS = {
    "ours": our_word,
    "kuromoji": _kuromoji_word,
    "short": _short_word,
    "mecab": _mecab_word,
    "ime": ime_format.parse_row,
}
