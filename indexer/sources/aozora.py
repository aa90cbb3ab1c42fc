"""Takes out Aozora Bunko's notation: ruby, as in ｜柱時計《はしらどけい》, and notes, as in ［＃改ページ］."""

import re
from contextlib import suppress
from itertools import islice

import jaconv

from morph_analyzer import Analyzer

_KANJI = "々〆〇ヶ※㐀-鿿豈-﫿\U00020000-\U0003ffff"
_KANA = "ぁ-ゟ゠-ヿ／″＼ 　"
_LEGEND = "《》：ルビ"
# A note may quote text that has a note of its own.
_NOTE = re.compile("(※?)［＃((?:[^［］\n]|［[^［］\n]*］)*)］")
_CODE = re.compile(r"(?<![\d-])([12])-(\d\d?)-(\d\d?)(?![\d-])|U\+([0-9A-F]{4,5})")
_MARKED_RUBY = re.compile("[｜|]([^｜|《》\n]{1,50})《[^《》\n]{1,100}》")
_ANY_RUBY = re.compile(f"(?<=[{_KANJI}A-Za-zＡ-Ｚａ-ｚ０-９Α-я〕])《[{_KANA}]+》")
_HIRAGANA_RUBY = re.compile(f"(?<=[{_KANJI}])《([ぁ-ゟー]+)》")
_LAST_KANJI = re.compile(f"[{_KANJI}]+$")
_CONTEXT = 8
_SAMPLE = 12


def without_notation(text: str) -> str:
    """《》 also enclose titles, as in 油絵《ひまわり》, so they go only from a text that shows itself to have ruby."""
    if _LEGEND in text or _NOTE.search(text):
        return _ANY_RUBY.sub("", _MARKED_RUBY.sub(r"\1", _NOTE.sub(_noted_character, text)))
    if "《" in text and (_bars_mark_ruby(text) or _has_readings(text)):
        return _HIRAGANA_RUBY.sub("", _MARKED_RUBY.sub(r"\1", text))
    return text


def _noted_character(note: re.Match[str]) -> str:
    """※ stands for a character that Shift_JIS lacks, and its note gives the code in JIS X 0213 or Unicode."""
    if note[1] and (code := _CODE.search(note[2])):
        with suppress(ValueError):
            if code[4]:
                return chr(int(code[4], 16)).encode().decode()  # This refuses a surrogate.
            plane = b"\x8f" if code[1] == "2" else b""
            return (plane + bytes(0xA0 + int(number) for number in code.group(2, 3))).decode("euc_jis_2004")
    return note[1]


def _bars_mark_ruby(text: str) -> bool:
    """Whether every bar starts the base of a reading, and so none is a mere separator."""
    bases = _MARKED_RUBY.findall(text)
    return len(bases) >= text.count("｜") and any(_LAST_KANJI.match(base) for base in bases)


def _has_readings(text: str) -> bool:
    """Whether the analyzer reads a third of the kanji as the brackets do. Ruby is often there for a rarer reading."""
    sample = list(islice(_HIRAGANA_RUBY.finditer(text), _SAMPLE))
    return bool(sample) and 3 * sum(map(_is_reading, sample)) >= len(sample)


def _is_reading(ruby: re.Match[str]) -> bool:
    before = ruby.string[max(ruby.start() - _CONTEXT, 0) : ruby.start()]
    words = Analyzer().tokenize("".join(_LAST_KANJI.findall(before)) + ruby.string[ruby.end() : ruby.end() + 3])
    return jaconv.hira2kata(ruby[1]) in "".join(word.reading or "" for word in words)
