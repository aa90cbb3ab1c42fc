"""The terms under which a word is indexed."""

from collections.abc import Collection, Sequence

import numpy as np

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.details import Details
from morph_analyzer.lexicon.lexicon import UNKNOWN_ENTRY
from morph_analyzer.lexicon.tags import Role, Tag
from morph_analyzer.search.indexing.compounds import Compounds, Cut
from morph_analyzer.search.indexing.stems import FollowingTest, ichidan_test, ichidan_verbs
from morph_analyzer.search.postings import terms
from morph_analyzer.text.scripts import (
    in_usual_kanji,
    is_kana,
    is_katakana,
    is_punctuation,
    kanji_in,
    unvoiced,
)
from morph_analyzer.transliteration.english import english_words

_MOST_HOMOGRAPHS = 3
_MOST_KEYS = 30
_VERB_ENDINGS = tuple("うくぐすつぬぶむる")

# A word's own term, then those of its lemma, reading and spelling; and a bit for each that stores no positions.
Terms = tuple[tuple[bytes, ...], int]
# A word's terms and the cuts inside it. An ambiguous verb form also has a test of the text after it, with the terms
# to use where the test holds.
Entry = tuple[Terms, tuple[Cut, ...], tuple[FollowingTest, Terms] | None]


class Style:
    """How a spelling stands to the word's standard one. Stored format."""

    KANA = "k"  # it has no kanji: りんご for 林檎
    OKURIGANA = "o"  # it has the same kanji, or some of them: 引越す for 引っ越す, 子ども for 子供
    KANJI = "x"  # it has other kanji: 附属 for 付属

    @staticmethod
    def of(spelling: str, standard: str) -> str:
        kanji = kanji_in(spelling)
        if not kanji:
            return Style.KANA
        return Style.OKURIGANA if all(each in standard for each in kanji) else Style.KANJI


class Vocabulary:
    def __init__(self, engine: Engine, stop_words: Collection[str], stop_tags: Sequence[Tag], english: bool) -> None:
        self._engine = engine
        self.model = engine.model
        self._transliteration = engine.model.transliteration if english else None
        self._compounds = Compounds(engine)
        self._stop_words = frozenset(stop_words)
        self.stopped_tags = np.array(
            [any(tag[: len(stopped)] == stopped for stopped in stop_tags) for tag in engine.tags], np.uint8
        )
        # Whether a word of the lexicon has the terms that the model alone gives it.
        self.is_plain = not (self._stop_words or self._transliteration)

    def homographs(self, entry: int, tag: int, surface: str) -> tuple[Details, ...]:
        """Returns the dictionary words that this one may be, and under whose lemmas and readings it is found."""
        if self._engine.roles[tag] & Role.GRAMMAR or surface.isdecimal():
            return ()
        homographs = self._engine.homographs(entry, surface)[:_MOST_HOMOGRAPHS]
        return tuple(
            [
                each if _shares_standard(each, surface, not rank) else Details(each.lemma, each.reading, each.lemma)
                for rank, each in enumerate(homographs)
                if not rank or not _is_voiced_form(each, homographs[0])
            ]
        )

    def is_stop_word(self, surface: str) -> bool:
        return surface in self._stop_words

    def is_stopped(self, entry: int, tag: int, surface: str) -> bool:
        if self.stopped_tags[tag] or surface in self._stop_words:
            return True
        return bool(self._stop_words) and self._engine.describe(entry, surface).lemma in self._stop_words

    def learn(self, entry: int, tag: int, surface: str) -> Entry:
        if self._is_left_out(entry, tag, surface):
            return ((), 0), (), None
        homographs = self.homographs(entry, tag, surface)
        # In hiragana only a noun may stand for kanji of the same sound: その is not 園.
        is_read = not is_kana(surface) or (bool(self._engine.roles[tag] & Role.NOUN) and not is_katakana(surface))
        cuts = self._compounds.cuts(surface, entry, tag, [details.reading for details in homographs])
        if homographs and homographs[0].lemma != surface and kanji_in(surface):
            homographs += self._other_lemmas(tag, surface)
        if entry == UNKNOWN_ENTRY:
            homographs += self._in_usual_kanji(surface)
        test = ichidan_test(surface, homographs)
        narrowed = (test, _terms(surface, ichidan_verbs(surface, homographs), is_read)) if test else None
        return _terms(surface, homographs, is_read, self._english(surface)), cuts, narrowed

    def parts_of_unknown(self, tag: int, surface: str) -> tuple[Cut, ...] | None:
        """Returns the cuts inside an unknown word that is too unlikely for a term; None if it is not indexed at all."""
        if self._is_left_out(UNKNOWN_ENTRY, tag, surface):
            return None
        return self._compounds.cuts(surface, UNKNOWN_ENTRY, tag, [])

    def _is_left_out(self, entry: int, tag: int, surface: str) -> bool:
        return surface < terms.FIRST_WORD.decode() or is_punctuation(surface) or self.is_stopped(entry, tag, surface)

    def _english(self, surface: str) -> list[str]:
        return english_words(self._transliteration, surface) if self._transliteration and len(surface) > 1 else []

    def _in_usual_kanji(self, surface: str) -> tuple[Details, ...]:
        """Reads a word in rare kanji as the same word in the usual ones: the dictionary lacks 髙橋, but has 高橋."""
        if (usual := in_usual_kanji(surface)) == surface:
            return ()
        entries = self._engine.model.lexicon.entries_of(usual)
        readings = [self._engine.describe(entry, usual).reading for entry, _ in entries]
        return tuple(Details(surface, reading, surface) for reading in readings)

    def _other_lemmas(self, tag: int, surface: str) -> tuple[Details, ...]:
        """Returns the surface's lemmas under related tags. The model often confuses 行っ of 行く with 行っ of 行う."""
        engine = self._engine
        entries = engine.model.lexicon.entries_of(surface)
        alike = [entry for entry, other in entries if other != tag and engine.tags[other][0] == engine.tags[tag][0]]
        lemmas = [engine.describe(entry, surface).lemma for entry in alike]
        return tuple(Details(lemma, "", lemma) for lemma in lemmas)


def _is_voiced_form(details: Details, plain: Details) -> bool:
    """Whether a reading is only the voiced form of the plain one, as ダナ is of 棚. A query tries both anyway."""
    return details.lemma == plain.lemma and details.reading > plain.reading == unvoiced(details.reading)


def _shares_standard(details: Details, surface: str, is_likeliest: bool) -> bool:
    """Whether the word should be found under the dictionary's standard spelling.

    Not if they differ only by a final ー, which has a rule of its own; nor if the standard is that of a rare homograph
    with other kanji, since こと is seldom 異.
    """
    lemma, _, standard = details
    if lemma.rstrip("ー") == standard.rstrip("ー"):
        return False
    # The rare homographs of a verb are mostly classical forms of another: 止む of 止める.
    is_verb = lemma != surface or lemma.endswith(_VERB_ENDINGS)
    return is_likeliest or (not is_verb and Style.of(lemma, standard) == Style.OKURIGANA)


def _terms(surface: str, homographs: Sequence[Details], is_read: bool, english: Sequence[str] = ()) -> Terms:
    keys = dict.fromkeys(key for details in homographs for key in _keys(surface, details, is_read))
    all_terms = (terms.word(surface), *[*keys, *map(terms.english, english)][:_MOST_KEYS])
    return all_terms, sum(1 << bit for bit, term in enumerate(all_terms) if terms.lender(term))


def _keys(surface: str, details: Details, is_read: bool) -> list[bytes]:
    lemma, reading, standard = details
    keys = []
    if lemma != surface:
        keys.append(terms.lemma(lemma))
    elif reading and is_read:
        keys.append(terms.reading(reading, surface))
    if standard != lemma:
        keys.append(terms.spelling(standard, Style.of(lemma, standard)))
    return keys
