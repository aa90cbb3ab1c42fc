"""`split` leaves most words untagged. `tokenize` tags them all, so it is the oracle."""

import pytest
from hypothesis import given
from texts import japanese

from corpora.tasks import read_classification
from morph_analyzer import Analyzer

USER_WORDS = [{"surface": surface} for surface in ("京都庁", "アイ", "もも", "ことが", "して", "スマート")]
SETUPS = {
    "pipeline": {},
    "pruning": {"method": "pruning"},
    "shift-reduce": {"method": "shift-reduce"},
    "no transliteration": {"transliteration": False},
    "user words": {"user_dictionary": USER_WORDS},
    "ja-juman": {"model": "ja-juman"},
    "zh": {"model": "zh"},
}


@pytest.fixture(scope="module", params=SETUPS)
def analyzer(request):
    return Analyzer(**SETUPS[request.param])


def surfaces(analyzer, text):
    return [word.surface for word in analyzer.tokenize(text)]


@given(text=japanese(20))
def test_made_up_text_is_cut_as_if_every_word_were_tagged(analyzer, text):
    assert analyzer.split(text) == surfaces(analyzer, text)


def test_headlines_are_cut_as_if_every_word_were_tagged(analyzer, shared_corpora):
    texts, _ = read_classification(shared_corpora, "livedoor-titles", "dev")
    assert [text for text in texts if analyzer.split(text) != surfaces(analyzer, text)] == []
