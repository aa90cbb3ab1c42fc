"""Completes what a user has begun to type."""

from collections import Counter
from typing import Any

from morph_analyzer.engine import check_text
from morph_analyzer.errors import InputError
from morph_analyzer.text.folding import fold
from morph_analyzer.whoosh.postings import terms
from morph_analyzer.whoosh.postings.sources import index_source
from morph_analyzer.whoosh.queries.base import field_language
from morph_analyzer.whoosh.spelling.scripts import is_kana, to_hiragana, to_katakana

# A word that the whole index holds less than this is more likely an accident than a word.
_LEAST_COUNT = 0.3


def complete(searcher: Any, fieldname: str, prefix: str, limit: int = 10) -> list[str]:
    """The field's commonest words that start with `prefix`, or whose reading does, in their folded spelling."""
    if fieldname not in searcher.schema:
        raise InputError(f"the index has no field {fieldname!r}; choose one of {', '.join(searcher.schema.names())}")
    field_language(searcher.schema[fieldname], fieldname)
    prefix = fold(check_text(prefix)).strip()
    if prefix < terms.FIRST_WORD.decode():
        return []
    source = index_source(searcher, fieldname)

    spellings = {prefix, to_katakana(prefix), to_hiragana(prefix)}
    candidates = {term: term.decode() for each in spellings for term in source.terms_from(terms.word(each))}
    if is_kana(prefix):
        readings = source.terms_from(terms.reading_prefix(to_katakana(prefix)))
        candidates |= {term: terms.surface_of(term) for term in readings}
    counts = Counter({term: searcher.frequency(fieldname, word) for term, word in sorted(candidates.items())})

    # Whoosh's frequencies include deleted documents, so each word is checked before it is offered.
    boosts = source.lengths_and_boosts[1]
    words: list[str] = []
    for term, _ in counts.most_common():
        if len(words) >= limit:
            break
        documents, expected, _ = source.occurrences(term).tally()
        if candidates[term] not in words and expected[boosts[documents] >= 0].sum() >= _LEAST_COUNT:
            words.append(candidates[term])
    return words
