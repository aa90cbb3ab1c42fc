"""The Whoosh schema, and the conversion of documents to and from its fields. Stored indexes depend on all of it."""

import json
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from whoosh.fields import COLUMN, ID, STORED, Schema
from whoosh.reading import SegmentReader

from indexer.cells import Layout, indexed_text
from indexer.document import Document, Value
from morph_analyzer.whoosh import LatticeField
from morph_analyzer.whoosh.codec.reader import column_of

FILE_COLUMNS = ("path", "type", "date")


class Card(NamedTuple):
    """A document's metadata. It is stored in a column, so that filters can scan it without unpacking any text."""

    id: str
    digest: str
    path: str
    type: str
    date: str
    columns: dict[str, Value]
    page_starts: Sequence[int] = ()
    # A row's packed Layout. A file has none, nor has a row that the first release indexed.
    layout: str = ""

    @property
    def own_id(self) -> str:
        """The id as the row has it, without the path that sets it apart from another file's."""
        return self.id.rpartition("#")[2] if self.path and self.id.startswith(f"{self.path}#") else self.id

    def page_at(self, place: int) -> int | None:
        """Returns the number, from 1, of the page or slide that holds this place in the text, if the file has any."""
        return bisect_right(self.page_starts, place) or None

    def indexed_text(self, title: str, text: str) -> str:
        """Returns what the field `text` indexes. That has the title too, since questions rank best against both."""
        if self.layout:
            return indexed_text(Layout.unpacked(self.layout), self.own_id, title, text, self.columns)
        return f"{text}\n{title}"

    def all_columns(self, dates: Mapping[str, str]) -> dict[str, Value]:
        """Returns the row's columns and its file's. If the row has a `date`, say, the file's is named `file_date`."""
        own = {name.lower() for name in self.columns}
        of_file = zip(FILE_COLUMNS, (self.path, self.type, dates.get(self.path, self.date)), strict=True)
        named = {f"file_{name}" if name in own else name: value for name, value in of_file if value}
        return {**named, **self.columns}


def make_schema(field_options: Mapping[str, Any]) -> Schema:
    return schema_of(LatticeField(**{**field_options, "stored": True}))


def schema_of(field: LatticeField) -> Schema:
    return Schema(id=ID(stored=True, unique=True), title=field, text=field, path=STORED, card=COLUMN())


def to_fields(card: Card, title: str, text: str) -> dict[str, Any]:
    used = card if card.layout else card[:-1] if card.page_starts else card[:-2]
    packed = json.dumps(used, ensure_ascii=False, separators=(",", ":")).encode()
    return {
        "id": card.id,
        "title": title,
        "text": card.indexed_text(title, text),
        "_stored_text": text,
        "path": card.path,
        "card": packed,
    }


def read_cards(reader: SegmentReader) -> Iterator[tuple[int, Card]]:
    """Yields the number and card of every document in a segment, including the deleted ones."""
    column = column_of(reader, "card", reader.schema["card"].column_type)
    for number in range(reader.doc_count_all()):
        yield number, _card(reader, number, column)


def read_card(reader: SegmentReader, number: int) -> Card:
    return _card(reader, number, column_of(reader, "card", reader.schema["card"].column_type))


def read_document(reader: SegmentReader, number: int, dates: Mapping[str, str]) -> Document:
    card = read_card(reader, number)
    stored = reader.stored_fields(number)
    return Document(card.id, stored.get("title", ""), stored.get("text", ""), card.all_columns(dates))


def _card(reader: SegmentReader, number: int, column: Any) -> Card:
    if column is not None and (packed := column[number]):
        return Card(*json.loads(packed))
    # A program added it with Whoosh's own writer.
    return Card(reader.stored_fields(number).get("id", ""), "", "", "", "", {})
