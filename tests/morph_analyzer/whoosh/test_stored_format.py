"""The terms and postings are stored format. Whole indexes of earlier releases are in tests/released."""

import random

import pytest
from small_index import build
from whoosh.codec.whoosh3 import W3Codec

from morph_analyzer import InputError
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.whoosh import LatticeField
from morph_analyzer.whoosh.codec.posting_lists import read_list
from morph_analyzer.whoosh.compat.private import stored_postings

pytestmark = pytest.mark.filterwarnings("ignore::morph_analyzer.whoosh.OutdatedIndexWarning")


def test_postings_are_as_the_documentation_says():
    rows = LatticeField(theta=float("inf")).index("寺 USB\n十二" + " " + "。" * 130 + "寺")
    postings = {term.decode(): (frequency, weight, value.hex(" ")) for term, frequency, weight, value in rows}
    assert postings["\x01寺"] == (0, 2, "00 10 86 01 10")
    assert postings["寺"] == (0, 2, "00")
    assert postings["\x04テラ\x00寺"] == (0, 2**-10, "00")
    assert postings["usb"] == postings["\x01usb"] == (0, 1, "01 11")
    assert postings["\x0512"] == (0, 2**-10, "02 22")
    assert "。" not in postings

    inside = {term.decode(): value.hex(" ") for term, _, _, value in LatticeField(theta=float("inf")).index("京都")}
    assert (inside["\x01京"], inside["\x01都"], inside["\x00"]) == ("00 18 ff", "01 14 ff", "10 10")


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("買った", "\x02買う"),
        ("附属", "\x03x付属"),
        ("申込み", "\x03o申し込み"),
        ("りんご", "\x03k林檎"),
        ("寮", "\x04リョウ\x00寮"),
        ("二万五千", "\x0525000"),
        ("ブラック", "\x06black"),
    ],
)
def test_each_sort_of_key_is_spelt_as_the_documentation_says(text, key):
    assert key in [term.decode() for term, *_ in LatticeField(english=True).index(text)]


def test_whoosh_can_decode_a_value_and_a_cut_one_is_refused():
    decoding = LatticeField().format
    assert decoding.decode_position_boosts(bytes.fromhex("03 10 82 01 0c 09 08 10")) == [(3, 1), (133, 0.25)]
    for cut in ("83", "03", "03 00", "03 1c 08"):
        with pytest.raises(InputError, match="damaged"):
            decoding.decode_positions(bytes.fromhex(cut))


@pytest.mark.parametrize("codec", [{}, {"compression": 0}, {"blocklimit": 3}, {"blocklimit": 1000}])
def test_a_list_read_from_its_bytes_equals_what_whooshs_matcher_reads(codec):
    draw = random.Random(1)
    built = build([])
    writer = built.writer(codec=W3Codec(**codec))
    for number in range(600):
        words = draw.choices(["寺", "東京都", "京都", "の", " "], k=draw.choice([1, 1, 5, 200]))
        writer.add_document(body="".join(words) + "稀" * (number % 299 == 0), _boost=draw.choice([1, 1, 1, 2.5]))
    writer.commit()
    with built.reader() as reader:
        for term in reader.lexicon("body"):
            if reader.term_info("body", term).is_inlined():  # as whoosh-ng stores a term of one document
                continue
            found, weights, expected = Occurrences(), [], Occurrences()
            assert read_list(stored_postings(reader, "body", term), 7, found, weights)
            matcher, expected_weights = reader.postings("body", term), []
            for number, value in matcher.all_items():
                expected.read(7 + number, value)
                expected_weights.append(matcher.weight())
            assert (found.rows(), weights) == (expected.rows(), expected_weights)
            assert found.places()[0].tolist() == expected.places()[0].tolist()


def test_a_list_that_is_cut_or_unfamiliar_is_left_to_whoosh():
    writer = (built := build([])).writer(codec=W3Codec(compression=0, blocklimit=2))
    for text in ["寺", "寺と寺", "古い寺"]:
        writer.add_document(body=text)
    writer.commit()
    with built.reader() as reader:
        stored = stored_postings(reader, "body", "\x01寺".encode())
    for damaged in [*(stored[:size] for size in range(len(stored))), stored[:8] + b"\xff" + stored[9:]]:
        found, weights = Occurrences(), []
        assert (read_list(damaged, 0, found, weights), len(found), weights) == (False, 0, [])
