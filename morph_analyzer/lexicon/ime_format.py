"""The word lists that input methods export: Microsoft IME, Google Japanese Input (Mozc) and ATOK.

A row is a reading, a word, a part of speech and perhaps a comment. So its first two cells are ours, swapped.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from morph_analyzer.lexicon.mecab_features import kana_reading
from morph_analyzer.lexicon.user_word import BadEntry, UserWord, make_word, same_text, spelt_reading, typed_pos
from morph_analyzer.text.scripts import kanji_in, to_katakana

SIGNATURE = re.compile(r'[\s",;]*!(?:Microsoft\sIME|!ATOK_TANGO|!DICUT)', re.IGNORECASE)
# In a file with a signature, ! starts a comment, unless it starts the reading of a whole row.
COMMENT = re.compile(r'[\s",;]*[!#](?![^\t]*\t[^\t]+\t[^\t])')

# UniDic's tag for each of the input methods' names. Mozc's third_party_pos_map.def says which names are the same.
_NAMES_OF_TAG = {
    "名詞-普通名詞-一般": "名詞 普通名詞 単漢字 その他自立語",
    "名詞-普通名詞-サ変可能": "名詞サ変 名詞ザ変 サ変名詞 ザ変名詞",
    "名詞-普通名詞-形状詞可能": "名詞形動 形動名詞",
    "名詞-普通名詞-サ変形状詞可能": "サ変形動名詞 サ変形動 名サ形動",
    "名詞-普通名詞-副詞可能": "副詞的名詞",
    "名詞-固有名詞-一般": "固有名詞 組織 社名 固有組織 固有商品 固有一般 その他の固有名詞",
    "名詞-固有名詞-人名-一般": "人名 固有人他",
    "名詞-固有名詞-人名-姓": "姓 固有人姓",
    "名詞-固有名詞-人名-名": "名 固有人名",
    "名詞-固有名詞-地名-一般": "地名 地名その他 固有地名",
    "名詞-数詞": "数 数詞",
    "形状詞-一般": "形容動詞 形容動詞ノ 形容動詞ガル",
    "形状詞-タリ": "形容動詞タル 形動タリ",
    "副詞": "副詞 サ変副詞",
    "連体詞": "連体詞",
    "接続詞": "接続詞",
    "感動詞-一般": "感動詞",
    "助詞-終助詞": "終助詞",
    "接頭辞": "接頭語 姓名接頭語 地名接頭語 冠数詞",
    "接尾辞-名詞的-一般": "接尾語 接尾一般 接尾人名 接尾地名 姓名接尾語 人名接尾語 地名接尾語",
    "接尾辞-名詞的-助数詞": "助数詞",
    "記号-文字": "アルファベット",
    "補助記号-一般": "記号 句読点",
    "補助記号-ＡＡ-顔文字": "顔文字",
    "動詞-一般": "動詞カ変 カ変動詞 動詞ラ変 ラ変動詞 動詞ハ行四段 ハ行四段",
    "": "独立語 慣用句 品詞なし 無品詞 サジェストのみ 短縮よみ 短縮読み 抑制単語",
}
_TAGS = {
    to_katakana(name): tuple(filter(None, tag.split("-")))
    for tag, names in _NAMES_OF_TAG.items()
    for name in names.split()
}
_GODAN = re.compile("(?:動詞)?ア?([カガサタナバマラワ])行五段(?:音便)?")
_GODAN_ENDINGS = dict(zip("カガサタナバマラワ", "くぐすつぬぶむるう", strict=True))
_VERB = ("動詞", "一般")
# What is typed for these is a shortcut, and not how they are read: かお for (^_^).
_SHORTCUTS = ("短縮ヨミ", "短縮読ミ", "顔文字", "記号", "句読点")
_SUPPRESSED = "抑制単語"
_SHARED_WITH_UNIDIC = ("名詞", "形容詞", "副詞", "連体詞", "接続詞", "感動詞", "記号")
_HIRAGANA = re.compile("[ぁ-ゖ]")


class _Class(NamedTuple):
    pos: tuple[str, ...]
    ending: str = ""  # of the dictionary form
    conjugation_type: str = ""


_INFLECTING = {
    **dict.fromkeys(("動詞一段", "一段動詞"), _Class(_VERB, "る", "一段")),
    **dict.fromkeys(("動詞サ変", "サ変動詞"), _Class(_VERB, "する")),
    **dict.fromkeys(("動詞ザ変", "ザ変動詞"), _Class(_VERB, "ずる")),
    **{
        "形容詞" + kind: _Class(("形容詞", "一般"), "い") for kind in ("", "ガル", "ゲ", "メ", "ュウ", "ウ", "イ", "エ")
    },
}


def fits(cells: Sequence[str]) -> bool:
    """Whether an input method could have written this row. It may still be ours: すもも, スモモ, 名詞."""
    return len(cells) >= 3 and _class_of(cells[2]) is not None and all(cells[:2]) and not kanji_in(cells[0])


def is_unmistakable(cells: Sequence[str]) -> bool:
    """Whether the row fits, and only its first cell can be the reading."""
    if not fits(cells) or spelt_reading(cells[1]) or cells[1] in ("*", "-") or same_text(cells[1], cells[0]):
        return False
    return bool(_HIRAGANA.search(cells[0]) or (kana_reading(cells[0]) and kanji_in(cells[1])))


def is_export(rows: Sequence[Sequence[str]], has_tabs: bool) -> bool:
    """Judges a file without a signature, such as Google's, by its first rows."""
    for_it = sum(map(is_unmistakable, rows))
    against = sum(len(row) > 1 and bool(spelt_reading(row[1])) and not _is_typed(row[0]) for row in rows)
    if for_it or against or not has_tabs:
        return for_it > against
    # All the words are kana. What is left to tell by is the cell for a comment, and the names of the parts of speech.
    return any(fits(row) and (row[3:] == [""] or row[2] not in _SHARED_WITH_UNIDIC) for row in rows)


def belongs_to_export(cells: Sequence[str], is_signed: bool) -> bool:
    """Whether a row of an export is the input method's own, and not from a file that was joined to it."""
    if fits(cells):
        return True
    has_other_pos = len(cells) >= 3 and _is_typed(cells[0]) and not (cells[2].isascii() or spelt_reading(cells[2]))
    return has_other_pos or (is_signed and len(cells) < 3 and not kanji_in(cells[0]))


def is_suppressed(cells: Sequence[str]) -> bool:
    """Whether the row names a word that the input method must never offer."""
    return len(cells) >= 3 and _name(cells[2]) == _SUPPRESSED


def parse_row(cells: list[str]) -> UserWord:
    if len(cells) < 2:
        raise BadEntry("a row from an input method needs a reading, a word and a part of speech; put tabs between them")
    typed, surface, name = (*cells, "")[:3]
    pos, ending, conjugation_type = _class_of(name) or _Class(typed_pos(name))
    if surface and not surface.endswith(ending):  # A verb or an adjective may be listed by its stem.
        typed, surface = typed + ending, surface + ending
    reading = "" if _name(name) in _SHORTCUTS else spelt_reading(typed)
    return make_word(surface, reading, pos, [])._replace(conjugation_type=conjugation_type)


def _is_typed(cell: str) -> bool:
    return bool(_HIRAGANA.search(cell)) and not kanji_in(cell)


def _name(cell: str) -> str:
    """Spells a part of speech in one way. ATOK marks who added the word with * or $, and Mozc may add :locale."""
    return to_katakana(unicodedata.normalize("NFKC", cell)).partition(":")[0].strip().rstrip("*$")


@lru_cache(maxsize=1024)
def _class_of(cell: str) -> _Class | None:
    name = _name(cell)
    if godan := _GODAN.fullmatch(name):
        return _Class(_VERB, _GODAN_ENDINGS[godan[1]], f"五段-{godan[1].replace('ワ', 'ワア')}行")
    return _Class(_TAGS[name]) if name in _TAGS else _INFLECTING.get(name)
