"""Ranking sentences by the cosine of their counts, and how well that finds the right one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize

from morph_analyzer.errors import InputError

# The least N in the idf. Among very few sentences every shared word would seem common, and weigh nothing.
_FEWEST_SENTENCES = 50
_SCORES_AT_A_TIME = 4_000_000


def unit_rows(counts: sparse.csr_matrix, idf: bool) -> sparse.csr_matrix:
    """Scales rows to unit length, after weighting by idf = log(N / (1 + df)), with df = Σ min(count, 1), if asked."""
    if not counts.nnz:
        return counts
    rows = counts.astype(float)
    if idf:
        frequencies = np.bincount(counts.indices, np.minimum(counts.data, 1))
        weights = np.log(max(counts.shape[0], _FEWEST_SENTENCES) / (1 + frequencies))
        rows.data *= np.maximum(weights, 0)[rows.indices]
    return normalize(rows, copy=False)


def cosines(summaries: sparse.csr_matrix, candidates: sparse.csr_matrix) -> Iterator[np.ndarray]:
    """For each summary, its cosine with every candidate. Rounding makes true ties compare as equal."""
    step = max(1, _SCORES_AT_A_TIME // max(1, candidates.shape[0]))
    by_term = candidates.T.tocsr()
    for start in range(0, summaries.shape[0], step):
        yield from (summaries[start : start + step] @ by_term).toarray().round(12)


class LabelledSet:
    """Summaries, each with its candidates and the right ones among them. A sentence is counted only once."""

    def __init__(self, examples: Iterable[Mapping[str, Any]]) -> None:
        if hasattr(examples, "iterrows"):  # To iterate over a DataFrame would give the names of its columns.
            examples = [row.to_dict() for _, row in examples.iterrows()]
        row_of: dict[str, int] = {}
        self._summaries: list[int] = []
        self._gold: list[Sequence[int]] = []
        self._sharing: dict[tuple[int, ...], list[int]] = {}
        for number, example in enumerate(examples):
            summary, candidates, gold = check_example(example, f"example {number}")
            self._summaries.append(row_of.setdefault(summary, len(row_of)))
            self._gold.append(gold)
            rows = tuple([row_of.setdefault(candidate, len(row_of)) for candidate in candidates])
            self._sharing.setdefault(rows, []).append(number)
        if not row_of:
            raise InputError("the labelled set is empty; give at least one summary with its candidates")
        self.sentences = list(row_of)

    def __len__(self) -> int:
        return len(self._summaries)

    def ranks(self, counts: sparse.csr_matrix, idf: bool) -> np.ndarray:
        """The rank, from 1, of each summary's first right candidate. `counts` has a row for each of `sentences`."""
        vectors = unit_rows(counts, idf)
        ranks = np.zeros(len(self), int)
        for candidates, numbers in self._sharing.items():
            summaries = vectors[[self._summaries[number] for number in numbers]]
            for number, scores in zip(numbers, cosines(summaries, vectors[list(candidates)]), strict=True):
                best = max(sorted(self._gold[number]), key=scores.__getitem__)
                ranks[number] = 1 + np.sum(scores > scores[best]) + np.sum(scores[:best] == scores[best])
        return ranks


def check_example(example: Mapping[str, Any], where: str) -> tuple[str, Sequence[str], Sequence[int]]:
    for key in ("summary", "candidates", "gold"):
        if not isinstance(example, Mapping) or example.get(key) is None:
            raise InputError(f'{where}: no "{key}"; give each example a summary, candidates and gold')
    summary, candidates, gold = example["summary"], example["candidates"], example["gold"]
    if not isinstance(summary, str) or not summary.strip():
        raise InputError(f"{where}: the summary is empty or not a string; give its text")
    candidates, gold = (each.tolist() if isinstance(each, np.ndarray) else each for each in (candidates, gold))
    if not isinstance(candidates, list | tuple) or not candidates or set(map(type, candidates)) != {str}:
        raise InputError(f'{where}: "candidates" must be a list of one or more sentences')
    gold = gold if isinstance(gold, list | tuple) else [gold]
    if not gold or not all(_is_position(index, len(candidates)) for index in gold):
        raise InputError(f'{where}: "gold" must list the right candidates, by numbers from 0 to {len(candidates) - 1}')
    return summary, candidates, list(map(int, gold))


def _is_position(index: Any, count: int) -> bool:
    """Whether `index` is a whole number below `count`. NumPy integers pass, and so does 1.0, which pandas writes."""
    return not isinstance(index, bool) and isinstance(index, Real) and index in range(count)
