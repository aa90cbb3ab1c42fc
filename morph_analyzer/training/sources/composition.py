"""Composes partly annotated phrases, by setting names and compounds from dictionaries into a corpus's sentences."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from random import Random
from typing import TypeVar

from morph_analyzer.lexicon.mecab import DictionaryEntry
from morph_analyzer.lexicon.sudachi import Noun
from morph_analyzer.lexicon.tags import Role, roles_of
from morph_analyzer.text.scripts import is_hiragana, is_kanji, is_katakana, to_hiragana
from morph_analyzer.training.gold import Annotated
from morph_analyzer.training.partial import Partial

_CONTEXT_WORDS = 2
# How many phrases of each kind are made, chosen on the dev data that docs/model.md describes.
_FOREIGN_WORDS = 24_000
_LOANWORD_COMPOUNDS = 12_000
_FOREIGN_COMPOUNDS = 3_000
_KANJI_NAMES = 5_000
_HIRAGANA_NAMES = 1_000
_UTTERANCES = 1_000
_PLACES = 1_000
_COMPOUNDS = 6_000
_MISLEADING_PAIRS = 12_000

# Kinds with few members are repeated, or an epoch's sample would seldom have one.
_REPEATS = 4

_KANJI_NUMERALS = "一二三四五六七八九十"

Parts = Sequence[str]
Item = TypeVar("Item")


class Composer:
    """`known` holds the lexicon's folded words."""

    def __init__(self, sentences: Sequence[Annotated], known: Container[str], seed: int) -> None:
        self._sentences = sentences
        self._known = known
        self._random = Random(seed)
        self._noun_slots = list(_slots(sentences, Role.NOUN | Role.NOUN_SUFFIX))
        self._person_slots = list(_slots(sentences, Role.PERSON))
        self._katakana_slots = list(_slots(sentences, None))

    def loanwords(self, words: Iterable[str], compounds: Sequence[Parts]) -> Iterator[Partial]:
        """Sets in katakana words that the lexicon lacks, and, so that not every run is left whole, compounds."""
        unknown = sorted({word for word in words if is_katakana(word) and len(word) > 2 and word not in self._known})
        compounds = [parts for parts in compounds if is_katakana("".join(parts)) and self._is_our_split(parts)]
        yield from self._set(([word] for word in self._sample(unknown, _FOREIGN_WORDS)), self._katakana_slots)
        yield from self._set(self._sample(compounds, _LOANWORD_COMPOUNDS), self._katakana_slots)
        # A name and a common noun, as in ゾルダ|タワー.
        heads = (parts[-1] for parts in self._sample(compounds, _FOREIGN_COMPOUNDS))
        named = zip(self._sample(unknown, _FOREIGN_COMPOUNDS), heads, strict=False)
        yield from self._set((pair for pair in named if len(pair[1]) > 2), self._katakana_slots)

    def names(self, nouns: Iterable[Noun]) -> Iterator[Partial]:
        """Sets in people's names: a family name that the lexicon has, and a given name in kanji or hiragana."""
        people = [noun for noun in nouns if roles_of(noun.pos) & Role.PERSON and is_kanji(noun.surface)]
        people = [noun for noun in people if len(noun.parts) == 1 and len(noun.surface) <= 3 and noun.reading]
        family = [noun for noun in people if roles_of(noun.pos) & Role.FAMILY_NAME]
        given = [noun for noun in people if roles_of(noun.pos) & Role.GIVEN_NAME]
        # Most names in text are common ones, which the lexicon has, and most in the list are not.
        family, given = (self._half_known(names, _KANJI_NAMES) for names in (family, given))
        full = list(zip(family, given, strict=False))
        yield from self._set(((first.surface, last.surface) for first, last in full), self._person_slots)
        spelt_out = ((first.surface, to_hiragana(last.reading)) for first, last in full[:_HIRAGANA_NAMES])
        yield from self._set(spelt_out, self._person_slots)

    def compounds(self, nouns: Iterable[Noun]) -> Iterator[Partial]:
        """Sets in compounds of common nouns: alone, and in pairs that spell a misleading word where they meet."""
        common = {noun.parts for noun in nouns if not roles_of(noun.pos) & Role.NAME and is_kanji(noun.surface)}
        splits = sorted(parts for parts in common if len(parts) == 2 and self._is_our_split(parts))
        yield from self._set(self._sample(splits, _COMPOUNDS), self._noun_slots)
        words = sorted({parts for split in splits for parts in zip(split) if len(parts[0]) == 2})
        yield from self._set(self._misleading_pairs(splits, words), self._noun_slots)

    def places(self, nouns: Iterable[Noun]) -> Iterator[Partial]:
        """Sets in the divisions of addresses, such as 津|市. Those of one kanji most often look like one word."""
        addresses = (noun.parts for noun in nouns if len(noun.parts) > 2 and roles_of(noun.pos) & Role.PLACE)
        pairs = {pair for parts in addresses for pair in zip(parts[::2], parts[1::2], strict=False)}
        divisions = sorted(pair for pair in pairs if len(pair[1]) == 1 and pair[0] in self._known)
        short = [pair for pair in divisions if len(pair[0]) == 1] * _REPEATS
        yield from self._set(short + self._sample(divisions, _PLACES), list(_slots(self._sentences, Role.PLACE)))

    def utterances(self, dictionary: Iterable[DictionaryEntry]) -> Iterator[Partial]:
        """Yields the commonest interjections and adverbs in hiragana, lest こんにちは be taken for a name and は."""
        rows = [row for row in dictionary if roles_of(row.pos) & Role.UTTERANCE and is_hiragana(row.surface)]
        words = dict.fromkeys(row.surface for row in sorted(rows, key=lambda row: row.cost) if len(row.surface) > 2)
        endings = [("", ending) for ending in ("", "。", "、", "！")]
        yield from self._set([[word] for word in list(words)[:_UTTERANCES]] * _REPEATS, endings)

    def numbers(self) -> Iterator[Partial]:
        """Rewrites the corpus's counted numbers in kanji, where they look like names: 五月, 三日."""
        whole = {word for sentence in self._sentences for word in sentence.words}
        for sentence in self._sentences:
            for at, (number, counter) in enumerate(pairwise(sentence.words)):
                numeral = self._random.choice(_KANJI_NUMERALS)
                # Some pairs are one word, as 一人 is.
                is_counted = len(counter) == 1 and is_kanji(counter) and numeral + counter not in whole
                if number.isdecimal() and len(number) <= 2 and is_counted:
                    yield from self._set([(numeral, counter)], [_around(sentence.words, at, at + 2)])

    def _misleading_pairs(self, splits: Sequence[Parts], words: Sequence[Parts]) -> Iterator[Parts]:
        """Yields pairs such as 研究|所 and 得点|圏, where a suffix and the next kanji spell a word: 所得."""
        suffixed = [parts for parts in splits if tuple(map(len, parts)) == (2, 1)]
        by_first: dict[str, list[Parts]] = defaultdict(list)
        for parts in (*suffixed, *words):
            by_first[parts[0][0]].append(parts)
        followers = {
            suffix: [first for first in by_first if suffix + first in self._known]
            for suffix in {suffix for _, suffix in suffixed}
        }
        for left in self._sample([parts for parts in suffixed if followers[parts[1]]], _MISLEADING_PAIRS):
            yield (*left, *self._random.choice(by_first[self._random.choice(followers[left[1]])]))

    def _is_our_split(self, parts: Parts) -> bool:
        """Whether the lexicon has each part, and no word that joins two of them."""
        joined = (left + right for left, right in pairwise(parts))
        return all(part in self._known for part in parts) and not any(word in self._known for word in joined)

    def _half_known(self, names: Sequence[Noun], count: int) -> list[Noun]:
        known = self._sample([name for name in names if name.surface in self._known], count // 2)
        return self._sample(known + self._sample(names, count // 2), count)

    def _sample(self, items: Sequence[Item], count: int) -> list[Item]:
        return self._random.sample(items, min(count, len(items)))

    def _set(self, phrases: Iterable[Parts], slots: Sequence[tuple[str, str]]) -> Iterator[Partial]:
        for words in phrases:
            before, after = self._random.choice(slots) if slots else ("", "")
            yield Partial.concatenate([Partial(before), Partial.of_words(words), Partial(after)])


def _slots(sentences: Iterable[Annotated], roles: int | None) -> Iterator[tuple[str, str]]:
    """Yields the text on each side of every run of words with one of these roles, or, for None, in katakana."""
    for sentence in sentences:
        words, start = sentence.words, 0
        fits = (
            bool(is_katakana(word) if roles is None else roles_of(tuple(tag)) & roles)
            for word, tag in zip(words, sentence.tags, strict=True)
        )
        for is_slot, run in groupby(fits):
            end = start + len(list(run))
            if is_slot:
                yield _around(words, start, end)
            start = end


def _around(words: Parts, start: int, end: int) -> tuple[str, str]:
    return "".join(words[max(start - _CONTEXT_WORDS, 0) : start]), "".join(words[end : end + _CONTEXT_WORDS])
