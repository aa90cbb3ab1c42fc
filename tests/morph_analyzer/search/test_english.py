"""With `english=True`, an English word finds the katakana that was borrowed from it."""

import pickle

import pytest
from command_line import run
from whoosh.fields import Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.qparser import QueryParser

from morph_analyzer import InputError
from morph_analyzer.whoosh import AnyWords, LatticeField

TEXTS = ["ブラックコーヒーを飲む", "Blackという色を選ぶ", "ブロックを積む", "ブラキッシュレッドの靴", "ﾌﾞﾗｯｸの鞄"]


def searcher_of(**options):
    index = RamStorage().create_index(Schema(body=pickle.loads(pickle.dumps(LatticeField(stored=True, **options)))))
    with index.writer() as writer:
        for text in TEXTS:
            writer.add_document(body=text)
    return index.searcher()


def hits(searcher, typed):
    return searcher.search(QueryParser("body", searcher.schema).parse(typed))


def test_english_finds_loanwords_below_the_word_itself():
    with searcher_of(english=True) as searcher:
        first, *others = [hit.docnum for hit in hits(searcher, "BLACK")]
        assert (first, set(others)) == (1, {0, 4})
        assert [hit.docnum for hit in hits(searcher, "black coffee")] == [0]
        assert [hit.docnum for hit in hits(searcher, "blackコーヒー")] == [0]
        assert ">ブラキッシュ</b>レッド" in hits(searcher, "blackish")[0].highlights("body")
        assert {hit.docnum for hit in searcher.search(AnyWords("body", "red shoes"))} == {3}


def test_it_is_off_by_default():
    with searcher_of() as searcher:
        assert not hits(searcher, "blackish")


@pytest.mark.parametrize("options", [{"english": "yes"}, {"english": True, "model": "zh"}])
def test_what_cannot_work_is_refused(options):
    with pytest.raises(InputError, match=r"True or False|has none"):
        LatticeField(**options)


def test_the_flag_of_index_and_rebuild(tmp_path):
    (tmp_path / "a.txt").write_text(TEXTS[3], "utf-8")
    index = ("--index", tmp_path / "index")
    run("index", tmp_path / "a.txt", *index, "--jobs", 1, "--english")
    assert "ブラキッシュ" in run("search", "blackish", *index, "--json").out
    run("rebuild", *index, "--jobs", 1, "--no-english")
    assert "ブラキッシュ" not in run("search", "blackish", *index, "--json").out
