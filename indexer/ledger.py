"""An in-memory table of the indexed documents: each one's source file, content hash and place in a segment."""

import sys
from collections import defaultdict
from contextlib import closing
from typing import NamedTuple

from whoosh.codec.base import Segment

from indexer.schema import read_cards
from indexer.storage.file_table import KnownFile, read_file_table
from indexer.storage.segment_files import open_segment
from indexer.storage.writer import Writer


class Entry(NamedTuple):
    path: str
    digest: str
    segment: Segment
    number: int

    def delete(self) -> None:
        self.segment.delete_document(self.number)


class Ledger:
    """The live documents at the time the writer was opened. A merge renumbers them, so it is invalid after one."""

    def __init__(self, writer: Writer) -> None:
        self.files: dict[str, KnownFile] = read_file_table(writer.folder) or {}
        self.entries: dict[str, Entry] = {}
        self.ids_by_path: dict[str, set[str]] = defaultdict(set)
        # The names of the kept columns of each file's first document that has any.
        self.columns_by_path: dict[str, tuple[str, ...]] = {}
        for segment in writer.state.segments:
            with closing(open_segment(writer.folder, writer.state, segment)) as reader:
                for number, card in read_cards(reader):
                    if not segment.is_deleted(number):
                        self.entries[card.id] = Entry(sys.intern(card.path), card.digest, segment, number)
                        self.ids_by_path[card.path].add(card.id)
                        if card.columns and card.path not in self.columns_by_path:
                            self.columns_by_path[card.path] = tuple(card.columns)
        for path in filter(None, self.ids_by_path):
            self.files.setdefault(path, KnownFile())

    def take(self, id_: str) -> Entry:
        entry = self.entries.pop(id_)
        self.ids_by_path[entry.path].discard(id_)
        return entry

    def take_file(self, path: str) -> list[Entry]:
        return [self.take(id_) for id_ in list(self.ids_by_path[path])]
