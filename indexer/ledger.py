"""An in-memory table of the indexed documents: each one's source file, content hash and place in the store."""

from collections import defaultdict

from indexer.base_writer import BaseWriter, Entry
from indexer.storage.file_table import KnownFile


class Ledger:
    """The live documents at the time the writer was opened. A merge renumbers them, so it is invalid after one."""

    def __init__(self, writer: BaseWriter) -> None:
        self.files = writer.known_files()
        self.entries: dict[str, Entry] = {}
        self.ids_by_path: dict[str, set[str]] = defaultdict(set)
        # The names of the kept columns of each file's first document that has any.
        self.columns_by_path: dict[str, tuple[str, ...]] = {}
        for id_, entry, columns in writer.entries():
            self.entries[id_] = entry
            self.ids_by_path[entry.path].add(id_)
            if columns and entry.path not in self.columns_by_path:
                self.columns_by_path[entry.path] = tuple(columns)
        for path in filter(None, self.ids_by_path):
            self.files.setdefault(path, KnownFile())

    def take(self, id_: str) -> Entry:
        entry = self.entries.pop(id_)
        self.ids_by_path[entry.path].discard(id_)
        return entry

    def take_file(self, path: str) -> list[Entry]:
        return [self.take(id_) for id_ in list(self.ids_by_path[path])]
