"""Hagiwara and Sekine (2013): word segmentation (table 2) and back-transliteration accuracy (section 5)."""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from corpora import Sentence
from corpora.loanword_splits import Split, is_english
from corpora.loanwords import Loanword
from morph_analyzer import InputError
from morph_analyzer.models.storage import load_model
from morph_analyzer.models.transliteration.model import Stage, Transliteration
from morph_analyzer.training.gold import source_spans
from morph_analyzer.training.transliteration.estimation import KATAKANA
from morph_analyzer.training.transliteration.fitting import fit
from morph_analyzer.training.transliteration.trainer import make_examples
from morph_analyzer.transliteration.english import latin_spellings
from morph_analyzer.worker import Worker
from search_demo.inputs.annotated import read_corpora
from search_demo.inputs.loanwords import read_english, read_loanwords, split_for, training_share
from search_demo.measuring import peers
from search_demo.measuring.experiments.figures import Table, estimate, lead

_EDICT_FOLDER = Path("/usr/share/edict")
_PEERS = ("MeCab (UniDic)", "MeCab (IPADIC)", "Sudachi")
_FULL = "+LM-S +LM-P"
_HEADLINE = "English compounds"


def run(corpora: Path, split_name: str, model_name: str) -> Iterator[Table]:
    model = load_model(model_name)
    if model.transliteration is None:
        raise InputError(f"model {model_name!r} has no back-transliteration; choose ja, or train with --loanwords")
    dictionaries = [_EDICT_FOLDER / name for name in ("edict", "enamdict")]
    if not all(path.exists() for path in dictionaries):
        raise InputError(f"this experiment needs {_EDICT_FOLDER}; install Debian's packages edict and enamdict")
    train, dev, scored = (
        read_corpora([corpora / "annotated" / "ud-japanese-gsd" / f"{name}.conllu.xz"], None, None)
        for name in ("train", "dev", split_name)
    )
    splits = split_for(model, read_loanwords([*map(str, dictionaries), "unidic-lite"]))
    counts = read_english()
    examples = make_examples(model, training_share(model, splits, counts), train, dev, seed=0)
    models = {
        "baseline": replace(model, transliteration=None),
        "+shape": fit(model, examples, Stage.SHAPE),
        "+LM-S": fit(model, examples, Stage.SOURCE),
        _FULL: model,
    }
    rivals = peers.available(peers.SPLITTERS, _PEERS)
    splitters = {**rivals, **{name: Worker(each).split for name, each in models.items()}}
    split: Split = getattr(splits, split_name)
    english = counts.words
    groups = {
        _HEADLINE: [word for word in split.compounds if is_english(word, english)],
        "other compounds": [word for word in split.compounds if not is_english(word, english)],
        "unknown words": [word for word in split.words if model.lexicon.trie.get(word.text) < 0],
    }
    yield Table("Loanwords that are split exactly right, %", list(_loanword_rows(splitters, list(rivals), groups)))
    yield Table(f"GSD {split_name}", [{"system": name, **_f1(each, scored)} for name, each in splitters.items()], 2)
    yield Table("Back-transliteration, %", list(_spelling_rows(model.transliteration, split.words, english)))


def _loanword_rows(
    splitters: dict[str, peers.Words], rivals: list[str], groups: dict[str, list[Loanword]]
) -> Iterator[dict[str, Any]]:
    right = {
        system: {
            name: np.array([tuple(split(word.text)) == word.parts for word in words]) for name, words in groups.items()
        }
        for system, split in splitters.items()
    }
    yield {"system": "how many", **{name: len(words) for name, words in groups.items()}}
    for system, outcomes in right.items():
        yield {"system": system, **{name: estimate([each]) for name, each in outcomes.items()}}
    if rivals:
        best = {name: max((right[rival][name] for rival in rivals), key=np.sum) for name in groups}
        yield {
            "system": "lead over the best peer",
            **{name: lead([right[_FULL][name]], [best[name]]) for name in groups},
        }


def _f1(split: Callable[[str], list[str]], sentences: Sequence[Sentence]) -> dict[str, float]:
    analyses = [[word for word in split(sentence.text) if word.strip()] for sentence in sentences]
    text, gold_spans = source_spans(sentences)
    _, found_spans = source_spans(
        [Sentence(each.text, words, [()] * len(words), [], []) for each, words in zip(sentences, analyses, strict=True)]
    )
    every = [set(map(tuple, spans.tolist())) for spans in (gold_spans, found_spans)]
    katakana = [{(start, end) for start, end in spans if not text[start:end].strip(KATAKANA)} for spans in every]
    return {
        name: 200 * len(gold & found) / (len(gold) + len(found))
        for name, (gold, found) in {"word F1": every, "katakana F1": katakana}.items()
    }


def _spelling_rows(
    transliteration: Transliteration, words: list[Loanword], english: Container[str]
) -> Iterator[dict[str, Any]]:
    cases = {
        "joint model alone, all words": (words, False),
        "with the English list, its words": ([word for word in words if is_english(word, english)], True),
    }
    for name, (chosen, only_english) in cases.items():
        answers: dict[str, set[str]] = {}
        for word in chosen:
            answers.setdefault(word.text, set()).update(word.english)
        guesses = {
            text: [each for each, _ in latin_spellings(transliteration.tables, text, only_english)] for text in answers
        }
        yield {
            "decoder": name,
            "words": len(answers),
            **{
                f"top {n}": estimate([np.array([not answers[text].isdisjoint(guesses[text][:n]) for text in answers])])
                for n in (1, 3)
            },
        }
