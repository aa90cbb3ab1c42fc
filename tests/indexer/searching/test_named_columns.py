"""Tables of short records: every column is searched, and may be named in a query. The data is model-written."""

import pytest
from collections_on_disk import save
from whoosh.index import open_dir

from indexer import Index, ReadOptions, rebuild_index, update_index, update_records
from indexer.document import digest
from indexer.schema import Card, to_fields
from morph_analyzer.errors import InputError

BOOKS = """ID,書名,著者,出版社,価格(税込),発売日,ISBN,備考
1,海の図鑑,山田 太郎,青空書房,"1,800円",2023/4/1,9784000000011,写真が多い
2,山の歩き方,海 花子,みなと出版,2000円,2024/5/1,9784000000028,
3,京都の寺,森 一郎,海風社,3500円,2024/11/20,9784000000035,改訂版。地図が付きます。
4,星の話,林 京子,青空書房,未定,2025/1/10,9784000000042,東京都の推薦図書
"""


def built(docs, folder, table=BOOKS, **options):
    update_index(folder, save(docs / "a.csv", table), reading=ReadOptions(**options))
    return Index(folder)


def ids(index, query, **options):
    return "".join(hit.id for hit in index.search(query, **options).hits)


@pytest.fixture(scope="module")
def books(tmp_path_factory, new_place):
    with built(tmp_path_factory.mktemp("books"), new_place()) as index:
        yield index


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("青空", "14"),
        ("青空書房図鑑", "1"),
        ("9784000000028", "2"),
        ("3500", ""),
        ("著者:海", "2"),
        ("書名:海", "1"),
        ("書名：京都", "3"),
        ("本文:青空", ""),
        ("著者:(森 OR 林)", "34"),
        ("青空 -著者:林", "1"),
        ("著者:山*", "1"),
        ("備考:*", "134"),
        ('"山田 太郎"', "1"),
        ('"太郎 青空"', ""),
        ('"太郎 青空"~50', ""),
        ('"図鑑 山田"', ""),
        ('"改訂 地図"~9', "3"),
        ("太郎青空", "1"),
        ("価格(税込):2000円〜", "23"),
        ("価格（税込）:～2,000", "12"),
        ("価格(税込):2000円未満", "1"),
        ("価格(税込):1900円以上3000円以下", "2"),
        ("価格(税込):2〜4千円", "23"),
        ("価格(税込):>2000", "3"),
        ("価格(税込):{1800 TO 3500]", "23"),
        ("価格(税込):1800", "1"),
        ("価格(税込):未定", "4"),
        ("発売日:2024", "23"),
        ("-発売日:2024 出版社:青空", "14"),
        ("(発売日:〜2023 OR 著者:森) type:csv", "13"),
        ("isbn:97840000000*", "1234"),
    ],
)
def test_queries(books, query, expected):
    assert "".join(sorted(ids(books, query))) == expected


def test_a_value_that_cannot_be_compared_is_refused(books):
    with pytest.raises(InputError, match="発売日"):
        books.search("発売日:去年")


def test_every_column_is_filtered_counted_and_sorted(books):
    assert ids(books, "", where=["書名=星の話"]) == ids(books, "", where=["id>3"]) == "4"
    assert ids(books, "", sort="書名") == "1342"  # うみ, きょうと, ほし, やま
    assert ids(books, "", sort="-ID") == "4321"
    assert books.search("海", count=["出版社"]).counts["出版社"][0][1] == 1


def test_a_hit_says_which_columns_match(books):
    (hit,) = books.search("書名:京都 地図 森", explain=True).hits
    assert hit.matched_columns == ("書名", "著者", "備考")
    assert (hit.title_marks, hit.column_marks) == (((0, 2),), {"著者": ((0, 1),), "備考": ((4, 6),)})
    assert (hit.snippet_column, [hit.snippet[start:end] for start, end in hit.marks]) == ("備考", ["地図"])
    assert [(reason.field, reason.words[0].text) for reason in hit.explanation] == [
        ("書名", "京都"),
        ("備考", "地図"),
        ("著者", "森"),
    ]
    assert sum(reason.score for reason in hit.explanation) == pytest.approx(hit.score)
    assert hit.as_json()["snippet_column"] == "備考"


def test_a_name_that_is_no_column_gets_a_hint(books):
    assert books.search("価格:2000〜").hint.closest == "価格(税込)"
    assert "著者" in books.search("色:赤").hint.columns
    assert [books.search(query).hint for query in ("著者:海", "9:30", "https://example.com", "海")] == [None] * 4


def test_suggestions_related_results_and_completion_see_the_columns(books):
    assert books.search("aozora").suggestion == "青空"
    assert [(hit.id, hit.missing) for hit in books.search("みなと出版 宇宙").related] == [("2", ("宇宙",))]
    assert books.complete("青空")[0].startswith("青空")
    assert ids(books, "花子さんの本はどれ", any_word=True) == "2"


@pytest.mark.parametrize(("weights", "first"), [({}, "1"), ({"著者": 5}, "2"), ({"書名": 0.1, "著者": 2}, "2")])
def test_weights_outlast_a_rebuild(docs, folder, weights, first):
    with built(docs, folder, weights=weights) as index:
        before = ids(index, "海")
        rebuild_index(folder)
        assert before[0] == first and {"1", "2"} <= set(before) and ids(index, "海") == before


def test_columns_kept_out_of_the_search_or_the_index(docs, folder):
    with built(docs, folder, unsearched_columns="出版社", dropped_columns="著者") as index:
        assert [ids(index, query) for query in ("青空", "出版社:青空", "山田", "著者:山田")] == ["", "14", "", ""]
        assert "著者" not in index.document("1").columns


def test_naming_the_text_leaves_the_other_columns_unsearched(docs, folder):
    with built(docs, folder, text_columns="備考") as index:
        assert [ids(index, query) for query in ("写真", "備考:写真", "備考:図鑑", "青空")] == ["1", "1", "", ""]
        assert ids(index, "", where=["備考=写真が多い"]) == "1"


@pytest.mark.folder_only("the first release had only folders")
def test_a_row_of_the_first_release_keeps_its_id_and_gains_the_rest_by_rebuild(folder, docs):
    path = save(docs / "a.csv", "商品名,説明,メーカー\nマウス,無線です。,青葉電機\n")
    id_ = f"{path}#{digest('', '無線です。')[:12]}"
    update_records(folder)
    with open_dir(folder).writer() as writer:
        card = Card(id_, "old", str(path), "csv", "", {"商品名": "マウス", "メーカー": "青葉電機"})
        writer.add_document(**to_fields(card, "", "無線です。"))
    with Index(folder) as index:
        assert (ids(index, "青葉"), ids(index, "メーカー:青葉")) == ("", id_)
        rebuild_index(folder)
        assert (ids(index, "青葉"), index.document(id_).title) == (id_, "マウス")
        update_index(folder, path)
        assert ids(index, "説明:無線") == id_


def test_a_thousand_columns_are_one_field(docs, folder):
    header = ",".join(f"項目{number}" for number in range(999))
    rows = [",".join("猫" if number == own else "犬" for number in range(999)) for own in (5, 998)]
    with built(docs, folder, f"id,{header}\n1,{rows[0]}\n2,{rows[1]}\n") as index:
        assert [ids(index, f"項目{number}:猫") for number in (5, 6, 998)] == ["1", "", "2"]
        assert [hit.matched_columns for hit in index.search("猫").hits] == [("項目5",), ("項目998",)]


STOCK = """id,品名,在庫,価格,重さ,受付,発売日
1,机,10個,3000円(税込),1kg,9:00〜17:00,2024/4/1
2,椅子,9個,500円,500g,終日,2024/7/1
3,棚,100個,"12,000円（税込）",20kg,終日,2024/5/1
4,箱,なし,未定,2kg,終日,未定
"""


@pytest.fixture(scope="module")
def stock(tmp_path_factory, new_place):
    with built(tmp_path_factory.mktemp("stock"), new_place(), STOCK) as index:
        yield index


def test_numbers_with_a_unit_or_a_note_are_numbers(stock):
    queries = {"在庫:>9": "13", "在庫:9〜10個": "12", "在庫:10個": "1", "価格:>2000": "13", "重さ:500g": "2"}
    queries |= {"100個": "3", "受付:9:00〜17:00": "1"}
    assert {query: "".join(sorted(ids(stock, query))) for query in queries} == queries
    conditions = {"在庫>=10個": "31", "在庫=9": "2", "価格<=3000円": "12", "重さ=1kg": "1"}
    assert {where: ids(stock, "", where=[where], sort="-価格") for where in conditions} == conditions
    assert ids(stock, "", sort="在庫") == "2134"


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"query": "重さ:>600"}, "units differ"),
        ({"sort": "重さ"}, "units differ"),
        ({"query": "在庫:>1箱"}, "like '10個'"),
        ({"query": "受付:>9"}, "cannot be compared"),
        ({"query": "品名:1〜3"}, "cannot be compared"),
        ({"where": ["価格>=1000円〜"]}, "is a range"),
        ({"where": ["価格=2000円〜"]}, "is a range"),
        ({"query": "価格:1000-3000"}, "is a range"),
        ({"query": "発売日:2024/4〜6"}, "like '2024/4/1'"),
        ({"query": "価格>2000"}, "write 価格:>2000"),
    ],
)
def test_a_comparison_that_would_mislead_is_refused(stock, asked, cause):
    with pytest.raises(InputError, match=cause):
        stock.search(**{"query": ""} | asked)
