"""`AnyWords` against its formula in docs/search.md, worked out by brute force.

At θ = ∞ every probability is 0 or 1, and the words here are cut as they are written, so plain counting is an oracle.
"""

import math
import random
from itertools import pairwise

import pytest
from small_index import build, scores

from morph_analyzer import Analyzer
from morph_analyzer.whoosh import AnyWords

NOUNS = ["京都", "温泉", "旅館", "料理", "紅葉", "写真", "都市", "理科", "旅行"]


def bm25(counts, lengths):
    """Returns the idf and each document's score."""
    holders, average = sum(map(bool, counts)), sum(lengths) / len(lengths)
    idf = math.log(1 + (len(counts) - holders + 0.5) / (holders + 0.5))
    norms = [1.2 * (0.25 + 0.75 * length / average) for length in lengths]
    return idf, [idf * count * 2.2 / (count + norm) for count, norm in zip(counts, norms, strict=True)]


@pytest.mark.parametrize("seed", range(5))
def test_the_score_is_words_plus_passage_plus_characters_plus_pairs(seed):
    draw = random.Random(seed)
    documents = [draw.choices(NOUNS, [9, 5, 3, 2, 1, 1, 9, 9, 9], k=draw.randint(1, 40)) for _ in range(30)]
    texts, lengths = ["と".join(words) for words in documents], [2 * len(words) - 1 for words in documents]
    assert [Analyzer().split(text)[::2] for text in texts] == documents
    sought = draw.sample(NOUNS[:6], 3)
    question = "と".join(sought)

    parts = dict.fromkeys(sought, 1)
    parts |= {character: 0.3 for character in question if character != "と"}
    weighted = [*parts.items(), *(("".join(pair), 0.2) for pair in set(pairwise(question)))]
    by_part = {part: bm25([text.count(part) for text in texts], lengths) for part, _ in weighted}
    expected = {
        number: sum(weight * by_part[part][1][number] for part, weight in weighted)
        + max(sum(by_part[word][0] for word in sought if word in text[at : at + 51]) for at in range(len(text)))
        for number, text in enumerate(texts)
        if any(word in text for word in sought)
    }
    index = build(texts, theta=math.inf, variants=False, segments=2)
    assert scores(index, AnyWords("body", question)) == pytest.approx(expected, rel=1e-6)
