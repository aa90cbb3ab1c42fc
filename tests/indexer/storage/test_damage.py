import random

import pytest
from collections_on_disk import sample_records, save, stored

from indexer import Index, check_index, optimize_index, rebuild_index, update_index
from morph_analyzer.errors import InputError


@pytest.fixture(autouse=True)
def two_segments(docs, folder):
    update_index(folder, save(docs / "a.jsonl", sample_records(3)))
    update_index(folder, save(docs / "b.txt", "京都の寺"))


def flip(path, position):
    content = bytearray(path.read_bytes())
    content[position] ^= 4
    path.write_bytes(content)


def largest(folder):
    return max(folder.glob("*.seg"), key=lambda path: path.stat().st_size)


@pytest.mark.parametrize("pattern", ["*.seg", "*.toc", "*.spare", "*.files"])
def test_check_finds_any_flipped_bit(folder, pattern):
    path = next(folder.glob(pattern))
    size = path.stat().st_size
    for position in (0, 5, size - 1, *random.Random(0).sample(range(size), 40)):
        flip(path, position)
        assert len(check_index(folder)) == 1, position
        flip(path, position)
    assert check_index(folder) == []


def test_a_file_is_checked_and_merged_whole_in_short_strides(folder, monkeypatch):
    for module in "codec.open_segment", "writing.merger":
        monkeypatch.setattr(f"morph_analyzer.whoosh.{module}.STRIDE_BYTES", 4096)
    before, path = stored(folder), largest(folder)
    for position in range(100, path.stat().st_size, 4096):
        flip(path, position)
        assert len(check_index(folder)) == 1, position
        flip(path, position)
    optimize_index(folder)
    assert stored(folder) == before and check_index(folder) == []


@pytest.mark.parametrize("harm", ["emptied", "cut", "removed", "empty newer one"])
def test_a_bad_table_of_contents_loses_nothing(docs, folder, harm):
    before, path = stored(folder), next(folder.glob("*.toc"))
    if harm == "removed":
        path.unlink()
    elif harm == "empty newer one":
        (folder / "_MAIN_99.toc").touch()
    else:
        path.write_bytes(path.read_bytes()[: 100 * (harm == "cut")])
    assert Index(folder).search("", sort="path").total == 4 and ".toc" in check_index(folder)[0]
    update_index(folder, docs)
    assert stored(folder) == before and check_index(folder) == []


def test_with_no_table_of_contents_the_segments_are_left_alone(docs, folder):
    for path in [*folder.glob("*.toc"), *folder.glob("*.spare")]:
        path.unlink()
    with pytest.raises(InputError, match="lost its table of contents"):
        update_index(folder, docs)
    assert len(list(folder.glob("*.seg"))) == 2


@pytest.mark.parametrize("harm", ["cut", "removed"])
def test_a_bad_segment_gives_a_message_and_is_repaired_from_the_sources(docs, folder, harm):
    before, path = stored(folder), largest(folder)
    path.write_bytes(path.read_bytes()[:1000]) if harm == "cut" else path.unlink()
    for operation in (lambda: Index(folder).search("京都"), lambda: update_index(folder, docs)):
        with pytest.raises(InputError, match=f"{path.name} is .*check --repair"):
            operation()
    assert "3 documents" in check_index(folder, repair=True)[0]
    assert update_index(folder, docs).added == 3
    assert stored(folder) == before and check_index(folder) == []


@pytest.mark.parametrize("operation", [optimize_index, rebuild_index])
def test_damage_is_never_copied_under_a_good_checksum(folder, operation):
    flip(largest(folder), 5000)
    with pytest.raises(InputError, match="damaged"):
        operation(folder)
    assert check_index(folder)


def test_a_damaged_table_of_files_costs_no_document(docs, folder):
    flip(next(folder.glob("*.files")), 30)
    (docs / "b.txt").unlink()
    summary = update_index(folder, docs)
    assert (summary.unchanged, summary.removed) == (3, 1) and check_index(folder) == []


def test_a_newer_format_is_refused(folder):
    (folder / "whoosh-lattice.json").write_text('{"format": 3}')
    with pytest.raises(InputError, match="newer whoosh-lattice"):
        Index(folder)
