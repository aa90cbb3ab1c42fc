"""Files of many documents: tables and JSON."""

import json

import pytest
from read_source import read_records

from morph_analyzer.errors import InputError

ROWS = [("1", "金閣寺", "京都の寺です。", {"分類": "寺"}), ("2", "成田", "空港, あります。", {"分類": "交通"})]
OBJECTS = [{"_id": int(id_), "Title": title, "body": text, **columns} for id_, title, text, columns in ROWS]
LINES = "\n".join(map(json.dumps, OBJECTS))
CSV = 'ID,タイトル,本文,分類\n1,金閣寺,京都の寺です。,寺\n2,成田,"空港, あります。",交通\n'
TSV = "分類\tＴＥＸＴ\t件名\tid\n寺\t京都の寺です。\t金閣寺\t1\n交通\t空港, あります。\t成田\t2"


def rows(*arguments, **options):
    return [(each.id, each.title, each.text, each.columns) for each in read_records(*arguments, **options)]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", CSV),
        ("a.csv", CSV + ",,,合計\n"),
        ("a.csv", CSV + "合計,,,2\n"),
        ("a.CSV", ("記事の一覧,,,\n\n" + CSV + ",,,\n").replace("\n", "\r\n").encode("cp932")),
        ("a.csv", TSV.replace("\t", ";")),
        ("a.tsv", TSV.encode("utf-16")),
        ("a.jsonl", LINES),
        ("a.json", LINES),
        ("no extension", LINES),
        ("a.json", json.dumps(OBJECTS, indent=2)),
        ("no extension", json.dumps(OBJECTS)),
        ("a.json", json.dumps({"count": 2, "items": OBJECTS})),
        ("a.json", json.dumps({"message": "ok", "links": [{"next": 2}], "data": {"results": OBJECTS}})),
        ("a.json", json.dumps({"寺": OBJECTS[:1], "交通": OBJECTS[1:]})),
        ("a.json", json.dumps({id_: {"title": title, "text": text, **more} for id_, title, text, more in ROWS})),
    ],
    ids=lambda value: str(value)[:12],
)
def test_one_table_in_every_form(docs, name, content):
    assert rows(docs / name, content) == ROWS


def test_columns_named_by_flags_win_over_the_usual_names(docs):
    table = "id,品番,text,症状,対処,name\n9,A-1,控え,動かない,再起動する,窓口\n"
    options = {"id_column": "品番", "title_column": "TEXT", "text_columns": ["症状", "対処"]}
    assert rows(docs / "a.csv", table, **options) == [
        ("A-1", "控え", "動かない\n再起動する", {"id": "9", "name": "窓口"})
    ]


@pytest.mark.parametrize(
    ("name", "content", "options", "message"),
    [
        ("a.csv", CSV, {"text_columns": "本分"}, "no '本分' column"),
        ("a.csv", CSV, {"id_column": "key"}, "--id-column"),
        ("a.json", '[{"text": "文"},\n{"text": }]', {}, "line 2: not valid JSON"),
        ("a.json", "[" * 100_000, {}, "nested"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_table_that_could_be_misread_is_refused(docs, name, content, options, message):
    with pytest.raises(InputError, match=message):
        read_records(docs / name, content, **options)


def test_json_values_of_every_kind(docs):
    line = r'{"id": 7.0, "text": ["一", "二\ud800"], "by": {"name": "山田"}, '
    line += '"tags": ["a", 1], "x": null, "y": NaN, "z": false}'
    assert rows(docs / "a.jsonl", line) == [
        ("7", "", "一\n二\ufffd", {"by.name": "山田", "tags": ["a", 1], "z": False})
    ]


def test_a_bad_line_costs_only_itself(docs):
    errors = []
    lines = '{"title": "題だけ"}\n{"text": \n[1]\n{"note": "別"}\n{"text": "文"}'
    assert [row[1:3] for row in rows(docs / "a.jsonl", lines, errors)] == [("題だけ", ""), ("", ""), ("", "文")]
    assert [error.split(": ")[0][-6:] for error in errors] == ["line 2", "line 3"]


def test_a_row_that_is_too_long_costs_only_itself(docs):
    errors = []
    assert [row[2] for row in rows(docs / "a.csv", "id,text\n1,一\n2,1,200円\n3,三\n", errors)] == ["一", "三"]
    assert len(errors) == 1 and "line 3: more cells" in errors[0]


def test_a_record_that_holds_a_list_of_texts_is_no_wrapper(docs):
    ticket = {"title": "故障", "description": "動かない", "replies": [{"text": "直しました。"}]}
    (record,) = read_records(docs / "a.json", json.dumps(ticket))
    assert (record.title, record.text) == ("故障", "動かない") and "直しました" in record.columns["replies"][0]


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.csv", "本文,説明\n一,\n,二\n"), ("a.jsonl", [{"text": "一", "body": ""}, {"text": None, "body": "二"}])],
)
def test_an_empty_text_gives_way_to_another_usual_column(docs, name, content):
    assert [row[2:] for row in rows(docs / name, content)] == [("一", {}), ("二", {})]


@pytest.mark.parametrize(
    ("table", "titles"),
    [
        ("品番,メーカー,商品名\nA-1,青葉,マウス\nA-2,若葉,マウス\n", ["マウス", "マウス"]),
        ("品番,区分,魚,産地\nA-1,海,鯛,愛媛\nA-2,海,鯖,福井\n合計,,,2\n", ["鯛", "鯖"]),
        ("品名,重さ,価格\n,kg,(円)\n鯛,2,900\n", ["鯛"]),
        ("品名,重さ,価格\n,-,-\n本,-,900\n", ["本"]),
        ("種別,担当,場所\n質問,森,東\n苦情,林,西\n", ["質問", "苦情"]),
        ("薬,説明\n葛根湯,風邪に。\n正露丸,腹痛に。\n", ["葛根湯", "正露丸"]),
        ("本文,分類\n寺です。,寺\n駅です。,交通\n", ["", ""]),
        ("日付,金額\n2024/4/1,100\n2024/4/2,200\n", ["", ""]),
    ],
)
def test_the_title_is_a_named_column_or_the_first_of_distinct_words(docs, table, titles):
    assert [record.title for record in read_records(docs / "a.csv", table)] == titles


def test_a_chosen_title_is_no_part_of_an_id_and_stays_a_column(docs):
    (record,) = read_records(docs / "a.csv", "商品名,説明\nマウス,無線です。\n")
    assert (record.title, record.identity, record.columns) == ("マウス", ("", "無線です。"), {"商品名": "マウス"})


def test_the_first_record_says_what_was_chosen_and_what_is_doubtful(docs):
    first, second = read_records(docs / "a.csv", "品名,産地,価格\n鯛,愛媛,900\n鯖,福井,300\n", dropped_columns="原価")
    assert first.choice == "title: 品名; also searched: 産地; only filtered and sorted: 価格"
    assert "no column 原価" in first.note and not (second.choice or second.note)
    assert "add a header row" in read_records(docs / "b.csv", "鯛,愛媛,900\n鯖,福井,300\n")[0].note


def test_objects_by_id_need_no_text(docs):
    records = read_records(docs / "a.json", json.dumps({"a": {"氏名": "森"}, "b": {"氏名": "林"}}))
    assert [(record.id, record.title) for record in records] == [("a", "森"), ("b", "林")]
