"""Small files of every kind that was once misread, each with what a search of it must give."""

import json
from pathlib import Path

import pytest

from indexer import Index, update_index

FOLDER = Path(__file__).with_name("cases")
CASES = [json.loads(line) for line in (FOLDER / "expected.jsonl").read_text("utf-8").splitlines()]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_is_found_as_its_author_saw_it(case, folder):
    summary = update_index(folder, FOLDER / case["file"])
    assert not summary.skipped
    if "documents" in case:
        assert summary.total == case["documents"]
    finds, misses, conditions = case.get("finds", []), case.get("misses", []), case.get("where", {})
    with Index(folder) as index:
        assert [query for query in finds + misses if index.search(query).total] == finds
        assert {condition: index.search("", where=condition).total for condition in conditions} == conditions
