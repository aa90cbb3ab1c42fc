"""Chooses the store that a location names: a folder, or an index in OpenSearch."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING

from whoosh.fields import Schema

from indexer.checks import check_folder
from indexer.opensearch.address import Address, is_url
from indexer.storage import folder

# Each side of each store is imported when it is first used, so that searching a folder starts quickly.
if TYPE_CHECKING:
    from indexer.base_writer import BaseWriter
    from indexer.opensearch.snapshot import ServerSnapshots
    from indexer.searching.snapshots import Snapshots


def check_location(location: folder.Location) -> Path | Address:
    return Address.parse(location) if isinstance(location, str) and is_url(location) else check_folder(location)


def open_snapshots(location: folder.Location) -> "Snapshots | ServerSnapshots":
    if isinstance(place := check_location(location), Address):
        from indexer.opensearch.snapshot import ServerSnapshots

        return ServerSnapshots(place)
    from indexer.searching.snapshots import Snapshots

    return Snapshots(place.absolute())


def writing(
    place: Path | Address, new_schema: Callable[[], Schema] | None = None
) -> "AbstractContextManager[BaseWriter]":
    """With `new_schema`, it creates the index if there is none."""
    if isinstance(place, Address):
        from indexer.opensearch import writer as server_writer

        return server_writer.writing(place, new_schema)
    from indexer.storage import writer

    return writer.writing(place, new_schema)


def is_vacant(place: Path | Address) -> bool:
    if isinstance(place, Address):
        from indexer.opensearch import layout

        return layout.is_vacant(place)
    return folder.is_vacant(place)
