"""The source format of Sudachi's user dictionaries."""

import re

from morph_analyzer.lexicon.mecab_features import kana_reading, pos_tuple
from morph_analyzer.lexicon.user_word import BadEntry, UserWord, make_word, same_text

# The first 16 columns. Newer files name them in a header, and may then order them freely.
COLUMNS = (
    *("IndexForm", "LeftId", "RightId", "Cost", "Headword", "POS1", "POS2", "POS3", "POS4", "POS5", "POS6"),
    *("ReadingForm", "NormalizedForm", "DictionaryForm", "Mode", "SplitA"),
)
_TOP_LEVEL_POS = frozenset(
    "名詞 代名詞 形状詞 連体詞 副詞 接続詞 感動詞 動詞 形容詞 助動詞 助詞 接頭辞 接尾辞 記号 補助記号 空白".split()  # noqa: SIM905
)
_ESCAPE = re.compile(r"\\u([0-9a-fA-F]{4})|\\u\{(10[0-9a-fA-F]{4}|0?[0-9a-fA-F]{1,5})\}")
_ROW_REFERENCE = re.compile("U([0-9]{1,9})")


def is_sudachi_row(cells: list[str]) -> bool:
    """Tells a Sudachi row from a MeCab one: Sudachi repeats the word in the column of MeCab's part of speech."""
    if len(cells) < 12:
        return False
    return cells[5] in _TOP_LEVEL_POS or (cells[4] not in _TOP_LEVEL_POS and same_text(cells[4], cells[0]))


def parse_row(cells: list[str]) -> tuple[UserWord, str]:
    """The word, and its split into short units, which may refer to rows yet to be read."""
    key, headword, reading = cells[0], cells[4], cells[11]
    if "\\" in key + headword + reading:
        key, headword, reading = map(_unescape, (key, headword, reading))
    surface = headword if same_text(headword, key) else key
    split = cells[15] if len(cells) > 15 and cells[15] != "*" else ""
    return make_word(surface, kana_reading(reading), pos_tuple(*cells[5:9]), []), split


def is_only_a_part(cells: list[str]) -> bool:
    return cells[1] == "-1"


def with_parts(word: UserWord, split: str, rows: list[UserWord]) -> UserWord:
    parts = []
    for reference in split.split("/"):
        if reference.isdigit():  # A row of Sudachi's system dictionary, which we do not have.
            return word
        if row := _ROW_REFERENCE.fullmatch(reference):
            if int(row[1]) >= len(rows):
                raise BadEntry(f"the split refers to {reference}, but the last row is U{len(rows) - 1}; correct it")
            parts.append(rows[int(row[1])].surface)
        else:
            parts.append(_unescape(reference.partition(",")[0]))
    return make_word(word.surface, word.reading, word.pos, parts)


def _unescape(text: str) -> str:
    text = _ESCAPE.sub(lambda escape: chr(int(escape[1] or escape[2], 16)), text)
    # Two escapes may be the halves of a surrogate pair.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
