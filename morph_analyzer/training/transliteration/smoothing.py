"""Estimates an n-gram model by interpolated Kneser-Ney smoothing, and lays it out as `Ngrams` reads it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from morph_analyzer.models.transliteration.ngrams import ARC, COST_STEPS_A_NAT, STATE

_DISCOUNT = 0.8

_Ngram = tuple[int, ...]


def estimate(words: Iterable[Sequence[int]], symbols: int, least_counts: Sequence[int]) -> dict[str, np.ndarray]:
    """Symbols count from 1, and 0 is the word boundary. `least_counts` are the cut-offs for 2-grams, 3-grams, …"""
    order = len(least_counts) + 1
    seen: Counter[_Ngram] = Counter()
    for word in words:
        padded = (0, *word, 0)
        seen.update(padded[max(end - order, 0) : end] for end in range(2, len(padded) + 1))
    # Lower orders are estimated from continuation counts (`counts`), but pruned by raw counts (`seen`).
    counts = seen.copy()
    for length in range(order, 1, -1):
        for ngram in [ngram for ngram in counts if len(ngram) == length]:
            counts[ngram[1:]] += 1
            seen[ngram[1:]] += seen[ngram]

    followers: dict[_Ngram, dict[int, int]] = defaultdict(dict)
    for ngram, count in counts.items():
        followers[ngram[:-1]][ngram[-1]] = count
    total = sum(followers[()].values()) + symbols / 2
    unigrams = {symbol: (followers[()].get(symbol, 0) + 0.5) / total for symbol in range(symbols)}
    model: dict[_Ngram, dict[int, float]] = {(): unigrams}
    back_offs: dict[_Ngram, float] = {(): 1.0}
    for context in sorted(followers, key=lambda context: (len(context), context))[1:]:
        least, total = least_counts[len(context) - 1], sum(followers[context].values())
        kept = {
            symbol: (count - _DISCOUNT) / total
            for symbol, count in sorted(followers[context].items())
            if seen[(*context, symbol)] >= least
        }
        if kept:
            share = back_offs[context] = 1 - sum(kept.values())
            model[context] = {symbol: own + share * model[context[1:]][symbol] for symbol, own in kept.items()}
    return _automaton(model, back_offs)


def cost_of(probability: float) -> int:
    return round(-math.log(probability) * COST_STEPS_A_NAT)


def _automaton(model: dict[_Ngram, dict[int, float]], back_offs: dict[_Ngram, float]) -> dict[str, np.ndarray]:
    numbers = {context: number for number, context in enumerate(model)}

    def state_of(history: _Ngram) -> int:
        return numbers[history] if history in numbers else state_of(history[1:])

    states: list[tuple[int, int, int]] = []
    arcs: list[tuple[int, int, int]] = []
    for context, probabilities in model.items():
        states.append((len(arcs), state_of(context[1:]), cost_of(back_offs[context])))
        arcs += [(symbol, cost_of(each), state_of((*context, symbol))) for symbol, each in probabilities.items()]
    return {"states": np.array([*states, (len(arcs), 0, 0)], STATE).view("u1"), "arcs": np.array(arcs, ARC).view("u1")}
