"""Format 2's postings, against the rows that went in."""

import io
import random
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from corpora import read_sample
from morph_analyzer.errors import DamagedIndex
from morph_analyzer.search.postings.memory import MemorySource
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.whoosh import LatticeField
from morph_analyzer.whoosh.codec.postings_builder import PostingsBuilder
from morph_analyzer.whoosh.codec.postings_reader import FieldPostings
from morph_analyzer.whoosh.codec.postings_writer import merge_postings
from morph_analyzer.whoosh.codec.segment_file import SegmentFile, SegmentFileWriter, checksum


def written(write):
    content = io.BytesIO()
    out = SegmentFileWriter(content)
    write(out)
    out.finish({})
    return content.getvalue()


def built(documents, is_lattice=False):
    builder = PostingsBuilder(is_lattice)
    for number, rows in enumerate(documents):
        builder.add(number, rows)
    return written(lambda out: builder.write(out, "body"))


def opened(content, count, is_lattice=False):
    return FieldPostings(SegmentFile(content, "test.seg"), "body", is_lattice, count)


def postings_of(field):
    return {
        term: [
            row
            for number in range(len(field.skip_data(term)[0]))
            for row in zip(*field.block(term, number), strict=True)
        ]
        for term in field.terms_from(b"")
    }


def inverted(documents):
    expected = {}
    for number, rows in enumerate(documents):
        for term, _, weight, value in rows:
            expected.setdefault(term, []).append((number, weight, value))
    return expected


def random_documents(draw, count):
    terms = [draw.randbytes(draw.randint(0, 4)) for _ in range(200)]
    return [
        [
            (term, 1, draw.choice([1.0, 0.375, -2.0, 1e6]), draw.randbytes(draw.choice([0, 1, 300])))
            for term in set(draw.choices(terms, [1 / rank for rank in range(1, 201)], k=draw.randint(0, 12)))
        ]
        for _ in range(count)
    ]


@pytest.fixture(scope="module")
def texts():
    field = LatticeField()
    sentences = [part for document in read_sample() for part in document.text.split("。")]
    return [field.index(text) for text in [*sentences, "USB 3.0\n二万五千", "寺" + "の" * 5000 + "寺"]]


@pytest.mark.parametrize("count", [0, 1, 128, 129, 700])
def test_any_postings_come_back(count):
    documents = random_documents(random.Random(count), count)
    field, expected = opened(built(documents), count), inverted(documents)
    assert postings_of(field) == expected
    assert list(field.terms_from(b"")) == sorted(expected)
    for term, rows in expected.items():
        blocks = [rows[start : start + 128] for start in range(0, len(rows), 128)]
        assert field.skip_data(term) == (
            [each[-1][0] for each in blocks],
            [max(row[1] for row in each) for each in blocks],
        )
        assert field.total_weight(term) == pytest.approx(sum(row[1] for row in rows))


@given(st.sets(st.binary(max_size=3), max_size=80), st.binary(max_size=3))
def test_the_dictionary_is_a_sorted_set(terms, sought):
    field = opened(built([[(term, 1, 1.0, None) for term in terms]]), 1)
    assert (sought in field) == (sought in terms)
    assert list(field.terms_from(sought)) == sorted(term for term in terms if term >= sought)
    assert field.terms_with(sought[:1], sought) == sorted(t for t in terms if t >= sought and t.startswith(sought[:1]))


def test_occurrences_come_back_whole_or_for_some_documents(texts):
    field, source = opened(built(texts, True), len(texts), True), MemorySource(texts)
    assert postings_of(field) == inverted(texts)
    for near in (None, source.read("\x01寺".encode()), source.read("\x01を".encode()), Occurrences()):
        for term in [*list(field.terms_from(b""))[::7], "\x01の".encode()]:
            found, expected = Occurrences(), source.read(term) if near is None else source.read(term).within(near)
            field.read(term, 0, found, near)
            assert (found.rows(), found.places()[0].tolist()) == (expected.rows(), expected.places()[0].tolist())
    assert np.array_equal(field.counts("\x01の".encode()), source.read("\x01の".encode()).tally(0)[:2])


def test_a_merge_equals_a_build_of_the_documents_that_are_left(texts):
    parts, kept = [], []
    for share in (texts[:200], texts[200:201], texts[201:]):
        numbers = np.full(len(share), -1, np.int32)
        for number in range(len(share)):
            if number % 5:
                numbers[number] = len(kept)
                kept.append(share[number])
        parts.append((opened(built(share, True), len(share), True), numbers))
    assert written(lambda out: merge_postings(out, "body", True, parts)) == built(kept, True)


def test_a_document_that_fails_leaves_nothing():
    builder = PostingsBuilder(False)
    with pytest.raises(TypeError):
        builder.add(0, [(b"a", 1, 1.0, b"x"), ("text", 1, 1.0, b"")])
    builder.add(0, [(b"b", 1, 1.0, b"y")])
    assert postings_of(opened(written(lambda out: builder.write(out, "body")), 1)) == {b"b": [(0, 1.0, b"y")]}


def test_the_checksum_is_xxh64():
    """Zstandard ends a frame with the low half of its content's XXH64."""
    import zstandard

    page = random.Random(1).randbytes(4096)
    assert checksum(page, 0)[:4] == zstandard.ZstdCompressor(write_checksum=True).compress(page)[-4:]


def test_no_flipped_bit_or_cut_goes_unnoticed():
    draw = random.Random(2)
    content = built(random_documents(draw, 100))
    for at in [*draw.sample(range(len(content)), 200), *range(len(content) - 60, len(content))]:
        for damaged in (content[:at], content[:at] + struct.pack("B", content[at] ^ 4) + content[at + 1 :]):
            with pytest.raises(DamagedIndex, match=r"test\.seg is damaged"):
                SegmentFile(damaged, "test.seg").verify()
