"""Prepares a corpus for the learners: its gold words, the n-grams that become features, and the open-class tags."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from morph_analyzer.features.weights import OPEN_TAGS_SHAPE
from morph_analyzer.lexicon.lexicon import UNKNOWN_ENTRY, Lexicon
from morph_analyzer.training.gold import Gold
from morph_analyzer.training.learner import GOLD_WORD
from morph_analyzer.training.partial import Marked, Partial, mark
from morph_analyzer.training.vocabulary import Vocabulary

# An unknown word may take the tags that cover this share of the rare words that end in its script.
_OPEN_TAG_COVERAGE = 0.98


@dataclass(frozen=True)
class Examples:
    gold: Gold
    lexicon: Lexicon
    tag_count: int
    words: np.ndarray  # of GOLD_WORD
    ngrams: list[str]
    open_tags: np.ndarray
    marked: Marked


def make_examples(
    gold: Gold, vocabulary: Vocabulary, least_ngram_count: int, partials: Sequence[Partial] = ()
) -> Examples:
    surfaces = gold.surfaces()
    counts = Counter(surfaces)
    words = np.zeros(len(surfaces), GOLD_WORD)
    offsets = np.repeat(gold.chunk_spans[:, 0], np.diff(gold.first_word))
    words["start"], words["end"] = gold.word_spans.T - offsets
    words["is_rare"] = [counts[surface] == 1 for surface in surfaces]
    words["word"], words["entry"], words["tag"] = np.transpose(
        [_look_up(vocabulary.training_lexicon, *word) for word in zip(surfaces, vocabulary.gold_tags, strict=True)]
    )
    last_scripts = np.asarray(gold.text.scripts)[gold.word_spans[:, 1] - 1]
    marked = mark(partials)
    return Examples(
        gold,
        vocabulary.training_lexicon,
        len(vocabulary.tags),
        words,
        _ngrams([gold, marked], least_ngram_count),
        _open_tags(words, last_scripts),
        marked,
    )


def _look_up(lexicon: Lexicon, surface: str, tag: int) -> tuple[int, int, int]:
    """Returns a gold word's first entry, entry and tag. A known word that lacks the tag takes its likeliest one."""
    entries = lexicon.entries_of(surface)
    if not entries:
        return UNKNOWN_ENTRY, UNKNOWN_ENTRY, tag
    return entries[0][0], *next((entry for entry in entries if entry[1] == tag), entries[0])


def _ngrams(corpora: Sequence[Gold | Marked], least_count: int) -> list[str]:
    """Returns the frequent character 1- to 3-grams, shortest first. Every prefix of one is in the list too."""
    texts = [(str(corpus.text), corpus.chunk_spans.tolist()) for corpus in corpora]
    padded = "   ".join(["", *(folded[start:end] for folded, spans in texts for start, end in spans), ""])
    counts = Counter(padded[at : at + length] for length in (1, 2, 3) for at in range(len(padded) - length + 1))
    kept = [ngram for ngram, count in counts.items() if count >= least_count or len(ngram) == 1]
    # Common ones together, so that their weights share cache lines and pages.
    return sorted(kept, key=lambda ngram: (len(ngram), -counts[ngram], ngram))


def _open_tags(words: np.ndarray, last_scripts: np.ndarray) -> np.ndarray:
    is_open = (words["is_rare"] == 1) | (words["word"] == UNKNOWN_ENTRY)
    open_tags = np.zeros(OPEN_TAGS_SHAPE, np.uint8)
    for script, row in enumerate(open_tags):
        # A script that the corpus hardly has takes the commonest tag.
        counts = Counter(words["tag"][is_open & (last_scripts == script)].tolist() or [1])
        wanted = _OPEN_TAG_COVERAGE * counts.total()
        for place, (tag, count) in enumerate(counts.most_common(len(row))):
            if wanted > 0:
                row[place], wanted = tag, wanted - count
    return open_tags
