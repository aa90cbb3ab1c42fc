import random

import pytest
from rapidfuzz.distance import OSA

from morph_analyzer.search.spelling.slips.edits import UNUSUAL, USUAL, VOWEL_LENGTH, distance


@pytest.mark.parametrize(
    ("typed", "meant", "cost"),
    [
        ("メイル", "メール", VOWEL_LENGTH),
        ("トキョウ", "トウキョウ", VOWEL_LENGTH),
        ("ピポット", "ピボット", USUAL),
        ("キヤノン", "キャノン", USUAL),
        ("サリマー", "サマリー", USUAL),
        ("pythom", "python", USUAL),
        ("サンキル", "サンプル", UNUSUAL),
    ],
)
def test_usual_slips_cost_less(typed, meant, cost):
    assert distance(typed, meant) == distance(meant, typed) == cost


def test_the_distance_lies_between_the_plain_ones_at_the_least_and_the_greatest_cost():
    draw = random.Random(0)
    for _ in range(300):
        typed, meant = ("".join(draw.choices("カガコウーッツン", k=draw.randrange(7))) for _ in range(2))
        edits = OSA.distance(typed, meant)
        assert VOWEL_LENGTH * edits <= distance(typed, meant) <= UNUSUAL * edits
