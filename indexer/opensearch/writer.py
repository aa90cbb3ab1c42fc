"""Changing an index on the server.

A document's place there follows from its id, so sending it twice does no harm. A file is noted as indexed only after
its documents have been accepted. Together these make it safe to stop at any moment and run again.

There is no lock. A commit discards the draft of any `rebuild` that is under way, and a `rebuild` deletes the index that
it replaces. So of two such runs, one always fails, and none reports a change that is then lost.
"""

import datetime
import secrets
import sys
import time
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import cached_property, partial
from typing import NamedTuple

from whoosh.fields import Schema

from indexer.base_writer import BaseWriter, Builder, Entry, Stored
from indexer.opensearch import file_records, layout
from indexer.opensearch.address import Address
from indexer.opensearch.client import Action, Json, Server, ServerError
from indexer.opensearch.documents import key_of, stored_card, to_source
from indexer.opensearch.layout import DOCUMENTS, State
from indexer.storage.file_table import KnownFile
from morph_analyzer.errors import DamagedIndex, InputError
from morph_analyzer.whoosh.writing.documents import Fields

# A document's order is a time in microseconds, which a double still holds exactly. No batch has this many documents.
_ORDERS_A_BATCH = 100_000
_READ_AT_ONCE = 100
_MERGE_SECONDS = 24 * 3600
_GONE = ("index_not_found_exception", "aliases_not_found_exception")


class _Version(NamedTuple):
    """Where an entry's document lies. With the entry's sequence number, it names one version of that document."""

    doomed: list[Action]
    id: str
    primary_term: int

    def delete_document(self, number: int, /) -> None:
        target = {"_id": key_of(self.id), "if_seq_no": number, "if_primary_term": self.primary_term}
        self.doomed.append(Action("delete", target, None, f"to delete {self.id!r}"))


class ServerWriter(BaseWriter):
    def __init__(self, server: Server, state: State) -> None:
        self._server, self._state = server, state
        self._replaced: State | None = None
        self._doomed: list[Action] = []
        self._files: dict[str, str] = {}
        # The files that the server has as fully indexed. The planner clears the stamp of each as it starts to read it.
        self._stamped: dict[str, KnownFile] = {}
        self._next_order = 0
        # What an interrupted run has sent must be seen.
        self._refresh()

    @cached_property
    def schema(self) -> Schema:
        return layout.read_schema(self._server, self._state)

    @property
    def dates(self) -> dict[str, str]:
        return {}  # A document keeps the date with which it was sent.

    def known_files(self) -> dict[str, KnownFile]:
        files = file_records.read_files(self._server, self._state)
        self._files = file_records.packed(files)
        self._stamped = {path: known for path, known in files.items() if known.stamp}
        return files

    def entries(self) -> Iterator[tuple[str, Entry, Collection[str]]]:
        wanted = {"_source": False, "docvalue_fields": ["id", "path", "digest", "names"], "seq_no_primary_term": True}
        for hit in self._documents(self._state, wanted):
            (id_,), (path,), (content,) = (hit["fields"][name] for name in ("id", "path", "digest"))
            home = _Version(self._doomed, id_, hit["_primary_term"])
            yield id_, Entry(sys.intern(path), content, home, hit["_seq_no"]), hit["fields"].get("names", ())

    def next_builder(self) -> Builder:
        if self._state.versions != layout.VERSIONS:
            raise InputError(f"{self._server.address} has an older format; run `whoosh-lattice rebuild` first")
        self._unstamp()
        first = max(time.time_ns() // 1000, self._next_order)
        self._next_order = first + _ORDERS_A_BATCH
        return partial(_send, self._server.address, self._state.alias, first)

    def adopt(self, built: object) -> None:
        self.has_new_documents = True

    def commit(self, files: dict[str, KnownFile] | None = None) -> None:
        server, state = self._server, self._state
        server.bulk(state.alias, self._doomed)
        self._doomed.clear()
        if files is not None:
            table = file_records.packed(files)
            server.bulk(state.alias, file_records.changes(self._files, table))
            self._files = table
        self._refresh()
        # Before the mapping is changed, which then fails if a draft has been quicker.
        self._discard_drafts(state)
        now = datetime.datetime.now().isoformat(timespec="seconds")
        self._state = state._replace(generation=secrets.token_hex(8), committed=now)
        server.request("PUT", state.concrete, "_mapping", body=self._state.as_meta())
        self.has_new_documents = False
        if self._replaced:
            self._swap(self._replaced)

    def start_over(self, schema: Schema) -> Iterator[Stored]:
        server, old = self._server, self._state
        self._discard_drafts(old)
        self._state, self._replaced, self.schema = layout.create(server, old.name, schema, old.concrete), old, schema
        # Only now is the old index read, since any later commit to it will find the draft.
        files = file_records.packed(file_records.read_files(server, old))
        server.bulk(self._state.alias, file_records.changes({}, files))
        hits = self._documents(old, {"_source": ["card", "title", "text"], "size": _READ_AT_ONCE})
        return ((stored_card(hit["_source"]), hit["_source"]["title"], hit["_source"]["text"]) for hit in hits)

    def count(self) -> int:
        return self._server.count(self._state.concrete, DOCUMENTS)

    def require_sound(self) -> None:
        if self._server.request("GET", "_cluster", "health", self._state.concrete)["status"] == "red":
            cure = "start the nodes that hold them, or restore the index from a snapshot"
            raise DamagedIndex(f"some shards of {self._server.address} are missing; {cure}")

    def merge(self, is_full: bool = False) -> None:
        """The server makes its routine merges by itself."""
        if is_full:
            # Only after a flush may a merge drop the copies of requests that the server keeps for its replicas.
            self._server.request("POST", self._state.concrete, "_flush")
            self._server.request(
                "POST", self._state.concrete, "_forcemerge", max_num_segments=1, request_timeout=_MERGE_SECONDS
            )
            self._refresh()

    def abandon(self) -> None:
        """Deletes the new index of a `rebuild` that has failed."""
        with suppress(InputError):
            if self._replaced and (current := layout.require_state(self._server)).concrete != self._state.concrete:
                layout.discard(self._server, [self._state.concrete], current)

    def _discard_drafts(self, state: State) -> None:
        while doomed := layout.drafts(self._server, state.concrete):
            try:
                layout.discard(self._server, doomed, state)
            except ServerError:
                if layout.drafts(self._server, state.concrete) == doomed:  # Otherwise another run has been quicker.
                    raise

    def _unstamp(self) -> None:
        """Notes that a file's documents are about to change. If the run dies, the next must read that file again."""
        reread = file_records.packed(
            {path: self._stamped.pop(path) for path, known in list(self._stamped.items()) if not known.stamp}
        )
        self._server.bulk(self._state.alias, file_records.changes({}, reread))
        self._files |= reread

    def _swap(self, old: State) -> None:
        """Lets the name, and any alias that a user has added, stand for the new index; and deletes the old one."""
        server = self._server
        aliases = server.request("GET", old.concrete, "_alias")[old.concrete]["aliases"]
        # The URL may name the index itself, as after restoring a copy.
        kept: Json = {server.address.name: {}} | {name: own for name, own in aliases.items() if name != old.alias}
        _publish(server, self._state, old.concrete, kept, {"remove_index": {"index": old.concrete}})
        self._replaced = None

    def _documents(self, state: State, wanted: Json) -> Iterator[Json]:
        return self._server.sorted_hits(state.concrete, {"query": DOCUMENTS, "sort": ["order", "id"], **wanted})

    def _refresh(self) -> None:
        self._server.request("POST", self._state.concrete, "_refresh")


@contextmanager
def writing(address: Address, new_schema: Callable[[], Schema] | None = None) -> Iterator[ServerWriter]:
    """With `new_schema`, it creates the index if there is none."""
    with closing(Server(address)) as server:
        if new_schema and layout.read_state(server) is None:
            _create(server, new_schema())
        writer = ServerWriter(server, layout.require_state(server))
        try:
            yield writer
        except ServerError as error:
            if error.kind not in _GONE:
                raise
            raise InputError(f"{address} was changed by another run meanwhile; run this again") from None
        finally:
            writer.abandon()


def _create(server: Server, schema: Schema) -> None:
    name = server.address.name
    try:
        # An alias has only one index to write to, so of two runs that start at once, one fails here.
        _publish(server, layout.create(server, name, schema, name), name, {name: {"is_write_index": True}})
    except ServerError:
        if layout.read_state(server) is None:
            raise
    with suppress(ServerError):  # Another run may be discarding them too.
        current = layout.require_state(server)
        layout.discard(server, layout.drafts(server, name), current)


def _publish(server: Server, draft: State, replaced: str, aliases: dict[str, Json], *also: Json) -> None:
    """Gives a draft its aliases, in one step with any other actions."""
    added = ({"add": {"index": draft.concrete, "alias": name, **own}} for name, own in aliases.items())
    unmarked = {"remove": {"index": draft.concrete, "alias": layout.draft_alias(replaced)}}
    try:
        layout.change_aliases(server, *added, unmarked, *also)
    except ServerError:
        # If only the answer was lost, the request has been sent again, and that has failed.
        if (state := layout.read_state(server)) is None or state.concrete != draft.concrete:
            raise


def _send(
    address: Address,
    alias: str,
    first_order: int,
    schema: Schema,
    documents: Sequence[Fields],
    on_document: Callable[[int], None],
) -> int:
    """Analyses a batch and sends it. A worker takes the credentials from its own environment."""

    def actions() -> Iterator[Action]:
        for number, fields in enumerate(documents):
            source = to_source(schema, fields, first_order + number)
            yield Action("index", {"_id": key_of(fields["id"])}, source, f"the document {fields['id']!r:.200}")
            on_document(number)

    with closing(Server(address, is_known=True)) as server:
        server.bulk(alias, actions())
    return len(documents)
