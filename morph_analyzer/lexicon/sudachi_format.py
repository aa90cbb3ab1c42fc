"""The source format of Sudachi's user dictionaries."""

import re

from morph_analyzer.lexicon.mecab_features import pos_tuple
from morph_analyzer.lexicon.user_word import BadEntry, UserWord, make_word, same_text, spelt_reading, with_base_form

# The first 16 columns. Newer files name them in a header, and may then order them freely.
COLUMNS = (
    *("IndexForm", "LeftId", "RightId", "Cost", "Headword", "POS1", "POS2", "POS3", "POS4", "POS5", "POS6"),
    *("ReadingForm", "NormalizedForm", "DictionaryForm", "Mode", "SplitA"),
)
_TOP_LEVEL_POS = frozenset(
    "名詞 代名詞 形状詞 連体詞 副詞 接続詞 感動詞 動詞 形容詞 助動詞 助詞 接頭辞 接尾辞 記号 補助記号 空白".split()  # noqa: SIM905
)
_MECAB_TOP_LEVEL_POS = _TOP_LEVEL_POS | {"接頭詞", "フィラー", "その他", "特殊", "指示詞", "判定詞"}
_ESCAPE = re.compile(r"\\u([0-9a-fA-F]{4})|\\u\{(10[0-9a-fA-F]{4}|0?[0-9a-fA-F]{1,5})\}")
_ROW_REFERENCE = re.compile("U([0-9]{1,9})")


def is_sudachi_row(cells: list[str]) -> bool:
    """Tells a Sudachi row from a MeCab one: Sudachi repeats the word in the column of MeCab's part of speech."""
    if len(cells) < 12:
        return False
    repeats_word, has_pos = same_text(cells[4], cells[0]), cells[5] in _TOP_LEVEL_POS
    # What is a top level for Sudachi may be a second level for MeCab: 名詞,代名詞 and 記号,空白.
    return (repeats_word and has_pos) if cells[4] in _MECAB_TOP_LEVEL_POS else (repeats_word or has_pos)


def parse_row(cells: list[str]) -> UserWord:
    key, headword, reading, normalized = cells[0], cells[4], cells[11], _cell(cells, "NormalizedForm")
    key, headword, reading, normalized = map(unescape, (key, headword, reading, normalized))
    surface = headword if same_text(headword, key) else key
    word = make_word(surface, spelt_reading(reading), pos_tuple(*cells[5:9]), [])
    return with_base_form(word, "", normalized, cells[9])


def references(cells: list[str]) -> tuple[str, str]:
    """Returns a row's dictionary form and its split into short units. Both may refer to rows yet to be read."""
    return _cell(cells, "DictionaryForm"), _cell(cells, "SplitA")


def resolve(word: UserWord, base: str, split: str, rows: list[UserWord]) -> UserWord:
    """Completes a word with its `references`, once all the rows are read."""
    if base:
        word = with_base_form(word, _base_form(word, base, rows), word.normalized, word.conjugation_type)
    return _with_parts(word, split, rows) if split else word


def is_only_a_part(cells: list[str]) -> bool:
    return cells[1] == "-1"


def _cell(cells: list[str], column: str) -> str:
    position = COLUMNS.index(column)
    return cells[position] if position < len(cells) and cells[position] != "*" else ""


def _base_form(word: UserWord, reference: str, rows: list[UserWord]) -> str:
    if not (number := re.fullmatch("U?(-?[0-9]{1,9})", reference)):
        return unescape(reference.partition(",")[0])
    if (row := int(number[1])) < 0:
        return ""
    # A number may also mean a row of the system dictionary, or of the file as it was before it was joined to another.
    if row < len(rows) and rows[row].pos == word.pos and rows[row].surface[0] == word.surface[0]:
        return rows[row].surface
    return word.normalized


def _with_parts(word: UserWord, split: str, rows: list[UserWord]) -> UserWord:
    parts = []
    for reference in split.split("/"):
        if reference.isdigit():  # A row of Sudachi's system dictionary, which we do not have.
            return word
        if row := _ROW_REFERENCE.fullmatch(reference):
            if int(row[1]) >= len(rows):
                raise BadEntry(f"the split refers to {reference}, but the last row is U{len(rows) - 1}; correct it")
            parts.append(rows[int(row[1])].surface)
        else:
            parts.append(unescape(reference.partition(",")[0]))
    return word._replace(parts=make_word(word.surface, word.reading, word.pos, parts).parts)


def unescape(text: str) -> str:
    """Replaces the code points that Sudachi's files write for commas, quotes and rare characters."""
    if "\\" not in text:
        return text
    text = _ESCAPE.sub(lambda escape: chr(int(escape[1] or escape[2], 16)), text)
    # Two escapes may be the halves of a surrogate pair.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
