"""The spellings of a query's words that the dictionary lists: their inflections and standard forms."""

import re
from collections.abc import Iterable, Iterator

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.details import Details
from morph_analyzer.whoosh.indexing.stems import one_row_test, one_row_verbs
from morph_analyzer.whoosh.indexing.vocabulary import Style
from morph_analyzer.whoosh.language import Language
from morph_analyzer.whoosh.postings import terms
from morph_analyzer.whoosh.spelling.graph import Step, term
from morph_analyzer.whoosh.spelling.kinds import Kind
from morph_analyzer.whoosh.spelling.query_text import QueryText, QueryWord
from morph_analyzer.whoosh.spelling.scripts import (
    is_hiragana,
    is_kana,
    is_kanji,
    is_katakana,
    kanji_in,
    other_forms,
    to_katakana,
    unvoiced,
)

_INFLECTING = ("動詞", "形容詞", "形状詞")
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
        if (test := one_row_test(word.surface, homographs)) and test(text.after(word), 0):
            homographs = one_row_verbs(word.surface, homographs)
        keys = _word_keys(word.surface, homographs)
        found |= {(word.start, word.end, key): kinds for key, kinds in keys.items()}
        if word.end < size and _is_one_inflected_word(language.engine, words[number:]):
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
    """For each word, its ends, another form under which a list might have it, and the kind of variant that that is."""
    for number, word in enumerate(text.words):
        is_inflected = _is_one_inflected_word(language.engine, text.words[number:])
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
        if is_kanji(stem.surface) and engine.tags[kana.tag][0] == "助詞" and _is_ending(engine, ending):
            surface = stem.surface + kana.surface
            for entry, tag in engine.model.lexicon.entries_of(surface):
                if engine.tags[tag][0] == "動詞":
                    verb = stem._replace(end=kana.end, surface=surface, entry=entry, tag=tag)
                    return [*words[:at], verb, *words[at + 2 :]]
    return words


def _without_voiced_forms(surface: str, homographs: tuple[Details, ...]) -> tuple[Details, ...]:
    """ヒル becomes ビル only after another word."""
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


def _is_one_inflected_word(engine: Engine, words: list[QueryWord]) -> bool:
    """True of 食べ|まし|た and 読ん|で|いる."""
    tag = engine.tags[words[0].tag]
    inflects = tag[0] in _INFLECTING or (
        "形状詞可能" in tag and len(words) > 1 and engine.tags[words[1].tag][0] == "助動詞"
    )
    return inflects and all(_is_ending(engine, word) for word in words[1:])


def _is_ending(engine: Engine, word: QueryWord) -> bool:
    tag = engine.tags[word.tag]
    return (
        tag[0] == "助動詞"
        or "助動詞語幹" in tag
        or word.surface in _ENDING_PARTICLES
        or ("非自立可能" in tag and not kanji_in(word.surface))
    )
