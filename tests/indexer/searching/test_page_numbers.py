"""A hit in a file that has pages says on which one it is."""

import json
from contextlib import closing

import pytest
from command_line import run
from drawn_pdf import drawn, pdf_of_pages

from indexer import Index, rebuild_index, update_index

pytest.importorskip("pypdfium2")

PAGES = ["", "𠮷田さんは京都に住む。朝のうちに成田空", "港へ向かいます。大阪は雨です。", "", "京都から奈良へ行く。"]


def write(docs, pages):
    (docs / "旅程.pdf").write_bytes(pdf_of_pages(*(drawn(page, 50, 700) for page in pages)))


def pages_found(folder, *queries):
    with closing(Index(folder)) as index:
        return [index.search(query).hits[0].page for query in queries]


def test_the_page_is_that_of_the_best_passage(docs, folder):
    write(docs, PAGES)
    (docs / "a.txt").write_text("札幌")
    update_index(folder, [docs])
    expected = {"成田空港": 2, "大阪": 3, "奈良": 5, "京都 奈良": 5, "旅程": 2, "札幌": None}
    assert pages_found(folder, *expected) == list(expected.values())
    rebuild_index(folder, {})
    assert pages_found(folder, *expected) == list(expected.values())
    assert "page 3" in run("search", "大阪", "--index", folder).out
    assert '"page":3' in json.dumps(json.loads(run("search", "大阪", "--index", folder, "--json").out), separators=",:")


def test_a_new_blank_page_moves_the_hits(docs, folder):
    for blanks in range(2):
        write(docs, [""] * blanks + PAGES)
        update_index(folder, [docs])
        assert pages_found(folder, "奈良") == [5 + blanks]
