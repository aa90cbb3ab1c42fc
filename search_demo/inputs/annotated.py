"""The options and the reading of annotated corpora, which `train` and `score` share."""

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Annotated

import typer

from corpora import Sentence, read_sentences
from morph_analyzer import InputError
from morph_analyzer.files import read_lines
from search_demo import terminal

Corpora = Annotated[
    list[Path], typer.Argument(metavar="CORPUS...", help="CoNLL-U, KNP or MeCab's output; may be compressed.")
]
Format = Annotated[str | None, typer.Option("--format", help="conllu, knp or mecab; detected if not given.")]
Encoding = Annotated[str | None, typer.Option(help="Of the corpora; detected if not given.")]


def read_corpora(paths: Iterable[Path], corpus_format: str | None, encoding: str | None) -> list[Sentence]:
    sentences = []
    for path in paths:
        found = list(read_sentences(read_lines(path, encoding=encoding), str(path), corpus_format))
        if not found:
            raise InputError(f"{path} holds no sentences; give a corpus in CoNLL-U, KNP or MeCab's format")
        sentences += found
    return sentences


def warn_of_other_standard(tags: Iterable[tuple[str, ...]], name: str, standard: Collection[tuple[str, ...]]) -> None:
    """Warns if most of the tags are not in `standard`: another annotation standard also cuts words differently."""
    foreign = [tag not in standard for tag in tags if tag]
    if any(standard) and sum(foreign) * 2 > len(foreign):
        terminal.warning(
            f"{sum(foreign) / len(foreign):.0%} of the words in {name} have tags that the corpus never uses; "
            "a model needs one standard, such as UniDic, IPADIC or JUMAN, in all its corpora and dictionaries"
        )
