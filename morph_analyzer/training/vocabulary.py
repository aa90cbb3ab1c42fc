"""Builds a model's lexicon from a dictionary and the words of the training corpus."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from morph_analyzer.errors import InputError
from morph_analyzer.lexicon.detail_table import DetailTable
from morph_analyzer.lexicon.details import Details, plain_details
from morph_analyzer.lexicon.lexicon import ENTRY, FROM_CORPUS, MAX_FORMS, MAX_TAGS, Lexicon
from morph_analyzer.lexicon.mecab import DictionaryEntry
from morph_analyzer.lexicon.tags import Tag, nearest_tag
from morph_analyzer.lexicon.trie import Trie, build_trie
from morph_analyzer.models.model import Model
from morph_analyzer.training.entries import Entry, EntryMaker, Key, spelling
from morph_analyzer.training.gold import Annotated, Gold

# Stored costs are quantised to this many steps per nat.
COST_STEPS_A_NAT = 8
_DEAREST_LISTED = 239


@dataclass(frozen=True)
class Vocabulary:
    tags: tuple[Tag, ...]
    lexicon: Lexicon
    details: DetailTable
    # Without the words that only one fold of the corpus has: a trainer that knew them would never meet an unknown word.
    training_lexicon: Lexicon
    # The tag of each gold word.
    gold_tags: np.ndarray
    # In nats: the cost of each pair of connection classes, and what a stored cost of 0 stands for.
    connection_costs: np.ndarray
    least_cost: float
    # For each tag, the left and right class of its typical word.
    tag_classes: np.ndarray


def build_vocabulary(
    sentences: Sequence[Annotated], gold: Gold, dictionary: Iterable[DictionaryEntry], matrix: np.ndarray | None
) -> Vocabulary:
    dictionary = list(dictionary)
    corpus_tags = [tuple(tag) for sentence in sentences for tag in sentence.tags]
    tags = _number_tags(corpus_tags, dictionary)
    gold_tags = np.array([tags[tag] for tag in corpus_tags], np.int32)[gold.sources]
    keys = list(zip(gold.surfaces(), gold_tags.tolist(), strict=True))
    seen = _corpus_details(sentences, gold, keys)
    maker = EntryMaker(dictionary, matrix, tags, seen)

    words: dict[str, list[Entry]] = defaultdict(list)
    for key in maker.listed:
        words[key[0]].append(maker.from_dictionary(key))
    folds_of_key, folds_of_word = defaultdict(set), defaultdict(set)
    for key, fold in zip(keys, gold.word_folds().tolist(), strict=True):
        folds_of_key[key].add(fold)
        folds_of_word[key[0]].add(fold)
    rare = {surface for surface, folds in folds_of_word.items() if len(folds) == 1 and surface not in words}
    # A new tag for a dictionary word must occur in two folds, since a single use is often an annotation error.
    for key in [key for key in seen if key not in maker.listed and (key[0] not in words or len(folds_of_key[key]) > 1)]:
        words[key[0]].append(maker.from_corpus(key, words[key[0]]))

    entries = [entry for word in sorted(words) for entry in sorted(words[word], key=lambda each: (each.cost, each.tag))]
    classes = maker.classify(entries)
    costs = np.array([entry.cost for entry in entries])
    # Never far above zero, or a word would seem to cost nothing, and many short ones no more than one long one.
    least_cost = min(float(np.percentile(costs[np.isfinite(costs)], 0.002)), 1.0) if maker.listed else 0.0
    table = _table(entries, costs - least_cost)
    table["left"] = [classes.of_left[entry.left_ids] for entry in entries]
    table["right"] = [classes.of_right[entry.right_ids] for entry in entries]
    first_entries = {entry.surface: number for number, entry in reversed(list(enumerate(entries)))}
    lexicon = Lexicon(build_trie(first_entries), table)
    return Vocabulary(
        tags=((), *tags),
        lexicon=lexicon,
        details=maker.pack(entries),
        training_lexicon=_without(lexicon, rare),
        gold_tags=gold_tags,
        connection_costs=classes.costs,
        least_cost=least_cost,
        tag_classes=np.array(
            [(0, 0), *((classes.of_left[left], classes.of_right[right]) for left, right in maker.typical_ids[1:])],
            np.int16,
        ),
    )


def vocabulary_of(model: Model, sentences: Sequence[Annotated], gold: Gold) -> Vocabulary:
    """Returns a trained model's vocabulary, to train more weights for its lexicon. The connection costs are zeros."""
    numbers = {tag: number for number, tag in enumerate(model.tags) if number}
    number_of = cache(lambda tag: numbers.get(tag) or nearest_tag(tag, model.tags))
    gold_tags = np.array([number_of(tuple(tag)) for sentence in sentences for tag in sentence.tags], np.int32)
    folds = Counter(surface for surface, _ in set(zip(gold.surfaces(), gold.word_folds().tolist(), strict=True)))
    lexicon, classes = model.lexicon, model.weights.arrays["tag_classes"]
    first_entries = {surface: lexicon.trie.get(surface) for surface, count in folds.items() if count == 1}
    rare = {word for word, entry in first_entries.items() if entry >= 0 and lexicon.table["cost"][entry] == FROM_CORPUS}
    no_costs = np.zeros(model.weights.arrays["connections"].shape)
    return Vocabulary(
        model.tags, lexicon, model.details, _without(lexicon, rare), gold_tags[gold.sources], no_costs, 0, classes
    )


def _number_tags(corpus_tags: list[Tag], dictionary: Sequence[DictionaryEntry]) -> dict[Tag, int]:
    tags = [tag for tag, _ in Counter(corpus_tags).most_common()]
    tags += sorted({row.pos for row in dictionary}.difference(tags))
    if len(tags) >= MAX_TAGS:
        raise InputError(f"the corpus and dictionary have {len(tags)} tags; merge some, to at most {MAX_TAGS - 1}")
    return {tag: number for number, tag in enumerate(tags, 1)}


def _corpus_details(sentences: Sequence[Annotated], gold: Gold, keys: list[Key]) -> dict[Key, Counter[Details]]:
    """How often the corpus gives each word each lemma and reading."""
    annotations: list[tuple[str, str, str]] = []
    for sentence in sentences:
        blanks = [""] * len(sentence.words)
        lemmas, readings = getattr(sentence, "lemmas", blanks), getattr(sentence, "readings", blanks)
        annotations += zip(sentence.words, lemmas, readings, strict=True)
    spell = cache(spelling)
    seen: dict[Key, Counter[Details]] = defaultdict(Counter)
    for key, source in zip(keys, gold.sources.tolist(), strict=True):
        word, lemma, reading = annotations[source]
        plain = plain_details(key[0])
        lemma = spell(lemma) or plain.lemma
        seen[key][Details(lemma, reading or plain.reading, lemma) if spell(word) == key[0] else plain] += 1
    return dict(seen)


def _table(entries: list[Entry], costs: np.ndarray) -> np.ndarray:
    common_forms = Counter(entry.form for entry in entries if entry.form).most_common(MAX_FORMS - 1)
    forms = {form: number for number, (form, _) in enumerate(common_forms, 1)}
    surfaces = [entry.surface for entry in entries]
    table = np.zeros(len(entries), ENTRY)
    table["tag"] = [entry.tag for entry in entries]
    table["cost"] = np.where(np.isinf(costs), FROM_CORPUS, np.rint(costs * COST_STEPS_A_NAT).clip(0, _DEAREST_LISTED))
    table["form"] = [forms.get(entry.form, 0) for entry in entries]
    table["is_last"] = [one != following for one, following in zip(surfaces, [*surfaces[1:], None], strict=True)]
    return table


def _without(lexicon: Lexicon, surfaces: set[str]) -> Lexicon:
    nodes = lexicon.trie.arrays["nodes"].copy()
    nodes[np.isin(nodes[:, 2], [lexicon.trie.get(surface) for surface in surfaces]), 2] = -1
    return Lexicon(Trie(lexicon.trie.arrays["codes"], nodes), lexicon.table)
