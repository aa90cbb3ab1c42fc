"""Loads a segmented corpus or a BEIR folder as documents, queries and the measure that scores a search on them."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from morph_analyzer.errors import InputError
from search_demo.measuring.evaluation import keywords, ranking, search_box
from search_demo.measuring.evaluation.measure import Scores, every_nth

USUAL_QUESTIONS = 1000


class Task(NamedTuple):
    kind: str  # "keywords", "ranking", "box" or "slips"
    split: str | None  # None for a single file
    documents: list[str]
    queries: list[Any]
    measure: Callable[[Sequence[str], Iterable[Any], Any], Scores]
    records: Sequence[ranking.Record] = ()  # the documents with their titles apart, for the search box


def read_task(source: Path, split: str | None = None, queries: int | None = None) -> Task:
    """Reads a task, by default its dev split or else test. `queries` is roughly how many to keep; 0 is all."""
    if not source.exists():
        raise InputError(f"{source}: no such file or folder; give a segmented corpus or a folder in the BEIR layout")
    if ranking.is_ranking_set(source):
        split = split or ("dev" if any(source.glob("qrels/dev.tsv*")) else "test")
        documents, questions = ranking.read_ranking_set(source, split)
        sample = every_nth(questions, USUAL_QUESTIONS if queries is None else queries)
        return Task("ranking", split, documents, sample, ranking.measure_ranking)
    split = split or ("dev" if source.is_dir() and keywords.corpus_files(source, "dev") else "test")
    documents, nouns = keywords.read_keyword_set(source, split)
    named_split = split if source.is_dir() else None
    return Task("keywords", named_split, documents, every_nth(nouns, queries or 0), keywords.measure_keywords)


def read_box_task(source: Path, split: str | None = None, queries: int | None = None, spaces: bool = True) -> Task:
    """Reads a BEIR folder for the search-box measure. Without `spaces`, the queries lose all their white space."""
    records = _read_corpus(source)
    task = read_task(source, split, queries)
    typed = [each if spaces else each._replace(text="".join(each.text.split())) for each in task.queries]
    return Task("box", task.split, task.documents, typed, search_box.measure_box, records)


def read_slip_task(source: Path, slips: Path, queries: int | None = None) -> Task:
    records = _read_corpus(source)
    sample = every_nth(search_box.read_slips(slips), queries or 0)
    return Task("slips", None, [record.whole for record in records], sample, search_box.measure_slips, records)


def _read_corpus(source: Path) -> list[ranking.Record]:
    if not ranking.is_ranking_set(source):
        raise InputError(f"{source} has no corpus.jsonl; for --box and --slips, give a folder in the BEIR layout")
    return ranking.read_corpus(source)
