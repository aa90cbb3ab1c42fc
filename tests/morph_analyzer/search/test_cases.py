"""Searches that fail in other products. The cases are model-written."""

import json
from pathlib import Path

import pytest
from small_index import build, scores
from whoosh.qparser import QueryParser

from morph_analyzer.whoosh import LatticeParser, find_matches

FILES = sorted(Path(__file__).parent.glob("search_cases*.jsonl"))
CASES = [json.loads(line) for file in FILES for line in file.read_text("utf-8").splitlines()]


@pytest.mark.parametrize("segments", [1, 3])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case, segments):
    options = {name: case[name] for name in ("user_dictionary", "synonyms") if name in case}
    index = build(case["docs"], segments=segments, **options)
    parser = LatticeParser if case.get("own_parser") else QueryParser
    query = parser("body", index.schema).parse(case["query"])
    hits = scores(index, query)

    assert set(case["must_match"]) <= set(hits)
    assert not set(case["must_not_match"]) & set(hits)
    lowest = min(hits[number] for number in case["must_match"])
    assert all(hits.get(number, 0) < lowest for number in case["must_rank_below"])
    if highlight := case.get("highlight"):
        text = case["docs"][highlight["doc"]]
        matches = find_matches(query, index.schema, "body", text)
        assert [text[match.start : match.end] for match in matches] == [highlight["text"]]
