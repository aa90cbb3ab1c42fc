"""Compound queries against set algebra, on a segment large enough for Whoosh to change its matchers."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from whoosh import fields, index
from whoosh.qparser import QueryParser

from morph_analyzer.whoosh import LatticeField, LatticeParser

WORDS = ["京都", "温泉", "旅館", "料理", "紅葉", "写真"]
SEGMENTS = 5200, 300


@pytest.fixture(scope="module")
def collection(tmp_path_factory):
    """A searcher, and the live documents that match each term."""
    chance = random.Random(1)
    schema = fields.Schema(body=LatticeField(), tags=fields.TEXT, size=fields.NUMERIC(int, shift_step=0))
    built = index.create_in(tmp_path_factory.mktemp("index"), schema)
    documents = []
    for count in SEGMENTS:
        writer = built.writer()
        for _ in range(count):
            words = chance.choices(WORDS, [30, 10, 5, 3, 1, 0.2], k=chance.randint(1, 5))
            tags, size = (
                chance.choices(["red", "green", "blue"], [9, 3, 1], k=chance.randint(1, 4)),
                chance.randrange(9),
            )
            writer.add_document(body="、".join(words), tags=" ".join(tags), size=size)
            documents.append({*words, *(f"tags:{tag}" for tag in tags), "size:[2 TO 4]" if 2 <= size <= 4 else "", "*"})
        writer.commit(merge=False)
    deleted = {0, 1, len(documents) - 1, *chance.sample(range(len(documents)), 200)}
    writer = built.writer()
    for number in deleted:
        writer.delete_document(number)
    writer.commit(merge=False)
    holders = {
        term: {n for n, terms in enumerate(documents) if term in terms} - deleted for term in set().union(*documents)
    }
    with built.searcher() as searcher:
        yield searcher, holders


def trees(terms, operators):
    return st.recursive(
        st.sampled_from(terms),
        lambda parts: st.tuples(st.sampled_from(operators), st.lists(parts, min_size=2, max_size=3)),
        max_leaves=6,
    )


def typed(tree):
    if isinstance(tree, str):
        return tree
    operator, parts = tree
    if operator == "NOT":
        return f"(NOT {typed(parts[0])})"
    return "(" + f"^2 {operator} ".join(f"({typed(part)})" for part in parts) + ")"


def expected(tree, holders):
    if isinstance(tree, str):
        return holders[tree]
    operator, (first, *others) = tree[0], (expected(part, holders) for part in tree[1])
    if operator == "NOT":
        return holders["*"] - first
    return {"AND": first.intersection, "OR": first.union, "ANDNOT": first.difference}[operator](*others)


def check(searcher, query, documents):
    everything = list(searcher.search(query, limit=None).items())
    assert {number for number, _ in everything} == documents
    top = searcher.search(query, limit=10)
    assert [score for _, score in top.items()] == pytest.approx([score for _, score in everything[:10]])
    assert len(top) == len(documents)
    return list(top.items()), everything[:10]


@settings(max_examples=60)
@given(trees([*WORDS, "tags:red", "tags:blue", "size:[2 TO 4]"], ["AND", "OR", "ANDNOT", "NOT"]))
def test_our_parser(collection, tree):
    searcher, holders = collection
    top, head = check(searcher, LatticeParser("body", searcher.schema).parse(typed(tree)), expected(tree, holders))
    assert top == head


@settings(max_examples=40)
@given(trees(WORDS, ["AND", "OR"]), st.sampled_from([None, *WORDS]))
def test_the_stock_parser(collection, tree, excluded):
    searcher, holders = collection
    query = QueryParser("body", searcher.schema).parse(typed(tree) + (f" NOT {excluded}" if excluded else ""))
    check(searcher, query, expected(tree, holders) - holders.get(excluded, set()))


def test_scores_add_up(collection):
    searcher, _ = collection
    parse = LatticeParser("body", searcher.schema).parse
    onsen, blue = (dict(searcher.search(parse(text), limit=None).items()) for text in ("温泉", "tags:blue"))
    both = dict(searcher.search(parse("(温泉^2 tags:blue)^3 -写真"), limit=None).items())
    assert both == pytest.approx({number: 6 * onsen[number] + 3 * blue[number] for number in both})
    assert both
