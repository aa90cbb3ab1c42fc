import math

import numpy as np
import pytest

pytest.importorskip("sklearn")

from scipy import sparse
from sklearn.metrics.pairwise import cosine_similarity

from corpora import read_sample
from morph_analyzer.errors import InputError
from morph_analyzer.sklearn import Aligner, ExpectedCountVectorizer
from morph_analyzer.sklearn.counting import THETAS
from morph_analyzer.sklearn.similarity import LabelledSet

TEXTS = [document.text for document in read_sample()]
TITLES = [document.title for document in read_sample()]
EXAMPLES = [{"summary": title, "candidates": TEXTS, "gold": [number]} for number, title in enumerate(TITLES)]
ABBREVIATIONS = [
    {"summary": short, "candidates": ["天気予報", full], "gold": [1]}
    for short, full in [
        ("京大", "京都大学"),
        ("関空", "関西空港"),
        ("国連", "国際連合"),
        ("高校", "高等学校"),
        ("特急", "特別急行"),
    ]
]


@pytest.mark.parametrize("idf", [False, True])
def test_scores_are_cosines(idf):
    aligner = Aligner(idf=idf)
    counts = ExpectedCountVectorizer(theta=aligner.theta, content_only=True).fit_transform(TITLES + TEXTS).toarray()
    if idf:
        counts *= np.log(120 / (1 + np.minimum(counts, 1).sum(axis=0)))
    for scores, matches in zip(
        cosine_similarity(counts[:60], counts[60:]), aligner.align(TITLES, TEXTS, 3), strict=True
    ):
        assert [match.score for match in matches] == pytest.approx(np.sort(scores[scores > 0])[::-1][:3])
        assert all(scores[at] == pytest.approx(score) and TEXTS[at] == text for at, text, score in matches)


def test_short_documents_are_split_and_idf_does_not_wipe_them_out():
    matches = Aligner().align("京大に入学。xyz", "雨が降った。京都大学に入った。", top=5)
    assert [[match.position for match in found] for found in matches] == [[1], []]
    assert Aligner().align("猫。", "猫。")[0][0].score == pytest.approx(1)


def test_rank_is_that_of_the_first_right_candidate_and_ties_go_to_the_earlier():
    labelled = LabelledSet({"summary": "s", "candidates": list("abcd"), "gold": gold} for gold in ([3], [0, 2], [1], 0))
    counts = sparse.csr_matrix([[1.0, 0], [0, 1], [1, 1], [2, 2], [3, 0]])
    assert labelled.ranks(counts, idf=False).tolist() == [1, 3, 2, 4]


def test_marginals_find_abbreviations_and_auto_sees_it():
    assert Aligner(theta=math.inf).evaluate(ABBREVIATIONS) == (0, 2, 5)
    assert Aligner(theta="auto").evaluate(ABBREVIATIONS) == (1, 1, 5)


def test_auto_takes_the_best_reciprocal_rank():
    def merit(theta):
        found = Aligner(theta=theta).align(TITLES, TEXTS, top=60)
        return sum(
            1 / (1 + [*(each.position for each in row), gold].index(gold)) for gold, row in enumerate(found) if row
        )

    merits = {theta: merit(theta) for theta in THETAS}
    assert merits[Aligner(theta="auto").fit(EXAMPLES).theta_] == pytest.approx(max(merits.values()), abs=0.1)
    assert max(merits.values()) - min(merits.values()) > 0.5


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"summary": " "}, "summary is empty"),
        ({"candidates": "猫"}, "list of one or more"),
        ({"gold": None}, 'no "gold"'),
        ({"gold": []}, "from 0 to 1"),
        ({"gold": [2]}, "from 0 to 1"),
        ({"gold": [-1]}, "from 0 to 1"),
    ],
)
def test_a_wrong_example_is_named(change, message):
    with pytest.raises(InputError, match=f"example 1: .*{message}"):
        Aligner().evaluate([ABBREVIATIONS[0], ABBREVIATIONS[1] | change])


def test_other_mistakes():
    with pytest.raises(InputError, match="source is empty"):
        Aligner().align("猫。", " \n")
    with pytest.raises(InputError, match="call fit"):
        Aligner(theta="auto").align("猫。", "犬。")


def test_examples_may_come_from_numpy_and_pandas():
    expected = Aligner().evaluate(ABBREVIATIONS)
    for gold in (np.array([1]), [np.int64(1)], [1.0]):
        assert Aligner().evaluate([{**example, "gold": gold} for example in ABBREVIATIONS]) == expected
    assert Aligner().evaluate(pytest.importorskip("pandas").DataFrame(ABBREVIATIONS)) == expected
    for gold in ([0.5], [math.nan], [True]):
        with pytest.raises(InputError, match="gold"):
            Aligner().evaluate([{**ABBREVIATIONS[0], "gold": gold}])
