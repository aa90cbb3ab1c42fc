"""`index` and `search` as whole processes, beside Whoosh's stock writer with LatticeField, bigrams and MeCab."""

import json
import random
import subprocess
import sys
from collections.abc import Generator, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from whoosh.analysis import NgramTokenizer
from whoosh.fields import ID, TEXT, FieldType, Schema
from whoosh.index import create_in, open_dir

from corpora import Document
from indexer import check_index
from morph_analyzer.errors import InputError
from morph_analyzer.whoosh import LatticeField
from search_demo.measuring import peers
from search_demo.measuring.benchmarks import OURS, Measurement, Workload, best_seconds

CHARACTERS = 17_598_058  # all of raw/kyoto-wiki
STOCK_WRITER = "LatticeField, stock writer"
KILLS = 50
QUERIES = ("金閣寺", "京都", "織田信長 本能寺", "「平安時代の貴族」")
_SOURCE = "articles.jsonl"
_COMMAND = [sys.executable, "-m", "search_demo"]
# A child's peak memory starts at its parent's, so a small process stands between.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run(workload: Workload) -> Iterator[Measurement]:
    documents = workload.documents(CHARACTERS)
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        yield from _beside_peers("a tenth", folder / "tenth", documents[::10])
        seconds = yield from _beside_peers(f"all {len(documents):,}", folder / "all", documents)
        yield from _at_full_size(folder / "all", seconds)
        yield from _kills(folder, documents[:100], max(round(KILLS * min(workload.scale, 1)), 1))


def _beside_peers(amount: str, folder: Path, documents: list[Document]) -> Generator[Measurement, None, float]:
    """Yields each system's indexing speed and index size. Returns the seconds that the `index` command took."""
    folder.mkdir()
    characters = _characters(documents)
    cost = _cost("index", _save(folder / _SOURCE, documents), "--index", folder / OURS, "--jobs", 1)
    fields = {STOCK_WRITER: LatticeField(stored=True), "Bigrams": TEXT(NgramTokenizer(2), stored=True)}
    for name, terms in peers.available(peers.TERM_MAKERS, ["MeCab"]).items():
        fields[name] = TEXT(peers.whoosh_analyzer(terms), stored=True)
    seconds = {OURS: cost.seconds}
    seconds |= {name: _stock_writer_seconds(folder / name, documents, field) for name, field in fields.items()}
    for name, taken in seconds.items():
        yield Measurement(f"index {amount}, one job", name, characters / taken, "characters/s")
    for name in seconds:
        yield Measurement(f"index {amount}, size", name, _size(folder / name) / characters, "bytes/character", False)
    yield Measurement(f"index {amount}, peak memory", OURS, cost.megabytes, "MB", False)
    return cost.seconds


def _stock_writer_seconds(folder: Path, documents: list[Document], field: FieldType) -> float:
    def build() -> None:
        with create_in(folder, Schema(id=ID(stored=True), title=field, text=field)).writer() as writer:
            for document in documents:
                writer.add_document(id=document.id, title=document.title, text=document.text)

    folder.mkdir()
    return best_seconds(build, repeats=1)


def _at_full_size(folder: Path, first_seconds: float) -> Iterator[Measurement]:
    source, index = folder / _SOURCE, folder / OURS
    second = _cost("index", source, "--index", index, "--jobs", 1)
    yield Measurement("index all again, unchanged", OURS, 100 * second.seconds / first_seconds, "% of the first", False)
    two = _cost("index", source, "--index", folder / "two", "--jobs", 2)
    yield Measurement("index all, two jobs", OURS, first_seconds / two.seconds, "times one job")
    yield Measurement("index all, two jobs, peak memory of a process", OURS, two.megabytes, "MB", False)
    searches = [min(_cost("search", query, "--index", index) for _ in range(3)) for query in QUERIES]
    yield Measurement("search all, slowest process", OURS, max(cost.seconds for cost in searches), "s", False)
    yield Measurement("search all, peak memory", OURS, max(cost.megabytes for cost in searches), "MB", False)


def _kills(folder: Path, documents: list[Document], kills: int) -> Iterator[Measurement]:
    """Counts the documents lost or doubled when `index` is killed at random while it replaces a quarter of them."""
    source, index = folder / "changing.jsonl", folder / "killed"
    arguments = ["index", str(source), "--index", str(index), "--jobs", "1"]
    chance = random.Random(0)
    versions = dict.fromkeys((document.id for document in documents), 0)

    def edit(version: int) -> None:
        versions.update(dict.fromkeys(chance.sample(list(versions), len(versions) // 4), version))
        _save(source, [document._replace(title=str(versions[document.id])) for document in documents])

    edit(0)
    _cost(*arguments)
    start_up = _cost(*arguments).seconds
    edit(1)
    duration = _cost(*arguments).seconds
    committed, faults, killed = dict(versions), 0, 0
    while killed < kills:
        edit(max(versions.values()) + 1)
        with subprocess.Popen([*_COMMAND, *arguments], stdout=subprocess.DEVNULL) as process:
            try:
                process.wait(chance.uniform(min(start_up, duration) / 2, duration))
            except subprocess.TimeoutExpired:
                process.kill()
                killed += 1
        with open_dir(index).reader() as reader:
            found = [(fields["id"], int(fields["title"])) for _, fields in reader.iter_docs()]
        latest = dict(found)
        faults += sum(latest.get(id_, -1) < version for id_, version in committed.items())
        faults += len(found) - len(latest) + len(check_index(index))
        committed = latest
    yield Measurement(f"documents lost or doubled, killed {kills}×", OURS, faults, "documents", False)


def _cost(*arguments: object) -> Cost:
    done = subprocess.run([sys.executable, "-c", _MEASURE, *_COMMAND, *map(str, arguments)], capture_output=True)
    if done.returncode:
        raise InputError(f"`{arguments[0]}` failed in the benchmark: {done.stderr.decode().splitlines()[0]}")
    seconds, peak = map(float, done.stdout.split())
    return Cost(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def _save(path: Path, documents: list[Document]) -> Path:
    lines = (json.dumps(document._asdict(), ensure_ascii=False) + "\n" for document in documents)
    path.write_text("".join(lines), "utf-8")
    return path


def _characters(documents: list[Document]) -> int:
    return sum(len(document.title) + len(document.text) for document in documents)


def _size(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.iterdir())
