"""The options that `analyze` and `score` choose a method with."""

from typing import Annotated

import typer

Method = Annotated[
    str | None, typer.Option(help="pipeline, pruning or shift-reduce; by default the one the model was trained for.")
]
Transliteration = Annotated[
    bool, typer.Option(help="Let English help to cut new loanwords, if the model was trained for that.")
]
