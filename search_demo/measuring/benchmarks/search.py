"""Queries and index size, against Whoosh with MeCab and with bigrams. Every index stores its text."""

import time
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from whoosh import index
from whoosh.analysis import NgramTokenizer
from whoosh.fields import TEXT, FieldType, Schema
from whoosh.qparser import QueryParser
from whoosh.query import Or, Query, Term

from morph_analyzer import Analyzer
from morph_analyzer.lexicon.tags import Role, roles_of
from morph_analyzer.text.sentences import split_sentences
from morph_analyzer.whoosh import MAX_QUERY_CHARACTERS, AnyWords, LatticeField
from search_demo.measuring.benchmarks import OURS, Measurement, Workload
from search_demo.measuring.benchmarks._indexes import mecab_fields
from search_demo.measuring.benchmarks._workload import QUESTION_SET
from search_demo.measuring.evaluation.measure import every_nth
from search_demo.measuring.evaluation.ranking import read_ranking_set

CHARACTERS = 1_000_000
KEYWORD_SOURCES = 500
QUESTIONS = 100
NOUN_PARTS = Role.NOUN | Role.PREFIX | Role.SUFFIX
FIELD = "body"
BIGRAMS = "Whoosh with bigrams"


def run(workload: Workload) -> Iterator[Measurement]:
    documents, questions = _read(workload)
    runs = _noun_runs(every_nth(questions, KEYWORD_SOURCES))
    keywords = list(dict.fromkeys("".join(run) for run in runs))
    single_words = list(dict.fromkeys(word for run in runs for word in run))
    questions = every_nth(questions, QUESTIONS)
    fields = {OURS: LatticeField(stored=True), **mecab_fields()}
    fields[BIGRAMS] = TEXT(NgramTokenizer(2), stored=True)

    figures = []
    for system, field in fields.items():
        with TemporaryDirectory(prefix="whoosh-lattice-") as folder:
            built = _build(folder, field, documents)
            size = sum(file.stat().st_size for file in Path(folder).iterdir()) / sum(map(len, documents))
            figures.append(Measurement("index size", system, size, "bytes a character", False))
            parse = QueryParser(FIELD, built.schema).parse
            works = [("keyword query", keywords, parse), ("keyword query of one word", single_words, parse)]
            if system != BIGRAMS:
                works.append(("question", questions, _any_words(field)))
            for work, texts, make_query in works:
                if texts:
                    figures.append(Measurement(work, system, _milliseconds(built, texts, make_query), "ms", False))
    yield from sorted(figures, key=lambda figure: figure.work)


def _read(workload: Workload) -> tuple[list[str], list[str]]:
    """The documents and distinct questions of jaquad; failing that, the workload's text and its sentences."""
    if workload.corpora and not workload.text and (workload.corpora / QUESTION_SET).is_dir():
        documents, judged = read_ranking_set(workload.corpora / QUESTION_SET, "test")
        documents = documents[: max(1, round(len(documents) * workload.scale))]
        questions = [question.text for question in judged]
    else:
        documents = [document.text for document in workload.documents(CHARACTERS)]
        questions = [sentence for document in documents for sentence in split_sentences(document)]
    return documents, list(dict.fromkeys(question[:MAX_QUERY_CHARACTERS] for question in questions))


def _noun_runs(questions: Sequence[str]) -> list[list[str]]:
    """Returns the runs of nouns in the questions, such as [成田, 空港], to stand for keyword queries."""
    analyzer = Analyzer()
    runs = (
        [word.surface for word in words]
        for question in questions
        for is_noun, words in groupby(analyzer.tokenize(question), lambda word: bool(roles_of(word.pos) & NOUN_PARTS))
        if is_noun
    )
    return [run for run in runs if all(map(str.isalnum, run))]


def _build(folder: str, field: FieldType, documents: Sequence[str]) -> Any:
    built = index.create_in(folder, Schema(**{FIELD: field}))
    with built.writer(limitmb=512) as writer:
        for document in documents:
            writer.add_document(**{FIELD: document})
    return built


def _any_words(field: FieldType) -> Callable[[str], Query]:
    if isinstance(field, LatticeField):
        return lambda text: AnyWords(FIELD, text)
    return lambda text: Or([Term(FIELD, word) for word in dict.fromkeys(field.process_text(text, mode="query"))])


def _milliseconds(built: Any, texts: Sequence[str], make_query: Callable[[str], Query]) -> float:
    """The mean time to parse a query and get its top ten, on a new searcher. No query is asked twice."""
    with built.searcher() as searcher:
        start = time.process_time()
        for text in texts:
            searcher.search(make_query(text), limit=10)
        return 1000 * (time.process_time() - start) / len(texts)
