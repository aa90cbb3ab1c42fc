"""The spellings of a query that take a dictionary: inflections, okurigana and readings."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import product

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.details import Details
from morph_analyzer.whoosh.indexing.stems import one_row_test, one_row_verbs
from morph_analyzer.whoosh.indexing.vocabulary import Style
from morph_analyzer.whoosh.language import Language
from morph_analyzer.whoosh.postings import terms
from morph_analyzer.whoosh.spelling.graph import MAY_HAVE_SPACE, Step, any_term_from, term, unit, units
from morph_analyzer.whoosh.spelling.kinds import Kind
from morph_analyzer.whoosh.spelling.query_text import QueryText, QueryWord
from morph_analyzer.whoosh.spelling.scripts import (
    HIRAGANA,
    KANJI,
    KATAKANA,
    is_hiragana,
    is_kana,
    is_kanji,
    is_katakana,
    kanji_in,
    to_hiragana,
    to_katakana,
    unvoiced,
)

_KANA_RUN = re.compile(f"[{HIRAGANA}{KATAKANA}ー]+")
# Longer stretches of kana are looked up only whole, and word by word.
_LONGEST_CUT_READING = 16
# Fewer kana than this spell too many things, unless the model takes them for a word.
_SHORTEST_TELLING_READING = 4
_INFLECTING = ("動詞", "形容詞", "形状詞")
_WITH_STEMS = ("動詞", "名詞")
# The last kana of a verb that is used as a noun.
_STEM_ENDINGS = "いきぎしじちびみりえけげせぜてでねべめれ"
_STEM_ENDING = re.compile(f"(?<=[{KANJI}])[{HIRAGANA}]?[{_STEM_ENDINGS}](?=[{KANJI}])")
_TWO_STEMS = re.compile(f"([{KANJI}])[{HIRAGANA}]?[{_STEM_ENDINGS}]([{KANJI}])[{HIRAGANA}]?[{_STEM_ENDINGS}]")
_POTENTIAL = re.compile("[えけげせてねべめれ]る$")
_ENDING_PARTICLES = ("て", "で", "ば", "たり", "だり", "ながら", "つつ")


def word_steps(language: Language, text: QueryText) -> Iterator[Step]:
    yield from dictionary_steps(language, text)
    if kanji_in(text.folded):
        yield from okurigana_steps(language, text)
        yield from _in_kana(language, text)
    if _KANA_RUN.search(text.folded):
        yield from _readings(language, text)


def okurigana_steps(language: Language, text: QueryText) -> Iterator[Step]:
    yield from _okurigana_before_kanji(language, text)
    yield from _okurigana_of_two_stems(language, text)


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
    return engine.tags[words[0].tag][0] in _INFLECTING and all(_is_ending(engine, word) for word in words[1:])


def _is_ending(engine: Engine, word: QueryWord) -> bool:
    tag = engine.tags[word.tag]
    return (
        tag[0] == "助動詞"
        or "助動詞語幹" in tag
        or word.surface in _ENDING_PARTICLES
        or ("非自立可能" in tag and not kanji_in(word.surface))
    )


def _okurigana_before_kanji(language: Language, text: QueryText) -> Iterator[Step]:
    """A compound drops okurigana that its first word alone would keep, so no dictionary pairs 掛布団 with 掛け布団."""
    shape, engine = text.outline, language.engine
    # Of two common words the dictionary knows better: 生物 is not 生き物.
    is_common = len(text.words) == 1 and text.words[0].entry >= 0 and "固有名詞" not in engine.tags[text.words[0].tag]
    if is_common and not _may_shorten(engine, text.folded, "".join(kanji_in(shape))):
        return
    for word in text.words:
        if engine.tags[word.tag][0] in _WITH_STEMS:
            endings = _STEM_ENDING.finditer(shape, word.start, word.end + 1)
            yield from (Step(*ending.span(), None, Kind.OKURIGANA) for ending in endings)
    for at in range(1, len(shape)):
        if is_kanji(shape[at - 1 : at + 1]):
            yield from (Step(at, at, unit(kana), Kind.OKURIGANA) for kana in _stem_endings(engine, shape[at - 1]))


def _okurigana_of_two_stems(language: Language, text: QueryText) -> Iterator[Step]:
    """A noun made of two verbs may drop the okurigana of both: 書き込み, 書込."""
    engine = language.engine
    for word in text.words:
        if (stems := _TWO_STEMS.fullmatch(word.surface)) and _may_shorten(engine, word.surface, stems[1] + stems[2]):
            yield Step(word.start, word.end, units(stems.groups()), Kind.OKURIGANA)
    for at in range(len(text.units) - 1):
        if is_kanji(pair := text.outline[at : at + 2]):
            yield from (Step(at, at + 2, units(full), Kind.OKURIGANA) for full in _with_two_endings(engine, pair))


@lru_cache(maxsize=8192)
def _with_two_endings(engine: Engine, pair: str) -> list[str]:
    endings = product(_stem_endings(engine, pair[0]), _stem_endings(engine, pair[1]))
    forms = (pair[0] + first + pair[1] + second for first, second in endings)
    return [form for form in forms if engine.model.lexicon.entries_of(form) and _may_shorten(engine, form, pair)]


def _may_shorten(engine: Engine, full: str, short: str) -> bool:
    """Unless the kanji alone are a word that is read otherwise: 踏切 is 踏み切り, but 成立 is not 成り立ち."""
    readings = _common_readings(engine, short)
    return not readings or (full != short and not readings.isdisjoint(_common_readings(engine, full)))


def _common_readings(engine: Engine, word: str) -> set[str]:
    entries = engine.model.lexicon.entries_of(word)
    return {engine.describe(entry, word).reading for entry, tag in entries if "固有名詞" not in engine.tags[tag]}


@lru_cache(maxsize=8192)
def _stem_endings(engine: Engine, kanji: str) -> list[str]:
    entries_of = engine.model.lexicon.entries_of
    return [
        kana for kana in _STEM_ENDINGS if any(engine.tags[tag][0] in _WITH_STEMS for _, tag in entries_of(kanji + kana))
    ]


def _in_kana(language: Language, text: QueryText) -> Iterator[Step]:
    """The query's kanji written as they are read."""
    readings = [language.engine.describe(word.entry, word.surface).reading for word in text.words]
    for word, reading in zip(text.words, readings, strict=True):
        if len(reading) > 1 and kanji_in(word.surface):
            yield Step(word.start, word.end, term(terms.reading(reading, to_hiragana(reading))), Kind.READING)
            if len(reading) > 2:
                yield Step(word.start, word.end, term(terms.word(reading)), Kind.READING)
            if len(reading) > 3:
                yield Step(word.start, word.end, term(terms.word(to_hiragana(reading))), Kind.READING)
    if len(readings) > 1 and all(readings) and len(whole := "".join(readings)) > 2:
        yield Step(0, len(text.units), term(terms.word(to_hiragana(whole))), Kind.READING)


def spelt_out_steps(language: Language, text: QueryText) -> Iterator[Step]:
    """The whole text in hiragana, however the model cuts those. This reads many long lists."""
    readings = [language.engine.describe(word.entry, word.surface).reading for word in text.words]
    if all(readings) and len(whole := "".join(readings)) >= _SHORTEST_TELLING_READING and not is_hiragana(text.folded):
        kind = Kind.READING if kanji_in(text.folded) else Kind.KANA
        yield Step(0, len(text.units), units(to_hiragana(whole)), kind)


def _readings(language: Language, text: QueryText) -> Iterator[Step]:
    """The words that are read as the query's kana."""
    shape = text.outline
    loanwords = {(word.start, word.end) for word in text.words if _is_loanword(language.engine, word)}
    # One kana may be a word of a longer keyword, as 庫 is of れいぞうこ.
    shortest = 1 if len(shape) >= _SHORTEST_TELLING_READING and is_kana(shape) else 2
    stretches = {(word.start, word.end) for word in text.words if len(word.surface) > 1}
    for run in _KANA_RUN.finditer(shape):
        start, end = run.span()
        if end - start > 1 or len(shape) == 1:
            stretches.add((start, end))
        if end - start <= _LONGEST_CUT_READING and not is_katakana(run.group()):
            stretches.update((first, last) for first in range(start, end) for last in range(first + shortest, end + 1))
    for start, end in sorted(stretches):
        if _KANA_RUN.fullmatch(shape, start, end):
            typed = to_katakana(shape[start:end])
            for reading in dict.fromkeys((typed, unvoiced(typed) if start else typed)):
                keep = language.may_spell_a_loanword if (start, end) in loanwords else None
                yield Step(start, end, any_term_from(terms.reading(reading), keep), Kind.READING)
            for surface in language.spaced_user_words.get(typed, ()):
                yield Step(start, end, units(language.read(surface).units, MAY_HAVE_SPACE), Kind.READING)


def _is_loanword(engine: Engine, word: QueryWord) -> bool:
    """Who types パン or タイ does not mean 版 or 対. ネコ and ヤマダ do stand for kanji."""
    tag = engine.tags[word.tag]
    if word.entry < 0 or not is_katakana(word.surface) or not ("普通名詞" in tag or "国" in tag):
        return False
    return bool(is_katakana(engine.describe(word.entry, word.surface).standard))
