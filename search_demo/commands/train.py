"""`train`: a model from an annotated corpus and a dictionary."""

import re
from collections.abc import Iterable
from dataclasses import replace
from enum import Enum
from pathlib import Path
from tempfile import TemporaryFile
from typing import Annotated, Any

import numpy as np
import typer

from corpora import Sentence
from corpora.loanword_splits import split_loanwords
from corpora.loanwords import Loanword
from morph_analyzer import InputError
from morph_analyzer.bunsetsu.model import save_bunsetsu
from morph_analyzer.engine import with_transliteration
from morph_analyzer.generators.method import check_method
from morph_analyzer.lexicon.cedict import read_cedict
from morph_analyzer.lexicon.mecab import DictionaryEntry, read_mecab_dictionary
from morph_analyzer.lexicon.mecab_matrix import read_connection_matrix
from morph_analyzer.lexicon.sudachi import read_sudachi_nouns
from morph_analyzer.models.container import never_map
from morph_analyzer.models.context import save_long_units, save_readings
from morph_analyzer.models.model import Model
from morph_analyzer.models.storage import load_model, save_model
from morph_analyzer.search.indexing.stored_terms import save_terms
from morph_analyzer.shift_reduce.storage import save_shift_reduce
from morph_analyzer.training import trainer
from morph_analyzer.training.bunsetsu.trainer import train_bunsetsu
from morph_analyzer.training.context.long_units import train_long_units
from morph_analyzer.training.context.readings import Lesson, train_readings
from morph_analyzer.training.corrections.trainer import correct, save_corrected
from morph_analyzer.training.recipe import Recipe
from morph_analyzer.training.shift_reduce.trainer import ShiftReduceRecipe, train_shift_reduce
from morph_analyzer.training.sources.gathering import Sources, gather, known_words
from morph_analyzer.training.sources.new_words import new_entries
from morph_analyzer.training.sources.parts import find_parts
from morph_analyzer.training.transliteration.trainer import train_transliteration
from search_demo import terminal
from search_demo.commands._index_options import counted
from search_demo.inputs.annotated import Corpora, Encoding, Format, read_corpora, warn_of_other_standard
from search_demo.inputs.corrections import read_corrections
from search_demo.inputs.dictionaries import dictionary_path
from search_demo.inputs.loanwords import read_english, read_loanwords, split_for, training_share
from search_demo.inputs.readings import read_lessons
from search_demo.inputs.texts import Layout, read_items

_FOR_CORRECTIONS = ("corpora", "base", "output", "encoding")


class Part(str, Enum):
    BUNSETSU = "bunsetsu"
    LONG_UNITS = "long-units"
    READINGS = "readings"
    SHIFT_REDUCE = "shift-reduce"
    TERMS = "terms"
    TRANSLITERATION = "transliteration"


def train(
    context: typer.Context,
    corpora: Corpora,
    output: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The model's folder; a model in it is replaced. Optional with --from."),
    ] = None,
    base: Annotated[
        str | None,
        typer.Option("--from", metavar="MODEL", help="Correct this model; the files hold corrections, not a corpus."),
    ] = None,
    dev: Annotated[
        list[Path] | None,
        typer.Option(metavar="CORPUS", help="To choose α and β and to calibrate on; by default the last tenth."),
    ] = None,
    dictionary: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH", help="A MeCab dictionary's folder, CSV or sys.dic; unidic-lite; or cc-cedict."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed and data give the same model.")] = Recipe.seed,
    epochs: Annotated[int, typer.Option(min=1, max=1000, help="Passes over the corpus in a run.")] = Recipe.epochs,
    runs: Annotated[int, typer.Option(min=1, max=1000, help="Perceptrons to average.")] = Recipe.runs,
    prior_weight: Annotated[
        int, typer.Option(min=0, max=30, help="How far to trust the dictionary's costs; lower for a rougher one.")
    ] = Recipe.prior_weight,
    method: Annotated[
        str, typer.Option(help="pruning trains for that generator; shift-reduce adds that system to the model.")
    ] = "pipeline",
    raw: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Unsegmented text for shift-reduce and --loanwords: lines, or JSON Lines."),
    ] = None,
    loanwords: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH", help="Add back-transliteration, from an EDICT file, unidic-lite or cc-cedict."),
    ] = None,
    english: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="For --loanwords: English words and pairs, with counts; else SymSpell's."),
    ] = None,
    readings: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="More to learn readings from: JSON Lines, or a corpus of any standard."),
    ] = None,
    sudachi: Annotated[
        bool, typer.Option("--sudachi", help="Also learn names and compounds, from SudachiDict and --loanwords.")
    ] = False,
    other_standard: Annotated[
        list[Path] | None,
        typer.Option(metavar="CORPUS", help="Cut by other rules; only the boundaries that standards share are used."),
    ] = None,
    short_floor: Annotated[
        float | None,
        typer.Option(min=0, max=1, help="Search drops a less probable match of a keyword of two or three characters."),
    ] = None,
    only: Annotated[Part | None, typer.Option(help="Keep the model in --output, and train just this part.")] = None,
    corpus_format: Format = None,
    encoding: Encoding = None,
) -> None:
    """Train a model from a segmented corpus and, if you have one, a MeCab dictionary.

    With --from, correct a model instead. Write a sentence on each line, with spaces between its words; or mark only
    the doubtful places, with | for a cut and [ ] around a whole word.
    """
    if output is not None:
        never_map(output)
    if base is not None:
        if unused := [flag for name, flag in _given_flags(context) if name not in _FOR_CORRECTIONS]:
            raise InputError(
                f"--from only learns corrections, and keeps the rest of the model; leave out {', '.join(unused)}"
            )
        _correct(base, corpora, output, encoding)
        return
    if output is None:
        raise InputError("the model needs a folder; name one with --output")
    adds_shift_reduce = check_method(method) == "shift-reduce" or only is Part.SHIFT_REDUCE
    if raw and not (adds_shift_reduce or loanwords):
        raise InputError(
            "--raw is for shift-reduce and loanwords; add --method shift-reduce or --loanwords, or drop it"
        )
    if not loanwords and (english or only is Part.TRANSLITERATION):
        raise InputError("back-transliteration learns from loanwords; add --loanwords with a file in EDICT's format")
    if loanwords and only not in (None, Part.TRANSLITERATION):
        raise InputError("--loanwords trains another part; give --only transliteration, or leave one of them out")
    if only and (dictionary or method not in ("pipeline", only.value)):
        raise InputError("--only keeps the model's lexicon and method; leave out --dictionary and --method")
    if only and (sudachi or other_standard or short_floor is not None):
        raise InputError("--only keeps the model's weights; leave out --sudachi, --other-standard and --short-floor")
    if readings and only not in (None, Part.READINGS):
        raise InputError("--readings trains another part; give --only readings, or leave one of them out")
    lessons = read_lessons(readings or [], encoding)
    raw_texts = [item.text for path in raw or [] for item in read_items(path, Layout(encoding=encoding), False)]
    sentences = read_corpora(corpora[:1], corpus_format, encoding)
    standard = set(_tags(sentences))

    def read_more(path: Path) -> list[Sentence]:
        more = read_corpora([path], corpus_format, encoding)
        warn_of_other_standard(_tags(more), str(path), standard)
        return more

    sentences += [sentence for path in corpora[1:] for sentence in read_more(path)]
    dev_sentences = [sentence for path in dev for sentence in read_more(path)] if dev else None
    borrowing = (read_loanwords(loanwords), read_english(english or ())) if loanwords else None
    if only:
        model = with_transliteration(load_model(output), False)
        _check_writable(output)
    else:
        trainer.hold_out(sentences, dev_sentences)  # Refuses too small a corpus before the folder is made.
        names = dictionary or []
        entries: list[DictionaryEntry] = []
        for name in names:
            listed = list(_stage(_read_dictionary(name), f"Reading {name}", None))
            warn_of_other_standard((entry.pos for entry in listed), name, set(_tags(sentences)))
            entries += listed
        matrix = read_connection_matrix(dictionary_path(names[0])) if names else None
        nouns = list(_stage(read_sudachi_nouns(), "Reading SudachiDict", None)) if sudachi else []
        others = read_corpora(other_standard or [], corpus_format, encoding)
        _check_writable(output)
        recipe = Recipe(seed, epochs, runs, pruning=method == "pruning", prior_weight=prior_weight)
        model = _train_model(
            sentences, dev_sentences, entries, matrix, recipe, Sources(nouns, others), borrowing[0] if borrowing else []
        )
        if short_floor is not None:
            model = replace(model, settings={**model.settings, "search_floors": {"short": short_floor}})
        save_model(model, output)

    if borrowing:
        terminal.message("Learning back-transliteration")
        words, counts = borrowing
        share = training_share(model, split_for(model, words), counts)
        seen, unseen = trainer.hold_out(sentences, dev_sentences)
        save_model(train_transliteration(model, share, counts, seen, unseen, raw_texts, seed), output)
    if adds_shift_reduce:
        if not raw:
            terminal.warning("without --raw, shift-reduce has no filter, and is slower")
        added = train_shift_reduce(model, sentences, dev_sentences, raw_texts, ShiftReduceRecipe(seed, epochs), _stage)
        save_shift_reduce(added, output)
    if only in (None, Part.BUNSETSU):
        _add_bunsetsu(model, sentences, seed, output, is_required=only is Part.BUNSETSU)
    if only in (None, Part.READINGS):
        _add_readings([*map(Lesson.of, sentences), *lessons], output, is_required=bool(only or readings))
    if only in (None, Part.LONG_UNITS):
        _add_long_units(sentences, output, is_required=bool(only))
    if only in (None, Part.READINGS, Part.TERMS):
        terminal.message("Working out each word's terms")
        save_terms(output)
    terminal.message(
        f"Wrote {output}: {len(model.lexicon.table):,} entries, {len(model.tags) - 1} tags, "
        f"α = {model.beam.alpha}, β = {model.beam.beta}. Measure it with: whoosh-lattice score TEST --model {output}"
    )


def _given_flags(context: typer.Context) -> list[tuple[str, str]]:
    """Returns the name and the flag of each parameter that was typed, even if with its default value."""
    return [
        (parameter.name, parameter.opts[0])
        for parameter in context.command.params
        if parameter.name and (source := context.get_parameter_source(parameter.name)) and source.name == "COMMANDLINE"
    ]


def _correct(base: str, paths: list[Path], output: Path | None, encoding: str | None) -> None:
    corrections = read_corrections(paths, encoding)
    model = correct(load_model(base), corrections, terminal.warning)
    output = output or _new_folder(base)
    _check_writable(output)
    save_corrected(model, output)
    phrases = len(model.phrases.weights) if model.phrases else 0
    terminal.message(
        f"Wrote {output}: {base} with {counted(len(corrections), 'correction')}, which take "
        f"{counted(phrases, 'phrase')}. Try it with: whoosh-lattice analyze TEXT --model {output}"
    )


def _new_folder(base: str) -> Path:
    """Creates ja-corrected in the working folder, or ja-corrected-2 and so on if that name is taken."""
    stem = re.sub(r"-corrected(-\d+)?$", "", Path(base).resolve().name) + "-corrected"
    number = 1
    while True:
        folder = Path(stem if number == 1 else f"{stem}-{number}")
        try:
            folder.mkdir()
        except FileExistsError:
            number += 1
        except OSError as error:
            raise InputError(f"cannot create {folder}: {error.strerror}; name a folder with --output") from None
        else:
            return folder


def _train_model(
    sentences: list[Sentence],
    dev: list[Sentence] | None,
    entries: list[DictionaryEntry],
    matrix: np.ndarray | None,
    recipe: Recipe,
    sources: Sources,
    loanwords: list[Loanword],
) -> Model:
    if not any(sources):
        return trainer.train(sentences, dev, entries, matrix, recipe, _stage)
    terminal.message("Gathering partial annotation")
    seen, _ = trainer.hold_out(sentences, dev)
    entries = entries + new_entries(sources.nouns, entries, seen)
    known = known_words(seen, entries)
    if sources.nouns:
        # The loanwords that fit and measure back-transliteration must stay unseen.
        splits = split_loanwords(loanwords, known.__contains__)
        compounds = [word.parts for word in splits.plain_compounds]
        sources = sources._replace(loanwords=[word for word, _ in splits.pairs], loanword_compounds=compounds)
    partials, hints = gather(sources, seen, entries, known, recipe.seed)
    model = trainer.train(sentences, dev, entries, matrix, recipe, _stage, partials, hints)
    terminal.message("Finding the parts of compounds")
    parts = find_parts(model, sources.nouns, (word.parts for word in loanwords), sources.other_standard)
    return replace(model, parts=parts)


def _tags(sentences: Iterable[Sentence]) -> Iterable[tuple[str, ...]]:
    return (tag for sentence in sentences for tag in sentence.tags)


def _add_bunsetsu(model: Model, sentences: list[Sentence], seed: int, folder: Path, is_required: bool) -> None:
    terminal.message("Learning bunsetsu")
    learnt = train_bunsetsu(model, sentences, seed)
    if learnt is None and is_required:
        raise InputError("the corpus marks no bunsetsu, and the model is not Japanese; give a corpus that marks them")
    save_bunsetsu(learnt, folder)


def _add_readings(lessons: list[Lesson], folder: Path, is_required: bool) -> None:
    learnt = train_readings(load_model(folder), _stage(lessons, "Learning readings and lemmas", len(lessons)))
    if learnt is None and is_required:
        raise InputError("the model's lexicon reads no kanji; train it with a dictionary or corpus that has readings")
    save_readings(learnt, folder)


def _add_long_units(sentences: list[Sentence], folder: Path, is_required: bool) -> None:
    if marked := [sentence for sentence in sentences if sentence.long_units]:
        terminal.message("Learning long units")
    learnt = train_long_units(load_model(folder), marked)
    if learnt is None and is_required:
        raise InputError("the corpus marks no long units; give CoNLL-U that marks them with LUWBILabel")
    save_long_units(learnt, folder)


def _stage(steps: Iterable[Any], name: str, total: int | None) -> Iterable[Any]:
    terminal.message(name)
    return terminal.track(steps, "", total)


def _read_dictionary(name: str) -> Iterable[DictionaryEntry]:
    return (read_cedict if name == "cc-cedict" else read_mecab_dictionary)(dictionary_path(name))


def _check_writable(folder: Path) -> None:
    """Creates the output folder and tries writing to it, so that a bad path fails before minutes of training."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(
            f"cannot write a model into {folder}: {error.strerror}; give --output another folder"
        ) from None
