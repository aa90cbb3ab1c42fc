"""Snippets from stored offsets and blocks are those of the plain text, also after merges."""

import json

import pytest
from whoosh.index import open_dir

from corpora import read_sample
from indexer import Index, delete_documents, optimize_index, sentence_tables, update_index
from morph_analyzer.whoosh import LatticeParser, snippet
from morph_analyzer.whoosh.codec.records import Records

PROSE = "\n".join(document.text for document in read_sample()[:12])
FILLER = "犬が道を走る。" * 585  # One character short of a block, so that the next word lies across two.
TEXTS = {
    "short": "麒麟がいる。",
    "middling": PROSE + "麒麟を見た。" + PROSE * 3,
    "long": FILLER + "麒麟と㍿😀。" + FILLER * 12 + "最後は駱駝",
    "unbroken": "犬が道を走り、" * 7500 + "駱駝と麒麟が歩き、" + "犬が道を走り、" * 100,
    "empty": "",
}


def add(folder, name, ids):
    rows = ({"id": id_, "title": f"麒麟 {id_}", "text": TEXTS[id_]} for id_ in ids)
    source = folder.with_name(f"{name}.jsonl")
    source.write_text("\n".join(map(json.dumps, rows)))
    update_index(folder, source)


def assert_snippets_are_those_of_the_texts(folder, texts):
    schema = open_dir(folder).schema
    query = LatticeParser("text", schema).parse("麒麟 OR 駱駝")
    with Index(folder) as index:
        found = {hit.id: (hit.title, hit.snippet, hit.marks) for hit in index.search("麒麟 OR 駱駝").hits}
    assert found == {id_: (f"麒麟 {id_}", *snippet(text, query, schema, "text")) for id_, text in texts.items()}


def test_snippets_survive_deletions_merges_and_other_writers(tmp_path):
    folder = tmp_path / "index"
    add(folder, "first", ["short", "empty"])
    add(folder, "second", ["unbroken", "middling", "long"])
    with open_dir(folder).writer() as writer:
        writer.add_document(id="stock", title="麒麟 stock", text=PROSE + "麒麟だ。")
        writer.merge = False
    texts = TEXTS | {"stock": PROSE + "麒麟だ。"}
    assert_snippets_are_those_of_the_texts(folder, texts)
    delete_documents(folder, ["unbroken"])
    del texts["unbroken"]
    optimize_index(folder)
    assert_snippets_are_those_of_the_texts(folder, texts)


@pytest.mark.parametrize("merges", [False, True])
def test_a_hit_unpacks_little_of_a_long_text(tmp_path, monkeypatch, merges):
    folder = tmp_path / "index"
    add(folder, "first", ["long"])
    if merges:
        add(folder, "second", ["empty"])
        optimize_index(folder)
    sizes, unpack = [], Records.__getitem__
    monkeypatch.setattr(Records, "__getitem__", lambda *given: sizes.append(len(found := unpack(*given))) or found)
    with Index(folder) as index:
        (hit,) = index.search("駱駝", related=False).hits
    assert hit.snippet == "…最後は駱駝" and 0 < sum(sizes) < 2 * 3 * sentence_tables.BLOCK_CHARACTERS
