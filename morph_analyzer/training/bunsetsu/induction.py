"""Induces the longest matches' word list and connection table from a corpus, as 池戸 and others do not list theirs."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from morph_analyzer.bunsetsu.connections import BOUNDARY, LEVELS, RUN, pack_connections
from morph_analyzer.bunsetsu.divider import Divider
from morph_analyzer.bunsetsu.traits import Trait
from morph_analyzer.lexicon.lexicon import FROM_CORPUS
from morph_analyzer.text.folding import fold
from morph_analyzer.training.bunsetsu.examples import Example

# A pair is entered in the table if its observed or its expected count is at least this.
_LEAST_USES = 2
# It takes more to say that a word never ends a bunsetsu: GSD has しよう only before と and the like.
_LEAST_USES_NOT_CLOSING = 30
# A pair is allowed if this share of its uses is inside a bunsetsu; a word may start or end one at these shares.
_LEAST_SHARE_INSIDE = 0.85
_LEAST_SHARE_OPENING = 0.03
_LEAST_SHARE_CLOSING = 0.05
# A rare pair must also be nearly as common as chance would make it, or it is taken for an accident.
_LEAST_SHARE_OF_CHANCE = 0.4
_RARE = 8
# A short word is listed if it accounts for this share of its spelling: the noun き would mostly match by accident.
_LEAST_SHARE_OF_SPELLING = 0.005
# A word that the corpus lacks may cost up to this quantile of the corpus's content words, or of its hiragana ones.
_WORD_QUANTILE = 0.995
_HIRAGANA_QUANTILE = 0.8
_LONGEST_COMPOUND = 4
_LEAST_COMPOUND_USES = 2
_LEAST_COMPOUND_SHARE = 0.6

_HIRAGANA = re.compile("[ぁ-ゟ]+")

Verdict = tuple[int, int, int, bool]


class _Use(NamedTuple):
    """One occurrence of a compound: its first and last word, and whether it is all in the previous word's bunsetsu."""

    first: int
    last: int
    leans: bool


def induce_grammar(divider: Divider, examples: Sequence[Example]) -> dict[str, Any]:
    """Returns the fields of a `BunsetsuModel` that the longest matches use, by name."""
    words, traits, opens = (
        np.concatenate([getattr(example, name) for example in examples]) for name in ("words", "traits", "opens")
    )
    texts = [fold(example.text) for example in examples]
    surfaces = [
        text[start:end]
        for text, example in zip(texts, examples, strict=True)
        for start, end in example.words[["start", "end"]].tolist()
    ]
    listed = _listed(surfaces, traits, "\n".join(texts))
    has_hiragana = np.array([_HIRAGANA.search(surface) is not None for surface in surfaces])
    traits[divider.plain_nouns[words["tag"]].view(bool) & ~has_hiragana] = RUN

    is_punctuation = np.array([not surface[0].isalnum() for surface in surfaces])
    boundary = np.full_like(traits, BOUNDARY)
    verdicts = [
        *_judge(traits[:-1], traits[1:], ~opens[1:], _LEAST_SHARE_INSIDE, _LEAST_SHARE_OF_CHANCE),
        *_judge(boundary, traits, opens, _LEAST_SHARE_OPENING, 0),
        *_judge(
            traits, boundary, np.roll(opens | is_punctuation, -1), _LEAST_SHARE_CLOSING, 0, _LEAST_USES_NOT_CLOSING
        ),
    ]
    compounds = _compounds(surfaces, traits, opens)
    rows = np.zeros((len(compounds), 2, Trait.TRAITS), np.uint32)
    for row, uses in enumerate(compounds.values()):
        last_words = Counter(tuple(traits[use.last].tolist()) for use in uses if use.leans)
        rows[row, 0], rows[row, 1] = RUN + 1 + row, last_words.most_common(1)[0][0]
    if compounds:
        # Each compound gets its own verdicts: がある attaches to こと, but not to most nouns.
        used, firsts, _, leans = np.array(
            [(row, *use) for row, uses in enumerate(compounds.values()) for use in uses]
        ).T
        verdicts += _judge(traits[firsts - 1], rows[used, 0], leans, _LEAST_SHARE_INSIDE, 0)
    return {
        "connections": pack_connections(verdicts, listed),
        "compounds": list(compounds),
        "compound_traits": rows.reshape(-1, 2 * Trait.TRAITS).view(np.int32),
        "dearest": _dearest(divider, words, surfaces),
    }


def _listed(surfaces: list[str], traits: np.ndarray, text: str) -> list[int]:
    uses = Counter(zip(surfaces, traits[:, Trait.WORD].tolist(), strict=True))
    spellings = Counter(text) + Counter(map("".join, pairwise(text)))
    return [word for (surface, word), count in uses.items() if count >= _LEAST_SHARE_OF_SPELLING * spellings[surface]]


def _judge(
    before: np.ndarray,
    after: np.ndarray,
    allowed: np.ndarray,
    least_share: float,
    least_share_of_chance: float,
    least_uses_to_forbid: int = _LEAST_USES,
) -> Iterator[Verdict]:
    """Yields whether each pair of traits may connect. A row of the arrays is one occurrence of two adjacent words."""
    word_pairs = np.unique(before[:, Trait.WORD].astype(np.int64) << 32 | after[:, Trait.WORD], return_inverse=True)[1]
    for level, (one, other) in enumerate(LEVELS):
        # A general verdict serves pairs that the corpus lacks, and について must not speak for every verb after に.
        # So there, all uses of one pair of words count as one.
        counts = 1 / np.bincount(word_pairs)[word_pairs] if level else np.ones(len(allowed))
        lefts, left_of_use = np.unique(before[:, one], return_inverse=True)
        rights, right_of_use = np.unique(after[:, other], return_inverse=True)
        left_uses, right_shares = np.bincount(left_of_use, counts), np.bincount(right_of_use, counts) / counts.sum()

        met = left_of_use * len(rights) + right_of_use
        pairs = np.union1d(met, _expected_pairs(left_uses, right_shares))
        pair_of_use = np.searchsorted(pairs, met)
        uses, good_uses = (np.bincount(pair_of_use, weights, len(pairs)) for weights in (counts, counts * allowed))
        left, right = np.divmod(pairs, len(rights))
        by_chance = left_uses[left] * right_shares[right]
        verdicts = good_uses > np.maximum(least_share * uses, np.minimum(least_share_of_chance * by_chance, _RARE))
        kept = np.maximum(uses.round(6), by_chance) >= np.where(verdicts, _LEAST_USES, least_uses_to_forbid)
        for row in zip(lefts[left[kept]].tolist(), rights[right[kept]].tolist(), verdicts[kept].tolist(), strict=True):
            yield level, *row


def _expected_pairs(left_uses: np.ndarray, right_shares: np.ndarray) -> np.ndarray:
    """Returns the pairs that chance alone would bring together often. If one never occurs, it can be forbidden."""
    lefts = np.flatnonzero(left_uses * right_shares.max() >= _LEAST_USES).tolist()
    pairs = (left * len(right_shares) + np.flatnonzero(left_uses[left] * right_shares >= _LEAST_USES) for left in lefts)
    return np.concatenate([np.zeros(0, np.int64), *pairs])


def _compounds(surfaces: list[str], traits: np.ndarray, opens: np.ndarray) -> dict[str, list[_Use]]:
    """Finds compound function words: sequences, such as ことができ, that mostly join the previous word's bunsetsu."""
    is_run, opening = (traits[:, Trait.WORD] == RUN).tolist(), opens.tolist()
    seen = defaultdict(list)
    for first, compound in enumerate(surfaces):
        if not _HIRAGANA.match(compound):
            continue
        leans = not opening[first]
        for last in range(first + 1, min(first + _LONGEST_COMPOUND, len(surfaces))):
            if is_run[last]:
                break
            compound += surfaces[last]
            leans = leans and not opening[last]
            seen[compound].append(_Use(first, last, leans))
    return {
        compound: uses
        for compound, uses in seen.items()
        if sum(use.leans for use in uses) >= max(_LEAST_COMPOUND_USES, _LEAST_COMPOUND_SHARE * len(uses))
    }


def _dearest(divider: Divider, words: np.ndarray, surfaces: list[str]) -> tuple[int, int]:
    model = divider.engine.model
    costs = np.append(model.lexicon.table["cost"], FROM_CORPUS)[words["entry"]]
    is_costed = model.content_tags[words["tag"]].view(bool) & (costs != FROM_CORPUS)
    is_hiragana = np.array([_HIRAGANA.fullmatch(surface) is not None for surface in surfaces])
    return _quantile(costs[is_costed], _WORD_QUANTILE), _quantile(costs[is_costed & is_hiragana], _HIRAGANA_QUANTILE)


def _quantile(costs: np.ndarray, share: float) -> int:
    return int(np.quantile(costs, share)) if len(costs) else FROM_CORPUS
