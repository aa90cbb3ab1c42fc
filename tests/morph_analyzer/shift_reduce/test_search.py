from dataclasses import replace
from itertools import pairwise, product

import pytest
from bare_model import TEXT, all_cuts, bare_model, narrow_edges, without_dead_ends

from morph_analyzer.lexicon.trie import build_trie
from morph_analyzer.models.storage import load_model
from morph_analyzer.shift_reduce.hierarchy import tag_paths
from morph_analyzer.shift_reduce.method import ShiftReduceMethod
from morph_analyzer.shift_reduce.search import ONLY_REDUCE, ONLY_SHIFT
from morph_analyzer.worker import Worker

PATHS = tag_paths(load_model("ja").tags)


def searching(seed, width, moves=()):
    """The model, and the score of a finished word. `moves` are the filter's decisions, by position."""
    method = ShiftReduceMethod(PATHS, width, build_trie({TEXT[at - 1 : at + 1]: move for at, move in moves}))
    model, scores = bare_model(seed, method.node_count)
    _, begin, end, single = scores.T
    return replace(model, method=method), begin, lambda a, b: single[a] if b - a == 1 else begin[a] + end[b - 1]


@pytest.mark.parametrize("moves", [(), ((2, ONLY_SHIFT), (3, ONLY_SHIFT), (5, ONLY_REDUCE))])
@pytest.mark.parametrize("seed", range(6))
def test_a_wide_beam_finds_the_best_analysis_that_the_filter_allows(seed, moves):
    model, _, score = searching(seed, 2 * len(TEXT), moves)
    allowed = [cuts for cuts in all_cuts(len(TEXT)) if all((at in cuts) == (move == ONLY_REDUCE) for at, move in moves)]
    best = max(allowed, key=lambda cuts: sum(score(*word) for word in pairwise(cuts)))
    assert Worker(model).split(TEXT) == [TEXT[start:end] for start, end in pairwise(best)]


@pytest.mark.parametrize(("seed", "width"), list(product(range(6), (1, 2, 3, 5))))
def test_a_narrow_beam_keeps_the_k_best_of_shifts_and_reductions(seed, width):
    model, begin, score = searching(seed, width)
    open_words, reduced = {0: 0}, set()  # From each one's start to the score of what is before it.
    for end in range(1, len(TEXT) + 1):
        steps = [(before + score(start, end), start, "reduce") for start, before in open_words.items()]
        steps += [(before + begin[start], start, "shift") for start, before in open_words.items() if end < len(TEXT)]
        kept = sorted(steps, reverse=True)[:width]
        open_words = {start: open_words[start] for _, start, move in kept if move == "shift"}
        for total, start, move in kept:
            if move == "reduce":
                reduced.add((start, end))
                open_words.setdefault(end, total)
    assert {edge[:2] for edge in narrow_edges(model)} == without_dead_ends(reduced)


def test_tags_share_the_nodes_of_the_levels_that_they_share():
    tags = [(), ("名詞", "固有", "地名"), ("名詞", "固有", "人名"), ("名詞", "普通"), ("名詞",), ("助詞", "格助詞")]
    noun, proper = 6, 7
    assert tag_paths(tags)[1:].tolist() == [
        [noun, proper, 1, 1],
        [noun, proper, 2, 2],
        [noun, 3, 3, 3],
        [noun, 4, 4, 4],
        [5, 5, 5, 5],
    ]
