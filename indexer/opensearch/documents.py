"""A document as the server holds it, and as it comes back. Stored format.

The server gets tokens to find it by and a weighted bag of words to rank it by. It also keeps the document's postings,
which it cannot read, so that the search core can score a candidate without analysing it again.
"""

import base64
import json
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import msgpack
import zstandard
from whoosh.fields import Schema

from indexer.document import digest
from indexer.opensearch.client import Json
from indexer.opensearch.column_fields import column_fields
from indexer.opensearch.layout import FREQUENCY_SCALE, TEXT_FIELDS
from indexer.schema import Card
from morph_analyzer.errors import DamagedIndex
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.units import Units
from morph_analyzer.search.sparse.bags import Bags
from morph_analyzer.text.folding import FoldedText
from morph_analyzer.whoosh.writing.documents import Fields

# A word with a lower expected count is more likely an accident, and is not suggested or completed.
_LISTED_WORD = 0.08
_PAIR = "\x07"
_READING = terms.reading_prefix("")
_MOST_POSTINGS_BYTES = 1 << 30
# What Python needs for a term and its value, beside their own bytes.
_TERM_OVERHEAD = 90


def key_of(id_: str) -> str:
    """Returns the server's id for a document. Ours may be longer than the 512 bytes that it allows."""
    return digest(id_)


def pair_token(first: str, second: str) -> str:
    return f"{_PAIR}{first} {second}"


def to_source(schema: Schema, fields: Fields, order: int) -> Json:
    card, title, text = Card(*json.loads(fields["card"])), fields["title"], fields["_stored_text"]
    source = {
        "kind": "document",
        "order": order,
        **{"id": card.id, "path": card.path, "digest": card.digest, "layout": card.layout or None},
        **{"names": list(card.columns), "card": fields["card"].decode(), "title": title, "text": text},
        **column_fields(schema, card, title, text),
    }
    postings = []
    for name in TEXT_FIELDS:
        parts, own = _analysed(schema[name].language, fields[name])
        source |= {f"{name}_{part}": value for part, value in parts.items()}
        postings.append(own)
    return {**source, "postings": base64.b64encode(zstandard.compress(msgpack.packb(postings))).decode()}


class Postings(NamedTuple):
    """One field of one document: its terms in order, and the encoded occurrences of each."""

    terms: Sequence[bytes]
    values: Sequence[bytes]

    def value(self, term: bytes) -> bytes | None:
        at = bisect_left(self.terms, term)
        return self.values[at] if at < len(self.terms) and self.terms[at] == term else None

    def terms_from(self, prefix: bytes, first: bytes) -> Sequence[bytes]:
        # UTF-8 has no byte 255, so that ends every run of terms.
        return self.terms[bisect_left(self.terms, max(prefix, first)) : bisect_left(self.terms, prefix + b"\xff")]


class Fetched(NamedTuple):
    key: str
    order: int
    card: Card
    title: str
    text: str
    postings: dict[str, Postings]
    nbytes: int

    @classmethod
    def of(cls, key: str, source: Json) -> "Fetched":
        try:
            packed = base64.b64decode(source["postings"])
            if not 0 <= zstandard.frame_content_size(packed) <= _MOST_POSTINGS_BYTES:
                raise ValueError("the postings claim an impossible size")
            unpacked = zstandard.decompress(packed)
            lists: Any = msgpack.unpackb(unpacked, use_list=False)
            postings = {name: Postings(*own) for name, own in zip(TEXT_FIELDS, lists, strict=True)}
            size = len(unpacked) + 2 * len(source["text"]) + _TERM_OVERHEAD * sum(len(own[0]) for own in lists)
            return cls(key, source["order"], stored_card(source), source["title"], source["text"], postings, size)
        except (KeyError, TypeError, ValueError, zstandard.ZstdError) as error:
            cure = "run `whoosh-lattice rebuild`, and let no other program write to the index"
            raise DamagedIndex(
                f"the document {source.get('id')!r:.80} has been altered on the server; {cure}"
            ) from error


def stored_card(source: Json) -> Card:
    return Card(*json.loads(source["card"]))


def _analysed(language: Language, text: str) -> tuple[Json, Postings]:
    """Returns the parts of one text field that the server indexes, and the postings that it only keeps."""
    packed, bag = language.postings(text), Bags(language.variants)
    bag.add(packed)
    rows = sorted(packed.rows())
    postings = Postings([row[0] for row in rows], [row[3] for row in rows])
    tokens = [term.decode() for term in postings.terms if term != terms.LENGTH]
    readings = {token: token.partition("\x00") for token in map(bytes.decode, postings.terms_from(_READING, b""))}
    listed = {term.decode() for term, _, weight, _ in rows if weight >= _LISTED_WORD and term >= terms.FIRST_WORD}
    parts = {
        # A reading is also a token alone, which spares the server a search by prefix.
        "tokens": [*tokens, *{sound + end for sound, end, _ in readings.values()}, *_pairs(text)],
        "words": [*listed, *(token for token, (_, _, word) in readings.items() if word in listed)],
        "bag": " ".join(_weighted(bag.as_dict().items())),
        "length": _length(postings),
    }
    return parts, postings


def _pairs(text: str) -> Iterable[str]:
    return [pair_token(*pair) for pair in set(pairwise(Units(FoldedText(text)).texts()))]


def _weighted(counts: Iterable[tuple[str, float]]) -> Iterator[str]:
    # The server's tokenizer would cut a longer term, and lose its frequency.
    return (f"{term}|{max(round(count * FREQUENCY_SCALE), 1)}" for term, count in counts if len(term) < 100)


def _length(postings: Postings) -> float | None:
    if (value := postings.value(terms.LENGTH)) is None:
        return None
    found = Occurrences()
    found.read(0, value)
    return found.rows()[0][0] / terms.LENGTH_SCALE
