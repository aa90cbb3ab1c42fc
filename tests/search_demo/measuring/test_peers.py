import pickle
import sys

import pytest
from whoosh.fields import TEXT, Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.qparser import QueryParser

from search_demo.measuring import peers


def load(loaders, name):
    return peers.available(loaders, [name]).get(name) or pytest.skip(f"needs {name}")


@pytest.mark.parametrize(
    ("name", "terms"),
    [
        ("Bigrams", "選挙 挙管 管理 理委 委員 員会 会の pc 15 台"),
        ("1+2-grams", "選 選挙 挙 挙管 管 管理 理 理委 委 委員 員 員会 会 会の の pc 15 台"),
        ("MeCab", "選挙 管理 委員 会 の pc 15 台"),
        ("Sudachi", "選挙管理委員会 選挙 管理 委員 会 pc 15 台"),
    ],
)
def test_terms(name, terms):
    make_terms = pickle.loads(pickle.dumps(load(peers.TERM_MAKERS, name)))
    assert make_terms("選挙管理委員会のＰＣ、15台。") == terms.split()


@pytest.mark.parametrize("name", ["MeCab (UniDic)", "MeCab (IPADIC)", "Sudachi"])
def test_splitters_take_more_text_than_sudachi_would(name):
    assert load(peers.SPLITTERS, name)("猫が走る。" * 4000) == ["猫", "が", "走る", "。"] * 4000


def test_a_missing_peer_is_named_and_skipped(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "janome.tokenizer", None)
    assert peers.available(peers.SPLITTERS, ["Janome"]) == {}
    assert capsys.readouterr().err.startswith("skipped: Janome needs janome")


def test_a_peer_answers_phrases_in_whoosh():
    index = RamStorage().create_index(Schema(text=TEXT(analyzer=peers.whoosh_analyzer(peers.ngrams))))
    with index.writer() as writer:
        writer.add_document(text="京都と東京")
        writer.add_document(text="東京都庁")
    with index.searcher() as searcher:
        assert [hit.docnum for hit in searcher.search(QueryParser("text", index.schema).parse('"東京都"'))] == [1]
