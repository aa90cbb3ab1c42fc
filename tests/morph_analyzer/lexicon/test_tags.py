import pytest

from morph_analyzer import Analyzer
from morph_analyzer.lexicon.tags import Role, roles_of


@pytest.mark.parametrize("model", ["ja", "ja-juman"])
def test_the_same_words_have_the_same_roles_in_each_standard(model):
    roles = {word.surface: roles_of(word.pos) for word in Analyzer(model).tokenize("田中は今日、3個の卵を食べます。")}
    assert roles["田中"] & Role.NAME and roles["卵"] & Role.COMMON_NOUN and roles["3"] & Role.NUMERAL
    assert roles["今日"] & Role.ADVERBIAL_NOUN and roles["食べ"] & Role.VERB and roles["を"] & Role.PARTICLE
    assert roles["ます"] & (Role.AUXILIARY | Role.MAY_BE_AUXILIARY) and roles["。"] & Role.SYMBOL
    assert not roles["卵"] & (Role.NAME | Role.GRAMMAR)
