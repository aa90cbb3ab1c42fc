"""N-best search: the paths through a text's lattices, best first.

Viterbi ranks each node's predecessors. Read from the end, a path takes the best predecessor of every node but for
a few detours. Each path is an earlier one with one more detour, nearer the start, so the next best is always the
cheapest detour not yet taken.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count, groupby

from morph_analyzer.lattice.scored import ScoredLattice

_START = 0
# The edge that is a lattice's start, and also its end.
_BOUNDARY = -1

# The score of the best path that comes this way, and the node that it comes from.
_WayIn = tuple[int, int]
# The edges of one tagged word, each with its lag: how far it scores below the best of them.
_Lags = tuple[tuple[int, int], ...]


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
    """Runs Viterbi over the lattices joined end to end. Returns each node's ranked predecessors, and its edge.

    A loanword has an edge for each of its English words, and paths that differ only in those are one analysis. So the
    word is one node, or one for each distinct set of lags among its edges, which is all that the next word depends on.
    """
    ways_in: list[list[_WayIn]] = [[(0, _START)]]
    edge_of: dict[int, int] = {}
    first_edge = 0
    for lattice in lattices:
        keys, scores = lattice.edges[["start", "end", "tag"]].tolist(), [*lattice.edges["score"].tolist(), 0]
        pair_scores = {(last, edge): score + scores[edge] for last, edge, score in lattice.transitions.tolist()}
        words = [(start, end, list(edges)) for (start, end, _), edges in groupby(range(len(keys)), keys.__getitem__)]
        ending_at: dict[int, list[tuple[int, _Lags]]] = defaultdict(list, {0: [(len(ways_in) - 1, ((_BOUNDARY, 0),))]})
        for start, end, edges in (*words, (int(lattice.edges["end"].max()), -1, [_BOUNDARY])):
            nodes: dict[_Lags, list[_WayIn]] = defaultdict(list)
            for node, before in ending_at[start]:
                gain, lags = _step(before, edges, pair_scores)
                nodes[lags].append((ways_in[node][0][0] + gain, node))
            for lags, ways in nodes.items():
                if edges[0] != _BOUNDARY:
                    edge_of[len(ways_in)] = first_edge + edges[0]
                ending_at[end].append((len(ways_in), lags))
                ways_in.append(sorted(ways, reverse=True))
        first_edge += len(keys)
    return ways_in, edge_of


def _step(before: _Lags, edges: list[int], pair_scores: dict[tuple[int, int], int]) -> tuple[int, _Lags]:
    """Returns the score that the best of a word's edges adds after `before`, and each edge's lag behind that."""
    if len(before) == 1 == len(edges):
        return pair_scores[before[0][0], edges[0]], ((edges[0], 0),)
    gains = {edge: max(pair_scores[last, edge] - lag for last, lag in before) for edge in edges}
    best = max(gains.values())
    return best, tuple((edge, best - gain) for edge, gain in gains.items())
