from collections import Counter
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest
from bare_model import TEXT, all_cuts, bare_model, narrow_edges, without_dead_ends
from hypothesis import given
from hypothesis import strategies as st
from texts import japanese

from morph_analyzer import Analyzer
from morph_analyzer.generators.method import PruningMethod
from morph_analyzer.models.storage import load_model
from morph_analyzer.worker import Worker


@pytest.mark.parametrize(("seed", "longest", "kept"), list(product(range(3), (1, 3, 20), (1, 2, 4))))
def test_each_character_keeps_the_k_best_words_that_end_there(seed, longest, kept):
    model, scores = bare_model(seed)
    transitions = np.random.default_rng(seed).integers(-3000, 3000, (2, 2))
    model.weights.arrays["label_transitions"][:] = transitions

    def score(cuts):
        labels = [int(at in cuts) for at in range(cuts[-1] + 1)]
        return scores[list(cuts[:-1]), 0].sum() + sum(transitions[pair] for pair in pairwise(labels))

    expected = set()
    for end in range(1, len(TEXT) + 1):
        ranked = sorted((cuts for cuts in all_cuts(end) if max(np.diff(cuts)) <= longest), key=score, reverse=True)
        expected.update(list(dict.fromkeys(cuts[-2:] for cuts in ranked))[:kept])
    model = replace(model, method=PruningMethod(longest, kept))
    assert {edge[:2] for edge in narrow_edges(model)} == without_dead_ends(expected)
    assert Worker(model).generate(TEXT) == sum(min(end, longest) for end in range(1, len(TEXT) + 1))


@given(japanese(8), st.integers(1, 6), st.integers(1, 6))
def test_k_counts_tagged_words(text, longest, kept):
    edges = narrow_edges(replace(load_model("ja"), method=PruningMethod(longest, kept), transliteration=None), text)
    assert max(Counter(end for _, end, _ in edges).values()) <= kept
    assert all(end - start <= longest for start, end, _ in edges)


def test_a_word_longer_than_the_limit_is_cut_unless_it_is_latin():
    worker = Worker(replace(load_model("ja"), method=PruningMethod(5, 4)))
    assert Analyzer(method="pruning").split("アイデンティティー") == ["アイデンティティー"]
    assert len(worker.split("アイデンティティー")) > 1
    assert worker.split("identityだ") == ["identity", "だ"]
