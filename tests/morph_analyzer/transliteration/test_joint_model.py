"""The n-gram automaton, EM and the stack decoder, on a language small enough to enumerate."""

import math
import random
from itertools import product

import pytest

from morph_analyzer import InputError
from morph_analyzer.models.transliteration.ngrams import COST_STEPS_A_NAT, Ngrams
from morph_analyzer.training.transliteration.alignment import align
from morph_analyzer.training.transliteration.estimation import Counts, build_tables
from morph_analyzer.training.transliteration.smoothing import estimate
from morph_analyzer.transliteration.decoder import StackDecoder

SOUNDS = {"カ": ("ka", "ca"), "リ": ("ri", "li"), "ト": ("to", "t"), "ッシュ": ("sh",), "マー": ("mer", "mar")}
NO_COUNTS = Counts({}, {})


def toy_pairs(count):
    chance = random.Random(0)
    words = [chance.choices(list(SOUNDS), k=chance.randint(2, 4)) for _ in range(count)]
    return [(word, [chance.choice(SOUNDS[syllable]) for syllable in word]) for word in words]


@pytest.fixture(scope="module")
def tables():
    pairs = [("".join(word), "".join(letters)) for word, letters in toy_pairs(400)]
    english = Counts({"cali": 1000, "kari": 10, "lit": 100, "zebra": 1}, {("cali", "lit"): 5, ("lit", "cali"): 500})
    return build_tables(pairs, NO_COUNTS, english)


@pytest.mark.parametrize("least_counts", [(1,), (1, 1), (2, 3)])
def test_after_any_history_the_probabilities_add_up_to_one(least_counts):
    chance = random.Random(0)
    words = [chance.choices([1, 2, 3, 4], [8, 4, 2, 1], k=chance.randint(1, 5)) for _ in range(60)]
    ngrams = Ngrams(**estimate(words, 6, least_counts))
    for history in (each for length in range(4) for each in product(range(1, 6), repeat=length)):
        costs = [ngrams.costs([*history, symbol])[len(history)] for symbol in range(6)]
        assert sum(math.exp(-cost / COST_STEPS_A_NAT) for cost in costs) == pytest.approx(1, abs=0.08)


def test_em_finds_the_letters_that_made_each_syllable():
    pairs = toy_pairs(400)
    numbered = [([list(SOUNDS).index(each) + 1 for each in word], "".join(letters)) for word, letters in pairs]
    assert align(numbered, 8) == [letters for _, letters in pairs]


def test_a_pair_that_cannot_be_aligned_gets_nothing():
    assert align([([1], "toolongforone"), ([1] * 40, "a" * 40), ([1], "ka")], 2) == [[], [], ["ka"]]


@pytest.mark.parametrize("word", ["カ", "カリ", "リトッシュ", "マーカリト"])
def test_a_wide_stack_finds_the_cheapest_of_all_sequences_of_units(tables, word):
    first_unit, letters = tables.arrays["first_unit"], tables.arrays["letters"]
    costs = {}
    for units in product(*(range(first_unit[each], first_unit[each + 1]) for each in tables.syllables_of(word))):
        spelling = b"".join(bytes(letters[unit]).rstrip(b"\0") for unit in units).decode()
        costs[spelling] = min(costs.get(spelling, math.inf), sum(tables.joint.costs(units)) / COST_STEPS_A_NAT)
    found = StackDecoder(tables, 1000, 1000, only_english=False).decode(word)
    assert dict(found) == costs
    assert [cost for _, cost in found] == sorted(costs.values())


def test_english_words_are_ranked_by_their_frequency_too():
    pairs = [("".join(word), "".join(letters)) for word, letters in toy_pairs(400)]
    for ranked in ["cali", "kari"], ["kari", "cali"]:
        tables = build_tables(pairs, NO_COUNTS, Counts({ranked[0]: 10**6, ranked[1]: 1}, {}))
        assert [word for word, _ in StackDecoder(tables, 100, 100).decode("カリ")] == ranked


@pytest.mark.parametrize("word", ["", "カ猫", "カ" * 13, "\ud800"])
def test_what_is_no_loanword_has_no_spelling(tables, word):
    assert StackDecoder(tables, 10, 10, only_english=False).decode(word) == []


def test_levels_are_log_frequencies_above_a_tenth_of_the_lowest(tables):
    cali, lit, zebra = map(tables.english.words.get, ("cali", "lit", "zebra"))
    assert tables.arrays["english.levels"][[cali, lit, zebra]].tolist() == [255, 191, 64]
    levels = [tables.english.bigram_level(*pair) for pair in ((lit, cali), (cali, lit), (cali, zebra), (-1, lit))]
    assert levels == [255, 85, 0, 0]


def test_too_few_pairs_are_refused():
    with pytest.raises(InputError, match="too few loanwords"):
        build_tables([("カリ", "kari")], NO_COUNTS, Counts({"kari": 1}, {}))
