from collections import Counter

import numpy as np

from corpora import read_sample
from morph_analyzer import Analyzer
from morph_analyzer.models.storage import load_model
from morph_analyzer.shift_reduce.search import ONLY_REDUCE, ONLY_SHIFT
from morph_analyzer.text.folding import fold
from morph_analyzer.training.shift_reduce import bigram_filter
from morph_analyzer.training.shift_reduce.bigram_filter import BigramCounts, count_bigrams, make_filter


def packed(pair):
    return ord(pair[0]) << 21 | ord(pair[1])


def test_the_counts_are_those_of_the_models_own_words(monkeypatch):
    monkeypatch.setattr(bigram_filter, "_BATCH_CHARACTERS", 500)
    texts = [*(document.text for document in read_sample()[:20]), "ＡＢ ｶﾞｽ𠮷", ""]
    seen, cut = Counter(), Counter()
    for text in texts:
        words = Analyzer().tokenize(text)
        for word, after in zip(words, [*words[1:], None][: len(words)], strict=True):
            folded = fold(word.surface)
            seen.update(packed(folded[at : at + 2]) for at in range(len(folded) - 1))
            if after and after.start == word.end:
                cut[packed(folded[-1] + fold(after.surface)[0])] += 1
    counts = count_bigrams(load_model("ja"), texts)
    assert dict(zip(counts.pairs, counts.seen, strict=True)) == seen + cut
    assert {pair: count for pair, count in zip(counts.pairs, counts.cut, strict=True) if count} == cut


def test_the_thresholds_decide_but_not_for_a_rare_pair():
    cases = {
        "京都": (1000, 50, ONLY_SHIFT),
        "東京": (1000, 51, -1),
        "都に": (1000, 998, -1),
        "𠮷を": (1000, 999, ONLY_REDUCE),
        "猫が": (9, 9, -1),
    }
    seen, cut, moves = np.array(list(cases.values())).T
    bigrams = make_filter(BigramCounts(np.array([packed(pair) for pair in cases]), seen, cut))
    assert [bigrams.get(pair) for pair in cases] == moves.tolist()
