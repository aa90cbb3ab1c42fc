"""The index that the application serves: the user's, or else a temporary one of the built-in sample."""

import os
import shutil
import tempfile
import weakref
from contextlib import AbstractContextManager, ExitStack, nullcontext
from pathlib import Path

from flask import current_app, g, has_request_context

from corpora import SAMPLE_PATH
from indexer import Index, update_index
from indexer.searching.queries import QUESTION_TITLE_BOOST, field_boosts, parse
from indexer.searching.snapshot import Snapshot
from indexer.storage.folder import Location
from morph_analyzer import Analyzer, InputError
from morph_analyzer.errors import DamagedIndex
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.ranking.tree import Node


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
            return snapshot.commit.schema["text"].language

    def parse(self, query: str) -> Node:
        with self._reading() as snapshot:
            return parse(query, snapshot, any_word=False)

    def default_fields(self) -> dict[str, float]:
        with self._reading() as snapshot:
            return field_boosts(snapshot, QUESTION_TITLE_BOOST)

    def end_request(self, error: BaseException | None) -> None:
        g.pop("snapshot", None)
        g.pop("held", ExitStack()).close()

    def _snapshot(self) -> AbstractContextManager[Snapshot]:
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
