"""The paths through a text's lattices, best first.

Viterbi leaves each node with its ways in, ranked. Read from the end, a path takes the best way into every node but for
a few detours. Each path is an earlier one with one more detour, nearer the start, so the next best is always the
cheapest detour not yet taken.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count

import numpy as np

_START = 0

# The score of the best path that comes this way, and the node that it comes from.
_WayIn = tuple[int, int]


def best_paths(lattices: Iterable[np.ndarray], transitions: np.ndarray, limit: int) -> Iterator[list[int]]:
    """Yields up to `limit` paths, each as the numbers of its edges, counted through all the lattices in turn."""
    ways_in, edge_of = _forward(lattices, transitions.tolist())
    order = count()
    # Loss against the best path, a tie-breaker, the parent path, how much of it is kept, and the node to go on from.
    waiting: list[tuple[int, int, list[int], int, int]] = [(0, next(order), [], 0, len(ways_in) - 1)]
    for left in range(limit, 0, -1):
        if not waiting:
            return
        loss, _, parent, kept, node = heapq.heappop(waiting)
        path = parent[:kept]
        while node != _START:
            path.append(node)
            (best_score, node), *detours = ways_in[node]
            for score, other in detours:
                heapq.heappush(waiting, (loss + best_score - score, next(order), path, len(path), other))
        if len(waiting) > 2 * left:
            waiting = heapq.nsmallest(left, waiting)
        yield [edge_of[node] for node in reversed(path) if node in edge_of]


def _forward(lattices: Iterable[np.ndarray], transitions: list[list[int]]) -> tuple[list[list[_WayIn]], dict[int, int]]:
    """One node for each edge, and one where each lattice ends and the next begins."""
    ways_in: list[list[_WayIn]] = [[(0, _START)]]
    edge_of: dict[int, int] = {}

    def add_node(arrivals: list[tuple[int, int]], tag: int, score: int) -> int:
        ways = [(ways_in[node][0][0] + transitions[last_tag][tag] + score, node) for node, last_tag in arrivals]
        ways_in.append(sorted(ways, reverse=True))
        return len(ways_in) - 1

    junction = _START
    for edges in lattices:
        arriving = defaultdict(list, {0: [(junction, 0)]})
        for start, end, tag, score in edges[["start", "end", "tag", "score"]].tolist():
            node = add_node(arriving[start], tag, score)
            edge_of[node] = len(edge_of)
            arriving[end].append((node, tag))
        junction = add_node(arriving[max(arriving)], 0, 0)
    return ways_in, edge_of
