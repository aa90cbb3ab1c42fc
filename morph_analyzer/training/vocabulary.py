"""Builds a model's lexicon from a dictionary and the words of the training corpus."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from morph_analyzer.errors import InputError
from morph_analyzer.lexicon.details import Details, DetailTable, Homographs, pack_details, plain_details
from morph_analyzer.lexicon.lexicon import COST_BUCKETS, MAX_FORMS, MAX_TAGS, Lexicon
from morph_analyzer.lexicon.mecab import DictionaryEntry
from morph_analyzer.lexicon.tags import Tag
from morph_analyzer.lexicon.trie import Trie, build_trie
from morph_analyzer.text.folding import fold
from morph_analyzer.training.connections import COST_OF_A_NAT, Connections
from morph_analyzer.training.gold import Annotated, Gold, count_tags

_MAX_HOMOGRAPHS = 4
# The cost bucket of a word that only the corpus has.
_FROM_CORPUS = COST_BUCKETS - 1

# A folded surface and a tag's number.
_Key = tuple[str, int]


@dataclass(frozen=True)
class Vocabulary:
    tags: tuple[Tag, ...]
    lexicon: Lexicon
    details: DetailTable
    # Without the words that only one fold of the corpus has: a trainer that knew them would never meet an unknown word.
    training_lexicon: Lexicon
    # The tag of each gold word.
    gold_tags: np.ndarray


class _Entry(NamedTuple):
    cost: float  # infinite if only the corpus has it
    tag: int
    form: str
    homographs: Homographs


def build_vocabulary(
    sentences: Sequence[Annotated], gold: Gold, dictionary: Iterable[DictionaryEntry], matrix: np.ndarray | None
) -> Vocabulary:
    dictionary = list(dictionary)
    tags = _number_tags(count_tags(sentences), dictionary)
    listed = _group(dictionary, tags)
    gold_tags = np.array([tags[tuple(tag)] for sentence in sentences for tag in sentence.tags], np.int32)[gold.sources]
    keys = list(zip(gold.surfaces(), gold_tags.tolist(), strict=True))
    seen = _corpus_details(sentences, gold, keys)
    connections = _connections(matrix, keys, listed, len(tags) + 1)

    words: dict[str, list[_Entry]] = defaultdict(list)
    for (surface, tag), rows in listed.items():
        words[surface].append(_merge(surface, tag, rows, seen.get((surface, tag)), connections))
    folds_of_key, folds_of_word = defaultdict(set), defaultdict(set)
    for key, word_fold in zip(keys, gold.word_folds().tolist(), strict=True):
        folds_of_key[key].add(word_fold)
        folds_of_word[key[0]].add(word_fold)
    rare = {surface for surface, folds in folds_of_word.items() if len(folds) == 1 and surface not in words}
    added = [key for key in seen if key not in listed and (key[0] not in words or len(folds_of_key[key]) > 1)]
    for surface, tag in added:
        commonest = tuple(details for details, _ in seen[surface, tag].most_common(_MAX_HOMOGRAPHS))
        words[surface].append(_Entry(math.inf, tag, "", Homographs(commonest)))

    lexicon, details = _pack(words)
    return Vocabulary(((), *tags), lexicon, details, _without(lexicon, rare), gold_tags)


def _number_tags(corpus_counts: Counter[Tag], dictionary: Sequence[DictionaryEntry]) -> dict[Tag, int]:
    tags = [tag for tag, _ in corpus_counts.most_common()]
    tags += sorted({row.pos for row in dictionary}.difference(tags))
    if len(tags) >= MAX_TAGS:
        raise InputError(f"the corpus and dictionary have {len(tags)} tags; merge some, to at most {MAX_TAGS - 1}")
    return {tag: number for number, tag in enumerate(tags, 1)}


def _group(dictionary: Sequence[DictionaryEntry], tags: dict[Tag, int]) -> dict[_Key, list[DictionaryEntry]]:
    listed = defaultdict(list)
    for row in dictionary:
        surface = fold(row.surface)
        if surface.split() == [surface]:
            listed[surface, tags[row.pos]].append(row)
    return dict(listed)


def _spelling(text: str) -> str:
    return "".join(fold(text).split())


def _corpus_details(sentences: Sequence[Annotated], gold: Gold, keys: list[_Key]) -> dict[_Key, Counter[Details]]:
    """How often the corpus gives each word each lemma and reading."""
    annotations = []
    for sentence in sentences:
        blanks = [""] * len(sentence.words)
        lemmas, readings = getattr(sentence, "lemmas", blanks), getattr(sentence, "readings", blanks)
        annotations += zip(sentence.words, lemmas, readings, strict=True)
    spelling = cache(_spelling)
    seen: dict[_Key, Counter[Details]] = defaultdict(Counter)
    for key, source in zip(keys, gold.sources.tolist(), strict=True):
        word, lemma, reading = annotations[source]
        plain = plain_details(key[0])
        lemma = spelling(lemma) or plain.lemma
        is_whole = spelling(word) == key[0]
        seen[key][Details(lemma, reading or plain.reading, lemma) if is_whole else plain] += 1
    return dict(seen)


def _connections(
    matrix: np.ndarray | None, keys: list[_Key], listed: dict[_Key, list[DictionaryEntry]], tag_count: int
) -> Connections | None:
    cheapest = {key: min(listed[key], key=lambda row: row.cost) for key in set(keys) if key in listed}
    if matrix is None or not cheapest:
        return None
    for rows in listed.values():
        for row in rows:
            if not (0 <= row.right_id < matrix.shape[0] and 0 <= row.left_id < matrix.shape[1]):
                cure = "keep only the matrix that belongs to the dictionary in its folder"
                raise InputError(f"the dictionary's word {row.surface!r} has ids outside the connection matrix; {cure}")
    neighbours = [(key[1], cheapest[key].left_id, cheapest[key].right_id) for key in keys if key in cheapest]
    return Connections(matrix, neighbours, tag_count)


def _merge(
    surface: str, tag: int, rows: list[DictionaryEntry], seen: Counter[Details] | None, connections: Connections | None
) -> _Entry:
    """One entry for all of a dictionary's rows with this surface and tag."""
    costs = [row.cost + (connections.cost(row.left_id, row.right_id) if connections else 0) for row in rows]
    homographs: dict[Details, tuple[float, int]] = {}
    for cost, row in zip(costs, rows, strict=True):
        lemma = surface if row.lemma == row.surface else _spelling(row.lemma)
        details = Details(lemma, row.reading, lemma if row.standard == row.lemma else _spelling(row.standard))
        cost -= COST_OF_A_NAT * math.log1p(_support(details, surface, seen))
        homographs[details] = min((cost, row.left_id), homographs.get(details, (math.inf, 0)))
    ranked = sorted(homographs, key=homographs.__getitem__)[:_MAX_HOMOGRAPHS]
    cues = b""
    if connections and len({homographs[details][1] for details in ranked}) > 1:
        by_tag = [
            cost + connections.extra_cost_after_tags(left_id) for cost, left_id in map(homographs.__getitem__, ranked)
        ]
        cues = np.argmin(by_tag, axis=0).astype(np.uint8).tobytes().rstrip(b"\0")
    return _Entry(min(costs), tag, rows[costs.index(min(costs))].form, Homographs(tuple(ranked), cues))


def _support(details: Details, surface: str, seen: Counter[Details] | None) -> int:
    """How many of the corpus's words may be this one."""
    if not seen:
        return 0
    readings = (details.reading, plain_details(surface).reading)
    return sum(count for other, count in seen.items() if other.lemma == details.lemma and other.reading in readings)


def _pack(words: dict[str, list[_Entry]]) -> tuple[Lexicon, DetailTable]:
    first_entries: dict[str, int] = {}
    entries: list[tuple[str, _Entry]] = []
    for surface in sorted(words):
        first_entries[surface] = len(entries)
        entries += [(surface, entry) for entry in sorted(words[surface], key=lambda entry: entry[:2])]
    common_forms = Counter(entry.form for _, entry in entries if entry.form).most_common(MAX_FORMS - 1)
    forms = {form: number for number, (form, _) in enumerate(common_forms, 1)}

    table = np.zeros((len(entries), 4), np.uint8)
    table[:, 0] = [entry.tag for _, entry in entries]
    table[:, 1] = _cost_buckets(np.array([entry.cost for _, entry in entries]))
    table[:, 2] = [forms.get(entry.form, 0) for _, entry in entries]
    table[np.array(list(first_entries.values())) - 1, 3] = True
    return Lexicon(build_trie(first_entries), table), pack_details((word, entry.homographs) for word, entry in entries)


def _cost_buckets(costs: np.ndarray) -> np.ndarray:
    """Equal steps between the cheapest and the dearest words, but for a few at each end."""
    listed = np.isfinite(costs)
    if not listed.any():
        return np.full(len(costs), _FROM_CORPUS)
    edges = np.linspace(*np.percentile(costs[listed], [0.3, 97]), _FROM_CORPUS - 1)
    return np.where(listed, np.searchsorted(edges, costs), _FROM_CORPUS)


def _without(lexicon: Lexicon, surfaces: set[str]) -> Lexicon:
    nodes = lexicon.trie.arrays["nodes"].copy()
    nodes[np.isin(nodes[:, 2], [lexicon.trie.get(surface) for surface in surfaces]), 2] = -1
    return Lexicon(Trie(lexicon.trie.arrays["codes"], nodes), lexicon.table)
