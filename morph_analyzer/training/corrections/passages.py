"""Corrections as the engine sees them, chunk by chunk, and the places where they disagree with each other."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from morph_analyzer.training.partial import CUT, JOIN, UNMARKED, Partial, mark


class Correction(NamedTuple):
    marked: Partial
    place: str  # for messages: "corrections.txt, line 3"


class Passage(NamedTuple):
    """Folded text with a mark before each character and at its end. A space stands for an end of a chunk."""

    text: str
    marks: tuple[int, ...]

    def part(self, start: int, end: int) -> "Passage":
        return Passage(self.text[start:end], self.marks[start : end + 1])

    def disagrees_with(self, other: "Passage") -> bool:
        """Whether two passages with the same text are cut differently, though both start and end between words."""
        if JOIN in (self.marks[0], self.marks[-1], other.marks[0], other.marks[-1]):
            return False
        return any(UNMARKED != one != two != UNMARKED for one, two in zip(self.marks, other.marks, strict=True))

    def __str__(self) -> str:
        shown = (("|" if mark == CUT else "") + letter for mark, letter in zip(self.marks, self.text, strict=False))
        return "".join(shown).strip("| ")


class Passages:
    """The chunks of some corrections, each between spaces. `sources` has the number of each one's correction."""

    def __init__(self, corrections: Sequence[Correction]) -> None:
        marked = mark([correction.marked for correction in corrections], inside_runs=True)
        folded, marks = str(marked.text), marked.marks.tolist()
        self.all = [
            Passage(f" {folded[start:end]} ", (UNMARKED, CUT, *marks[start + 1 : end], CUT, UNMARKED))
            for start, end in marked.chunk_spans.tolist()
        ]
        self.sources: list[int] = marked.sources.tolist()
        self._text = "".join(passage.text for passage in self.all)
        self._starts = list(accumulate((len(passage.text) for passage in self.all), initial=0))

    def against(self, phrase: Passage) -> Iterator[tuple[int, Passage]]:
        """Yields each correction that cuts the phrase's text in another way: its number, and that way."""
        found = -1
        while (found := self._text.find(phrase.text, found + 1)) >= 0:
            number = bisect_right(self._starts, found) - 1
            start = found - self._starts[number]
            there = self.all[number].part(start, start + len(phrase.text))
            if phrase.disagrees_with(there):
                yield self.sources[number], there

    def contradictions(self) -> Iterator[tuple[tuple[int, Passage], tuple[int, Passage]]]:
        """Yields the pairs of which one holds all the other's text, but cut otherwise. The earlier comes first."""
        for source, passage in zip(self.sources, self.all, strict=True):
            whole = passage.part(1, len(passage.text) - 1)
            for other in self.against(whole):
                yield ((source, whole), other) if source <= other[0] else (other, (source, whole))
