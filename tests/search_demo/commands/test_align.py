import csv
import json
import textwrap

import pytest
from command_line import run

pytest.importorskip("sklearn")

SOURCE = "雨が降った。京都大学に入学した。\n=関西国際空港から出発した。"
PAIRS = [("京大", "京都大学"), ("関空", "関西空港"), ("国連", "国際連合"), ("高校", "高等学校"), ("特急", "特別急行")]


@pytest.fixture(autouse=True)
def documents(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "summary.txt").write_text("関空を出た。京大に入った。\r\nxyz", "cp932")
    (tmp_path / "source.txt").write_text(SOURCE, "utf-16")
    (tmp_path / "empty.txt").write_text(" \n")
    examples = [{"summary": short, "candidates": ["天気予報", full], "gold": [1]} for short, full in PAIRS]
    (tmp_path / "set.jsonl").write_text("\n".join(map(json.dumps, examples)))


def test_each_summary_sentence_gets_its_sources():
    first, second, third = run("align", "summary.txt", "source.txt", "--json", "--top", 2).records
    assert (first["summary"], first["matches"][0]["number"]) == ("関空を出た。", 3)
    assert second["matches"][0]["source"] == "京都大学に入学した。"
    assert 1 > second["matches"][0]["score"] > second["matches"][1]["score"] > 0
    assert third["matches"] == []
    table = run("align", "summary.txt", "source.txt").out.splitlines()
    assert "京大に入った。" in table[3] and "京都大学に入学した。" in table[3] and "no sentence" in table[4]


PROSE = [
    "朝から雨が降っていたので、予定を一日だけ延ばした。",
    "翌日の夕方に関西国際空港から出発して、夜遅くに札幌へ着いた。",
    "春には京都大学に入学して、下宿で暮らし始めた。",
]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("wrapped.txt", "\n".join(textwrap.wrap("".join(PROSE), 18))),
        ("page.html", "<style>p {}</style>" + "".join(f"<p>{sentence}</p>" for sentence in PROSE)),
        ("page.md", "\n\n".join(PROSE).replace("京都大学", "[京都大学](kyoto.html)")),
    ],
)
def test_wrapping_and_markup_change_no_sentence(tmp_path, name, text):
    (tmp_path / name).write_text(text, "utf-8")
    found = [record["matches"][0] for record in run("align", "summary.txt", name, "--json").records[:2]]
    assert [(match["number"], match["source"]) for match in found] == [(2, PROSE[1]), (3, PROSE[2])]


@pytest.mark.parametrize("name", ["minutes.csv", "minutes.xlsx"])
def test_a_table_gives_the_sentences_of_its_text(tmp_path, name):
    rows = [("日付", "話者", "発言"), *(("4月1日", "関空の職員", sentence) for sentence in PROSE)]
    (tmp_path / "minutes.csv").write_text("\n".join(map(",".join, rows)), "cp932")
    book = pytest.importorskip("openpyxl").Workbook()
    for row in rows:
        book.active.append(row)
    book.save("minutes.xlsx")
    records = run("align", "summary.txt", name, "--json", "--text-column", "発言", "--extra-terms").records
    assert [record["matches"][0]["source"] for record in records[:2]] == PROSE[1:]


def test_points_without_full_stops_stay_apart(tmp_path):
    points = [sentence.rstrip("。") for sentence in PROSE]
    (tmp_path / "points.txt").write_text("\n".join(points), "utf-8")
    assert [record["summary"] for record in run("align", "points.txt", "source.txt", "--json").records] == points


def test_a_written_cell_is_no_formula(tmp_path):
    assert run("align", "summary.txt", "source.txt", "--output", "out.csv").status == 0
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row["source"] for row in rows] == ["'=関西国際空港から出発した。", "京都大学に入学した。", ""]


def test_a_labelled_set_is_scored():
    assert run("align", "set.jsonl", "--theta", "∞", "--json").records == [
        {"accuracy": 0, "mean_rank": 2, "summaries": 5, "theta": "inf", "idf": True}
    ]
    assert "Accuracy 100.0%, mean rank 1.00 on 5" in run("align", "set.jsonl", "--theta", "auto").out
    assert "Chose θ" in run("align", "summary.txt", "source.txt", "--theta", "auto", "--dev", "set.jsonl").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("empty.txt source.txt", "empty.txt is empty"),
        ("summary.txt nothing.txt", "cannot read nothing.txt"),
        ("set.jsonl source.txt --text-column 発言", "発言"),
        ("summary.txt nothing.html", "nothing.html"),
        ("summary.txt", "give both SUMMARY and SOURCE"),
        ("summary.txt source.txt --theta nan", "--theta is 'nan'"),
        ("summary.txt source.txt --theta auto", "give a labelled set as --dev"),
        ("summary.txt source.txt --theta 1 --dev set.jsonl", "leave out one"),
        ("summary.txt source.txt --output out.xlsx", "CSV or TSV"),
    ],
)
def test_mistakes(arguments, message):
    assert message in run("align", *arguments.split()).error
