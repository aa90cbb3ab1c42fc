"""Looks up the synonyms of the parts of a query."""

import re
from collections.abc import Iterator, Sequence

from morph_analyzer.text.folding import fold

_SPACE = re.compile(r"[^\S\n]")
_FINAL_LONG_VOWEL = re.compile("ー$(?<=....)", re.MULTILINE)


class Synonyms:
    def __init__(self, rules: Sequence[Sequence[Sequence[str]]]) -> None:
        """Each rule is `[words, replacements]`, or `[words]` if the words all replace one another."""
        # The first query waits for this, and Sudachi's list has 60,000 words. So all the keys are made in one call,
        # and only a word of several rules gets a list of its own.
        keys = _keys("\n".join(["\n".join(rule[0]) for rule in rules])).split("\n") if rules else []
        found = [rule[-1] for rule in rules for _ in rule[0]]
        self._replacements = dict(zip(keys, found, strict=True))
        self._earlier: dict[str, list[str]] = {}
        for key, words in zip(keys, found, strict=True):
            if self._replacements[key] is not words:
                self._earlier.setdefault(key, []).extend(words)
        self._longest = max(map(len, self._replacements), default=0)

    def __bool__(self) -> bool:
        return bool(self._replacements)

    def of(self, text: str) -> tuple[list[str], bool]:
        """Returns the text's synonyms, and whether the text itself is still sought. `a => b` seeks only b."""
        typed = _key(text)
        if typed not in self._replacements:
            return [], False
        words = dict.fromkeys((*self._earlier.get(typed, ()), *self._replacements[typed]))
        others = [word for word in words if _key(word) != typed]
        return others, len(others) < len(words)

    def within(self, units: Sequence[str], cuts: Sequence[int]) -> Iterator[tuple[int, int, list[str], bool]]:
        """Yields the start and end of each run of whole words that has synonyms, followed by what `of` returns."""
        for number, start in enumerate(cuts):
            for end in cuts[number + 1 :]:
                if end - start > self._longest + 1:
                    break
                others, stays = self.of("".join(units[start:end]))
                if others:
                    yield start, end, others, stays


def _key(word: str) -> str:
    return _keys("".join(word.split()))


def _keys(lines: str) -> str:
    """Folds each line and drops its spaces and final ー, so that a rule for コンピューター serves コンピュータ too."""
    return _FINAL_LONG_VOWEL.sub("", _SPACE.sub("", fold(lines)))
