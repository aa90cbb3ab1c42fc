"""The core needs nothing of Whoosh: a store in SQLite or in memory gives the same hits and scores."""

import sqlite3
import subprocess
import sys

import numpy as np
import pytest
from small_index import build, scores

from corpora import read_sample
from morph_analyzer.search.completion import complete
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.memory import MemorySource
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Lengths, Source
from morph_analyzer.search.ranking import any_words
from morph_analyzer.search.ranking.collection import Collection
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.ranking.parsing.parser import parse
from morph_analyzer.search.snippets.offsets import DividedText
from morph_analyzer.whoosh import AnyWords, LatticeField, LatticeParser
from morph_analyzer.whoosh import complete as complete_in_whoosh

TEXTS = [document.text for document in read_sample()]
LANGUAGE = LatticeField().language


def stored(number):
    return [DividedText(TEXTS[number])]


class SqliteSource(Source):
    def __init__(self, documents):
        super().__init__()
        self.query = sqlite3.connect(":memory:").execute
        self.query("CREATE TABLE posting (term, document, weight, value, PRIMARY KEY (term, document))")
        for number, postings in enumerate(documents):
            for term, _, weight, value in postings:
                self.query("INSERT INTO posting VALUES (?, ?, ?, ?)", (term, number, weight, value))

    def read(self, term):
        found = Occurrences()
        for row in self.query("SELECT document, value FROM posting WHERE term = ? ORDER BY document", (term,)):
            found.read(*row)
        return found

    def terms_from(self, prefix, first=b""):
        ends = max(prefix, first), prefix + b"\xff"
        return [term for (term,) in self.query("SELECT DISTINCT term FROM posting WHERE term BETWEEN ? AND ?", ends)]

    def read_lengths(self):
        return Lengths(self.read(terms.LENGTH).places()[1] / terms.LENGTH_SCALE, np.ones(len(TEXTS)))

    def frequency(self, term):
        return self.query("SELECT TOTAL(weight) FROM posting WHERE term = ?", (term,)).fetchone()[0]


class OneField(Collection):
    size = len(TEXTS)

    def __init__(self, source):
        self.body = Field(LANGUAGE, source)

    def field(self, name):
        return self.body

    def documents(self):
        return np.arange(self.size)

    def called(self, typed):
        return None

    def language(self, name):
        return LANGUAGE

    def hits(self, node):
        return dict(zip(*(column.tolist() for column in self.scores(node)[:2]), strict=True))


@pytest.fixture(scope="module", params=[SqliteSource, MemorySource])
def store(request):
    return OneField(request.param(map(LANGUAGE.invert, TEXTS)))


@pytest.fixture(scope="module")
def index():
    return build(TEXTS, segments=3)


@pytest.mark.parametrize("typed", ["京都", "ねこ OR 雨^2", "空港 -京都", '"東京都"', "東*", "*港", '"京都 寺"~30', "*"])
def test_a_typed_query_scores_as_in_whoosh(store, index, typed):
    expected = scores(index, LatticeParser("body", index.schema).parse(typed))
    assert store.hits(parse(typed, store, {"body": 1})) == pytest.approx(expected)
    assert expected


def test_a_question_and_a_completion_are_as_in_whoosh(store, index):
    question = "成田空港はいつ開港したのか"
    assert store.hits(any_words.AnyWords("body", question)) == pytest.approx(scores(index, AnyWords("body", question)))
    with index.searcher() as searcher:
        assert complete(store.body, "とう", 10, stored) == complete_in_whoosh(searcher, "body", "とう") != []


def test_every_module_of_the_core_imports_without_whoosh():
    script = """
import importlib, pkgutil, sys
sys.modules["whoosh"] = None
import morph_analyzer.search as core
for module in pkgutil.walk_packages(core.__path__, core.__name__ + "."):
    importlib.import_module(module.name)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
