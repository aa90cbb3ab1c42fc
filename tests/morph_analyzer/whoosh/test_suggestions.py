import pytest
from small_index import build
from whoosh.fields import TEXT, Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.highlight import UppercaseFormatter
from whoosh.qparser import MultifieldParser, QueryParser
from whoosh.searching import Searcher
from whoosh.spelling import ListCorrector

from indexer import Index, update_index
from morph_analyzer.errors import InputError
from morph_analyzer.whoosh import LatticeField, LatticeParser, suggest

TEXTS = [
    "脚注を挿入して、ページ番号と一緒に印刷する。",
    "ピボットテーブルでデータを集計する。",
    "ヤマザキさんはPythonでコンピューターを動かす。",
    "東京の清水寺展で金融の本を買った。",
    "文章の自動校正を使う。",
    "画面の構成を変える。構成は保存できる。",
    "ファイルを別の場所に移す。昨日も移した。",
    "グラフの凡例を更新する。",
]


@pytest.fixture(scope="module", params=[1, 3], ids=["one segment", "three segments"])
def searcher(request):
    with build(TEXTS, segments=request.param).searcher() as searcher:
        yield searcher


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("客注", "脚注"),
        ("ページ番後う", "ページ番号"),
        ("グラフの凡礼", "グラフの凡例"),
        ("更進", "更新"),
        ("自動構成", "自動校正"),
        ("ファイルを写した", "ファイルを移した"),
        ("ピポット", "ピボット"),
        ("ﾋﾟﾎﾟｯﾄ", "ピボット"),
        ("ピポットテーブル", "ピボットテーブル"),
        ("ピボットテーフル", "ピボットテーブル"),
        ("コンビュタ", "コンピューター"),
        ("insatsu", "印刷"),
        ("ＩＮＳＡＴＵ", "印刷"),
        ("pe-jibangou", "ページ番号"),
        ("kinnyuu", "金融"),
        ("kinyuu", "金融"),
        ("tokyo", "東京"),
        ("pyhton", "python"),
        ("pythn", "python"),
        ("やまさき", "ヤマザキ"),
        ("客注のinsatu", "脚注の印刷"),
        ("Python　やまさき", "Python　ヤマザキ"),
        ('body:(客注^2 OR 火星) "insatsu" -ピポット', 'body:(脚注^2 OR 火星) "印刷" -ピポット'),
        ("「ピポット」、集計", "「ピボット」、集計"),
        ('"客注 印刷"~20', '"脚注 印刷"~20'),
    ],
)
def test_a_slip_is_mended_and_the_rest_stays(searcher, typed, meant):
    offered = suggest(searcher, "body", typed)
    assert offered[0] == meant
    assert all(searcher.search(LatticeParser("body", searcher.schema).parse(each)) for each in offered)


@pytest.mark.parametrize(
    "typed",
    [
        *[
            "脚注",
            "いんさつ",
            "コンピュータ",
            "PYTHON",
            "データの集計",
            "テーブルデータ",
            "脚注はどうやって印刷しますか",
        ],
        *["火星", "バナナ", "banana", "ひまわり", "2024"],
        *["客注 集計", "客注 -印刷", "ピポッ*", "", "（", "\ud800", "客注 " + "あ" * 300],
    ],
)
def test_a_fine_query_an_absent_word_and_a_correction_without_hits_get_nothing(searcher, typed):
    assert suggest(searcher, "body", typed) == []


def test_the_other_words_choose_among_homophones(searcher):
    assert suggest(searcher, "body", "kousei") == ["構成", "校正"]
    assert suggest(searcher, "body", "kousei", limit=1) == ["構成"]
    assert suggest(searcher, "body", "文章 kousei") == ["文章 校正"]


def test_a_deleted_document_offers_no_word():
    index = build(TEXTS)
    writer = index.writer()
    writer.delete_document(0)
    writer.commit(merge=False)
    with index.searcher() as searcher:
        assert suggest(searcher, "body", "客注 OR 画面") == []


@pytest.mark.parametrize("parser", [QueryParser, LatticeParser])
@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("客注 AND insatu", "脚注 AND 印刷"),
        ("客注、印刷 NOT ピポット", "脚注、印刷 NOT ピポット"),
        ("body:「ピポットテーブル」 集計", "body:「ピボットテーブル」 集計"),
        ("客注 insatu 客注", "脚注 印刷 脚注"),
        ("自動構成", "自動校正"),
        ("脚注", "脚注"),
        ("客注 集計", "客注 集計"),
    ],
)
def test_correct_query(searcher, parser, typed, meant):
    parse = parser("body", searcher.schema).parse
    corrected = searcher.correct_query(parse(typed), typed)
    assert (corrected.string, corrected.query) == (meant, parse(meant))


def test_correct_query_needs_no_string_and_leaves_the_query_as_it_was(searcher):
    parse = LatticeParser("body", searcher.schema).parse
    query = parse('"客注 印刷"~20 pe-ji')
    assert searcher.correct_query(query, None).query == parse('"脚注 印刷"~20 ページ')
    assert query == parse('"客注 印刷"~20 pe-ji')


def test_whooshs_searcher_is_not_patched():
    for method in Searcher.suggest, Searcher.correct_query:
        assert method.__code__.co_filename == Searcher.search.__code__.co_filename


def test_other_fields_and_a_callers_corrector_are_still_whooshs():
    index = RamStorage().create_index(Schema(title=LatticeField(), body=LatticeField(), tag=TEXT))
    with index.writer() as writer:
        writer.add_document(title="脚注", body="Pythonで印刷する。", tag="manual")
    typed = "客注 pyhton tag:manul"
    with index.searcher() as searcher:
        for parser in MultifieldParser, LatticeParser:
            corrected = searcher.correct_query(parser(["title", "body"], index.schema).parse(typed), typed)
            assert corrected.format_string(UppercaseFormatter()) == "脚注 PYTHON tag:MANUAL"
        assert searcher.suggest("tag", "manul") == ["manual"]
        query = QueryParser("body", index.schema).parse("pythn")
        assert searcher.correct_query(query, "pythn", {"body": ListCorrector(["a", "pythia", "z"])}).string == "pythia"
        with pytest.raises(InputError, match="LatticeField"):
            suggest(searcher, "tag", "manul")


def test_an_index_suggests_only_what_its_filters_let_through(tmp_path):
    rows = tmp_path / "rows.csv"
    rows.write_text("id,title,text,shelf\n1,脚注,文末に入れる。,a\n2,印刷,紙に出す。,b\n", "utf-8")
    update_index(tmp_path / "index", rows)
    with Index(tmp_path / "index") as index:
        results = index.search("客注")
        assert (results.total, results.suggestion, results.related[0].title) == (0, "脚注", "脚注")
        assert index.search("客注", where=["shelf=b"]).suggestion is None
