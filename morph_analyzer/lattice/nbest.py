"""The paths through a text's lattices, best first.

Viterbi leaves each node with its ways in, ranked. Read from the end, a path takes the best way into every node but for
a few detours. Each path is an earlier one with one more detour, nearer the start, so the next best is always the
cheapest detour not yet taken.
"""

import heapq
from collections.abc import Iterable, Iterator
from itertools import count, groupby
from operator import itemgetter

from morph_analyzer.worker import ScoredLattice

_START = 0

# The score of the best path that comes this way, and the node that it comes from.
_WayIn = tuple[int, int]


def best_paths(lattices: Iterable[ScoredLattice], limit: int) -> Iterator[list[int]]:
    """Yields up to `limit` paths, each as the numbers of its edges, counted through all the lattices in turn."""
    ways_in, edge_of = _forward(lattices)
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


def _forward(lattices: Iterable[ScoredLattice]) -> tuple[list[list[_WayIn]], dict[int, int]]:
    """One node for each edge, and one where each lattice ends and the next begins."""
    ways_in: list[list[_WayIn]] = [[(0, _START)]]
    edge_of: dict[int, int] = {}
    for lattice in lattices:
        # Edge -1 is the lattice's start, and so the node before its first edge's; it is also its end, which scores 0.
        first_node, scores = len(ways_in), [*lattice.edges["score"].tolist(), 0]
        for edge, pairs in groupby(lattice.transitions.tolist(), key=itemgetter(1)):
            ways = [
                (ways_in[first_node + last][0][0] + score + scores[edge], first_node + last) for last, _, score in pairs
            ]
            if edge >= 0:
                edge_of[len(ways_in)] = len(edge_of)
            ways_in.append(sorted(ways, reverse=True))
    return ways_in, edge_of
