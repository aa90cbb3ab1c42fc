"""The options and the reading of annotated corpora, which `train` and `score` share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from corpora import Sentence, read_sentences
from morph_analyzer import InputError
from morph_analyzer.files import read_lines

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
