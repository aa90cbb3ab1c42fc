"""Divides text into bunsetsu. White space is always a boundary, so each stretch between spaces is divided alone."""

import re
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from morph_analyzer.bunsetsu.chart import Chart, Grammar
from morph_analyzer.bunsetsu.classifier import find_openers
from morph_analyzer.bunsetsu.matching import backward, forward
from morph_analyzer.bunsetsu.merging import Cuts, merge, pieces
from morph_analyzer.bunsetsu.model import BunsetsuModel, is_plain_noun, load_bunsetsu
from morph_analyzer.bunsetsu.traits import describe_words, hash_tags
from morph_analyzer.engine import Engine, load_engine
from morph_analyzer.errors import InputError
from morph_analyzer.models.storage import folder_of
from morph_analyzer.text.folding import FoldedText

MATCHES = {"corrected": lambda chart: backward(chart, True), "forward": forward, "backward": backward}
METHODS = ("best", *MATCHES)

_OPENING = frozenset("([{（［｛「『【〔〈《“‘")
_PART = re.compile(r"\S+")
_WORD_CHARACTER = re.compile(r"\w")


class Divider:
    def __init__(self, engine: Engine, learnt: BunsetsuModel | None) -> None:
        self.engine = engine
        self.learnt = learnt
        self.is_japanese = engine.model.lexicon.trie.get("を") >= 0
        self.plain_nouns = np.array([is_plain_noun(tag) for tag in engine.tags], np.uint8)
        self._tag_hashes = hash_tags(engine.tags)

    def divide(self, text: str, method: str = "best") -> list[str]:
        if method not in METHODS:
            raise InputError(f"there is no bunsetsu method {method!r:.40}; choose from {', '.join(METHODS)}")
        if method == "best":
            return [piece for part in text.split() for piece in pieces(part, self.cuts(part))]
        grammar, match = self._grammar, MATCHES[method]
        return [piece for part in text.split() for piece in pieces(part, match(Chart(grammar, FoldedText(part))))]

    def choices(self, text: str) -> list[list[list[str]]]:
        grammar, stretches = self._grammar, []
        for part in text.split():
            chart = Chart(grammar, FoldedText(part))
            for ways in merge([match(chart) for match in MATCHES.values()]):
                stretches.append([pieces(part, cuts) for cuts in ways])
        return stretches

    def spans(self, text: str, start: int, end: int) -> list[tuple[int, int]]:
        """Returns the start and end, as offsets into `text`, of each bunsetsu of `text[start:end]`."""
        parts = _PART.finditer(text, start, end)
        return [(part.start() + a, part.start() + b) for part in parts for a, b in pairwise(self.cuts(part[0]))]

    def cuts(self, part: str) -> Cuts:
        """Returns the bunsetsu boundaries of a text without white space, including 0 and its length."""
        words, traits = self.analyse(part)
        starts = words["source_start"]
        if self.learnt:
            opens = find_openers(traits, self.learnt.templates, self.learnt.weights)
        elif self.is_japanese and (shipped := divider_of(load_engine("ja"))).learnt:
            opens = np.isin(starts, shipped.cuts(part))
        else:
            opens = _words_with_punctuation(pieces(part, [*starts.tolist(), len(part)]))
        return [0, *starts[1:][opens[1:]].tolist(), len(part)]

    def analyse(self, part: str) -> tuple[np.ndarray, np.ndarray]:
        """The words of the best path, and their traits."""
        with self.engine.worker() as worker:
            _, words = worker.weighted_words(part, np.inf)
            return words, describe_words(worker.text, words, self._tag_hashes)

    @cached_property
    def _grammar(self) -> Grammar:
        engine, learnt = self.engine, self.learnt
        if not learnt:
            cure = f"add one with: whoosh-lattice train CORPUS --only bunsetsu --output {engine.model.name}"
            raise InputError(
                f"the longest matches need a connection table, which the model {engine.model.name!r} lacks; "
                + (cure if self.is_japanese else "they are for Japanese, so use the method 'best'")
            )
        return Grammar(engine, learnt, self._tag_hashes, self.plain_nouns)


@lru_cache(maxsize=8)
def divider_of(engine: Engine) -> Divider:
    return Divider(engine, load_bunsetsu(folder_of(engine.model)) if engine.model.name else None)


def _words_with_punctuation(words: list[str]) -> np.ndarray:
    """Marks where phrases start in a language without bunsetsu: at each word, keeping punctuation attached."""
    opens = np.array([word[0] in _OPENING or _WORD_CHARACTER.match(word) is not None for word in words])
    opens[1:] &= np.array([word[-1] not in _OPENING for word in words[:-1]], bool)
    return opens
