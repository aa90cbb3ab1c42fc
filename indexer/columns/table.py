"""All the columns of one segment: read from its sections, or else built in memory from its documents."""

import json
import threading
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from whoosh.fields import Schema
from whoosh.reading import SegmentReader

from indexer.cells import Layout, column_key
from indexer.columns import sections
from indexer.columns.column import Column, ColumnBuilder, column_of_values
from indexer.columns.keys import fold
from indexer.schema import FILE_COLUMNS, Card, read_card, read_cards
from morph_analyzer.text.scripts import kanji_in
from morph_analyzer.whoosh.codec.reader import segment_file_of
from morph_analyzer.whoosh.codec.segment_file import SegmentFileWriter
from morph_analyzer.whoosh.writing.merger import Merger

# Titles that agree in so many characters are taken as equal. Reading all of a huge one would be wasted.
_READ_CHARACTERS = 200


class Name(NamedTuple):
    """A row may have a column called date or title too, so each name says whose it is."""

    owner: str  # "row", "file", "reading" or "layout"
    folded: str


TITLE = Name("reading", "title")
LAYOUT = Name("layout", "layout")


class Table:
    """It lasts as long as its segment, whatever is deleted. Each column is opened when it is first needed."""

    def __init__(self, reader: SegmentReader) -> None:
        self.size: int = reader.doc_count_all()
        self._reader, self._file = reader, segment_file_of(reader)
        self._names: dict[Name, str] | None = None
        self._columns: dict[Name, Column] = {}
        # Only so that two threads do not both read every document of a segment that has no stored columns.
        self._building = threading.Lock()

    @property
    def names(self) -> dict[Name, str]:
        """Each column's name as it was first written."""
        with self._building:
            if self._names is None:
                if self._file is not None and sections.NAMES in self._file:
                    self._names = {Name(*name): written for *name, written in sections.read_names(self._file)}
                else:
                    cards = (card for _, card in read_cards(self._reader))
                    self._names, self._columns = _from_cards(cards, self.size)
            return self._names

    def names_in(self, document: int) -> list[str]:
        """Returns the folded names of a row's own columns, in its order."""
        return [fold(name) for name in read_card(self._reader, document).columns]

    def column(self, name: Name) -> Column | None:
        if name in self.names and name not in self._columns:
            if self._file is not None and sections.NAMES in self._file:
                self._columns[name] = sections.read_column(self._file, list(self.names).index(name), self.size)
            else:
                titles = (self._reader.stored_fields(number).get("title", "") for number in range(self.size))
                self._columns[name] = _readings(self._reader.schema, titles)
        return self._columns.get(name)

    def role_column(self, key: str) -> Column:
        """Returns the ids, titles or texts of the rows that call them so. Few filter by these, so none is stored."""
        name = Name("role", key)
        with self._building:
            if name not in self._columns:
                values = (self._role_value(key, number, card) for number, card in read_cards(self._reader))
                self._columns[name] = column_of_values(values)
        return self._columns[name]

    def _role_value(self, key: str, number: int, card: Card) -> str:
        layout = Layout.unpacked(card.layout) if card.layout else Layout()
        if key == column_key(layout.id):
            return card.own_id
        if key == column_key(layout.title) and layout.title not in card.columns:
            return str(self._reader.stored_fields(number).get("title", ""))
        return self._reader.stored_fields(number).get("text", "") if key in map(column_key, layout.texts) else ""


class StoredColumns:
    """Writes the columns of each new or merged segment."""

    def build(self, out: SegmentFileWriter, schema: Schema, documents: Sequence[Any]) -> None:
        cards = (Card(*json.loads(document["card"])) for document in documents)
        names, columns = _from_cards(cards, len(documents))
        columns[TITLE] = _readings(schema, (document["title"] for document in documents))
        sections.write(out, names, columns.__getitem__)

    def merge(self, out: SegmentFileWriter, merger: Merger) -> None:
        tables = [Table(reader) for reader in merger.readers]
        names: dict[Name, str] = {}
        for table in tables:
            names |= {name: written for name, written in table.names.items() if name not in names}
        sections.write(out, names, partial(_merged, tables, merger.live))


def _from_cards(cards: Iterable[Card], size: int) -> tuple[dict[Name, str], dict[Name, Column]]:
    """Returns the names of all the columns, and the columns other than the title's."""
    of_file = [Name("file", name) for name in FILE_COLUMNS]
    names = {name: name.folded for name in (TITLE, *of_file)}
    builders: dict[Name, ColumnBuilder] = defaultdict(ColumnBuilder, {name: ColumnBuilder() for name in of_file})

    @cache
    def builder_of(written: str) -> ColumnBuilder:
        name = Name("row", fold(written))  # One file's Category is another's category.
        names.setdefault(name, written)
        return builders[name]

    for number, card in enumerate(cards):
        for name, text in zip(of_file, (card.path, card.type, card.date), strict=True):
            if text:
                builders[name].add(number, text)
        if card.layout:
            names.setdefault(LAYOUT, LAYOUT.folded)
            builders[LAYOUT].add(number, card.layout)
        for written, value in card.columns.items():
            builder_of(written).add(number, value)
    return names, {name: builder.built(size) for name, builder in builders.items()}


def title_reading(schema: Schema, title: str) -> str:
    """Returns the text by which a title is sorted."""
    title = title[:_READ_CHARACTERS].strip()
    pieces, end = list[str](), 0
    for word in schema["title"].language.engine.tokenize(title, "short") if kanji_in(title) else ():
        if word.reading and kanji_in(word.surface):
            pieces += title[end : word.start], word.reading
            end = word.end
    return "".join(pieces) + title[end:]


def _readings(schema: Schema, titles: Iterable[str]) -> Column:
    return column_of_values(title_reading(schema, title) for title in titles)


def _merged(tables: Sequence[Table], live: Sequence[np.ndarray], name: Name) -> Column:
    builder, base = ColumnBuilder(), 0
    for table, kept in zip(tables, live, strict=True):
        if column := table.column(name):
            new_numbers = np.full(table.size, -1)
            new_numbers[kept] = base + np.arange(len(kept))
            builder.add_column(column.only(new_numbers >= 0), new_numbers)
        base += len(kept)
    return builder.built(base)
