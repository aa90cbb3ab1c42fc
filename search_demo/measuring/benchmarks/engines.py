"""Indexing time, size, a keyword and a question, beside the native engines tantivy and Groonga."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from search_demo.measuring import peers
from search_demo.measuring.benchmarks import Measurement, Workload
from search_demo.measuring.benchmarks._engines import ENGINES
from search_demo.measuring.benchmarks._indexes import count_characters, disk_size
from search_demo.measuring.benchmarks._measuring import in_new_process
from search_demo.measuring.benchmarks._queries import draw_keywords, draw_questions
from search_demo.measuring.benchmarks._workload import ALL_ARTICLES


def run(workload: Workload) -> Iterator[Measurement]:
    documents = workload.documents(ALL_ARTICLES)
    keywords, questions = draw_keywords(documents), draw_questions(workload, documents)
    engines = peers.available(ENGINES)
    with TemporaryDirectory() as temporary:
        folders = {name: Path(temporary, name) for name in engines}
        for name, engine in engines.items():
            yield Measurement("index", name, engine.index(folders[name], documents), "processor s", False)
        for name, folder in folders.items():
            yield Measurement("size", name, disk_size(folder) / count_characters(documents), "bytes/character", False)
        for work, texts, any_word in ("keyword", keywords, False), ("question", questions, True):
            answers = {
                name: in_new_process(partial(engine.answer, folders[name], texts, any_word))
                for name, engine in engines.items()
            }
            yield from (Measurement(work, name, each.milliseconds, "ms", False) for name, each in answers.items())
            for name, each in answers.items():
                yield Measurement(f"{work}s without a hit", name, each.totals.count(0), f"of {len(texts)}", False)
