"""What the analyzer sees in a phrase that can be read in two ways."""

import math

from morph_analyzer import Analyzer
from search_demo import terminal
from search_demo.demo import heading
from search_demo.display.words import bar, likely_words, probability_text

PHRASE = "外国人参政権"
_LEAST_SHOWN = 0.05
_FLAT_THETA = 0.3


def show_words() -> None:
    heading(
        "Every plausible word, with its probability",
        "Japanese has no spaces, so an analyzer must guess where words are: 外国人|参政権 is the right of foreigners "
        "to vote, and 外国|人参|政権 a foreign carrot regime. Most analyzers keep one guess, the best path. "
        "This one keeps the others too, weighted. A lower θ spreads the weight more evenly.",
    )
    analyzer = Analyzer()
    best, honest = (
        {(word.start, word.end): word.probability for word in likely_words(analyzer, PHRASE, theta, 0)}
        for theta in (math.inf, 1)
    )
    rows = [
        (
            terminal.styled("\u3000" * word.start + word.surface, "bold" if (word.start, word.end) in best else ""),
            "yes" if (word.start, word.end) in best else "",
            probability_text(honest.get((word.start, word.end), 0)),
            terminal.styled(f"{probability_text(word.probability)} ") + terminal.styled(bar(word.probability), "green"),
        )
        for word in likely_words(analyzer, PHRASE, _FLAT_THETA, _LEAST_SHOWN)
    ]
    terminal.table((PHRASE, "best path", "θ = 1", f"θ = {_FLAT_THETA}"), rows)
