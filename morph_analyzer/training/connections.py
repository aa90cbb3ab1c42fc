"""Clusters a MeCab dictionary's context ids, to shrink its connection matrix to a table small enough to ship.

The dictionary's makers fitted those costs to far more text than any corpus that we may train on, so the reranker starts
from them and learns corrections. UniDic has 6,000 context ids a side; ids that behave alike become one class.
"""

import heapq
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

# MeCab's costs are log probabilities times about this.
COST_OF_A_NAT = 750.0
MAX_CLASSES = 512
# Beyond this many nats, a connection is simply impossible, or certain.
_EXTREME = 10.0
_NEIGHBOURS_COMPARED = 400

# The context ids that an entry may have on one side: it stands for all of a dictionary's rows with its surface and tag.
Ids = tuple[int, ...]


class Classes(NamedTuple):
    of_left: dict[Ids, int]
    of_right: dict[Ids, int]
    # In nats, by a word's right class and the next word's left class. Class 0 is the start or end of a chunk.
    costs: np.ndarray


class Connections:
    """Normalised connection costs. `matrix[right id, next left id]` is MeCab's; the counts are of ids in typical text.

    MeCab puts part of a word's cost on its connections: a rare inflection is cheap as a word and dear to connect. Here
    that part goes back to the word, which changes no path's total.
    """

    def __init__(self, matrix: np.ndarray, left_counts: np.ndarray, right_counts: np.ndarray) -> None:
        costs = np.divide(matrix, COST_OF_A_NAT, dtype=np.float32, order="C")
        lefts, rights = left_counts / left_counts.sum(), right_counts / right_counts.sum()
        self._leaving = _soft_mean(costs.T, lefts)
        self._arriving = _soft_mean(costs, rights) - _soft_mean(self._leaving[:, None], rights)
        costs -= self._leaving[:, None] + self._arriving
        self._costs = costs.clip(-_EXTREME, _EXTREME, out=costs)

    def word_cost(self, cost: int, left_id: int, right_id: int) -> float:
        """Returns a word's cost in nats, including the mean cost of connecting it to typical neighbours."""
        return cost / COST_OF_A_NAT + self._arriving.item(left_id) + self._leaving.item(right_id)

    def after(self, right_ids: np.ndarray, left_id: int) -> np.ndarray:
        return self._costs[right_ids, left_id]

    def classify(self, lefts: Mapping[Ids, float], rights: Mapping[Ids, float]) -> Classes:
        """Clusters the sets of left and of right ids into classes. Each mapping gives its sets' weights."""
        leaving = _cheapest(self._costs, rights)
        right_classes = _cluster(_profiles(leaving, lefts), _weights(rights))
        arriving = _cheapest(_class_means(leaving, right_classes, _weights(rights), self._costs[0]).T, lefts)
        left_classes = _cluster(_profiles(_cheapest(self._costs.T, lefts), rights), _weights(lefts))
        ending = _class_means(leaving[:, :1], right_classes, _weights(rights), self._costs[0, :1])[:, 0]
        return Classes(
            dict(zip(lefts, left_classes.tolist(), strict=True)),
            dict(zip(rights, right_classes.tolist(), strict=True)),
            _class_means(arriving, left_classes, _weights(lefts), ending).T,
        )


def _soft_mean(costs: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Returns each column's weighted soft minimum. It leans to the cheapest rows, as a word's real neighbours do."""
    used = np.flatnonzero(shares)
    return -2 * np.log(shares[used] @ np.exp(costs[used].astype(float) / -2)).astype(np.float32)


def _weights(importance: Mapping[Ids, float]) -> np.ndarray:
    return np.array(list(importance.values()))


def _cheapest(costs: np.ndarray, id_sets: Mapping[Ids, float]) -> np.ndarray:
    """Returns a row for each set of ids: the element-wise minimum of those ids' rows."""
    costs = np.ascontiguousarray(costs)
    return np.stack([costs[list(ids)].min(axis=0) for ids in id_sets])


def _profiles(costs: np.ndarray, neighbours: Mapping[Ids, float]) -> np.ndarray:
    """Returns a vector to cluster for each row: its costs with the commonest neighbours, weighted by frequency."""
    importance = np.zeros(costs.shape[1])
    for ids, weight in neighbours.items():
        importance[list(ids)] += weight / len(ids)
    kept = np.argsort(-importance, kind="stable")[:_NEIGHBOURS_COMPARED]
    return costs[:, kept] * np.sqrt(importance[kept])


def _class_means(rows: np.ndarray, classes: np.ndarray, weights: np.ndarray, first_row: np.ndarray) -> np.ndarray:
    members = (classes == number for number in range(1, classes.max() + 1))
    return np.stack([first_row, *(np.average(rows[at], axis=0, weights=weights[at]) for at in members)])


def _cluster(points: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Bisecting k-means: keeps splitting the cluster with the most error. Numbers them from 1, heaviest first."""

    def with_error(members: np.ndarray) -> tuple[float, int, np.ndarray]:
        offsets = points[members] - np.average(points[members], axis=0, weights=weights[members])
        return -float(weights[members] @ (offsets**2).sum(axis=1)), int(members[0]), members

    groups = [with_error(np.arange(len(points)))]
    while len(groups) < MAX_CLASSES - 1 and groups[0][0] < -1e-9:
        members = heapq.heappop(groups)[2]
        side = _halve(points[members], weights[members])
        heapq.heappush(groups, with_error(members[side]))
        heapq.heappush(groups, with_error(members[~side]))
    classes = np.zeros(len(points), int)
    for number, (*_, members) in enumerate(sorted(groups, key=lambda group: -weights[group[2]].sum()), 1):
        classes[members] = number
    return classes


def _halve(points: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Splits points by 2-means, seeded with their mean and the point furthest from it. Returns a mask of one side."""
    one = np.average(points, axis=0, weights=weights)
    other = points[np.argmax(weights * ((points - one) ** 2).sum(axis=1))]
    for _ in range(8):
        side = (points - (one + other) / 2) @ (other - one) > 0
        one, other = (np.average(points[at], axis=0, weights=weights[at]) for at in (~side, side))
    return side
