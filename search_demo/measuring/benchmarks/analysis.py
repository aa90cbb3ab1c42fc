"""The analyzer alone: its rates through Python, its use of threads, its start-up, and one very long line."""

import json
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from morph_analyzer import Analyzer
from search_demo import terminal
from search_demo.measuring import peers
from search_demo.measuring.benchmarks import OURS, Measurement, Workload, best_seconds

Call = Callable[[str], object]

RATE = "million characters/s"
THETA = 0.3
_CHARACTERS = 1_000_000
_LONG_LINE = 2_000_000
_JANOME_STRIDE = 50  # Janome is so slow that it gets only one line in this many.
_PROBE = Path(__file__).with_name("_fresh_process.py")


def run(workload: Workload) -> Iterator[Measurement]:
    analyzer = Analyzer()
    lines = workload.lines(_CHARACTERS)
    expected_counts = partial(analyzer.expected_counts, theta=THETA)

    yield from _rates("split", analyzer.split, peers.SPLITTERS, lines)
    yield from _rates(
        "surface and lemma",
        lambda line: [(word.surface, word.lemma) for word in analyzer.tokenize(line)],
        {"MeCab (UniDic)": _fugashi_lemmas},
        lines,
    )
    yield from _rates(
        f"marginals, θ = {THETA}", expected_counts, {"MeCab (IPADIC)": lambda: peers.mecab_ipadic("-m -a").parse}, lines
    )
    documents = [document.text for document in workload.documents(_CHARACTERS)]
    yield from _threads("split, a document a call", analyzer.split, documents)
    yield from _threads("marginals, a document a call", expected_counts, documents)
    yield from _start_up(lines[0][:100])
    yield from _long_lines("".join(lines), max(round(_LONG_LINE * workload.scale), 10))


def _fugashi_lemmas() -> Call:
    tagger = peers.mecab_unidic()
    return lambda line: [(word.surface, word.feature.lemma) for word in tagger(line)]


def _call_each(call: Call, texts: Sequence[str]) -> None:
    deque(map(call, texts), maxlen=0)


def _millions(texts: Sequence[str]) -> float:
    return sum(map(len, texts)) / 1e6


def _rates(work: str, ours: Call, loaders: dict[str, Callable], lines: list[str]) -> Iterator[Measurement]:
    for system, call in terminal.track({OURS: ours, **peers.available(loaders)}.items(), work):
        texts = lines[::_JANOME_STRIDE] if system == "Janome" else lines
        yield Measurement(work, system, _millions(texts) / best_seconds(partial(_call_each, call, texts)), RATE)


def _threads(work: str, call: Call, texts: list[str]) -> Iterator[Measurement]:
    def share(count: int) -> None:
        with ThreadPoolExecutor(count) as pool:
            list(pool.map(partial(_call_each, call), [texts[first::count] for first in range(count)]))

    for count, system in ((2, "two threads"), (1, "one thread")):
        yield Measurement(work, system, _millions(texts) / best_seconds(partial(share, count)), RATE)


def _in_fresh_process(task: str, text: str) -> dict[str, float]:
    # -c, because running the file by its path would put this folder's modules before the standard library's.
    command = [sys.executable, "-c", _PROBE.read_text("utf-8"), task]
    return json.loads(subprocess.run(command, input=text.encode(), stdout=subprocess.PIPE, check=True).stdout)


def _start_up(sentence: str) -> Iterator[Measurement]:
    tasks = {OURS: "split", "MeCab (UniDic)": "mecab", "Sudachi": "sudachi"}
    systems = [OURS, *peers.available(peers.SPLITTERS, list(tasks)[1:])]
    runs = {system: [_in_fresh_process(tasks[system], sentence) for _ in range(3)] for system in systems}
    for unit in runs[OURS][0]:
        for system, figures in runs.items():
            best = min(each[unit] for each in figures)
            yield Measurement("start-up and a first sentence", system, best, unit, higher_is_better=False)


def _long_lines(mixed: str, length: int) -> Iterator[Measurement]:
    katakana = "".join(character for character in mixed if "ァ" <= character <= "ヴ") or "カタカナ"
    for kind, seed in terminal.track({"mixed": mixed, "katakana": katakana, "one kanji": "東"}.items(), "long lines"):
        line = (seed * (length // len(seed) + 1))[:length]
        for task in ("split", "marginals"):
            work = f"{task}, one line of {length:,}, {kind}"
            whole, half = _in_fresh_process(task, line), _in_fresh_process(task, line[: length // 2])
            for unit, value in {**whole, "times half the line's time": whole["s"] / half["s"]}.items():
                yield Measurement(work, OURS, value, unit, higher_is_better=False)
