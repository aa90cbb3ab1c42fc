"""Turns the arguments of `add_document` into all that a segment keeps of them. Any fault in a document shows here."""

import io
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from whoosh.fields import FieldType, Schema, UnknownFieldError
from whoosh.filedb.structfile import StructFile
from whoosh.system import pack_uint

from morph_analyzer.errors import InputError
from morph_analyzer.search.postings.packed import PackedPostings
from morph_analyzer.search.postings.terms import Posting
from morph_analyzer.whoosh.codec.records import MAX_RECORD_BYTES
from morph_analyzer.whoosh.codec.values import UnstorableValue, pack
from morph_analyzer.whoosh.writing.parts import is_lattice, pack_vector

Fields = Mapping[str, Any]


class Indexed(NamedTuple):
    """One field's postings in one document."""

    fieldname: str
    rows: list[Posting] | PackedPostings
    boost: float


class Kept(NamedTuple):
    """The values that a document keeps as they were given: its packed stored fields, and its value in each column."""

    stored_names: list[str]
    stored: bytes
    columns: dict[str, Any]


def given_fields(schema: Schema, fields: Fields) -> Iterator[tuple[str, FieldType, Any]]:
    """Yields the name, type and value of each field that has a value. Names such as `_boost` are options."""
    for name in sorted(fields):
        if not name.startswith("_"):
            if name not in schema:
                raise UnknownFieldError(f"No field named {name!r} in {schema}")
            if fields[name] is not None:
                yield name, schema[name], fields[name]


def postings_of(schema: Schema, fields: Fields) -> Iterator[Indexed]:
    for name, field, value in given_fields(schema, fields):
        if field.indexed:
            yield Indexed(name, _rows(field, value), _boost(fields, name))
        if field.separate_spelling():
            rows = [(word.encode(), 1, 1.0, pack_uint(1)) for word in field.spellable_words(value)]
            yield Indexed(field.spelling_fieldname(name), rows, 1.0)


def vectors_of(schema: Schema, fields: Fields) -> Iterator[tuple[str, bytes]]:
    for name, field, value in given_fields(schema, fields):
        if field.vector:
            rows = field.vector.word_values(value, field.analyzer, mode="index")
            yield name, pack_vector(sorted((term, weight, encoded) for term, _, weight, encoded in rows))


def kept_values(schema: Schema, fields: Fields) -> Kept:
    stored, columns = {}, {}
    for name, field, value in given_fields(schema, fields):
        if (kept := fields.get(f"_stored_{name}", value)) is not None:
            if field.stored:
                stored[name] = kept
            if field.column_type:
                columns[name] = field.to_column_value(kept)
                # The column is written when the segment is, too late to refuse one document. So try the value now.
                field.column_type.writer(StructFile(io.BytesIO())).add(0, columns[name])
    return Kept(list(stored), pack_stored(stored), columns)


def pack_stored(stored: Fields) -> bytes:
    try:
        record = pack(stored) if stored else b""
    except UnstorableValue as error:
        name = next(name for name, value in stored.items() if _is_unstorable(value))
        raise UnstorableValue(f"in the field {name!r}, {error}") from None
    if len(record) > MAX_RECORD_BYTES:
        raise InputError(f"a document's stored fields are over the limit of {MAX_RECORD_BYTES >> 30} GiB; split it")
    return record


def check_without_analysing(schema: Schema, fields: Fields) -> None:
    """Raises what adding the document would raise, short of a fault in an analyzer of running text."""
    kept_values(schema, fields)
    others = dict(fields)
    for name, field, value in given_fields(schema, fields):
        if field.scorable and isinstance(value, str):
            _boost(fields, name)
            del others[name]
            if not is_lattice(field):
                value.encode()  # Whoosh's own fields cannot index a lone surrogate.
    list(postings_of(schema, others))


def _rows(field: FieldType, value: Any) -> list[Posting] | PackedPostings:
    """Takes a lattice field's postings packed, unless a subclass has its own `index`, which must then be obeyed."""
    owner = next(kind for kind in type(field).__mro__ if "index" in vars(kind))
    return field.postings(value) if is_lattice(field) and "postings" in vars(owner) else list(field.index(value))


def _boost(fields: Fields, name: str) -> float:
    boost = float(fields.get(f"_{name}_boost", fields.get("_boost", 1.0)))
    if not math.isfinite(boost):
        raise InputError(f"the boost of the field {name!r} is {boost}; give a finite number")
    return boost


def _is_unstorable(value: Any) -> bool:
    try:
        pack([value])
    except UnstorableValue:
        return True
    return False
