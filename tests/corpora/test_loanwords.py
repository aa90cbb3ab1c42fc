"""Reading loanwords, and keeping the held-out ones out of training."""

import random

import pytest

from corpora.loanword_splits import split_loanwords
from corpora.loanwords import Loanword, parse_loanwords


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("ブラック /(n) (1) black/(2) dark/", [(("ブラック",), ("black",))]),
        ("ジャンクフード /(n) junk food/", [(("ジャンク", "フード"), ("junk", "food"))]),
        ("ジャンク・フード /(n) junk food/", [(("ジャンク", "フード"), ("junk", "food"))]),
        ("ガソリンスタンド /(n) gas station/", []),
        ("黒 [くろ] /(n) black/", []),
        ("奧巴馬 奥巴马 [Ao4 ba1 ma3] /Obama (name)/", [(("奥巴马",), ("obama",))]),
        ("北京 北京 [Bei3 jing1] /Beijing, capital of China/", []),
    ],
)
def test_only_entries_that_spell_out_their_gloss_are_loanwords(line, expected):
    assert list(parse_loanwords([line])) == expected


def test_no_unknown_part_of_a_held_out_compound_is_trained_on():
    chance = random.Random(0)
    words = {f"語{number}": f"word{number}" for number in range(400)}
    known = set(list(words)[:100])
    divisions = [*((word,) for word in words), *(tuple(chance.sample(list(words), 2)) for _ in range(150))]
    splits = split_loanwords([Loanword(parts, tuple(map(words.get, parts))) for parts in divisions], known.__contains__)
    test, dev, fit = (
        {part for word in split.compounds for part in word.parts} - known
        for split in (splits.test, splits.dev, splits.fit)
    )
    trained = {word for word, _ in splits.pairs} | {word.text for word in splits.fit.words}
    assert test and dev and fit and trained - known
    assert not (test & dev or (test | dev) & (fit | trained))
