"""`reproduce`: reruns the experiments of the published methods that the project implements."""

from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from morph_analyzer.errors import InputError
from morph_analyzer.extras import require_extra
from search_demo.commands import _mining_options as options
from search_demo.measuring.experiments import words


class Experiment(str, Enum):
    TABLE_1 = "table1"
    ALIGNMENT = "alignment"
    TABLE_2 = "table2"
    TABLE_4 = "table4"
    SHIFT_REDUCE = "shift-reduce"
    TRANSLITERATION = "transliteration"


class Split(str, Enum):
    DEV = "dev"
    TEST = "test"


def reproduce(
    experiment: Annotated[
        Experiment, typer.Argument(metavar="table1|alignment|table2|table4|shift-reduce|transliteration")
    ],
    corpora: Annotated[
        Path | None,
        typer.Option(envvar="WHOOSH_LATTICE_CORPORA", file_okay=False, help="The folder of tasks/ and annotated/."),
    ] = None,
    split: Annotated[Split, typer.Option(help="What to score. Settings are always chosen on dev.")] = Split.TEST,
    plots: Annotated[Path | None, typer.Option(file_okay=False, help="A folder to draw the plots in.")] = None,
    model: options.Model = "ja",
    as_json: options.AsJson = False,
) -> None:
    """Rerun a published experiment.

    From Kudo (2005): table1 shows θ against the bag of words, and needs no data; alignment sweeps θ on summary
    alignment, and table2 on classification. table4 compares the two lattice generators of Kaji and Kitsuregawa (2014).
    shift-reduce follows Okanohara and others (2008), and transliteration Hagiwara and Sekine (2013).
    `corpora get` fetches data. Intervals are 95% bootstrap intervals.
    """
    if plots:
        plots.mkdir(parents=True, exist_ok=True)
    if experiment is Experiment.TABLE_1:
        tables = words.run(model)
    elif corpora is None:
        raise InputError("this experiment needs data; fetch some with `whoosh-lattice corpora get`, and give --corpora")
    elif experiment is Experiment.SHIFT_REDUCE:
        from search_demo.measuring.experiments import shift_reduce

        tables = shift_reduce.run(corpora, split.value, model)
    elif experiment is Experiment.TRANSLITERATION:
        from search_demo.measuring.experiments import transliteration

        tables = transliteration.run(corpora, split.value, model)
    elif experiment is Experiment.TABLE_4:
        from search_demo.measuring.experiments import generators

        if plots:
            require_extra("matplotlib", "ml", "--plots")
        tables = generators.run(corpora, split.value, model, plots)
    else:
        for module in ("sklearn", "matplotlib"):
            require_extra(module, "ml", "this experiment")
        from search_demo.measuring.experiments import alignment, classification

        run = alignment.run if experiment is Experiment.ALIGNMENT else classification.run
        tables = run(corpora, split.value, model, plots)
    for table in tables:
        if as_json:
            table.show_json()
        else:
            table.show()
