"""Reading one file as the indexer does, without an index."""

from collections_on_disk import save

from indexer import ReadOptions
from indexer.sources.finding import survey
from indexer.sources.reading import open_source


def read_records(path, content=None, errors=None, **options):
    """A record that is left out fails the test, unless there is a list of `errors` to put it in."""
    if content is not None:
        save(path, content)
    reading = ReadOptions(**options)
    (file,) = survey([str(path)], reading).files
    left_out = [] if errors is None else errors
    with open_source(file, reading, left_out.append) as source:
        records = list(source.records)
    assert errors is not None or not left_out
    return records


def read_page(path, content=None, **options):
    (record,) = read_records(path, content, **options)
    return record.title, record.text
