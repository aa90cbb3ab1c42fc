"""What the experiments on analysis share: the annotated corpus that suits a model, and timing."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from time import process_time
from timeit import Timer
from typing import NamedTuple

from corpora import Sentence
from corpora.catalogue import find_corpus
from morph_analyzer.errors import InputError
from morph_analyzer.models.model import Model
from morph_analyzer.training.scoring import Scorer
from search_demo.inputs.annotated import read_corpora

SETS = ("ud-japanese-gsd", "wikipedia-annotated")
_TIMED_RUNS = 10


class Segmented(NamedTuple):
    name: str
    folder: Path

    def read(self, split: str) -> list[Sentence]:
        files = [self.folder / file for file in find_corpus(self.name).files if Path(file).name.startswith(split)]
        return read_corpora(files, None, None)


def corpus_for(model: Model, folder: Path) -> Segmented:
    """Returns the first of SETS that is in the folder and uses the model's tag set."""
    for name in SETS:
        corpus = Segmented(name, folder)
        if find_corpus(name).is_in(folder) and Scorer(corpus.read("dev"), model).shares_tags:
            return corpus
    raise InputError(
        f"{folder} has no corpus with the tags of the model {model.name!r}; ja needs {SETS[0]} and ja-juman {SETS[1]}: "
        "see `whoosh-lattice corpora show`"
    )


def milliseconds(works: Sequence[Callable[[str], object]], text: str) -> list[float]:
    """Returns each function's best processor time on the text. They take turns, so other load slows all alike."""
    rounds = [[Timer(partial(work, text), timer=process_time).timeit(1) for work in works] for _ in range(_TIMED_RUNS)]
    return [1000 * min(times) for times in zip(*rounds, strict=True)]
