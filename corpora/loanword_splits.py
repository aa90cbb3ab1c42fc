"""Splits loanwords into training, dev and test data for back-transliteration, by a fixed rule.

A *hard compound* has two or more parts of two or more characters each, is not a word of the lexicon, and has a part
that is not either. Splits go by a hash of the English, so that the spellings of one word stay together. The headline
figure is for those whose words are all English; the others are mostly names from other languages, reported apart.
"""

import hashlib
from collections.abc import Callable, Container, Iterable
from typing import NamedTuple

from corpora.loanwords import Loanword

# Cumulative percentages: a word goes to the first split above its hash. The rest train the transliteration model.
_COMPOUND_SHARES = {"test": 35, "dev": 55, "fit": 100}
_WORD_SHARES = {"test": 2, "dev": 4, "fit": 9}


class Split(NamedTuple):
    compounds: list[Loanword]  # the hard ones
    words: list[Loanword]  # single words


class Splits(NamedTuple):
    test: Split  # only reports
    dev: Split  # chooses settings
    fit: Split  # sets the weights of the features
    plain_compounds: list[Loanword]  # of known words only
    pairs: list[tuple[str, str]]  # for the transliteration model: no word and no unknown part of any split


def split_loanwords(loanwords: Iterable[Loanword], is_known: Callable[[str], bool]) -> Splits:
    """Splits the loanwords so that no unknown part occurs in two splits. `is_known` looks a word up in the lexicon."""
    distinct = sorted(set(loanwords))
    compounds = {word.text: word for word in distinct if len(word.parts) > 1 and min(map(len, word.parts)) > 1}
    compounds = {text: word for text, word in compounds.items() if not is_known(text)}
    unknown = {
        word: [pair for pair in zip(word.parts, word.english, strict=True) if not is_known(pair[0])]
        for word in compounds.values()
    }

    # The katakana and English of the unknown parts used so far, which may not recur in a later split.
    taken: set[str] = set()
    hard = {}
    for name in _COMPOUND_SHARES:
        hard[name] = [
            word
            for word, pairs in unknown.items()
            if any(_split_of(english, _COMPOUND_SHARES) == name for _, english in pairs)
            and not any(taken.intersection(pair) for pair in pairs)
        ]
        taken.update(spelling for word in hard[name] for pair in unknown[word] for spelling in pair)

    held_out = {word for words in hard.values() for word in words}
    pairs = {
        (part, english)
        for word in distinct
        if word not in held_out
        for part, english in zip(word.parts, word.english, strict=True)
        if part not in compounds and (is_known(part) or not taken.intersection((part, english)))
    }
    words: dict[str | None, list[Loanword]] = {name: [] for name in (*_WORD_SHARES, None)}
    for part, english in sorted(pairs):
        words[_split_of(english, _WORD_SHARES)].append(Loanword((part,), (english,)))
    test, dev, fit = (Split(hard[name], words[name]) for name in _COMPOUND_SHARES)
    plain = [word for word, pairs in unknown.items() if not pairs]
    return Splits(test, dev, fit, plain, [(word.text, word.english[0]) for word in words[None]])


def is_english(compound: Loanword, english_words: Container[str]) -> bool:
    return all(word in english_words for word in compound.english)


def _split_of(english: str, shares: dict[str, int]) -> str | None:
    place = int.from_bytes(hashlib.sha256(english.encode()).digest()[:8], "big") % 100
    return next((name for name, end in shares.items() if place < end), None)
