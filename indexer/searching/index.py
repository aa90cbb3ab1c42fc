"""An index, open for searching."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager

from indexer.document import Document
from indexer.searching.base_snapshot import BaseSnapshot
from indexer.searching.filters import Where, to_conditions
from indexer.searching.hits import HitMaker
from indexer.searching.queries import TEXT_FIELDS, explain_hits, found_in_field, parse
from indexer.searching.results import Info, Marks, Reason, Results
from indexer.searching.search import Search
from indexer.storage.folder import Location
from indexer.stores import open_snapshots
from morph_analyzer.checks import check_min_weight, check_text
from morph_analyzer.errors import InputError, InputTypeError
from morph_analyzer.search.ranking.tree import Everything
from morph_analyzer.search.snippets.marks import Sought
from morph_analyzer.search.snippets.matches import marked_ranges

FIRST_PAGE = 10


class Index:
    """One object serves all threads, which search at once, and each call sees the newest commit."""

    def __init__(self, folder: Location) -> None:
        """`folder` may also be the URL of an index in OpenSearch."""
        self._snapshots = open_snapshots(folder)

    def search(
        self,
        query: str,
        *,
        any_word: bool = False,
        limit: int | None = 10,
        offset: int = 0,
        where: Iterable[Where] = (),
        sort: str | None = None,
        count: Iterable[str] = (),
        explain: bool = False,
        min_weight: float = 0.0,
        related: bool = True,
    ) -> Results:
        """The best hits first, or by the column `sort` ("-date" reverses it; "title" goes by the titles' readings).

        With `any_word` the query is plain text, of which no word is required. `where` holds conditions such as
        "date>=2024-04" or ("type", "=", "pdf"); `count` names columns. With any of the three, an empty query lists all.
        Weak hits come last in any order, and matches less probable than `min_weight` are left out. `related=False`
        saves the time of finding a suggestion and related documents.
        """
        check_text(query)
        for name, value in (("limit", 0 if limit is None else limit), ("offset", offset)):
            if not isinstance(value, int) or value < 0:
                raise InputError(f"the {name} cannot be {value!r}; give a whole number, 0 or more")
        if not isinstance(sort, str | None):
            raise InputTypeError(f"sort cannot be {sort!r:.60}; give the name of one column, such as '-date'")
        conditions, counted = to_conditions(where), _column_names(count)
        with self._reading() as snapshot:
            search = Search(snapshot, conditions, any_word, check_min_weight(min_weight), explain)
            parsed = search.parse(query)
            lists_all = not query.strip() and (conditions or sort or counted)
            page = search.page(Everything(boost=0.0) if lists_all else parsed, sort, offset, limit)
            counts = {name: search.counts(name, page) for name in counted}
            hits = search.hits(parsed, page.hits)
            room = (FIRST_PAGE if limit is None else limit) - page.total if related and not offset else 0
            suggestion, others = search.related(query, parsed, page.scored, room) if room > 0 else (None, [])
            hint = None if any_word else snapshot.fields.hint(query, has_hits=page.total > 0)
            hidden = search.hidden(query)
            return Results(page.total, hits, counts, suggestion, others, hidden, hint, page.is_exact)

    def document(self, id: str) -> Document | None:
        with self._reading() as snapshot:
            number = snapshot.number_of(check_text(id))
            return None if number is None else snapshot.document(number)

    def marks(self, query: str, id: str, *, any_word: bool = False, field: str = "text") -> Marks:
        """The (start, end) ranges that the query matches in a document's whole "text" or "title"."""
        if field not in TEXT_FIELDS:
            raise InputError(f"there is no field {field!r}; choose title or text")
        with self._reading() as snapshot:
            parsed = parse(query, snapshot, any_word)
            if (number := snapshot.number_of(check_text(id))) is None:
                return ()
            if field == "title":
                return HitMaker(snapshot, parsed).hit(number, 0, False).title_marks
            sought = Sought(found_in_field(snapshot.collection, parsed, field))
            return marked_ranges(sought, number, snapshot.document(number).text)

    def explain(self, query: str, id: str, *, any_word: bool = False) -> tuple[Reason, ...]:
        """What each part of the query scores in a document, and by which words."""
        with self._reading() as snapshot:
            parsed = parse(query, snapshot, any_word)
            if (number := snapshot.number_of(check_text(id))) is None:
                return ()
            return explain_hits(snapshot, parsed, [number])[number]

    def complete(self, prefix: str, limit: int = 10) -> list[str]:
        """Returns the words, names and compounds that start so, commonest first. Kana also complete by reading."""
        if not isinstance(limit, int):
            raise InputTypeError(f"the limit cannot be {limit!r:.60}; give a whole number")
        with self._reading() as snapshot:
            words = snapshot.completions("text", prefix, limit)
            if len(words) < limit:
                words += snapshot.completions("title", prefix, limit)
        return list(dict.fromkeys(words))[:limit]

    def columns(self) -> dict[str, int]:
        """How many different values each kept column has."""
        with self._reading() as snapshot:
            return snapshot.columns.sizes()

    def info(self) -> Info:
        with self._reading() as snapshot:
            return snapshot.info()

    def close(self) -> None:
        """Lets go of the files. A later call opens them again."""
        self._snapshots.close()

    def __enter__(self) -> "Index":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @contextmanager
    def _reading(self) -> Iterator[BaseSnapshot]:
        with self._snapshot() as snapshot, snapshot.explaining_damage():
            yield snapshot

    def _snapshot(self) -> AbstractContextManager[BaseSnapshot]:
        return self._snapshots.reading()


def _column_names(count: Iterable[str]) -> list[str]:
    names = list(count) if isinstance(count, Iterable) and not isinstance(count, str) else [count]
    if not all(isinstance(name, str) for name in names):
        raise InputTypeError(f"count cannot be {count!r:.60}; give a list of column names")
    return list(map(str, names))
