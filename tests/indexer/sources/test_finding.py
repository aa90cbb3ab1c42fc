import os
import unicodedata
from pathlib import Path

import pytest
from collections_on_disk import save

from indexer import ReadOptions
from indexer.sources.finding import survey

NAMES = [
    *("a.txt", "B.TXT", "c.md.gz", "議事録/会議.txt", "議事録/2023/old.csv", "下書き/d.txt", "[済] e.txt"),
    *("photo.JPG", ".git/f.txt", ".hidden.txt", "~$open.docx"),
]


def found(docs, *sources, **options):
    result = survey([str(docs / source) for source in sources], ReadOptions(**options))
    return {Path(file.path).relative_to(docs).as_posix() for file in result.files}


@pytest.fixture(autouse=True)
def tree(docs):
    for name in NAMES:
        save(docs / name, "文")


def test_a_folder_gives_every_readable_type_and_counts_the_others(docs):
    save(docs / "index" / "whoosh-lattice.json", "{}")
    os.mkfifo(docs / "pipe.txt")
    assert found(docs, "") == set(NAMES[:7])
    assert survey([str(docs)], ReadOptions()).other_types == {".jpg": 1}


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("*.txt", {"a.txt", "B.TXT", "[済] e.txt"}),
        ("**/*.txt", {"a.txt", "B.TXT", "[済] e.txt", "議事録/会議.txt", "下書き/d.txt"}),
        ("*/20??", {"議事録/2023/old.csv"}),
        ("議事録/**", {"議事録/会議.txt", "議事録/2023/old.csv"}),
        ("[済] e.txt", {"[済] e.txt"}),
        (".h*", {".hidden.txt"}),
        (".git", {".git/f.txt"}),
    ],
)
def test_globs(docs, source, expected):
    assert found(docs, source) == expected


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"include": ["*.CSV", "*.md.gz"]}, {"議事録/2023/old.csv", "c.md.gz"}),
        ({"include": "議事録", "exclude": "2023/"}, {"議事録/会議.txt"}),
        ({"include": "議事録/*.txt"}, {"議事録/会議.txt"}),
        ({"include": "議事録/**/*.csv"}, {"議事録/2023/old.csv"}),
        ({"exclude": ["**/*.txt", "議事録/**"]}, {"c.md.gz"}),
    ],
)
def test_include_and_exclude(docs, options, expected):
    assert found(docs, "", **options) == expected


def test_a_pattern_matches_a_name_as_a_mac_spells_it(docs):
    save(docs / unicodedata.normalize("NFD", "バックアップ/x.txt"), "文")
    assert found(docs, "", exclude="バックアップ") == set(NAMES[:7])


def test_a_file_reached_twice_counts_once(docs):
    (docs / "link.txt").symlink_to(docs / "a.txt")
    (docs / "z.txt").hardlink_to(docs / "a.txt")
    (docs / "議事録" / "up").symlink_to(docs)
    (docs / "議事録" / "up again").symlink_to(docs)
    (docs / "dangling.txt").symlink_to(docs / "nothing")
    result = survey([str(docs), str(docs / "a.txt"), str(docs / "**" / "*.txt")], ReadOptions())
    assert len(result.files) == 7 and not result.problems


@pytest.mark.parametrize(
    ("source", "words"), [("gone", "No such file"), ("*.pdf", "no file matches"), ("mnt", "mount")]
)
def test_a_source_that_is_not_there_is_a_problem(docs, source, words):
    (docs / "mnt").mkdir()
    result = survey([str(docs / source)], ReadOptions())
    assert not result.present and words in result.problems[0]
