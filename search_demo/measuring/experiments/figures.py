"""What an experiment reports: percentages with bootstrap intervals."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from search_demo import terminal

_RESAMPLES = 2000

# One array for each data set, with 1 or 0 for each item that is right or wrong, or two systems' difference.
Outcomes = Sequence[np.ndarray]


class Estimate(NamedTuple):
    """A percentage with its 95% interval."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.value:.1f} ({self.low:.1f} to {self.high:.1f})"


class Table(NamedTuple):
    title: str
    rows: list[dict[str, Any]]
    decimals: int = 1

    def show(self) -> None:
        columns = list(dict.fromkeys(name for row in self.rows for name in row))
        cells = [[self._text(name, row.get(name)) for name in columns] for row in self.rows]
        terminal.table(columns, cells, title=self.title, right=columns[1:])
        terminal.result()

    def show_json(self) -> None:
        for row in self.rows:
            cells = {name: cell._asdict() if isinstance(cell, Estimate) else cell for name, cell in row.items()}
            terminal.json_line({"table": self.title, **cells})

    def _text(self, column: str, cell: Any) -> Any:
        return f"{cell:.{2 if column == 'mean rank' else self.decimals}f}" if isinstance(cell, float) else cell


def estimate(outcomes: Outcomes) -> Estimate:
    """Returns the macro-average over the sets, with a 95% bootstrap interval that resamples each set's items."""
    random = np.random.default_rng(0)
    draws = []
    for items in outcomes:
        values, counts = np.unique(items.astype(float), return_counts=True)
        draws.append(random.multinomial(len(items), counts / len(items), _RESAMPLES) @ values / len(items))
    low, high = np.percentile(np.mean(draws, axis=0), (2.5, 97.5))
    return Estimate(mean(outcomes), 100 * float(low), 100 * float(high))


def mean(outcomes: Outcomes) -> float:
    return 100 * float(np.mean([items.mean() for items in outcomes]))


def lead(ours: Outcomes, theirs: Outcomes) -> Estimate:
    """Returns our lead with a paired bootstrap interval, which is much narrower than that of either figure."""
    return estimate([one.astype(int) - other for one, other in zip(ours, theirs, strict=True)])
