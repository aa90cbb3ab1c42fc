import math
import random

import pytest
from small_index import build, scores
from whoosh import scoring
from whoosh.fields import ID, Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.qparser import MultifieldParser
from whoosh.query import And, Or, Term

from morph_analyzer import Analyzer
from morph_analyzer.whoosh import AnyWords, Keyword, LatticeField

TEXTS = ["京都の寺と京都の庭を見た", "東京都の人口は多い", "京都", "大阪で会議があるので新幹線で行く", "奈良の寺"]


def expected_count(word, text, theta):
    """From the lattice: each occurrence is as likely as the less likely of its two ends."""
    edges = list(Analyzer().lattice(text, theta))
    return sum(
        min(
            sum(edge.probability for edge in edges if edge.start == start),
            sum(edge.probability for edge in edges if edge.end == start + len(word)),
        )
        for start in range(len(text))
        if text.startswith(word, start)
    )


@pytest.mark.parametrize(("k1", "b"), [(1.2, 0.75), (2.0, 0.3)])
def test_a_score_is_bm25_over_expected_counts(k1, b):
    theta = 0.3
    counts = [expected_count("京都", text, theta) for text in TEXTS]
    lengths = [sum(Analyzer().expected_counts(text, theta).values()) for text in TEXTS]
    holders = sum(min(count, 1) for count in counts)
    idf = math.log(1 + (len(TEXTS) - holders + 0.5) / (holders + 0.5))
    expected = {
        number: idf * count * (k1 + 1) / (count + k1 * (1 - b + b * length * len(TEXTS) / sum(lengths)))
        for number, (count, length) in enumerate(zip(counts, lengths, strict=True))
        if count
    }
    assert 0 < counts[1] < 0.5
    found = scores(build(TEXTS, theta=theta, floor=0), "京都", weighting=scoring.BM25F(K1=k1, B=b))
    assert found == pytest.approx(expected, rel=0.05)


def test_frequency_weighting_gives_the_count_itself():
    assert scores(build(TEXTS), "寺", weighting=scoring.Frequency()) == pytest.approx({0: 1, 4: 1}, rel=0.1)


def test_accidents_hardly_lower_a_words_idf():
    plain, crowded = build(["京都", *["大阪府"] * 20]), build(["京都", *["東京都"] * 20], floor=0)
    assert len(scores(crowded, "京都")) == 21
    assert scores(crowded, "京都")[0] == pytest.approx(scores(plain, "京都")[0], rel=0.1)


@pytest.mark.parametrize("query", [Keyword("body", "京都"), AnyWords("body", "京都の寺はどこ")])
def test_segments_merges_and_deletions_do_not_shift_scores(query):
    expected = list(scores(build(TEXTS), query).values())
    index = build([*TEXTS, "京都の寺" * 300], segments=3)
    with index.writer() as writer:
        writer.merge = False
        writer.delete_document(len(TEXTS))
    assert list(scores(index, query).values()) == pytest.approx(expected, rel=1e-9)
    index.optimize()
    assert list(scores(index, query).values()) == pytest.approx(expected, rel=1e-9)


def test_lengths_past_whooshs_limit_still_count():
    hits = scores(build(["寺 " + "a " * 110_000, "寺 " + "a " * 120_000]), "寺")
    assert hits[0] > hits[1]


def test_boosts_of_queries_fields_and_documents_count():
    index = RamStorage().create_index(Schema(title=LatticeField(field_boost=3), body=LatticeField()))
    with index.writer() as writer:
        writer.add_document(title="天気", body="寺")
        writer.add_document(title="寺", body="天気")
        writer.add_document(title="天気", body="寺", _boost=2.0)
    counts = scores(index, MultifieldParser(["title", "body"], index.schema).parse("寺"), weighting=scoring.Frequency())
    assert counts == pytest.approx({0: 1, 1: 3, 2: 2})
    assert scores(index, "寺^2")[0] == pytest.approx(2 * scores(index, "寺")[0])


def test_the_top_ten_is_the_head_of_all_hits_in_a_large_segment():
    """Whoosh changes its Or matcher above 5,000 documents, and prunes by block quality."""
    words = ["京都", "東京都", "寺", "庭", "大雨", "雨", "サーバ", "サーバー", "会議", "人口"]
    draw = random.Random(3)
    index = RamStorage().create_index(Schema(body=LatticeField(), kind=ID))
    with index.writer() as writer:
        for number in range(5200):
            writer.add_document(body="の".join(draw.choices(words, k=draw.randint(1, 4))), kind="ab"[number % 2])
    keywords = [Keyword("body", word) for word in words]
    queries = [*keywords[:3], Or(keywords[:2]), Or(keywords[2:7]), And(keywords[4:6]), AnyWords("body", "京都の寺の雨")]
    queries += [Or([keywords[0], Term("kind", "a")]), And([Or(keywords[:3]), Term("kind", "b")])]
    with index.searcher() as searcher:
        for query in queries:
            head, everything = searcher.search(query, limit=10), searcher.search(query, limit=None)
            assert list(head.items()) == list(everything.items())[:10]
            assert len(head) == len(everything) > 10
