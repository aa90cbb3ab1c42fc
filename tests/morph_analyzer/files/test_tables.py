import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from morph_analyzer.errors import InputError
from morph_analyzer.files import read_json_lines, read_rows, read_table

COLUMNS = {"id": ("番号",), "text": ("本文", "body")}
ROWS = [{"id": "1", "text": "秋の京都"}, {"id": "2", "text": "奈良の鹿"}]


def file(text):
    return io.BytesIO(text.encode())


def table(text):
    return [row for _, row in read_table(file(text), COLUMNS, required=["text"])]


@pytest.mark.parametrize(
    "text",
    [
        "id,text\n1,秋の京都\n2,奈良の鹿",
        "id\ttext\n1\t秋の京都\n2\t奈良の鹿\n",
        "id;text\n1;秋の京都\n2;奈良の鹿\n",
        "番号，本文\n1，秋の京都\n2，奈良の鹿\n",
        "sep=|\nid|text\n1|秋の京都\n2|奈良の鹿\n",
        '"id","text"\n"1","秋の京都"\n"2" , "奈良の鹿" \n',
        "ＢＯＤＹ , ID\n秋の京都, 1\n\n,\n奈良の鹿, 2\n",
        "観光案内, 第2版\n\nid,text\n1,秋の京都\nid,text\n2,奈良の鹿\n",
        ",id,text,\n,1,秋の京都,\n,2,奈良の鹿,,,\n",
        "```csv\nid,text\n1,秋の京都\n2,奈良の鹿\n```\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(text):
    assert table(text) == ROWS


def test_punctuation_in_a_single_column_separates_nothing():
    texts = ["Steins;Gate", "まず，切る", "次に，煮る", "最後に，盛る"]
    assert table("\n".join(["text", *texts])) == [{"text": text} for text in texts]


def test_rows_carry_the_number_of_their_first_line():
    assert list(read_rows(file('\na,"b\nc"\n\n"猫"とは,d\n'))) == [(2, ["a", "b\nc"]), (5, ['"猫"とは', "d"])]


@pytest.mark.parametrize(
    "text",
    [
        ",品名,色\n0,机,赤\n1,棚,青\n",
        "品名,色,\n机,赤,新品\n棚,青,中古\n",
        "品名,色,,幅,産地\n机,赤,新品,90,飛騨\n棚,青,中古,60,旭川\n",
        "在庫表,,\n,品名,色\n0,机,赤\n1,棚,青\n",
        "在庫表,,総務課\n品名,色,幅\n机,赤,90\n棚,青,60\n",
        "部署,総務,\n,,\n品名,色,幅\n机,赤,90\n棚,青,60\n",
        "作成日,2024/4/1,\n品名,色,幅\n机,赤,90\n棚,青,60\n",
    ],
)
def test_a_header_without_a_known_name_may_leave_a_column_unnamed(text):
    rows = [row for _, row in read_table(file(text), COLUMNS)]
    assert [(row.get("品名"), row.get("色")) for row in rows] == [("机", "赤"), ("棚", "青")]


def test_other_columns_keep_their_names():
    assert table("text,著者,\n猫,漱石,明治\n") == [{"text": "猫", "著者": "漱石", "column 3": "明治"}]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("id,題\n1,京都\n", "line 1: no text column among 'id', '題'; name one text or 本文 or body"),
        ("id,text\n1,京都,奈良\n", "line 2: more cells than the header's 2"),
        ('id,text\n1,京都\n2,"奈良\n3,大阪\n', "line 3: a quoted cell does not end properly"),
        ("text,Text\n京都,奈良\n", "line 1: two columns are called"),
    ],
)
def test_a_bad_table_is_reported_with_its_line(text, problem):
    with pytest.raises(InputError, match=problem):
        table(text)


@pytest.mark.parametrize("separator", ",\t")
@pytest.mark.parametrize(
    "rows",
    [
        ['2|"|乙', '3|"|丙', "4|総務|丁"],
        ['2|"|乙', "3|総務|丙", '4|"|丁', '5|"|戊'],
        ['2|"|乙', "3|総務|丙"],
        ['2|総務|"', '3|人事|"'],
        ['"|総務|乙', '3|人事|"'],
        ['2|"|"', '3|"|丙'],
    ],
)
def test_a_ditto_mark_is_a_cell_and_opens_no_quote(rows, separator):
    rows = ["id|部署|text", "1|経理|甲", *rows]
    read = read_rows(file("\n".join(rows).replace("|", separator)))
    assert list(read) == [(number, row.split("|")) for number, row in enumerate(rows, 1)]


@pytest.mark.parametrize("cell", [",", "\n京都,奈良\n", "\n京都\n大阪,", "\n京都,奈良"])
def test_a_quoted_cell_that_starts_with_a_separator_or_a_break_is_no_ditto_mark(cell):
    read = read_rows(file(f'id,text\n1,"{cell}"\n2,猫\n'))
    assert [cells for _, cells in read] == [["id", "text"], ["1", cell], ["2", "猫"]]


def is_unlike_two_ditto_marks(cell):
    return not (cell.startswith(tuple(",;\t\n")) and cell.endswith(tuple(",;\t\n")))


@given(
    st.lists(
        st.lists(st.text('猫a,;\t"\n', max_size=5).filter(is_unlike_two_ditto_marks), min_size=1, max_size=3),
        max_size=5,
    ),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_rows_come_back_as_the_csv_module_wrote_them(rows, separator, quoting):
    written = io.StringIO()
    csv.writer(written, delimiter=separator, quoting=quoting).writerows(rows)
    read = [cells for _, cells in read_rows(file(written.getvalue()), separator=separator, encoding="utf-8")]
    assert read == [row for row in rows if "".join(row).strip()]


def test_json_lines_skip_blank_lines_and_keep_unicode_line_separators():
    records = list(read_json_lines(file('{"text": "猫\u2028犬"}\n\n {"text": "a\tb"} \n')))
    assert records == [(1, {"text": "猫\u2028犬"}), (3, {"text": "a\tb"})]


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ('{"text": "猫",}', "not valid JSON"),
        ('["猫"]', "not a JSON object"),
        ('{"id": 1, "id": 2}', "'id' occurs twice"),
        ('{"a":' * 101 + "1" + "}" * 101, "nested more than 100"),
        ('{"a":' + "[" * 100_000, "nested more than 100"),
    ],
    ids=range(5),
)
def test_a_bad_json_line_is_reported(line, problem):
    with pytest.raises(InputError, match=f"line 2: .*{problem}"):
        list(read_json_lines(file("{}\n" + line)))
