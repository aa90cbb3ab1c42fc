"""Looks up the synonyms of the parts of a query."""

from collections.abc import Iterator, Sequence

from morph_analyzer.text.folding import fold


class Synonyms:
    def __init__(self, rules: Sequence[Sequence[Sequence[str]]]) -> None:
        """Each rule is `[words, replacements]`, or `[words]` if the words all replace one another."""
        self._replacements: dict[str, list[Sequence[str]]] = {}
        for rule in rules:
            for word in rule[0]:
                self._replacements.setdefault(_key(word), []).append(rule[-1])
        self._longest = max(map(len, self._replacements), default=0)

    def __bool__(self) -> bool:
        return bool(self._replacements)

    def of(self, text: str) -> tuple[list[str], bool]:
        """Returns the text's synonyms, and whether the text itself is still sought. `a => b` seeks only b."""
        typed = _key(text)
        words = dict.fromkeys(word for rule in self._replacements.get(typed, ()) for word in rule)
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
    """Folds a word and drops its spaces and final ー, so that a rule for コンピューター serves コンピュータ too."""
    key = "".join(fold(word).split())
    return key.removesuffix("ー") if len(key) > 3 else key
