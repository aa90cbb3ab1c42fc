"""All the ways to spell a query, as a graph; and the search for them, as joins along its steps.

The nodes are the places between the query's units. A path from the first node to the last is one spelling.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.postings.occurrences import ANYWHERE, Occurrences, union
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.postings.units import Units
from morph_analyzer.text.folding import FoldedText

Finder = Callable[[Source], Occurrences]

# A first unit whose list has fewer bytes is simply read whole.
_LONG_LIST = 5000
_LONGEST_EXTRA = 2
_FORBIDDEN = -1
# What a document may have at a node. The three entries are the kind of match that it is if the document has no white
# space there, if it has a space, and if it has a line break.
CLOSED = (Kind.LITERAL, _FORBIDDEN, _FORBIDDEN)
MAY_BE_WRAPPED = (Kind.LITERAL, _FORBIDDEN, Kind.SEPARATOR)
MAY_HAVE_SPACE = (Kind.LITERAL, Kind.SEPARATOR, Kind.SEPARATOR)
SPACED = (_FORBIDDEN, Kind.SEPARATOR, Kind.SEPARATOR)
TYPED_SPACE = (Kind.SEPARATOR, Kind.LITERAL, Kind.LITERAL)


class Step(NamedTuple):
    """An edge of the graph: the units from `start` up to `end` may be written as what `find` finds.

    If `find` is None, they may be left out. If `start` equals `end`, a document may have it as an extra there, of
    at most two units.
    """

    start: int
    end: int
    find: Finder | None
    kinds: int = Kind.LITERAL


class Insertion(NamedTuple):
    """Something extra of any length that a document may have at a node.

    `extend` takes the matches that have reached the node, and returns those that it can lengthen, lengthened.
    """

    node: int
    extend: Callable[[Occurrences, Source], Occurrences]
    kinds: int


def term(text: bytes) -> Finder:
    return lambda source: source.occurrences(text)


@dataclass(slots=True)
class OneUnit:
    """Finds any one of some units."""

    texts: Sequence[str]
    is_shared: bool = False

    def __call__(self, source: Source) -> Occurrences:
        if len(self.texts) == 1:
            return source.occurrences(terms.unit(self.texts[0]))
        if self.is_shared:
            return shared(self.texts, OneUnit(self.texts))(source)
        return union([source.occurrences(terms.unit(text)) for text in self.texts])


def unit(text: str) -> Finder:
    return OneUnit((text,))


def any_unit(texts: str) -> Finder:
    """Finds any of a fixed set of characters that many queries need."""
    return OneUnit(texts, is_shared=True)


def any_of(texts: tuple[str, ...]) -> Finder:
    """Finds any of some fixed texts, each of which may have several units."""
    return shared(texts, lambda source: union(units(_units_of(text))(source) for text in texts))


def shared(key: Hashable, find: Finder) -> Finder:
    """For a list that many queries need. It is found once, in the whole source, and cached."""
    return lambda source: source.whole.cached_list(("shared", key), find)


@lru_cache(maxsize=1024)
def _units_of(text: str) -> list[str]:
    return Units(FoldedText(text)).texts()


def any_term_from(prefix: bytes, keep: Callable[[bytes], bool] | None = None) -> Finder:
    return lambda source: union(map(source.occurrences, filter(keep, source.terms_from(prefix))))


@dataclass(slots=True)
class UnitRun:
    """Finds two or more adjacent units."""

    texts: list[str]
    gaps: tuple[int, ...]

    def __call__(self, source: Source) -> Occurrences:
        sought = list(map(terms.unit, self.texts))
        order = rarest_first(sought, source)
        leading = source.ahead(order[0], order[0]).occurrences(sought[order[0]])
        return join_units(sought, order, leading, self.gaps, source)


def units(texts: Iterable[str], gaps: tuple[int, ...] = CLOSED) -> Finder:
    run = list(texts)
    return OneUnit(run) if len(run) == 1 else UnitRun(run, gaps)


def rarest_first(sought: list[bytes], source: Source) -> list[int]:
    """Returns the places of some terms, in the order in which a join should read them."""
    order = list(range(len(sought)))
    return sorted(order, key=list(map(source.list_size, sought)).__getitem__) if source.can_skip else order


def join_units(
    sought: list[bytes], order: list[int], leading: Occurrences, gaps: tuple[int, ...], source: Source
) -> Occurrences:
    """Joins units by position. `leading` are the occurrences of the first in that order.

    Each of the others is read only at the places that are still possible, so its list is shorter than the last.
    """
    lists = [leading] * len(sought)
    for known, following in pairwise(order):
        if not lists[known]:
            return lists[known]
        distance = following - known
        lists[following] = source.near(lists[known], distance, distance).occurrences(sought[following])
    # The last list is the shortest, so the join grows outwards from it.
    found = lists[order[-1]]
    for after in lists[order[-1] + 1 :]:
        found = found.followed_by(after, gaps=gaps)
    for before in reversed(lists[: order[-1]]):
        found = before.followed_by(found, gaps=gaps)
    return found


class Spellings:
    """The graph of one query. A new one holds only the spelling that was typed."""

    def __init__(self, text: QueryText) -> None:
        self.size, self.is_replaced = len(text.units), False
        self.gaps = [TYPED_SPACE if gap else CLOSED for gap in (*text.gaps, 0)]
        self.steps = [[Step(at, at + 1, unit(typed))] for at, typed in enumerate(text.units)] + [[]]
        self._typed = list(map(terms.unit, text.units))
        self.insertions: list[list[Insertion]] = [[] for _ in self.steps]

    def add(self, step: Step | Insertion) -> None:
        if isinstance(step, Insertion):
            self.insertions[step.node].append(step)
        else:
            self.steps[step.start].append(step)

    def forbid(self, start: int, end: int) -> None:
        """Removes every step that covers any of the units from `start` up to `end`."""
        self.is_replaced = True
        self.steps = [[step for step in steps if step.end <= start or step.start >= end] for steps in self.steps]

    def find(self, source: Source) -> Occurrences:
        """Returns the occurrences of all paths, however unlikely. Steps that nothing leads to are not read."""
        arrived: list[list[Occurrences]] = [[] for _ in self.steps]
        rarest, anchor = self._anchor(source)
        for step in self.steps[0]:
            if step.find and step.end > rarest:
                arrived[step.end].append(step.find(source).marked(step.kinds))
            elif step.find and step.end and anchor:
                arrived[step.end].append(step.find(source.near(anchor)).marked(step.kinds))
        found = Occurrences()
        for node in range(1, self.size + 1):
            found = union(arrived[node])
            arrived[node].clear()
            if not found:
                continue
            for insertion in self.insertions[node]:
                found |= insertion.extend(found, source.near(found)).marked(insertion.kinds)
            found = self._leave(node, found, source, arrived)
        return found

    def _leave(self, node: int, found: Occurrences, source: Source, arrived: list[list[Occurrences]]) -> Occurrences:
        """Takes a node's steps, adding to `arrived`. Returns the matches that end at the node, with their extras."""
        extras = [step for step in self.steps[node] if step.end == node]
        reach = _LONGEST_EXTRA * len(extras)
        near = source.near(found, 1, found.longest_span + reach)
        onward = [(step, step.find and step.find(near)) for step in self.steps[node] if step.end > node]
        if extras and onward and all(following is not None for _, following in onward):
            # Something extra matters only where the query goes on after it, which is seldom.
            goes_on = union(following for _, following in onward if following)
            found = goes_on and found.near(goes_on, -found.longest_span - reach, -1)
        for step in extras:
            if found and step.find:
                found |= self._take(step, found, step.find(source.near(found, 1, found.longest_span)))
        for step, following in onward:
            arrived[step.end].append(self._take(step, found, following))
        return found

    def _anchor(self, source: Source) -> tuple[int, Occurrences | None]:
        """Returns the place of the query's rarest unit, and what the later steps across it find.

        Every path must cross that unit, so the steps before it need to read only those documents.
        """
        if not source.can_skip or self.size < 2 or (first := source.list_size(self._typed[0])) < _LONG_LIST:
            return 0, None
        steps = [step for node in self.steps[1:] for step in node]
        optional = {at for step in steps if step.find is None for at in range(step.start, step.end)}
        sizes = {at: source.list_size(self._typed[at]) for at in range(1, self.size) if at not in optional}
        rarest = min(sizes, key=sizes.__getitem__, default=0)
        if not rarest or 2 * sizes[rarest] > first:
            return 0, None
        later = source.ahead(0, ANYWHERE)
        return rarest, union(step.find(later) for step in steps if step.find and step.start <= rarest < step.end)

    def _take(self, step: Step, found: Occurrences, following: Occurrences | None) -> Occurrences:
        if following is None:
            return found.marked(step.kinds)
        return following and found.followed_by(following, step.kinds, self.gaps[step.start])
