"""Each workaround: that Whoosh still needs it, and that it works."""

import pytest
from small_index import build, scores
from whoosh import highlight, scoring
from whoosh.analysis import Token
from whoosh.codec.whoosh3 import STORED_COLUMN
from whoosh.fields import TEXT, Schema
from whoosh.qparser import QueryParser
from whoosh.query import NullQuery, Prefix, Term

from morph_analyzer.whoosh import Keyword, LatticeAnalyzer
from morph_analyzer.whoosh.compat import private
from morph_analyzer.whoosh.compat.highlight_terms import RollCall, sought_term, term_text
from morph_analyzer.whoosh.compat.parser_frame import wanted_query_class


def test_only_the_stack_tells_a_self_parsing_field_of_a_star():
    calls = []

    class Watching(TEXT):
        def self_parsing(self):
            return True

        def parse_query(self, *arguments, **options):
            calls.append((arguments, options, wanted_query_class()))
            return NullQuery

    for typed in ("研*", "研"):
        QueryParser("body", Schema(body=Watching())).parse(typed)
    assert calls[0][:2] == calls[1][:2]
    assert [call[2] for call in calls] == [Prefix, Term]
    assert wanted_query_class() is None


def test_the_roll_call_collects_the_queries_in_the_highlighters_set():
    queries = {Keyword("body", text) for text in ("京都", "寺", "庭")}

    def highlight_hit():
        return frozenset(term_text(sought_term(b"\0", query)) for query in queries)

    words = highlight_hit()
    (token,) = highlight.set_matched_filter([Token(text=RollCall())], words)
    assert not token.matched
    assert {member.query for member in token.text.members} == queries


def test_overlapping_tokens_repeat_no_character():
    def shown(**mode):
        tokens = LatticeAnalyzer(theta=0.1, floor=0)("東京都", chars=True, mode="index", **mode)
        marked = highlight.set_matched_filter(tokens, {"東京", "京都"})
        return "".join("東京都"[token.startchar : token.endchar] for token in marked if token.matched)

    assert shown() == "東京京都"
    assert shown(removestops=False) == "東京都"


def test_the_private_files_hold_what_the_public_reader_gives():
    with build(["京都の寺", "奈良の寺", "庭"]).reader() as reader:
        assert private.stored_postings(reader, "body", "寺".encode()).startswith(b"W3Bl")
        assert private.stored_postings(reader, "body", b"absent") == b""
        assert private.raw_column(reader, "_stored", STORED_COLUMN)[2] == reader.stored_fields(2)


def test_a_b_for_one_field_is_followed():
    index = build(["寺", "京都の古い寺"])
    expected = scores(index, "寺", weighting=scoring.BM25F(B=0.1))
    assert scores(index, "寺", weighting=scoring.BM25F(body_B=0.1)) == pytest.approx(expected) != scores(index, "寺")
