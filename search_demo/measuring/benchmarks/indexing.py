"""`index` and `search` as whole processes, beside Whoosh's stock writer with LatticeField, bigrams and MeCab."""

import random
import subprocess
from collections.abc import Generator, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from whoosh.analysis import NgramTokenizer
from whoosh.fields import TEXT
from whoosh.index import open_dir

from corpora import Document
from indexer import check_index
from morph_analyzer.whoosh import LatticeField
from search_demo.measuring import peers
from search_demo.measuring.benchmarks import OURS, Measurement, Workload, best_seconds
from search_demo.measuring.benchmarks._indexes import (
    COMMAND,
    STOCK_WRITER,
    build_whoosh_index,
    command_cost,
    count_characters,
    disk_size,
    save,
)
from search_demo.measuring.benchmarks._workload import ALL_ARTICLES

KILLS = 50
QUERIES = ("金閣寺", "京都", "織田信長 本能寺", "「平安時代の貴族」")
_SOURCE = "articles.jsonl"


def run(workload: Workload) -> Iterator[Measurement]:
    documents = workload.documents(ALL_ARTICLES)
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        yield from _beside_peers("a tenth", folder / "tenth", documents[::10])
        seconds = yield from _beside_peers(f"all {len(documents):,}", folder / "all", documents)
        yield from _at_full_size(folder / "all", seconds)
        yield from _kills(folder, documents[:100], max(round(KILLS * min(workload.scale, 1)), 1))


def _beside_peers(amount: str, folder: Path, documents: list[Document]) -> Generator[Measurement, None, float]:
    """Yields each system's indexing speed and index size. Returns the seconds that the `index` command took."""
    folder.mkdir()
    characters = count_characters(documents)
    cost = command_cost("index", save(folder / _SOURCE, documents), "--index", folder / OURS, "--jobs", 1)
    fields = {STOCK_WRITER: LatticeField(stored=True), "Bigrams": TEXT(NgramTokenizer(2), stored=True)}
    for name, terms in peers.available(peers.TERM_MAKERS, ["MeCab"]).items():
        fields[name] = TEXT(peers.whoosh_analyzer(terms), stored=True)
    seconds = {OURS: cost.seconds}
    for name, field in fields.items():
        seconds[name] = best_seconds(partial(build_whoosh_index, folder / name, documents, field), repeats=1)
    for name, taken in seconds.items():
        yield Measurement(f"index {amount}, one job", name, characters / taken, "characters/s")
    for name in seconds:
        yield Measurement(
            f"index {amount}, size", name, disk_size(folder / name) / characters, "bytes/character", False
        )
    yield Measurement(f"index {amount}, peak memory", OURS, cost.megabytes, "MB", False)
    return cost.seconds


def _at_full_size(folder: Path, first_seconds: float) -> Iterator[Measurement]:
    source, index = folder / _SOURCE, folder / OURS
    second = command_cost("index", source, "--index", index, "--jobs", 1)
    yield Measurement("index all again, unchanged", OURS, 100 * second.seconds / first_seconds, "% of the first", False)
    two = command_cost("index", source, "--index", folder / "two", "--jobs", 2)
    yield Measurement("index all, two jobs", OURS, first_seconds / two.seconds, "times one job")
    yield Measurement("index all, two jobs, peak memory of a process", OURS, two.megabytes, "MB", False)
    searches = [min(command_cost("search", query, "--index", index) for _ in range(3)) for query in QUERIES]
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
        save(source, [document._replace(title=str(versions[document.id])) for document in documents])

    edit(0)
    command_cost(*arguments)
    start_up = command_cost(*arguments).seconds
    edit(1)
    duration = command_cost(*arguments).seconds
    committed, faults, killed = dict(versions), 0, 0
    while killed < kills:
        edit(max(versions.values()) + 1)
        with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.DEVNULL) as process:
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
