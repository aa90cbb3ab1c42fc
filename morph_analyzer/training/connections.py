"""What a MeCab dictionary's connection costs say about its words, boiled down to a table by the neighbour's tag.

MeCab puts part of a word's cost on its connections: a rare inflection is cheap as a word and dear to connect. The matrix
is too large to ship, but its effect on each word is not.
"""

from collections.abc import Sequence

import numpy as np

# MeCab's costs are log probabilities times about this.
COST_OF_A_NAT = 750.0


class Connections:
    """`matrix[right id of a word, left id of the next]` is a cost. `neighbours` are (tag, left id, right id) of a text."""

    def __init__(self, matrix: np.ndarray, neighbours: Sequence[tuple[int, int, int]], tag_count: int) -> None:
        tags, lefts, rights = np.array(neighbours).T
        rights_by_tag = np.zeros((tag_count, matrix.shape[0]))
        np.add.at(rights_by_tag, (tags, rights), 1)
        # Tag 0 and id 0 both stand for the start of a sentence.
        rights_by_tag[0, 0] = 1
        left_counts = np.bincount(lefts, minlength=matrix.shape[1])
        used_rights, used_lefts = np.flatnonzero(rights_by_tag.any(axis=0)), np.flatnonzero(left_counts)

        rights_by_tag, arrivals = rights_by_tag[:, used_rights], _odds(matrix[used_rights])
        self._arriving = _mean_cost(rights_by_tag.sum(axis=0, keepdims=True), arrivals)[0].tolist()
        self._leaving = _mean_cost(left_counts[None, used_lefts], _odds(matrix[:, used_lefts].T))[0].tolist()
        # A tag that the text lacks is taken to be like all the others.
        rights_by_tag[~rights_by_tag.any(axis=1)] = rights_by_tag.sum(axis=0)
        self._arriving_by_tag = _mean_cost(rights_by_tag, arrivals).T

    def cost(self, left_id: int, right_id: int) -> float:
        """What it costs a word to connect to typical neighbours."""
        return self._arriving[left_id] + self._leaving[right_id]

    def extra_cost_after_tags(self, left_id: int) -> np.ndarray:
        """How much more that is, for each tag of the word before."""
        return self._arriving_by_tag[left_id] - self._arriving[left_id]


def _odds(costs: np.ndarray) -> np.ndarray:
    return np.exp(costs / -COST_OF_A_NAT)


def _mean_cost(counts: np.ndarray, odds: np.ndarray) -> np.ndarray:
    return -COST_OF_A_NAT * np.log(counts / counts.sum(axis=1, keepdims=True) @ odds)
