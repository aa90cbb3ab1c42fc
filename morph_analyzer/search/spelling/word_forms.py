"""The spellings of a query's words that the dictionary lists: their inflections and standard forms."""

import re
from collections.abc import Iterable, Iterator

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.details import Details
from morph_analyzer.lexicon.tags import Role
from morph_analyzer.search.indexing.stems import ichidan_test, ichidan_verbs
from morph_analyzer.search.indexing.vocabulary import Style
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.query_text import QueryText, QueryWord
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.spelling.graph import Step, term
from morph_analyzer.text.scripts import (
    is_hiragana,
    is_kana,
    is_kanji,
    is_katakana,
    kanji_in,
    other_forms,
    to_katakana,
    unvoiced,
)

_POTENTIAL = re.compile("[えけげせてねべめれ]る$")
_ENDING_PARTICLES = ("て", "で", "ば", "たり", "だり", "ながら", "つつ")


def dictionary_steps(language: Language, text: QueryText) -> list[Step]:
    """The forms that the dictionary files under the same lemma or the same standard spelling."""
    size, homographs_of = len(text.units), language.vocabulary.homographs
    found: dict[tuple[int, int, bytes], int] = {}
    words = _with_verbs_mended(language.engine, text.words)
    for number, word in enumerate(words):
        homographs = homographs_of(word.entry, word.tag, word.surface)
        if not word.start:
            homographs = _without_voiced_forms(word.surface, homographs)
        if (test := ichidan_test(word.surface, homographs)) and test(text.after(word), 0):
            homographs = ichidan_verbs(word.surface, homographs)
        keys = _word_keys(word.surface, homographs)
        found |= {(word.start, word.end, key): kinds for key, kinds in keys.items()}
        if word.end < size and _is_one_inflected_word(words[number:]):
            keys.setdefault(terms.word(word.surface), Kind.INFLECTION)
            found |= {(word.start, size, key): kinds | Kind.INFLECTION for key, kinds in keys.items()}
    # Out of context the model may cut or tag a word otherwise than in a sentence.
    whole = text.spelt(0, size)
    for entry, tag in language.engine.model.lexicon.entries_of(whole):
        if entry != text.words[0].entry:
            plain = [details for details in homographs_of(entry, tag, whole)[:1] if details.lemma == whole]
            if len(words) == 1 and words[0].entry >= 0 and not is_kana(whole):
                # Who types 米 or JR does not mean メートル or ジュニア.
                plain = [details for details in plain if not is_katakana(details.standard)]
            for key, kinds in _word_keys(whole, plain).items():
                found.setdefault((0, size, key), kinds)
    return [Step(start, end, term(key), kinds) for (start, end, key), kinds in found.items()]


def headwords(language: Language, text: QueryText) -> Iterator[tuple[int, int, str, int]]:
    """Yields the forms under which a list of synonyms might hold the query's words, such as 買う for 買った.

    Each comes after the word's start and end, and before the kind of variant that it is.
    """
    for number, word in enumerate(text.words):
        is_inflected = _is_one_inflected_word(text.words[number:])
        end = len(text.units) if is_inflected else word.end
        for lemma, _, standard in language.vocabulary.homographs(word.entry, word.tag, word.surface)[:1]:
            inflected = Kind.INFLECTION if lemma != text.spelt(word.start, end) else Kind.LITERAL
            if inflected:
                yield word.start, end, lemma, inflected
            kind = standard != lemma and _difference(Style.of(lemma, standard), Style.of(standard, standard), standard)
            if kind:
                yield word.start, end, standard, kind | inflected
    if len(text.units) > 2 and is_kana(text.folded) and not is_katakana(text.folded):
        yield 0, len(text.units), to_katakana(text.folded), Kind.KANA


def _with_verbs_mended(engine: Engine, words: list[QueryWord]) -> list[QueryWord]:
    """With no sentence around it, the model may take a verb's last kana for a particle: 泳|が|ない."""
    for at, (stem, kana, ending) in enumerate(zip(words, words[1:], words[2:], strict=False)):
        if is_kanji(stem.surface) and kana.roles & Role.PARTICLE and _is_ending(ending):
            surface = stem.surface + kana.surface
            for entry, tag in engine.model.lexicon.entries_of(surface):
                if engine.roles[tag] & Role.VERB:
                    verb = stem._replace(end=kana.end, surface=surface, entry=entry, tag=tag, roles=engine.roles[tag])
                    return [*words[:at], verb, *words[at + 2 :]]
    return words


def _without_voiced_forms(surface: str, homographs: tuple[Details, ...]) -> tuple[Details, ...]:
    """Drops the homographs that are voiced only after another word: at the start of a query, ビル is never ヒル."""
    return tuple(each for each in homographs if not surface != each.lemma == unvoiced(surface)) or homographs


def _word_keys(surface: str, homographs: Iterable[Details]) -> dict[bytes, int]:
    """The terms of the other forms of a word, each with the kinds of variant that it is."""
    keys: dict[bytes, int] = {}
    for lemma, _, standard in homographs:
        if _POTENTIAL.search(lemma) and not _POTENTIAL.search(standard) and kanji_in(lemma):
            # The dictionary files "can open" under "open", but who types 開ける means another verb than 開く.
            standard = lemma
        inflected = Kind.INFLECTION if lemma != surface else Kind.LITERAL
        inflects = inflected or is_hiragana(lemma[-1])
        if inflects:
            keys.setdefault(terms.lemma(lemma), Kind.INFLECTION)
        if inflected:
            keys.setdefault(terms.word(lemma), Kind.INFLECTION)
        for form in other_forms(lemma[0]) if inflects else ():
            for key in (terms.lemma, terms.word) if inflected else (terms.lemma,):
                keys.setdefault(key(form + lemma[1:]), Kind.KANJI | Kind.INFLECTION)
        style, standard_style = Style.of(lemma, standard), Style.of(standard, standard)
        if standard != lemma and (kind := _difference(style, standard_style, standard)):
            keys.setdefault(terms.word(standard), kind | inflected)
            if inflects:
                keys.setdefault(terms.lemma(standard), kind | Kind.INFLECTION)
        for other in (Style.KANA, Style.OKURIGANA, Style.KANJI):
            if kind := _difference(style, other, standard):
                keys.setdefault(terms.spelling(standard, other), kind | inflected)
    return keys


def _difference(style: str, other: str, standard: str) -> int:
    """The kind of variant that two spellings of a word are of each other, or 0 if they should not meet."""
    if Style.KANA in (style, other):
        return Kind.KANA if style == other else Kind.READING
    if Style.KANJI in (style, other):
        # A word's only kanji is chosen for its meaning: 取る, 撮る, 採る.
        return Kind.KANJI if len(kanji_in(standard)) > 1 else 0
    return Kind.OKURIGANA


def _is_one_inflected_word(words: list[QueryWord]) -> bool:
    """Whether the words are a verb or an adjective and its endings, as 食べ|まし|た and 読ん|で|いる are."""
    first, *endings = words
    inflects = first.roles & (Role.VERB | Role.ADJECTIVE) or (
        first.roles & Role.ADJECTIVAL_NOUN and endings and endings[0].roles & Role.AUXILIARY
    )
    return bool(inflects) and all(map(_is_ending, endings))


def _is_ending(word: QueryWord) -> bool:
    if word.roles & Role.MAY_BE_AUXILIARY and not kanji_in(word.surface):
        return True
    return bool(word.roles & Role.AUXILIARY) or word.surface in _ENDING_PARTICLES
