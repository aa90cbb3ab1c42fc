"""The option that `analyze` and `score` choose a method with."""

from typing import Annotated

import typer

Method = Annotated[
    str | None, typer.Option(help="pipeline, pruning or shift-reduce; by default the one the model was trained for.")
]
