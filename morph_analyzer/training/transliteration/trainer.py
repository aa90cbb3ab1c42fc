"""Adds back-transliteration to a trained model, whose own weights stay as they are."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from morph_analyzer.errors import InputError
from morph_analyzer.models.model import Model
from morph_analyzer.models.transliteration.model import FEATURES, Transliteration
from morph_analyzer.text.folding import FoldedText, fold
from morph_analyzer.training.gold import Annotated
from morph_analyzer.training.transliteration.estimation import KATAKANA, Counts, build_tables
from morph_analyzer.training.transliteration.fitting import Example, fit
from morph_analyzer.worker import Worker

# A word that the analyzer finds only once in the raw text is too often a mistake.
_LEAST_SOURCE_COUNT = 2
_CONTEXT_WORDS = 2
_SHARE_IN_CONTEXT = 0.5
# Every nth compound of known words is a training example. The others count toward the source language model.
_PLAIN_STEP = 6

Parts = Sequence[str]


class Loanwords(NamedTuple):
    pairs: Sequence[tuple[str, str]]  # single words with their English, for the transliteration model
    unseen: Sequence[Parts]  # words and compounds that are not among the pairs, for the features' weights
    plain: Sequence[Parts]  # compounds of the lexicon's words


def train_transliteration(
    model: Model,
    loanwords: Loanwords,
    english: Counts,
    sentences: Sequence[Annotated],
    dev: Sequence[Annotated],
    raw_texts: Iterable[str] = (),
    seed: int = 0,
) -> Model:
    """Adds back-transliteration to a model trained on `sentences` but not `dev`. `raw_texts` give word counts."""
    model = with_tables(model, loanwords, english, raw_texts)
    return fit(model, make_examples(model, loanwords, sentences, dev, seed), seed=seed)


def with_tables(model: Model, loanwords: Loanwords, english: Counts, raw_texts: Iterable[str]) -> Model:
    """Returns the model with newly built transliteration tables, and feature weights of zero."""
    pairs = [(fold(word), spelling) for word, spelling in loanwords.pairs]
    borrowed = "".join(word for word, _ in pairs)
    if not borrowed:
        raise InputError("there are no loanwords to learn from; give a whole dictionary")
    worker = Worker(replace(model, transliteration=None))
    counted = [parts for number, parts in enumerate(loanwords.plain) if number % _PLAIN_STEP]
    source = _count_words(chain(map(worker.split, raw_texts), counted), set(borrowed + KATAKANA))
    tables = build_tables(pairs, source, english)
    script = int(np.bincount(FoldedText(borrowed).scripts[: len(borrowed)]).argmax())
    return replace(model, transliteration=Transliteration(tables, script, np.zeros(len(FEATURES))))


def make_examples(
    model: Model, loanwords: Loanwords, sentences: Sequence[Annotated], dev: Sequence[Annotated], seed: int
) -> list[Annotated]:
    """The dev sentences, and loanwords: some alone, as in a query, and some where the corpus has a borrowed word."""
    random = np.random.default_rng(seed)
    contexts = _contexts(model, sentences)
    examples = list(dev)
    for parts in chain(loanwords.unseen, loanwords.plain[::_PLAIN_STEP]):
        is_alone = not contexts or random.random() >= _SHARE_IN_CONTEXT
        before, after = ((), ()) if is_alone else contexts[random.integers(len(contexts))]
        examples.append(Example.of([*before, *parts, *after]))
    return examples


def _contexts(model: Model, sentences: Sequence[Annotated]) -> list[tuple[Parts, Parts]]:
    """The words on each side of every word that is a whole run of the loanwords' syllables."""
    assert model.transliteration is not None
    syllables_of, contexts = model.transliteration.tables.syllables_of, []
    for words in (sentence.words for sentence in sentences):
        sizes = [0, *(len(syllables_of(fold(word))) for word in words), 0]
        contexts += [
            (words[max(at - _CONTEXT_WORDS, 0) : at], words[at + 1 : at + 1 + _CONTEXT_WORDS])
            for at in range(len(words))
            if sizes[at + 1] > 2 and not sizes[at] and not sizes[at + 2]
        ]
    return contexts


def _count_words(texts: Iterable[Sequence[str]], alphabet: set[str]) -> Counts:
    words: Counter[str] = Counter()
    bigrams: Counter[tuple[str, str]] = Counter()
    for text in texts:
        folded = [word if alphabet.issuperset(word) else "" for word in fold(" ".join(text)).split()]
        words.update(filter(None, folded))
        bigrams.update(filter(all, pairwise(folded)))
    return Counts({word: count for word, count in words.items() if count >= _LEAST_SOURCE_COUNT}, bigrams)
