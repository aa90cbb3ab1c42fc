"""Kudo (2005), table 1: how θ shares out the expected counts of three compounds."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from morph_analyzer import Analyzer
from search_demo.measuring.experiments.figures import Table

TEXTS = ("京都大学", "東京都庁", "本部長")
THETAS = (10, 1, 0.5, 0.1, 0.01)


def run(model: str, texts: Sequence[str] = TEXTS) -> Iterator[Table]:
    analyzer = Analyzer(model)
    for text in texts:
        spans: defaultdict[tuple[int, int], dict[str, float]] = defaultdict(
            lambda: {f"θ={theta:g}": 0.0 for theta in THETAS}
        )
        for theta in THETAS:
            for edge in analyzer.lattice(text, theta):
                spans[edge.start, edge.end][f"θ={theta:g}"] += edge.probability
        rows = [{"word": text[start:end], "at": f"{start}-{end}", **spans[start, end]} for start, end in sorted(spans)]
        yield Table(text, rows, decimals=4)
