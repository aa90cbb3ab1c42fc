"""Builds the tables: the joint source-channel model from pairs of spellings, and the two language models."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from morph_analyzer.errors import InputError
from morph_analyzer.lexicon.trie import Trie, build_trie
from morph_analyzer.models.transliteration.language_model import BIGRAM_SHIFT, HIGHEST_LEVEL
from morph_analyzer.models.transliteration.ngrams import Ngrams
from morph_analyzer.models.transliteration.tables import MAX_UNIT_LETTERS, MAX_UNITS_OF_A_SYLLABLE, Tables
from morph_analyzer.training.transliteration.alignment import align
from morph_analyzer.training.transliteration.smoothing import cost_of, estimate

KATAKANA = "".join(map(chr, range(ord("ァ"), ord("ヺ") + 1))) + "ー"

_SYLLABLE = re.compile("ッ?[^ッー][ァィゥェォャュョヮ]?ー?|.")
_LETTERS = re.compile("[a-z]+")
_EM_ITERATIONS = 8
# A syllable or a unit that occurs less often is taken for noise, such as a translation among the pairs.
_LEAST_COUNT = 2
_MOST_SYMBOLS = 2**15 - 1
# Borrowing flattens frequencies: "the" is not a million times as likely a loanword as "wolfhound".
_FLATTENING = 0.6

Arrays = dict[str, np.ndarray]


class Counts(NamedTuple):
    words: Mapping[str, int]
    bigrams: Mapping[tuple[str, str], int]


def build_tables(pairs: Iterable[tuple[str, str]], source: Counts, english: Counts) -> Tables:
    """Builds the tables from (folded loanword, English) pairs, and from each language's word and bigram counts."""
    pairs = sorted({pair for pair in pairs if _LETTERS.fullmatch(pair[1])})
    english = Counts({word: n for word, n in english.words.items() if _LETTERS.fullmatch(word)}, english.bigrams)
    numbers = _number_syllables([word for word, _ in pairs])
    syllable = re.compile("|".join(sorted(map(re.escape, numbers), key=len, reverse=True)) + "|.")
    sources = [[numbers.get(each, 0) for each in syllable.findall(word)] for word, _ in pairs]
    numbered = [(word, letters) for word, (_, letters) in zip(sources, pairs, strict=True) if all(word)]
    alignments = zip(numbered, align(numbered, _EM_ITERATIONS), strict=True)
    aligned = [list(zip(word, pieces, strict=True)) for (word, _), pieces in alignments if pieces]

    units = _number_units(aligned)
    aligned = [word for word in aligned if all(unit in units for unit in word)]
    if not aligned or not english.words:
        raise InputError("there are too few loanwords or English words to learn from; give a whole dictionary")
    spelt = np.array([b"", *(letters.encode() for _, letters in units)], f"S{MAX_UNIT_LETTERS + 1}")
    english_model = _language_model(english)
    parts = {
        "syllables": build_trie(numbers).arrays,
        "joint": estimate(([units[unit] for unit in word] for word in aligned), len(units) + 1, (2, 2)),
        "spelling": estimate({tuple(unit[0] for unit in word) for word in aligned}, len(numbers) + 1, (2, 3)),
        "source": _language_model(source),
        "english": english_model,
    }
    return Tables(
        {
            **{f"{part}.{name}": array for part, arrays in parts.items() for name, array in arrays.items()},
            "first_unit": np.searchsorted([0, *(unit[0] for unit in units)], range(len(numbers) + 2)).astype(np.int32),
            "letters": spelt.view(np.uint8).reshape(len(spelt), -1),
            **_english_costs(
                english.words,
                Trie(english_model["codes"], english_model["nodes"]),
                ["".join(letters for _, letters in word) for word in aligned],
            ),
        }
    )


def _number_syllables(words: Sequence[str]) -> dict[str, int]:
    counts = Counter(syllable for word in words for syllable in _SYLLABLE.findall(word))
    common = {syllable for syllable, count in counts.most_common(_MOST_SYMBOLS // 2) if count >= _LEAST_COUNT}
    # Any katakana may be part of a loanword; of the hanzi, only those that names use.
    alphabet = "" if common.isdisjoint(KATAKANA) else KATAKANA
    return {syllable: number for number, syllable in enumerate(sorted(common.union(alphabet)), 1)}


def _number_units(aligned: Iterable[Sequence[tuple[int, str]]]) -> dict[tuple[int, str], int]:
    by_syllable = defaultdict(list)
    for unit, count in Counter(unit for word in aligned for unit in word).most_common(_MOST_SYMBOLS - 1):
        if count >= _LEAST_COUNT:
            by_syllable[unit[0]].append(unit)
    kept = sorted(unit for units in by_syllable.values() for unit in units[:MAX_UNITS_OF_A_SYLLABLE])
    return {unit: number for number, unit in enumerate(kept, 1)}


def _language_model(counts: Counts) -> Arrays:
    numbers = {word: number for number, word in enumerate(sorted(counts.words))}
    bigrams = sorted(pair for pair in counts.bigrams if pair[0] in numbers and pair[1] in numbers)
    firsts, seconds = np.array([(numbers[one], numbers[other]) for one, other in bigrams], np.int32).reshape(-1, 2).T
    return {
        **build_trie(numbers).arrays,
        "levels": _levels([counts.words[word] for word in numbers]),
        "first_bigram": np.searchsorted(firsts, np.arange(len(numbers) + 1)).astype(np.int32),
        "bigrams": seconds << BIGRAM_SHIFT | _levels([counts.bigrams[pair] for pair in bigrams]),
    }


def _levels(counts: Sequence[int]) -> np.ndarray:
    """Quantises log counts, with 0 for a tenth of the lowest count: Hagiwara and Sekine (2013), section 4.1."""
    logarithms = np.log(np.array(counts, float) * 10 / min(counts, default=1))
    return np.rint(HIGHEST_LEVEL * logarithms / logarithms.max(initial=1)).astype(np.uint8)


def _english_costs(counts: Mapping[str, int], trie: Trie, borrowed: Iterable[str]) -> Arrays:
    """Returns the costs that let the decoder replace the joint model's letter probabilities by word frequencies."""
    letters = Ngrams(**estimate(([ord(letter) & 31 for letter in word] for word in borrowed), 27, (1, 1)))
    total = sum(count**_FLATTENING for count in counts.values())
    codes, bases = trie.arrays["codes"].tolist(), trie.arrays["nodes"][:, 0].tolist()
    masses, spent = [0.0] * len(bases), [0] * len(bases)
    letter_costs, word_costs = [], []
    for word, count in sorted(counts.items()):
        probability, costs = count**_FLATTENING / total, letters.costs([ord(letter) & 31 for letter in word])
        node = so_far = 0
        for letter, cost in zip(word, costs, strict=False):
            node, so_far = bases[node] + codes[ord(letter)], so_far + cost
            masses[node] += probability
            spent[node] = so_far
        letter_costs.append(sum(costs))
        word_costs.append(cost_of(probability))
    outlooks = [cost_of(mass or 1) - cost for mass, cost in zip(masses, spent, strict=True)]
    costs_by_name = {"letter_costs": letter_costs, "word_costs": word_costs, "outlooks": outlooks}
    return {name: np.clip(each, -(2**15), 2**15 - 1).astype(np.int16) for name, each in costs_by_name.items()}
