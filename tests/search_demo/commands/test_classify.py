import csv
import io
import json
import os
import sys
import unicodedata
import zipfile
from pathlib import Path

import pytest
from command_line import run

from corpora import read_sample
from morph_analyzer import Analyzer
from search_demo.display.mining import class_figures

pytest.importorskip("sklearn")

ROWS = [(document.text, document.category) for document in read_sample()[::2]]


def table(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained")
    (folder / "clean.csv").write_bytes(table([("text", "label"), *ROWS]).encode())
    [report] = run("classify", "train", folder / "clean.csv", "--save", folder / "saved", "--json").records
    return folder / "saved", report


def test_training_reports_each_class_and_its_words(trained):
    saved, report = trained
    assert {label: each["texts"] for label, each in report["classes"].items()} == {label: 6 for _, label in ROWS}
    assert 0.3 < report["accuracy"] < 1
    assert run("classify", "show", saved, "--json").records[0]["words"] == report["words"]
    texts = [text for text, label in ROWS if label == "旅行"]
    words = (Analyzer().tokenize(text, units) for text in texts for units in ("short", "long"))
    assert set(report["words"]["旅行"]) <= {word.normalized for each in words for word in each} - {"が", "の", "、"}
    assert "Accuracy 100.0%" in run("classify", "test", saved, saved.with_name("clean.csv")).out


def test_figures_by_hand():
    figures = class_figures(list("aaab"), list("aabb"))
    assert (figures["accuracy"], figures["macro_f1"]) == pytest.approx((3 / 4, (4 / 5 + 2 / 3) / 2))
    assert figures["classes"]["b"] == pytest.approx({"texts": 1, "precision": 1 / 2, "recall": 1, "f1": 2 / 3})


@pytest.mark.parametrize(
    ("name", "data", "options"),
    [
        ("excel.csv", table([("一覧", ""), ("本文", "カテゴリ"), *ROWS, ("", "")]).encode("cp932"), ()),
        ("excel.txt", table([("Text", "Label"), *ROWS], delimiter="\t").encode("utf-16"), ()),
        ("own.csv", table([("q", "a"), *ROWS], delimiter=";").encode(), ("--text-column", "q", "--label-column", "a")),
        ("gaps.csv", table([("text", "label"), ("", "旅行"), ("猫", ""), *ROWS]).encode(), ("--skip-empty",)),
        ("data.jsonl", "\n".join(json.dumps({"class": label, "body": text}) for text, label in ROWS).encode(), ()),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_shape_gives_the_same_result(trained, name, data, options):
    Path(name).write_bytes(data)
    assert run("classify", "train", name, "--json", *options).records == [trained[1]]


def test_a_survey_in_excel(trained):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["この調査は四月に行った。"])
    sheet = book.create_sheet("回答")
    for row in [("お客様アンケート",), (), ("番号", "分類", "自由記述")]:
        sheet.append(row)
    for number, (text, label) in enumerate(ROWS):
        sheet.append((number, None if number % 6 else label, text))
    for first in range(4, 34, 6):
        sheet.merge_cells(f"B{first}:B{first + 5}")
    book.save("survey.xlsx")
    outcome = run("classify", "train", "survey.xlsx", "--json")
    assert outcome.records == [trained[1]] and "left out survey.xlsx, Sheet" in outcome.err
    first = run("classify", "predict", trained[0], "survey.xlsx", "--json").records[0]
    assert list(first) == ["番号", "分類", "自由記述", "predicted", "probability"] and first["自由記述"] == ROWS[0][0]
    assert "--label-column" in run("classify", "train", "survey.xlsx", "--label-column", "評価").error


def test_a_survey_whose_columns_are_questions(trained):
    questions = "ご意見やご感想を、自由にお書きください。", "何についてのご意見ですか。"
    book = pytest.importorskip("openpyxl").Workbook()
    for row in [("日時", *questions), *(("4月1日", *row) for row in ROWS), ("※ 五月の回答は含まない",)]:
        book.active.append(row)
    book.save("form.xlsx")
    outcome = run(
        "classify", "train", "form.xlsx", "--json", "--text-column", questions[0], "--label-column", questions[1]
    )
    assert outcome.records == [trained[1]] and "left out what lies outside the table, from '※ 五月" in outcome.err


def test_wrapped_json_and_archives(trained):
    answers = [{"answer": {"body": text}, "label": label} for text, label in ROWS]
    Path("api.json").write_text(json.dumps({"status": "ok", "results": answers}))
    assert run("classify", "train", "api.json", "--json", "--text-column", "answer.body").records == [trained[1]]
    with zipfile.ZipFile("parts.zip", "w") as archive:
        archive.writestr("1.csv", table([("text", "label"), *ROWS[:9]]))
        archive.writestr("2.tsv", table([("本文", "分類"), *ROWS[9:]], delimiter="\t"))
    assert run("classify", "train", "parts.zip", "--json").records == [trained[1]]


def test_the_linear_method_with_extra_terms(trained):
    data = trained[0].with_name("clean.csv")
    assert "linear on tf-idf" in run("classify", "train", data, "--method=linear", "--extra-terms", "--save=saved").out
    assert "Accuracy 100.0%" in run("classify", "test", "saved", data).out
    assert "only for Naive Bayes" in run("classify", "train", data, "--method=linear", "--smoothing=1").error


def test_one_folder_a_class(trained):
    for number, (text, label) in enumerate(ROWS):
        folder = Path("data", unicodedata.normalize("NFD", label))
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{number}.txt").write_text(text + "\r\n", "cp932" if number % 2 else "utf-8-sig")
        (folder / ".DS_Store").write_bytes(b"\0\1")
    Path("data", "音楽").mkdir()
    outcome = run("classify", "test", trained[0], "data", "--json")
    [report] = outcome.records
    assert "音楽 is empty" in outcome.err
    assert (report["texts"], report["accuracy"], len(report["classes"])) == (30, 1, 5)


def test_predict_reads_lines(trained):
    lines = f"{ROWS[0][0]}\n\n{ROWS[-1][0]}, と聞いた\n"
    Path("new.txt").write_text(lines, "utf-8")
    from_file = run("classify", "predict", trained[0], "new.txt")
    assert [line.split("\t")[0] for line in from_file.out.splitlines()] == [ROWS[0][1], ROWS[-1][1]]
    assert run("classify", "predict", trained[0], stdin=lines).out == from_file.out


def test_predictions_keep_their_rows_and_are_no_formulas(trained):
    cells = ["=1+1", "+81", "-猫", "@SUM(A1)", "＝A1", "-1.5", "a;=b"]
    Path("new.csv").write_bytes(table([("=id", "text"), *((cell, ROWS[0][0]) for cell in cells)]).encode())
    assert run("classify", "predict", trained[0], "new.csv", "--output", "out.csv").status == 0
    header, *rows = csv.reader(Path("out.csv").read_text("utf-8-sig").splitlines())
    assert header == ["'=id", "text", "predicted", "probability"]
    assert [row[0] for row in rows] == ["'=1+1", "'+81", "'-猫", "'@SUM(A1)", "'＝A1", "-1.5", "a;=b"]
    assert {row[2] for row in rows} == {ROWS[0][1]}


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.csv", "", "holds no texts"),
        ("a.csv", "text,label\n猫,a\n,b\n", "line 3: the text is empty"),
        ("a.csv", "text,label\n猫,a\n犬\n", "line 3: the label is empty"),
        ("a.csv", "text,kind\n猫,a\n", "no label column among 'text', 'kind'; put a header above the rows, or choose"),
        ("a.csv", "text,kind\n猫,a\n", "choose a column with --label-column"),
        ("a.csv", "label,x: no label column\na,猫\n", "choose a column with --text-column"),
        ("a.csv", "text,label\n猫,a\n犬,a\n", "at least two classes"),
        ("a.csv", "text,label\n" + "猫,a\n" * 5 + "犬,b\n鳥,b\n", "'b' has 2 of the 5 texts"),
        ("a.jsonl", '{"words": "猫", "label": 1}', "--text-column"),
        ("a.jsonl", '{"text": "猫", "label": 1}\n{"text": null, "label": 0}', "line 2: the text is empty"),
        ("a.jsonl", '{"text": "猫", "label": [1, 2]}', "holds a list"),
        ("a.json", '[\n{"text": "猫", "label": 1},]', "line 2: not valid JSON"),
        ("a.json", '[{"text": "猫", "label": 1}, 2]', "record 2: not a JSON object"),
    ],
)
def test_bad_data(name, data, message):
    Path(name).write_text(data, "utf-8")
    assert message in run("classify", "train", name).error


def test_misuse(trained):
    data = trained[0].with_name("clean.csv")
    assert "not a saved classifier" in run("classify", "predict", data, trained[0]).error
    assert "also an input" in run("classify", "train", data, "--save", data).error
    assert "only for `classify train`" in run("classify", "show", trained[0], "--theta", 1).error
    assert "test CLASSIFIER DATA" in run("classify", "test", data).error


RECORDS = [{"text": text, "label": label} for text, label in ROWS]
SHAPES = {
    "csv": table([("text", "label"), *ROWS], quoting=csv.QUOTE_ALL),
    "tsv": table([("本文", "分類"), *ROWS], delimiter="\t"),
    "lines of JSON": "\n".join(map(json.dumps, RECORDS)),
    "list": json.dumps(RECORDS),
    "indented list": json.dumps(RECORDS, indent=2),
}


@pytest.mark.parametrize("data", SHAPES.values(), ids=SHAPES)
def test_a_shape_is_known_without_its_extension(trained, data):
    Path("data.txt").write_bytes(data.encode())
    for source in ("data.txt", "-"):
        records = run("classify", "predict", trained[0], source, "--json", stdin=data).records
        assert [(record["text"], record["predicted"]) for record in records] == ROWS
    assert run("classify", "train", "-", "--json", stdin=data).records == [trained[1]]


def test_a_label_is_one_class_however_it_is_typed():
    spellings = ["1", "1", "1.0", "１", "ガス", "ガス", unicodedata.normalize("NFD", "ガス"), "ｶﾞｽ"]
    rows = [(text, label) for (text, _), label in zip(ROWS, spellings, strict=False)]
    outcome = run("classify", "train", "-", "--folds=2", "--save=saved", "--json", stdin=table([("文", "分類"), *rows]))
    assert {label: each["texts"] for label, each in outcome.records[0]["classes"].items()} == {"1": 4, "ガス": 4}
    assert "'1.0' is read as '1'" in outcome.err
    assert "Accuracy 100.0%" in run("classify", "test", "saved", "-", stdin=table([("文", "分類"), *rows[2:4]])).out
    assert "'a' and 'A' are two classes" in run("classify", "train", "-", stdin="text,label\n猫,a\n犬,A\n").err


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a name is always Unicode")
def test_folders_named_in_cp932(trained):
    for number, (text, label) in enumerate(ROWS):
        folder = Path("data", os.fsdecode(label.encode("cp932")))
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"{number}.txt").write_text(text, "utf-8")
    assert "Accuracy 100.0%" in run("classify", "test", trained[0], "data").out


def test_save_replaces_only_a_classifier(trained):
    data = trained[0].with_name("clean.csv")
    Path("other.csv").write_text("precious")
    assert "is not a saved classifier" in run("classify", "train", data, "--save", "other.csv").error
    assert Path("other.csv").read_text() == "precious"
    Path("old").write_bytes(trained[0].read_bytes()[:100])
    assert run("classify", "train", data, "--save", "old", "--no-validate").status == 0
