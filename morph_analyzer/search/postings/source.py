"""The interface between the search core and a store of postings."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from functools import cached_property, partial
from operator import attrgetter
from typing import NamedTuple, TypeVar

import numpy as np

from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.cache import Caches
from morph_analyzer.search.postings.occurrences import ANYWHERE, Occurrences

# A unit counts as a word of one character where the boundaries on both its sides are this likely.
_LONE_WORD = 0.02
_BYTES_AN_OCCURRENCE = 3

_BYTES_OF = attrgetter("nbytes")

Value = TypeVar("Value")


class Lengths(NamedTuple):
    """The arrays are indexed by document number."""

    words: np.ndarray  # the expected number of words in the field
    boosts: np.ndarray  # NaN for a document that is deleted or lacks the field
    known_totals: tuple[int, float] | None = None  # what `totals` returns, if the store has kept count

    def totals(self) -> tuple[int, float]:
        """Returns how many documents have the field and are not deleted, and how many words they have."""
        if self.known_totals is not None:
            return self.known_totals
        is_live = ~np.isnan(self.boosts)
        return int(np.count_nonzero(is_live)), float(self.words.sum(where=is_live))

    @staticmethod
    def decoded(found: Occurrences, weights: np.ndarray | list[float], size: int) -> "Lengths":
        """Returns the lengths of `size` documents, from the occurrences and the weights of the length term."""
        lengths, (documents, scaled) = Lengths(np.zeros(size), np.full(size, np.nan)), found.places()
        lengths.words[documents], lengths.boosts[documents] = scaled / terms.LENGTH_SCALE, weights
        return lengths


class Source(ABC):
    """One field of an unchanging set of documents. A store implements the four abstract methods.

    A store that can skip through a list says so in `can_skip`, and overrides the three methods after those. The rest
    add a cache of the lists that were read or computed lately, which any number of threads may share.
    """

    can_skip = False

    def __init__(self, caches: Caches | None = None) -> None:
        self._cache, self._decoded = caches or Caches.empty()

    @abstractmethod
    def read(self, term: bytes) -> Occurrences:
        """Returns the term's postings as they were stored. Those of deleted documents may be among them."""

    @abstractmethod
    def terms_from(self, prefix: bytes, first: bytes = b"") -> list[bytes]:
        """Returns, in order, the terms that start with `prefix` and do not sort before `first`."""

    @abstractmethod
    def read_lengths(self) -> Lengths:
        """Returns the length and the boost of every document."""

    @abstractmethod
    def frequency(self, term: bytes) -> float:
        """Returns the sum of the term's weights in all documents, without reading its postings if it can."""

    def read_near(self, term: bytes, near: Occurrences, first: int, last: int) -> Occurrences:
        """Returns what `Occurrences.near` would keep of the term's postings, and perhaps more."""
        return self.read(term)

    def list_size(self, term: bytes) -> int:
        """Returns about how many bytes the term's postings take, or 0 if it has none. Joins are planned by this."""
        return _BYTES_AN_OCCURRENCE * len(self.occurrences(term))

    def counts(self, term: bytes) -> tuple[np.ndarray, np.ndarray]:
        """Returns the documents that have a unit's term, and how often each has it."""
        return self.occurrences(term).tally(0)[:2]

    @property
    def whole(self) -> "Source":
        """The source itself, or the one that it is a `near` view of."""
        return self

    def near(self, found: Occurrences, first: int = -ANYWHERE, last: int = ANYWHERE) -> "Source":
        """Returns a view from which a join reads its next part.

        It may leave out what does not start `first` to `last` units after the start of one of `found`.
        """
        return _Near(self.whole, found, first, last)

    def ahead(self, first: int, last: int) -> "Source":
        """Returns the view for what lies `first` to `last` units after something that this source has."""
        return self

    @cached_property
    def lengths(self) -> Lengths:
        return self.read_lengths()

    def occurrences(self, term: bytes) -> Occurrences:
        """Returns where a term occurs, also if it takes its positions from another term."""
        if not self.can_skip:
            return self.cached_list(term, lambda source: source._resolve(term, source.read(term)))
        if (entry := self._decoded.get(term)) is not None:
            return entry[0]
        found = self._resolve(term, self.read(term))
        self._decoded.add(term, found, found.nbytes)
        return found

    def barriers(self) -> Occurrences:
        """Returns where the values in one document's field are parted."""
        return self.cached_list("barriers", lambda source: source.read(terms.unit(terms.BARRIER)))

    def barriers_in(self, document: int) -> list[int]:
        """Returns their positions in one document. A page of hits should not read those of a million rows."""
        if self.can_skip:
            wanted = Occurrences()
            wanted.read(document, terms.BORROWED)
            found = self.read_near(terms.unit(terms.BARRIER), wanted, 0, ANYWHERE)
        else:
            found = self.barriers()
        return [row[0] for row in found.rows_in(document)]

    def cached_list(self, key: Hashable, find: Callable[["Source"], Occurrences]) -> Occurrences:
        """Returns `find(self)`, from the cache if it can. What it finds in a document must depend on no other."""
        return self.cached(key, partial(self.find_list, key, find), _BYTES_OF)

    def find_list(self, key: Hashable, find: Callable[["Source"], Occurrences]) -> Occurrences:
        """Finds a list that the cache lacks. A store that knows part of it may give `find` a source of the rest."""
        return find(self)

    def cached(self, key: Hashable, compute: Callable[[], Value], size: Callable[[Value], int]) -> Value:
        """Returns the value under `key`, computing it if need be. `size` gives the bytes that a value takes."""
        entry = self._cache.get(key)
        if entry is not None:
            try:  # noqa: SIM105 - this runs for every term, and `suppress` is slow
                self._cache.move_to_end(key)
            except KeyError:
                pass
            return entry[0]
        value = compute()
        self._cache.add(key, value, size(value))
        return value

    def _resolve(self, term: bytes, found: Occurrences) -> Occurrences:
        if found and (lender := terms.lender(term)):
            lent = self.near(found).occurrences(lender).within(found)
            return lent if lender >= terms.FIRST_WORD else lent.likely(_LONE_WORD, _LONE_WORD)
        return found


class _Near(Source):
    """A view of a source around some places. It uses the cache, but puts no partial list there."""

    def __init__(self, whole: Source, found: Occurrences, first: int, last: int) -> None:
        self._whole, self._found, self._first, self._last, self.can_skip = whole, found, first, last, whole.can_skip

    @property
    def whole(self) -> Source:
        return self._whole

    def ahead(self, first: int, last: int) -> Source:
        return _Near(self._whole, self._found, self._first + first, self._last + last)

    def occurrences(self, term: bytes) -> Occurrences:
        whole = self._whole
        if not self.can_skip or term in whole._decoded:
            return whole.occurrences(term).near(self._found, self._first, self._last)
        found = whole.read_near(term, self._found, self._first, self._last)
        return found and whole._resolve(term, found)

    def cached(self, key: Hashable, compute: Callable[[], Value], size: Callable[[Value], int]) -> Value:
        return compute()

    def read(self, term: bytes) -> Occurrences:
        return self._whole.read_near(term, self._found, self._first, self._last)

    def terms_from(self, prefix: bytes, first: bytes = b"") -> list[bytes]:
        return self._whole.terms_from(prefix, first)

    def read_lengths(self) -> Lengths:
        return self._whole.lengths

    def frequency(self, term: bytes) -> float:
        return self._whole.frequency(term)

    def list_size(self, term: bytes) -> int:
        return self._whole.list_size(term)
