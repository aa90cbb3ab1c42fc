"""Turns a corpus of another standard into partial annotation, by keeping the marks on which standards agree.

Standards differ over inflections, function words and how long a compound may be, and seldom over where a noun begins
or whether a name is one word. The lexicon shows the exceptions: it lists what our standard would join or split.
"""

from collections.abc import Container, Iterable, Iterator
from itertools import accumulate

from morph_analyzer.lexicon.tags import Role, roles_of
from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import is_hiragana, is_kanji, is_katakana
from morph_analyzer.training.gold import Annotated
from morph_analyzer.training.partial import Partial

_MOST_JOINED = 4


def agreed_marks(
    sentences: Iterable[Annotated], known: Container[str], splits: Container[tuple[str, ...]] = ()
) -> Iterator[Partial]:
    """Yields each sentence, folded, with the marks that hold in the standard of the `known` words too.

    `splits` are pairs of words that this standard is known to keep apart, even if they also spell a word.
    """
    for sentence in sentences:
        words = ["".join(fold(word).split()) for word in sentence.words]
        roles = [roles_of(tuple(tag)) for tag in sentence.tags]
        starts = list(accumulate(map(len, words), initial=0))
        doubtful = _inside_known_words(words, known)
        cuts = [
            starts[at]
            for at in range(1, len(words))
            if (words[at - 1], words[at]) in splits
            or (at not in doubtful and _is_sure_cut(words[at - 1], roles[at - 1], words[at], roles[at]))
        ]
        joins = [
            start + inside
            for start, word, role in zip(starts, words, roles, strict=False)
            if _is_sure_word(word, role, known)
            for inside in range(1, len(word))
        ]
        yield Partial("".join(words), cuts, joins)


def _inside_known_words(words: list[str], known: Container[str]) -> set[int]:
    """Returns the numbers of the words that, with some before them, spell a known word."""
    return {
        inside
        for first in range(len(words))
        for last in range(first + 2, min(first + _MOST_JOINED, len(words)) + 1)
        if "".join(words[first:last]) in known
        for inside in range(first + 1, last)
    }


def _is_sure_cut(before: str, roles_before: int, after: str, roles_after: int) -> bool:
    if not (roles_before | roles_after) & Role.NOUN or (roles_before | roles_after) & Role.NUMERAL:
        return False
    if is_hiragana(before[-1:] + after[:1]):
        return bool((roles_before | roles_after) & Role.NAME)
    # A lone kanji may pair up differently: 木|版画 is 木版|画 to UniDic, and 軍|令 is one word.
    if is_kanji(before[-1:] + after[:1]):
        return len(before) > 1 or (len(after) > 1 and bool(roles_after & Role.NAME))
    return not (before[-1:] + after[:1]).isascii()


def _is_sure_word(word: str, roles: int, known: Container[str]) -> bool:
    if not roles & Role.NOUN or roles & Role.NUMERAL:
        return False
    if is_katakana(word):
        halves = ((word[:cut], word[cut:]) for cut in range(2, len(word) - 1))
        is_plain = not any(left in known and right in known for left, right in halves)
        return bool(roles & Role.PERSON) or (is_plain and (word in known or len(word) <= 8))
    if roles & Role.PERSON:
        return bool(is_hiragana(word) or (is_kanji(word) and len(word) <= 3))
    return len(word) == 2 and bool(is_kanji(word))
