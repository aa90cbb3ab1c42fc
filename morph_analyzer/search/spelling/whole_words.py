"""Tells a whole word, name or compound from a fragment of one."""

from morph_analyzer.lexicon.tags import Role
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.query_text import QueryText, QueryWord
from morph_analyzer.search.postings.units import Units
from morph_analyzer.text.folding import FoldedText
from morph_analyzer.text.scripts import is_hiragana, is_kana, is_kanji, is_katakana, is_punctuation

# Anything longer is a heading or a list rather than a name.
_LONGEST_COMPOUND = 14
_NOMINAL = Role.NOUN | Role.NOUN_SUFFIX | Role.LETTER
# These follow a noun without being part of its name.
_LOOSE_SUFFIXES = frozenset("等達内中時後前間毎上下側") | {"以外", "以降", "以前", "以後", "以上", "以下", "以来"}


def whole_words(language: Language, context: str, start: str) -> list[str]:
    """Returns what is worth offering of a text that begins with the folded words `start`, as the text writes it.

    That is the whole compound; and its first word too, if that holds all of `start` and can stand alone.
    """
    text = language.read(context)
    words, least = text.words, text.positions[len(start) - 1] + 1
    if _is_function_word(language, words[0]):
        return []
    size = sum(word.start < least for word in words)
    while size < len(words) and _continues(text, words[size - 1], words[size]):
        size += 1
    last_words = [words[size - 1]] if size == 1 or words[size - 1].end <= _LONGEST_COMPOUND else []
    if size > 1 and words[0].end >= least and len(words[0].surface) > 1 and not _is_bound(words[1]):
        last_words.append(words[0])
    ends = [word.end for word in last_words if _may_end(language, word)]
    if context.startswith(text.spelt(0, max(ends, default=0))):  # Folding has changed nothing.
        return [text.spelt(0, end) for end in ends]
    units = Units(FoldedText(context))
    return [context[: units.source_range(0, end)[1]] for end in ends]


def _is_function_word(language: Language, word: QueryWord) -> bool:
    if is_hiragana(word.surface) and (len(word.surface) == 1 or word.roles & Role.MAY_BE_AUXILIARY):
        return word.surface not in ("お", "ご")
    return not language.engine.model.content_tags[word.tag] and not word.surface.isascii()


def _continues(text: QueryText, before: QueryWord, word: QueryWord) -> bool:
    """Whether two neighbouring words belong to one compound."""
    if text.gaps[word.start] or is_punctuation(word.surface) or word.surface in _LOOSE_SUFFIXES:
        return False
    if before.surface in ("お", "ご"):
        return bool(word.roles & _NOMINAL)
    if is_hiragana(word.surface) or word.surface.isdecimal():
        return False
    return _is_part(before) and _is_part(word)


def _is_part(word: QueryWord) -> bool:
    """A word in kanji or katakana alone may be part of a compound whatever its tag: 再, 可能."""
    return bool(word.roles & _NOMINAL or is_kanji(word.surface) or is_katakana(word.surface) or word.surface.isascii())


def _is_bound(word: QueryWord) -> bool:
    """Whether a word needs the one before it, as the 区 of 千代田区 does."""
    return bool(word.roles & Role.NOUN_SUFFIX or (len(word.surface) == 1 and is_kanji(word.surface)))


def _may_end(language: Language, word: QueryWord) -> bool:
    """An inflected stem such as 書い is a fragment, and so is a lone character that is not a noun."""
    if word.roles & (Role.VERB | Role.ADJECTIVE) and is_kana(word.surface[-1]):
        return language.engine.describe(word.entry, word.surface).lemma == word.surface
    return bool(word.roles & _NOMINAL) or (word.end > 1 and not is_hiragana(word.surface)) or word.surface.isascii()
