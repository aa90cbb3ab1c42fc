from typing import Annotated

import typer

from indexer import check_index
from morph_analyzer.errors import InputError
from search_demo import terminal
from search_demo.commands import _index_options as flags


def check(
    folder: flags.IndexFolder,
    repair: Annotated[bool, typer.Option("--repair", help="Drop what is damaged, for `index` to read again.")] = False,
) -> None:
    """Look for damage in an index, by the checksum of every file."""
    problems = check_index(folder, repair=repair)
    for problem in problems:
        terminal.result(problem)
    if not problems:
        terminal.result("ok: no damage found")
    elif repair:
        terminal.result(
            "repaired: run `whoosh-lattice index` on the sources to bring back any documents that were lost"
        )
    else:
        raise InputError(f"the index in {folder} is damaged; run this with --repair, then index the sources again")
