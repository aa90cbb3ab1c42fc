from indexer import Index, optimize_index
from search_demo import terminal
from search_demo.commands import _index_options as flags


def optimize(folder: flags.IndexFolder) -> None:
    """Merge an index's segments, and free the space of deleted documents."""
    before = _size(folder)
    with terminal.progress("Merging"):
        optimize_index(folder)
    terminal.result(f"from {before} to {_size(folder)}")


def _size(folder: flags.IndexFolder) -> str:
    with Index(folder) as index:
        facts = index.info()
    return f"{facts.bytes / 1e6:,.1f} MB in {flags.counted(facts.segments, 'segment')}"
