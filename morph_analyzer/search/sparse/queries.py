"""Turns a query into weighted sparse terms. It seeks the words, characters and pairs that `AnyWords` does."""

from collections import defaultdict
from collections.abc import Iterator

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.ranking.any_words import character_evidence, sought_words
from morph_analyzer.search.sparse.terms import CHARACTER, PAIR, READING, WORD, term_of
from morph_analyzer.search.spelling.word_forms import headwords
from morph_analyzer.text.numerals import find_numbers
from morph_analyzer.text.scripts import is_kana, to_katakana

_READING_WEIGHT = 0.3
_SYNONYM_WEIGHT = 0.5


def query_terms(language: Language, text: QueryText) -> dict[str, float]:
    weights: dict[str, float] = defaultdict(float)
    for kind, spelt, weight in _evidence(language, text):
        if term := term_of(kind, spelt, language.variants):
            weights[term] += weight
    return dict(weights)


def _evidence(language: Language, text: QueryText) -> Iterator[tuple[int, str, float]]:
    for word, weight in sought_words(language, text):
        forms = _forms(language, word)
        yield from ((WORD, form, weight / len(forms)) for form in forms)
        if language.variants & Kind.READING and is_kana(word.folded):
            yield READING, to_katakana(word.folded), weight * _READING_WEIGHT
    for characters, weight in character_evidence(language, text).items():
        yield CHARACTER if len(characters) == 1 else PAIR, "".join(characters), weight


def _forms(language: Language, word: QueryText) -> list[str]:
    forms = [(form, kinds) for start, end, form, kinds in headwords(language, word) if end - start == len(word.units)]
    forms += [
        (digits, Kind.NUMERAL) for start, end, digits in find_numbers(word.folded) if end - start == len(word.folded)
    ]
    return list(dict.fromkeys([word.folded, *(form for form, kinds in forms if not kinds & ~language.variants)]))
