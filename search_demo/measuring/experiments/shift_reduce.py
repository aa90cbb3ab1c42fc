"""Okanohara and others (2008): what the shift-reduce bigram filter decides, and accuracy with and without it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

from corpora import Sentence
from morph_analyzer.engine import with_method
from morph_analyzer.lexicon.trie import Trie
from morph_analyzer.models.storage import load_model
from morph_analyzer.shift_reduce.method import ShiftReduceMethod, no_filter
from morph_analyzer.shift_reduce.search import ONLY_REDUCE, ONLY_SHIFT
from morph_analyzer.text.folding import fold
from morph_analyzer.training.scoring import Scorer
from morph_analyzer.training.shift_reduce.trainer import train_shift_reduce
from morph_analyzer.worker import Worker
from search_demo import terminal
from search_demo.measuring.experiments.figures import Table
from search_demo.measuring.experiments.segmented import corpus_for, milliseconds

_FEW_SENTENCES = 1000  # Okanohara and others (2008) trained on this many.
_DECISIONS = {ONLY_SHIFT: "shift", ONLY_REDUCE: "reduce"}


def run(corpora: Path, split: str, model_name: str) -> Iterator[Table]:
    model = load_model(model_name)
    filtered = with_method(model, "shift-reduce")
    assert isinstance(filtered.method, ShiftReduceMethod)
    corpus = corpus_for(model, corpora)
    sentences = corpus.read(split)
    yield Table(f"The filter on {corpus.name}", filter_decisions(filtered.method.bigrams, sentences))

    few = corpus.read("train")[:_FEW_SENTENCES]
    terminal.message(f"Training on {len(few):,} sentences")
    small = train_shift_reduce(model, few, corpus.read("dev"))
    systems = {
        "shift-reduce": filtered,
        "without the filter": replace(filtered, method=replace(filtered.method, bigrams=no_filter())),
        f"from {len(few):,} sentences": replace(small, method=filtered.method),
        model.method.name: model,
    }
    scorer, rows = Scorer(sentences, model), []
    workers = [Worker(system) for system in systems.values()]
    times = milliseconds([worker.split for worker in workers], scorer.text)
    for (name, system), worker, time in zip(systems.items(), workers, times, strict=True):
        scores = scorer.score(system)
        rows.append(
            {
                "system": name,
                "word F1": scores.word_f1,
                "word-and-tag F1": scores.tagged_f1,
                "candidates": worker.generate(scorer.text) / len(sentences),
                "ms": time,
            }
        )
    yield Table(f"{corpus.name}, {len(sentences):,} sentences", rows, decimals=2)


def filter_decisions(bigrams: Trie, sentences: Sequence[Sentence]) -> list[dict[str, object]]:
    """What the filter says of each place between two characters, and how often the corpus says otherwise."""
    places: Counter[tuple[str, bool]] = Counter()
    for sentence in sentences:
        cuts = set(accumulate(len("".join(fold(word).split())) for word in sentence.words))
        offset = 0
        for part in fold(sentence.text).split():
            for at in range(1, len(part)):
                places[_DECISIONS.get(bigrams.get(part[at - 1 : at + 1]), "unknown"), offset + at in cuts] += 1
            offset += len(part)
    wrong = {"shift": places["shift", True], "reduce": places["reduce", False], "unknown": 0}
    counts = {decision: places[decision, True] + places[decision, False] for decision in wrong}
    return [
        {"decision": decision, "places": count, "%": 100 * count / places.total(), "wrong": wrong[decision]}
        for decision, count in counts.items()
    ]
