"""Measures a model against an annotated corpus."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from morph_analyzer.errors import InputError
from morph_analyzer.generators.beam import Beam
from morph_analyzer.models.model import Model
from morph_analyzer.text.folding import fold
from morph_analyzer.training.gold import Annotated, source_spans
from morph_analyzer.worker import Worker

# Calibration is measured only on probabilities in this range; nearly all other spans are close to 0 or 1, and right.
_DOUBT = (0.05, 0.95)
_BINS = 10


class Scores(NamedTuple):
    """Shares are percentages. Words are compared as spans of characters."""

    word_f1: float
    tagged_f1: float
    unknown_recall: float  # of the gold words that are not in the lexicon; NaN if there are none
    edges_per_character: float
    word_coverage: float  # of the gold words, by the lattice
    edge_coverage: float  # likewise, with their tags
    best_path: np.ndarray  # the keys of its words


class Bin(NamedTuple):
    probability: float  # the mean probability of the spans in the bin
    share_gold: float
    spans: int


class Scorer:
    """Holds a corpus in the form that is quick to compare with, since tuning scores it hundreds of times."""

    def __init__(self, sentences: Sequence[Annotated], model: Model) -> None:
        self.text, spans = source_spans(sentences)
        if not len(spans):
            raise InputError("the corpus has no words to score against; check the file and its format")
        self._tag_numbers = {tag: number for number, tag in enumerate(model.tags) if number}
        self.tagged = self._tagged_keys(sentences, spans)
        self.words = _untagged(self.tagged)
        self.shares_tags = bool(np.mean(self.tagged != self.words) > 0.5)
        self.unknown = self.words[[model.lexicon.trie.get(fold(self.text[a:b])) < 0 for a, b in spans.tolist()]]
        self.characters = len("".join(self.text.split()))
        self._sentence_starts = np.cumsum([0, *(len(sentence.text) + 1 for sentence in sentences)])

    def score(self, model: Model, wide: bool = False, beam: Beam | None = None) -> Scores:
        lattices = list(Worker(model, beam=beam).lattices(self.text, wide))
        offered = [
            _keys(found.words["source_start"], found.words["source_end"]) + found.words["tag"] for found in lattices
        ]
        edges = np.concatenate(offered)
        best = np.concatenate([keys[found.best_path] for keys, found in zip(offered, lattices, strict=True)])
        return Scores(
            word_f1=f1(_untagged(best), self.words),
            tagged_f1=f1(best, self.tagged),
            unknown_recall=_recall(_untagged(best), self.unknown),
            edges_per_character=len(edges) / self.characters,
            word_coverage=_recall(_untagged(edges), self.words),
            edge_coverage=_recall(edges, self.tagged),
            best_path=_untagged(best),
        )

    def score_peer(self, analyses: Sequence[Annotated]) -> Scores:
        """Scores another analyzer's words for the same sentences. It has no lattice to measure."""
        best = self._tagged_keys(analyses, source_spans(analyses)[1])
        words = _untagged(best)
        unknown_recall = _recall(words, self.unknown)
        return Scores(f1(words, self.words), f1(best, self.tagged), unknown_recall, np.nan, np.nan, np.nan, words)

    def _tagged_keys(self, sentences: Sequence[Annotated], spans: np.ndarray) -> np.ndarray:
        tags = [self._tag_numbers.get(tuple(tag), 0) for sentence in sentences for tag in sentence.tags]
        return _keys(spans[:, 0], spans[:, 1]) + tags

    def sentences_that_differ(self, one: Scores, other: Scores) -> float:
        """The percentage of sentences that two best paths cut differently."""
        starts = np.setxor1d(one.best_path, other.best_path) >> _START_SHIFT
        differing = np.unique(np.searchsorted(self._sentence_starts, starts, side="right"))
        return 100 * len(differing) / (len(self._sentence_starts) - 1)

    def sentence_counts(self, model: Model) -> np.ndarray:
        """Returns the numerator and denominator of each sentence's word-and-tag F1: 2 × right, and found + gold."""
        _, words = Worker(model).weighted_words(self.text, np.inf)
        found = _keys(words["source_start"], words["source_end"]) + words["tag"]
        right, found, gold = (
            np.diff(np.searchsorted(keys >> _START_SHIFT, self._sentence_starts))
            for keys in (found[np.isin(found, self.tagged)], found, self.tagged)
        )
        return np.stack([2 * right, found + gold], axis=1)

    def spans(self, model: Model, theta: float) -> tuple[np.ndarray, np.ndarray]:
        """The probability of each span of the wide lattice, and whether it is a gold word."""
        _, words = Worker(model).weighted_words(self.text, theta)
        return words["probability"], np.isin(_keys(words["source_start"], words["source_end"]), self.words)

    def reliability(self, model: Model) -> list[Bin]:
        """Returns the non-empty bins, of equal width, of a reliability diagram for uncertain spans at θ = 1."""
        probabilities, is_gold = self.spans(model, 1.0)
        bins = np.digitize(probabilities, np.linspace(*_DOUBT, _BINS + 1))
        members = (bins == number for number in range(1, _BINS + 1))
        return [
            Bin(float(probabilities[at].mean()), float(is_gold[at].mean()), int(at.sum())) for at in members if at.any()
        ]


def calibration_error(bins: Sequence[Bin]) -> float:
    spans = sum(each.spans for each in bins)
    return (
        float(sum(each.spans * abs(each.probability - each.share_gold) for each in bins) / spans) if spans else np.nan
    )


def f1(found: np.ndarray, gold: np.ndarray) -> float:
    return float(200 * np.isin(gold, found).sum() / (len(found) + len(gold)))


def _recall(found: np.ndarray, gold: np.ndarray) -> float:
    return float(100 * np.isin(gold, found).mean()) if len(gold) else np.nan


# A key holds a start, an end and, in its lowest byte, a tag.
_START_SHIFT = 36


def _keys(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    return starts.astype(np.int64) << _START_SHIFT | ends.astype(np.int64) << 8


def _untagged(keys: np.ndarray) -> np.ndarray:
    return keys & ~0xFF
