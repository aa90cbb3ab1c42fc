import pytest
from whoosh import fields
from whoosh.analysis import StemFilter, StopFilter
from whoosh.filedb.filestore import RamStorage
from whoosh.qparser import QueryParser

from morph_analyzer.whoosh import LatticeAnalyzer, SentenceFragmenter


@pytest.mark.parametrize(
    ("query", "marked"),
    [("雨", ["雨"]), ("temple", ["Temples"]), ('"成田空港"', ["成田空港"]), ("成田の雨", ["成田", "雨"]), ("の", None)],
)
def test_stop_and_stem_filters_follow_the_analyzer(query, marked):
    analyzer = LatticeAnalyzer() | StopFilter(["の", "で"], minsize=1, renumber=False) | StemFilter()
    index = RamStorage().create_index(fields.Schema(body=fields.TEXT(analyzer=analyzer, stored=True)))
    with index.writer() as writer:
        writer.add_document(body="成田空港で雨のTemplesの本を読む。")
    with index.searcher() as searcher:
        results = searcher.search(QueryParser("body", index.schema).parse(query))
        results.fragmenter = SentenceFragmenter()
        found = [[part.partition(">")[2] for part in hit.highlights("body").split("</b>")[:-1]] for hit in results]
    assert found == ([marked] if marked else [])
