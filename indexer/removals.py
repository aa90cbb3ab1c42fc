"""Tells the user when a run removes most of the documents of a file or of a source."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from indexer.ledger import Ledger


class Removals:
    """Counts removed documents against those that the ledger holds when this is made."""

    def __init__(self, ledger: Ledger) -> None:
        self._before = {path: len(ids) for path, ids in ledger.ids_by_path.items()}
        self._paths_by_source: dict[str, list[str]] = defaultdict(list)
        for path, known in ledger.files.items():
            for source in known.sources:
                self._paths_by_source[source].append(path)
        self.by_path: Counter[str] = Counter()

    def warnings(self) -> Iterator[str]:
        """Yields a line for each source, and then for each file, that has lost more than half of its documents."""
        sources = {source: paths for source, paths in self._paths_by_source.items() if len(paths) > 1}
        for name, paths in (sources | {path: [path] for path in self.by_path}).items():
            removed = sum(self.by_path[path] for path in paths)
            before = sum(self._before.get(path, 0) for path in paths)
            if removed > max(before / 2, 1):
                cure = "if that was not meant, restore them there and index again"
                yield f"{name}: removed {removed:,} of its {before:,} documents, which it no longer holds; {cure}"
