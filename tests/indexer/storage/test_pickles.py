"""An index is data: a pickle that names anything foreign is refused, wherever Whoosh keeps one."""

import pickle

import pytest
from collections_on_disk import save
from whoosh import fields
from whoosh.codec import whoosh3
from whoosh.filedb import compound, filetables
from whoosh.index import open_dir

from indexer import Index, check_index, optimize_index, update_index
from morph_analyzer.errors import InputError

LOADED = []


def note_loading(value):
    LOADED.append(value)
    return value


class Foreign:
    """Unpickles as the value that it wraps, by way of a function that belongs in no index."""

    def __init__(self, value=None):
        self.value = value

    def __reduce__(self):
        return note_loading, (self.value,)


def in_schema(writer, patch):
    writer.schema["id"].note = Foreign()


def in_list_of_segments(writer, patch):
    writer.newsegment.note = Foreign()


def in_directory(writer, patch):
    write = compound.CompoundStorage.write_dir
    patch.setattr(compound.CompoundStorage, "write_dir", lambda file, at, names, _: write(file, at, Foreign(names)))


def in_table_of_terms(writer, patch):
    write = filetables.HashWriter._write_extras
    patch.setattr(filetables.HashWriter, "_write_extras", lambda self: (self.extras.update(a=Foreign()), write(self)))


def in_postings(length):
    def plant(writer, patch):
        def dumps(value, protocol):
            return pickle.dumps(Foreign(value) if len(value) == length else value, protocol)

        patch.setattr(whoosh3, "dumps", dumps)

    return plant


def in_stored_fields(writer, patch):
    writer.add_document(id="3", text="京都", path=Foreign("a"))


@pytest.mark.parametrize(
    "plant",
    [in_schema, in_list_of_segments, in_directory, in_table_of_terms, in_postings(3), in_postings(6), in_stored_fields],
)
def test_a_foreign_class_is_never_loaded(docs, folder, plant):
    update_index(folder, save(docs / "a.txt", "京都"))
    with pytest.MonkeyPatch.context() as patch, open_dir(folder).writer() as writer:
        plant(writer, patch)
        writer.add_document(id="2", text="京都の寺")
    LOADED.clear()
    for operation in lambda: Index(folder).search("京都"), lambda: optimize_index(folder):
        with pytest.raises(InputError, match=r"note_loading.*does not belong"):
            operation()
    assert not LOADED
    with open_dir(folder).reader() as reader:  # Whoosh itself does load it.
        list(reader.iter_postings()), list(reader.all_stored_fields())
    assert LOADED


def test_plain_fields_that_a_program_added_are_kept(docs, folder):
    update_index(folder, save(docs / "a.txt", "京都"))
    with open_dir(folder).writer(compound=False) as writer:
        writer.add_field("price", fields.NUMERIC(stored=True, sortable=True))
        writer.add_field("day", fields.DATETIME())
        writer.add_field("tags", fields.KEYWORD(lowercase=True, commas=True))
        writer.add_document(id="2", text="京都の寺", price=5, tags="A, b")
    assert Index(folder).search("京都").total == 2
    optimize_index(folder)
    with open_dir(folder).searcher() as searcher:
        assert searcher.document(tags="a")["price"] == 5 and check_index(folder) == []
