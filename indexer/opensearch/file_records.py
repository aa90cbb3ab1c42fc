"""The table of source files, as one record for each file in the index itself."""

import json
from collections.abc import Iterator
from dataclasses import astuple

from indexer.document import digest
from indexer.opensearch.client import Action, Server
from indexer.opensearch.layout import FILES, State
from indexer.storage.file_table import KnownFile


def read_files(server: Server, state: State) -> dict[str, KnownFile]:
    hits = server.sorted_hits(state.concrete, {"query": FILES, "sort": ["digest"]})
    rows = (json.loads(hit["_source"]["file"]) for hit in hits)
    return {path: KnownFile(*row) for path, *row in rows}


def packed(files: dict[str, KnownFile]) -> dict[str, str]:
    return {path: json.dumps([path, *astuple(known)], ensure_ascii=False) for path, known in files.items()}


def changes(old: dict[str, str], new: dict[str, str]) -> Iterator[Action]:
    """Takes two packed tables, and yields what turns the first into the second."""
    for path in old.keys() | new.keys():
        if old.get(path) != new.get(path):
            key = digest(path)
            source = {"kind": "file", "digest": key, "file": new[path]} if path in new else None
            yield Action("index" if source else "delete", {"_id": f"file-{key}"}, source, f"the record of {path}")
