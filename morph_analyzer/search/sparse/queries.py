"""Turns a query into weighted sparse terms. It seeks the words, characters and pairs that `AnyWords` does."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.ranking.any_words import character_evidence, sought_words
from morph_analyzer.search.sparse.bags import Bags
from morph_analyzer.search.sparse.terms import CHARACTER, NEIGHBOURS, PAIR, READING, WORD, term_of
from morph_analyzer.search.spelling.word_forms import headwords
from morph_analyzer.text.numerals import find_numbers
from morph_analyzer.text.scripts import is_kana, kanji_in, to_katakana

# Chosen on the dev splits of three ranking sets, where results change little within half of these values.
_READING_WEIGHT = 0.2
_NEIGHBOURS_WEIGHT = 0.4
# As `AnyWords` weighs a pair, and a variant.
_OKURIGANA_WEIGHT = 0.2
_SYNONYM_WEIGHT = 0.5

_Evidence = Iterator[tuple[str, float]]


def query_terms(language: Language, typed: str) -> dict[str, float]:
    text = language.read(typed)
    synonyms, replaced = _synonyms(language, text)
    weights: dict[str, float] = defaultdict(float)
    for term, weight in _evidence(language, _without(language, text, replaced)):
        weights[term] += weight
    for synonym in map(language.read, synonyms):
        # A synonym of several words must not outweigh the one word that was typed.
        share = _SYNONYM_WEIGHT / max(len(synonym.words), 1)
        for term, weight in _evidence(language, synonym):
            weights[term] = max(weights[term], share * weight)
    weights.pop("", None)
    return dict(weights)


def _evidence(language: Language, text: QueryText) -> _Evidence:
    yield from _words(language, text)
    for characters, weight in character_evidence(language, text).items():
        yield term_of(CHARACTER if len(characters) == 1 else PAIR, "".join(characters), language.variants), weight
    yield from _neighbours(language, text)
    if language.variants & Kind.READING:
        yield from _readings(language, text)
    if language.variants & Kind.OKURIGANA:
        yield from _pairs_without_okurigana(language, text)


def _words(language: Language, text: QueryText) -> _Evidence:
    """A word's forms share its weight, so a document with the typed form scores more than one with only its lemma."""
    values = {text.folded[start:end]: digits for start, end, digits in find_numbers(text.folded)}
    for word, weight in sought_words(language, text):
        forms = [word.folded]
        forms += [form for start, end, form in _headwords(language, word) if end - start == len(word.units)]
        if language.variants & Kind.NUMERAL and word.folded in values:
            forms.append(values[word.folded])
        terms = dict.fromkeys(term_of(WORD, form, language.variants) for form in forms)
        yield from ((term, weight / len(terms)) for term in terms)


def _readings(language: Language, text: QueryText) -> _Evidence:
    stretches = {word.text.folded: word.weight for word in sought_words(language, text)}
    if stretches:
        # The model cuts kana that it does not know into short words, so the whole text is read too.
        stretches["".join(text.units)] = 1
    for stretch, weight in stretches.items():
        if is_kana(stretch):
            yield term_of(READING, to_katakana(stretch), language.variants), _READING_WEIGHT * weight


def _pairs_without_okurigana(language: Language, text: QueryText) -> _Evidence:
    """引っ越す seeks the pair 引越, which a document has however the model cut 引越した."""
    for word in text.words:
        for pair in pairwise(kanji_in(word.surface) if not language.is_stopped(word) else ""):
            if "".join(pair) not in text.folded:
                yield term_of(PAIR, "".join(pair), language.variants), _OKURIGANA_WEIGHT


def _neighbours(language: Language, text: QueryText) -> _Evidence:
    """They are those that the text would have as a document."""
    stopped = [(word.start, word.end) for word in text.words if language.is_stopped(word)]
    bags = Bags(language.variants)
    bags.add(language.postings(_without(language, text, stopped).folded))
    return ((term, _NEIGHBOURS_WEIGHT) for term in bags.as_dict() if ord(term[0]) == NEIGHBOURS)


def _headwords(language: Language, text: QueryText) -> Iterator[tuple[int, int, str]]:
    return (
        (start, end, form) for start, end, form, kinds in headwords(language, text) if not kinds & ~language.variants
    )


def _synonyms(language: Language, text: QueryText) -> tuple[list[str], list[tuple[int, int]]]:
    """Returns the synonyms of the text's words, and the spans of units that a rule such as `a => b` replaces."""
    if not language.synonyms:
        return [], []
    found = list(language.synonyms.within(text.units, text.cuts))
    synonyms = [synonym for _, _, others, _ in found for synonym in others]
    synonyms += [synonym for _, _, form in _headwords(language, text) for synonym in language.synonyms.of(form)[0]]
    return list(dict.fromkeys(synonyms)), [(start, end) for start, end, _, stays in found if not stays]


def _without(language: Language, text: QueryText, spans: Iterable[tuple[int, int]]) -> QueryText:
    """Returns the text with spaces in place of some spans of units."""
    dropped = {at for start, end in spans for at in range(start, end)}
    if not dropped:
        return text
    kept = (" " if text.positions[at] in dropped else character for at, character in enumerate(text.folded))
    return language.read("".join(kept))
