"""From a model and corrections to a corrected model, which remembers them so that it can be corrected again."""

import shutil
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from morph_analyzer.errors import InputError, ModelError
from morph_analyzer.models.container import is_container
from morph_analyzer.models.model import Model
from morph_analyzer.models.storage import folder_of, save_model
from morph_analyzer.training.corrections.learner import PhraseLearner
from morph_analyzer.training.corrections.passages import Correction, Passages
from morph_analyzer.training.partial import Partial
from morph_analyzer.worker import Worker

_SHOWN_CHARACTERS = 60


def correct(model: Model, corrections: Sequence[Correction], warn: Callable[[str], None]) -> Model:
    """Returns the model with these corrections learnt, and those of its earlier ones that they do not contradict."""
    for (first, one), (second, other) in Passages(corrections).contradictions():
        raise InputError(
            f"{corrections[second].place}: {other!s:.{_SHOWN_CHARACTERS}} contradicts {one!s:.{_SHOWN_CHARACTERS}} in "
            f"{corrections[first].place}; remove one of them, or give each a sentence of its own"
        )
    corrections = _with_earlier(model, corrections, warn)
    learner = PhraseLearner(model, Passages(corrections))
    remembered = [[text, list(cuts), list(joins)] for (text, cuts, joins), _ in corrections]
    model = replace(model, phrases=learner.learn(), settings={**model.settings, "corrections": remembered})

    for (first, second), text in learner.disputes.items():
        if first == second:
            dispute = f"{corrections[first].place} cuts {text} in two ways"
        else:
            dispute = f"{corrections[first].place} and {corrections[second].place} cut {text} differently"
        warn(f"{dispute}, so it changes only beside the words that it has there")
    worker = Worker(model)
    for correction in corrections:
        if problem := _disobeyed(worker, correction.marked):
            warn(f"{correction.place}: {problem}; the rest of the line is learnt")
    return model


def save_corrected(model: Model, folder: Path) -> None:
    """Writes a whole model. The lexicon has not changed, so the other files of the base model still fit it."""
    base = folder_of(model)
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder, prefix=".") as temporary:
        staged = Path(temporary)
        for file in (*base.glob("*.bin"), *base.glob("LICENSE.md")):
            shutil.copyfile(file, staged / file.name)
        save_model(model, staged)
        for file in folder.glob("*.bin"):
            if not (staged / file.name).exists() and file.is_file() and file.stat().st_size and is_container(file):
                file.unlink()  # a part of the model that was here before
        for file in staged.iterdir():
            file.replace(folder / file.name)


def _with_earlier(model: Model, new: Sequence[Correction], warn: Callable[[str], None]) -> list[Correction]:
    repeated = {(text, tuple(cuts), tuple(joins)) for (text, cuts, joins), _ in new}
    try:
        earlier = [
            Correction(Partial(text, cuts, joins), f"the earlier correction {text[:_SHOWN_CHARACTERS]!r}")
            for text, cuts, joins in model.settings.get("corrections", ())
            if (text, tuple(cuts), tuple(joins)) not in repeated
        ]
        together = [*earlier, *new]
        replaced = {first: second for (first, _), (second, _) in Passages(together).contradictions()}
    except (TypeError, ValueError, IndexError):
        raise ModelError(f"the corrections stored in {model.name} are damaged; start from its base model") from None
    for first, second in replaced.items():
        warn(f"{together[second].place} replaces {together[first].place}")
    return [correction for number, correction in enumerate(together) if number not in replaced]


def _disobeyed(worker: Worker, marked: Partial) -> str:
    """Describes the first mark that the model does not obey, because a fixed rule of the analyzer forbids it."""
    words = worker.weighted_words(marked.text, float("inf"))[1]
    found = {*words["source_start"].tolist(), *words["source_end"].tolist()}
    inside = {at for at in range(1, len(marked.text)) if len(marked.text[at - 1 : at + 1].strip()) == 2}
    for at in sorted(inside & {*marked.cuts} - found | {*marked.joins} & found):
        place = f"{marked.text[max(at - 5, 0) : at]}|{marked.text[at : at + 5]}"
        if at not in found:
            return f"the analyzer never cuts at {place}, inside one character"
        if at not in inside:
            return f"the analyzer always cuts at {place}, since no word holds a space"
        return f"the analyzer always cuts at {place}, and only a user dictionary can join it"
    return ""
