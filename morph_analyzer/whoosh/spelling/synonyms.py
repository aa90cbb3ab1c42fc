"""Looks up the synonyms of the parts of a query."""

from collections.abc import Iterator, Sequence

from morph_analyzer.text.folding import fold


class Synonyms:
    def __init__(self, rules: Sequence[Sequence[Sequence[str]]]) -> None:
        """A rule is its words and then their replacements, or only the words if they replace each other."""
        self._replacements: dict[str, list[Sequence[str]]] = {}
        for rule in rules:
            for word in rule[0]:
                self._replacements.setdefault(_key(word), []).append(rule[-1])
        self._longest = max(map(len, self._replacements), default=0)

    def __bool__(self) -> bool:
        return bool(self._replacements)

    def of(self, text: str) -> tuple[list[str], bool]:
        """The text's synonyms, and whether a rule keeps the text itself."""
        typed = _key(text)
        words = dict.fromkeys(word for rule in self._replacements.get(typed, ()) for word in rule)
        others = [word for word in words if _key(word) != typed]
        return others, len(others) < len(words)

    def within(self, units: Sequence[str], cuts: Sequence[int]) -> Iterator[tuple[int, int, list[str], bool]]:
        """For each run of units between two cuts that has synonyms: its ends, them, and whether it stays itself."""
        for number, start in enumerate(cuts):
            for end in cuts[number + 1 :]:
                if end - start > self._longest + 1:
                    break
                others, stays = self.of("".join(units[start:end]))
                if others:
                    yield start, end, others, stays


def _key(word: str) -> str:
    """A rule for コンピューター serves コンピュータ too."""
    key = "".join(fold(word).split())
    return key.removesuffix("ー") if len(key) > 3 else key
