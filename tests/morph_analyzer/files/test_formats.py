import io
import json
import pickle

import pytest

from morph_analyzer import InputError
from morph_analyzer.files import read_table
from morph_analyzer.files.formats import format_of, sniff_format
from morph_analyzer.files.json_lines import SeveralValues, read_json
from morph_analyzer.files.tables import MissingColumn

RECORD = {"text": "猫"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"\n {json.dumps(RECORD)}\n{json.dumps(RECORD)}", "jsonl"),
        (json.dumps(RECORD, indent=1), "json"),
        (json.dumps([RECORD]), "json"),
        (json.dumps([RECORD], indent=1), "json"),
        ("[速報] 猫が走る", "text"),
        ("{名前}様", "text"),
        ("", "text"),
    ],
)
def test_the_first_line_tells_json_from_text(text, expected):
    assert sniff_format(text.split("\n")) == expected


def test_an_extension_counts_in_any_case_and_under_compression():
    assert [format_of(name) for name in ("a.CSV.gz", "a.ndjson.xz", "a.gz", "csv")] == ["csv", "jsonl", None, None]


def test_a_fault_in_json_is_named_by_its_line_in_the_file():
    with pytest.raises(InputError, match="line 4: not valid JSON"):
        read_json(io.BytesIO(b"\n\n[1,\n 2 3]"))


@pytest.mark.parametrize(("data", "is_json_lines"), [(b"{}\n{}\n", True), (b"{\n}\n{}\n", False)])
def test_only_values_of_one_line_pass_for_json_lines(data, is_json_lines):
    with pytest.raises(InputError) as raised:
        read_json(io.BytesIO(data))
    assert isinstance(raised.value, SeveralValues) == is_json_lines


def test_a_missing_column_is_named_even_across_processes():
    with pytest.raises(MissingColumn) as raised:
        list(read_table(io.BytesIO(b"text,kind\na,b\n"), {}, required=["text", "label"]))
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.column, str(copy)) == ("label", f"{copy.problem}; name one label")
