"""`corpora`: the public sets that the project trains and measures on."""

from enum import Enum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from corpora.catalogue import CATALOGUE, Corpus, find_corpus
from corpora.download import HOST, download
from corpora.tasks import check_counts
from morph_analyzer.errors import InputError
from morph_analyzer.lexicon import sudachi_synonyms
from search_demo import terminal


class Action(str, Enum):
    LIST = "list"
    SHOW = "show"
    CHECK = "check"
    GET = "get"


def corpora(
    action: Annotated[Action, typer.Argument(metavar="[list|show|check|get]", show_default=False)] = Action.LIST,
    names: Annotated[list[str] | None, typer.Argument(metavar="[NAME]...", show_default=False)] = None,
    folder: Annotated[
        Path | None,
        typer.Option(
            "--corpora", envvar="WHOOSH_LATTICE_CORPORA", file_okay=False, help="The folder for annotated/ and tasks/."
        ),
    ] = None,
    mirror: Annotated[str, typer.Option(help="Where `get` downloads from: a host with GitHub's paths.")] = HOST,
    as_json: Annotated[bool, typer.Option("--json", help="For list and show: one JSON object a set.")] = False,
) -> None:
    """List the known corpora with their licences, and download or check them.

    `show NAME` gives a set's makers, source and files. `get NAME` downloads it into the folder and converts it.
    `check` reads the named sets, or all that the folder holds, and compares their counts with our copy's.
    """
    chosen = [find_corpus(name) for name in dict.fromkeys(names or ())]
    if folder is None and chosen and all(corpus.task == "synonyms" for corpus in chosen):
        folder = sudachi_synonyms.default_folder()
    if action in (Action.LIST, Action.SHOW):
        _describe(chosen or list(CATALOGUE.values()), folder, action is Action.SHOW, as_json)
    elif folder is None:
        raise InputError(f"`corpora {action.value}` needs a folder; name one with --corpora")
    elif action is Action.CHECK:
        _check(chosen or [corpus for corpus in CATALOGUE.values() if corpus.is_in(folder)], folder)
    elif not chosen:
        downloads = ", ".join(name for name, corpus in CATALOGUE.items() if not corpus.directions)
        raise InputError(f"`corpora get` needs the name of a set; choose from {downloads}")
    else:
        for corpus in chosen:
            terminal.message(f"{corpus.name} is by {corpus.makers}. Licence: {corpus.licence}")
            download(corpus, folder, mirror, partial(terminal.progress, unit="bytes"))
            terminal.result(f"{corpus.name}: saved in {folder}, with the same counts as our copy")
            if corpus.task == "synonyms":
                is_default = folder.resolve() == sudachi_synonyms.default_folder().resolve()
                name = sudachi_synonyms.NAME if is_default else folder / next(iter(corpus.files))
                terminal.message(f"Use it with: --synonyms {name}")


def _describe(chosen: list[Corpus], folder: Path | None, in_full: bool, as_json: bool) -> None:
    if as_json:
        for corpus in chosen:
            terminal.json_line({**corpus._asdict(), "present": folder and corpus.is_in(folder)})
    elif in_full:
        for corpus in chosen:
            _show(corpus, folder)
    else:
        rows = [(corpus.name, corpus.task, corpus.licence, _status(corpus, folder)) for corpus in chosen]
        terminal.table(("name", "task", "licence", "to get it"), rows)


def _status(corpus: Corpus, folder: Path | None) -> str:
    if folder and corpus.is_in(folder):
        return "already here"
    return "see `corpora show`" if corpus.directions else "`corpora get`"


def _show(corpus: Corpus, folder: Path | None) -> None:
    terminal.show(terminal.styled(corpus.name, "bold"), f" ({corpus.task}): {corpus.about}")
    terminal.result(f"  Makers: {corpus.makers}\n  Licence: {corpus.licence}")
    if corpus.repository:
        terminal.result(f"  Source: {HOST}/{corpus.repository}" + (f" at {corpus.commit}" if corpus.commit else ""))
    if corpus.directions:
        terminal.result(f"  To make it: {corpus.directions} The files' formats are in docs/corpora.md.")
    else:
        terminal.result(f"  To get it: whoosh-lattice corpora get {corpus.name} --corpora {folder or 'DIR'}")
    for file, count in corpus.files.items():
        terminal.result(f"  {folder / file if folder else file}: {count:,} records")


def _check(chosen: list[Corpus], folder: Path) -> None:
    if not chosen:
        raise InputError(f"{folder} holds none of the known sets; fetch one with `whoosh-lattice corpora get`")
    for corpus in chosen:
        check_counts(corpus, folder)
        terminal.result(f"{corpus.name}: {sum(corpus.files.values()):,} records, as in our copy")
