"""The index that the application serves: the user's, or else a temporary one of the built-in sample."""

import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable
from contextlib import AbstractContextManager, ExitStack, nullcontext
from pathlib import Path
from typing import NamedTuple

from flask import current_app, g, has_request_context

from corpora import SAMPLE_PATH
from indexer import Document, Index, update_index
from indexer.searching.base_snapshot import BaseSnapshot
from indexer.searching.cell_matches import matched_cells
from indexer.searching.queries import QUESTION_TITLE_BOOST, TEXT_FIELDS, field_boosts, found_in_field, parse
from indexer.storage.folder import Location
from morph_analyzer import Analyzer, InputError
from morph_analyzer.errors import DamagedIndex
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.ranking.tree import AnyOf, Node
from morph_analyzer.search.snippets.marks import Sought
from morph_analyzer.search.snippets.matches import Match, matches_in_documents


class Passage(NamedTuple):
    text: str
    matches: list[Match]


class ServedIndex(Index):
    def __init__(self, folder: Location | None) -> None:
        self.is_sample = folder is None
        super().__init__(self._index_sample() if folder is None else folder)

    def analyzer(self) -> Analyzer:
        """Returns an analyzer with the model and the user dictionary that the index was built with."""
        engine = self.language().engine
        return Analyzer(engine.model.name, engine.user_words)

    def language(self) -> Language:
        with self._reading() as snapshot:
            return snapshot.schema["text"].language

    def parse(self, query: str) -> Node:
        with self._reading() as snapshot:
            return parse(query, snapshot, any_word=False)

    def default_fields(self) -> dict[str, float]:
        with self._reading() as snapshot:
            return field_boosts(snapshot, QUESTION_TITLE_BOOST)

    def matches(
        self, queries: Iterable[str], document: Document, any_word: bool
    ) -> tuple[Passage, Passage, dict[str, Passage]]:
        """Returns all that explanations count in the title, the text and each column. `marks` leaves out accidents."""
        with self._reading() as snapshot:
            number = snapshot.number_of(document.id)
            assert number is not None
            query = AnyOf(tuple(parse(each, snapshot, any_word) for each in queries))
            in_title, in_text = (found_in_field(snapshot.collection, query, field) for field in TEXT_FIELDS)
            title, text = (
                Passage(text, matches_in_documents(Sought(found), {number: text})[number])
                for text, found in ((document.title, in_title), (document.text, in_text))
            )
            cells = matched_cells(in_text, snapshot.text.source, number, snapshot.card(number), document.title)
            return title, text, {cell.column: Passage(cell.text, cell.matches) for cell in cells if not cell.is_title}

    def fault(self, where: Iterable[str] = (), sort: str | None = None) -> InputError | None:
        """Returns why these conditions or this order cannot be used, if they cannot."""
        try:
            self.search("", where=where, sort=sort, limit=0, related=False)
        except DamagedIndex:
            raise
        except InputError as error:
            return error
        return None

    def end_request(self, error: BaseException | None) -> None:
        g.pop("snapshot", None)
        g.pop("held", ExitStack()).close()

    def _snapshot(self) -> AbstractContextManager[BaseSnapshot]:
        """A request keeps its first snapshot, so all of a page is of one commit, and the folder is listed once."""
        if not has_request_context():
            return super()._snapshot()
        if "snapshot" not in g:
            g.held = ExitStack()
            try:
                g.snapshot = g.held.enter_context(super()._snapshot())
            except InputError as error:  # The index has gone, which is no fault of the request.
                raise DamagedIndex(str(error)) from error
        return nullcontext(g.snapshot)

    def _index_sample(self) -> Path:
        folder = Path(tempfile.mkdtemp(prefix="whoosh-lattice-"))
        weakref.finalize(self, _remove, folder, os.getpid())
        update_index(folder, SAMPLE_PATH)
        return folder


def current_index() -> ServedIndex:
    return current_app.extensions["index"]


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)
