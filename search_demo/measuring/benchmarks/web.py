"""`serve` under load: 16 clients on loopback, while another process keeps committing changes to the index."""

import json
import os
import random
import re
import statistics
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from urllib.parse import urlencode

from corpora import Document
from morph_analyzer import Analyzer, InputError
from morph_analyzer.lexicon.tags import Role, roles_of
from search_demo import terminal
from search_demo.measuring.benchmarks import OURS, Measurement, Workload
from search_demo.measuring.benchmarks._indexes import COMMAND

CLIENTS = 16
_CHARACTERS = 1_759_800  # At --scale 10, all of kyoto-wiki.
_SECONDS, _LEAST_SECONDS, _MOST_SECONDS = 20, 1, 60
_CHANGED_DOCUMENTS = 20
_SAMPLED_DOCUMENTS = 2000


class Answer(NamedTuple):
    kind: str
    seconds: float
    is_right: bool


def run(workload: Workload) -> Iterator[Measurement]:
    if not (find_spec("flask") and find_spec("waitress")):
        terminal.message('skipped: web, which needs Flask and Waitress; run: pip install ".[web]"')
        return
    documents = workload.documents(_CHARACTERS)
    requests = _requests(documents)
    seconds = min(max(_SECONDS * workload.scale, _LEAST_SECONDS), _MOST_SECONDS)
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        _index(folder, "all", documents)
        with _server(folder) as (process, port), ThreadPoolExecutor(CLIENTS + 1) as pool:
            alone = _client(port, requests, time.monotonic() + seconds / 10, seed=CLIENTS)
            family = _family(process)
            end, spent = time.monotonic() + seconds, _processor_seconds(family)
            updates = pool.submit(_keep_updating, folder, documents, end)
            clients = [pool.submit(_client, port, requests, end, seed) for seed in range(CLIENTS)]
            memory = list(_watch_memory(family, end, seconds / 20))
            answers = [answer for client in clients for answer in client.result()]
            spent, commits = _processor_seconds(family) - spent, updates.result()

    work = f"{CLIENTS} clients for {seconds:g} s on {len(documents):,} documents"
    yield Measurement(work, OURS, len(answers) / seconds, "requests/s")
    yield Measurement(work, OURS, sum(not answer.is_right for answer in alone + answers), "errors", False)
    yield Measurement(work, OURS, commits, "commits")
    if spent:
        yield Measurement("server's processor time", OURS, 1000 * spent / len(answers), "ms a request", False)
    kinds = defaultdict(list, {"all requests": answers})
    for answer in sorted(answers):
        kinds[answer.kind].append(answer)
    for kind, some in {**kinds, "all requests, one client and no writer": alone}.items():
        times = sorted(answer.seconds * 1000 for answer in some)
        yield Measurement(kind, OURS, statistics.median(times), "ms, median", False)
        yield Measurement(kind, OURS, times[int(len(times) * 0.99)], "ms, 99th percentile", False)
    for quarter in range(4):
        if samples := memory[len(memory) * quarter // 4 : len(memory) * (quarter + 1) // 4]:
            yield Measurement(f"server's peak memory, quarter {quarter + 1}", OURS, max(samples), "MB", False)


def _requests(documents: list[Document]) -> Callable[[random.Random], tuple[str, str]]:
    """Returns a function that draws a request's kind and URL. Keywords are drawn by their frequency in the text."""
    analyzer, sampled = Analyzer(), documents[:: len(documents) // _SAMPLED_DOCUMENTS + 1]
    nouns = [
        word.surface
        for each in sampled
        for word in analyzer.tokenize(each.text[:500])
        if roles_of(word.pos) & Role.NOUN
    ]
    nouns = [noun for noun in nouns if noun.isalnum()] or ["語"]

    def draw(chance: random.Random) -> tuple[str, str]:
        document, keywords = chance.choice(sampled), chance.choices(nouns, k=chance.randint(1, 2))
        query, sentence = " ".join(keywords), document.text[:40]
        weight_of = {
            ("search page", "/?" + urlencode({"q": query})): 4,
            ("API, keywords", "/api/search?" + urlencode({"q": query})): 6,
            ("API, a question", "/api/search?" + urlencode({"q": sentence, "any": 1})): 2,
            ("API, completion", "/api/complete?" + urlencode({"q": keywords[0][:2]})): 4,
            ("document page", "/document?" + urlencode({"id": document.id, "q": query})): 2,
            ("lattice page", "/lattice?" + urlencode({"text": sentence, "theta": 0.3})): 2,
        }
        return chance.choices(list(weight_of), list(weight_of.values()))[0]

    return draw


def _client(port: int, requests: Callable[[random.Random], tuple[str, str]], end: float, seed: int) -> list[Answer]:
    """Sends requests one after another until the time `end`, and returns each one's latency and outcome."""
    chance = random.Random(seed)
    answers: list[Answer] = []
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        while not answers or time.monotonic() < end:
            kind, url = requests(chance)
            start = time.perf_counter()
            try:
                connection.request("GET", url)
                response = connection.getresponse()
                is_right = bool(response.read()) and response.status == 200
            except (OSError, HTTPException):
                connection.close()
                is_right = False
            answers.append(Answer(kind, time.perf_counter() - start, is_right))
    return answers


def _index(folder: Path, name: str, documents: list[Document], *options: str) -> None:
    source = folder / f"{name}.jsonl"
    source.write_text("".join(json.dumps(each._asdict()) + "\n" for each in documents), "ascii")
    command = [*COMMAND, "index", str(source), "--index", str(folder / "index"), *options]
    if (done := subprocess.run(command, capture_output=True, encoding="utf-8")).returncode:
        raise InputError(f"indexing for the benchmark failed: {done.stderr.strip()}")


def _keep_updating(folder: Path, documents: list[Document], end: float) -> int:
    """Commits until `end` and returns how often. Documents are only replaced, so the index keeps its size."""
    for commits in count(1):
        chosen = random.Random(commits).choices(documents, k=_CHANGED_DOCUMENTS)
        changed = [
            each._replace(id=f"new-{place}", title=f"{each.title} {commits}") for place, each in enumerate(chosen)
        ]
        _index(folder, "changing", changed, "--jobs", "1")
        if time.monotonic() >= end:
            break
    return commits


@contextmanager
def _server(folder: Path) -> Iterator[tuple[int, int]]:
    """Runs `serve` on a free port, and yields its process id and the port."""
    log = folder / "server.log"
    command = [*COMMAND, "serve", "--index", str(folder / "index"), "--port", "0"]
    with log.open("wb") as errors, subprocess.Popen(command, stderr=errors) as process:
        try:
            while not (address := re.search(rb"127\.0\.0\.1:(\d+)/", log.read_bytes())):
                if process.poll() is not None:
                    raise InputError(f"the server for the benchmark did not start: {log.read_text('utf-8')}")
                time.sleep(0.05)
            yield process.pid, int(address[1])
        finally:
            process.terminate()
    for line in log.read_text("utf-8").splitlines()[1:40]:
        terminal.message(line)


def _family(process: int) -> list[Path]:
    """Returns the folders in /proc of a process and its children; none on a system without /proc."""
    family = []
    for status in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):  # It has ended meanwhile.
            if process in (int(status.parent.name), int(_fields(status)[1])):
                family.append(status.parent)
    return family


def _fields(status: Path) -> list[bytes]:
    """Returns the fields of a process's `stat` that follow its name."""
    return status.read_bytes().rpartition(b")")[2].split()


def _processor_seconds(family: list[Path]) -> float:
    return sum(int(ticks) / os.sysconf("SC_CLK_TCK") for each in family for ticks in _fields(each / "stat")[11:13])


def _watch_memory(family: list[Path], end: float, interval: float) -> Iterator[float]:
    """Yields the resident megabytes every `interval` seconds until `end`. A page that processes share is divided."""
    while time.monotonic() < end and family:
        sizes = (re.findall(rb"^Pss:\s*(\d+) kB", (each / "smaps_rollup").read_bytes(), re.M) for each in family)
        yield sum(int(size) for found in sizes for size in found) * 1024 / 1e6
        time.sleep(interval)
