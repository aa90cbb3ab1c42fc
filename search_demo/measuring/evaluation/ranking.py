"""The ranking measure, MRR@10, on a folder in the BEIR layout."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from morph_analyzer.errors import InputError
from morph_analyzer.files import read_json_lines, read_table
from morph_analyzer.text.values import parse_number
from search_demo.measuring.evaluation.measure import Miss, Scores, Search

CUTOFF = 10

_COMPRESSIONS = ("", ".xz", ".gz", ".bz2")
_JUDGMENT_COLUMNS = {"query-id": ("qid", "query"), "corpus-id": ("doc-id", "document"), "score": ("relevance",)}


class Record(NamedTuple):
    title: str
    text: str

    @property
    def whole(self) -> str:
        return f"{self.title}\n{self.text}" if self.title else self.text


class Question(NamedTuple):
    text: str
    relevant: frozenset[int]


class RankingSet(NamedTuple):
    documents: list[str]
    queries: list[Question]


def is_ranking_set(path: Path) -> bool:
    return (path / "qrels").is_dir() or any((path / f"corpus.jsonl{ending}").is_file() for ending in _COMPRESSIONS)


def read_ranking_set(folder: Path, split: str) -> RankingSet:
    """The whole corpus, and those queries that have a relevant document in the split, in the judgments' order."""
    judgments = _find(folder, f"qrels/{split}.tsv")
    documents = _read_records(_find(folder, "corpus.jsonl"))
    questions = _read_records(_find(folder, "queries.jsonl"))
    numbers = {name: number for number, name in enumerate(documents)}
    relevant = defaultdict(set)
    for place, question, document in _relevant_pairs(judgments):
        if question not in questions:
            raise InputError(f"{place}: queries.jsonl has no _id {question!r}; add it, or remove the row")
        if document not in numbers:
            raise InputError(f"{place}: corpus.jsonl has no _id {document!r}; add it, or remove the row")
        relevant[question].add(numbers[document])
    if not relevant:
        raise InputError(f"{judgments}: no document is relevant to any query; add rows with a score above 0")
    queries = [Question(questions[name].whole, frozenset(found)) for name, found in relevant.items()]
    return RankingSet([record.whole for record in documents.values()], queries)


def read_corpus(folder: Path) -> list[Record]:
    return list(_read_records(_find(folder, "corpus.jsonl")).values())


def measure_ranking(documents: Sequence[str], queries: Iterable[Question], search: Search) -> Scores:
    reciprocal_ranks, misses = [], []
    for query in queries:
        rank = next((rank for rank, n in enumerate(search(query.text)[:CUTOFF], 1) if n in query.relevant), None)
        reciprocal_ranks.append(1 / rank if rank else 0.0)
        if rank != 1:
            problem = f"rank {rank}" if rank else f"not in the top {CUTOFF}"
            misses.append((reciprocal_ranks[-1], Miss(query.text, problem, documents[min(query.relevant)])))
    return Scores({"mrr": fmean(reciprocal_ranks)}, [miss for _, miss in sorted(misses, key=lambda pair: pair[0])])


def _find(folder: Path, name: str) -> Path:
    for ending in _COMPRESSIONS:
        if (path := folder / (name + ending)).is_file():
            return path
    if name.startswith("qrels") and (splits := sorted(path.name for path in folder.glob("qrels/*.tsv*"))):
        raise InputError(f"{folder} has no {name}, only {', '.join(splits)}; choose one with --split")
    raise InputError(f"{folder} has no {name}; the BEIR layout is corpus.jsonl, queries.jsonl and qrels/SPLIT.tsv")


def _read_records(path: Path) -> dict[str, Record]:
    texts: dict[str, Record] = {}
    for number, record in read_json_lines(path):
        name, title, text = record.get("_id"), record.get("title"), record.get("text")
        if not _is_text(name) or not _is_text(text) or not (title is None or _is_text(title)):
            raise InputError(f'{path}, line {number}: a record needs an "_id" and a "text"; write both as strings')
        if (name := str(name).strip()) in texts:
            raise InputError(f"{path}, line {number}: the _id {name!r} occurs twice; give each record its own")
        texts[name] = Record(str(title or ""), str(text))
    return texts


def _is_text(value: Any) -> bool:
    return type(value) in (str, int)


def _relevant_pairs(path: Path) -> Iterator[tuple[str, str, str]]:
    for number, row in read_table(path, _JUDGMENT_COLUMNS, required=("query-id", "corpus-id")):
        place = f"{path}, line {number}"
        try:
            score = parse_number(row.get("score", "1"))
        except ValueError:
            raise InputError(f"{place}: the score {row['score'][:20]!r} is not a number; write 1 or 0") from None
        if score > 0:
            yield place, row["query-id"], row["corpus-id"]
