"""Inflects a user's verbs and adjectives by analogy with a common word of the same class: ググる goes as 走る does.

Standards disagree on where a form ends: UniDic has 走っ|た, and JUMAN 走った. So the endings here cover all of them,
and a model keeps those that its own lexicon lists for the common word.
"""

import re
from functools import cache
from typing import NamedTuple

from morph_analyzer.lexicon.detail_table import DetailTable
from morph_analyzer.lexicon.details import Sense
from morph_analyzer.lexicon.lexicon import Lexicon
from morph_analyzer.lexicon.tags import Role, Tag, roles_of
from morph_analyzer.lexicon.user_word import UserWord
from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import KANJI, KATAKANA, is_kanji, to_hiragana, to_katakana

# Some forms never stand alone, and count only before one of these: エモ in エモさ, not in エモを.
ANYTHING: tuple[str, ...] = ()
_NEGATIVE = ("ない", "なか", "なく", "なけ", "なき", "なさ", "なそ", "ず", "ぬ", "ねば", "ねえ", "ねー", "ん", "ざる")
_AFTER_IRREALIS = (*_NEGATIVE, "れ", "せ", "され")
_AFTER_EUPHONIC = ("た", "て", "ちゃ", "ちま", "と")
_AFTER_VOICED_EUPHONIC = ("だ", "で", "じゃ", "じま", "ど")
_DEGREE = ("そう", "すぎ", "過ぎ")
_AFTER_VERB_STEM = (
    *(*_NEGATIVE, *_DEGREE, "た", "て", "ちゃ", "ます", "まし", "ませ", "まく", "られ", "させ", "よう"),
    *("ながら", "つつ", "やす", "にく", "づら", "始め", "続け"),
)
_AFTER_ADJECTIVE_STEM = (*_DEGREE, "さ", "み", "げ")
FOLLOWERS = (
    *(ANYTHING, _AFTER_IRREALIS, _AFTER_EUPHONIC, _AFTER_VOICED_EUPHONIC, _AFTER_VERB_STEM, _AFTER_ADJECTIVE_STEM),
    ("う",),
)

_INFLECTING = Role.VERB | Role.ADJECTIVE
_ICHIDAN, _GODAN = re.compile("一段|母音動詞"), re.compile("五段|子音動詞")
_ADJECTIVAL_NOUN = re.compile("形状詞|ナ形容詞")
_ICHIDAN_SOUND = re.compile("[いきぎじちにひびみりえけげせぜてでねへべめれエケゲセゼテデネヘベメレ]る$")
# Without a part of speech, only these shapes are safe to inflect: ググる, 沼る and エモい, but not お笑い or めだる.
_COINAGE = re.compile(f"(?:[{KATAKANA}ーa-z]{{2}}[るい]|[{KANJI}]る)$")


class Conjugation(NamedTuple):
    """A class of words: the stem and dictionary ending of a common one, and each ending with what must follow it."""

    stem: str
    ending: str
    endings: dict[str, tuple[str, ...]]


class Form(NamedTuple):
    """One inflected form of a user's word."""

    stem: str
    ending: str
    followers: tuple[str, ...]
    # The same form of the common word, whose tag, connections and conjugation it borrows.
    entry: int
    tag: int
    senses: tuple[Sense, ...]

    @property
    def surface(self) -> str:
        return self.stem + self.ending

    def reading(self, known_reading: str, known_form: str) -> str:
        """Returns this form's reading, given that of another form. Endings are kana, so the stem's can be cut out."""
        stem_reading = known_reading[: len(known_reading) - len(known_form) + len(self.stem)]
        return stem_reading and stem_reading + to_katakana(self.ending)


def _past(stem: str, is_voiced: bool = False) -> dict[str, tuple[str, ...]]:
    endings = "だ で だら だり だろう じゃ" if is_voiced else "た て たら たり たろう ちゃ"
    return {stem + ending: ANYTHING for ending in endings.split()}


def _godan(stem: str, row: str, euphonic: str, is_voiced: bool = False) -> Conjugation:
    a, i, u, e, o = list(row)
    endings = {euphonic: _AFTER_VOICED_EUPHONIC if is_voiced else _AFTER_EUPHONIC, a: _AFTER_IRREALIS, o: ("う",)}
    endings |= dict.fromkeys((i, u, e, e + "ば", o + "う", e + "る", e + "れ", e + "れば"), ANYTHING)
    return Conjugation(stem, u, endings | _past(euphonic, is_voiced) | _past(e))


def _ichidan(stem: str) -> Conjugation:
    endings = dict.fromkeys(("る", "れ", "れば", "ろ", "よう", "れる"), ANYTHING)
    return Conjugation(stem, "る", {"": _AFTER_VERB_STEM, **endings, **_past("")})


_GODAN_VERBS = {
    conjugation.ending: conjugation
    for conjugation in (
        _godan("歌", "わいうえお", "っ"),
        _godan("書", "かきくけこ", "い"),
        _godan("泳", "がぎぐげご", "い", is_voiced=True),
        _godan("話", "さしすせそ", "し"),
        _godan("待", "たちつてと", "っ"),
        _godan("死", "なにぬねの", "ん", is_voiced=True),
        _godan("遊", "ばびぶべぼ", "ん", is_voiced=True),
        _godan("読", "まみむめも", "ん", is_voiced=True),
        _godan("走", "らりるれろ", "っ"),
    )
}
_IKU = _godan("行", "かきくけこ", "っ")
_IRU, _ERU = _ichidan("起き"), _ichidan("食べ")
_SURU = Conjugation(
    "察",
    "する",
    {"さ": _AFTER_IRREALIS, "せ": _AFTER_IRREALIS, "し": _AFTER_VERB_STEM}
    | dict.fromkeys(("する", "すれ", "すれば", "しろ", "しよう"), ANYTHING)
    | _past("し"),
)
_I_ADJECTIVE = Conjugation(
    "寒",
    "い",
    {"": _AFTER_ADJECTIVE_STEM, "かっ": _AFTER_EUPHONIC, "かろ": ("う",)}
    | dict.fromkeys(("い", "く", "くて", "けれ", "ければ", "けりゃ", "かろう"), ANYTHING)
    | _past("かっ"),
)
_NA_ADJECTIVE = Conjugation(
    "静か",
    "だ",
    {"": _AFTER_ADJECTIVE_STEM}
    | dict.fromkeys(("だ", "な", "に", "で", "です", "でした", "だろう", "である", "であった"), ANYTHING)
    | _past("だっ"),
)


class Inflector:
    def __init__(self, lexicon: Lexicon, details: DetailTable, tags: tuple[Tag, ...]) -> None:
        self._lexicon, self._details, self._tags = lexicon, details, tags
        self._analogue = cache(self._find_analogue)

    def forms(self, word: UserWord, surface: str) -> list[Form]:
        """Returns all the forms of a word, given its folded surface; none if it does not inflect."""
        lemma = fold(word.lemma) if word.lemma else surface
        # The base form may be spelt otherwise than the row's own word, as ググる is for ぐぐる.
        base = lemma if surface.startswith(lemma[: -2 if lemma.endswith("する") else -1]) else surface
        conjugation = self._conjugation(word, base)
        if conjugation is None or not (stem := base.removesuffix(conjugation.ending)):
            return []
        forms = []
        for ending, followers in conjugation.endings.items():
            found = self._analogue(conjugation.stem + ending, conjugation.stem, conjugation.ending)
            if found and (stem + ending == surface or not self._is_of_another_word(stem + ending, base)):
                forms.append(Form(stem, ending, followers, *found))
        return forms

    def _conjugation(self, word: UserWord, base: str) -> Conjugation | None:
        if base[-1] not in "うくぐすつぬぶむるいだ":
            return None
        named = " ".join((*word.pos, word.conjugation_type))
        if _ICHIDAN.search(named) or _GODAN.search(named):
            roles = Role.VERB
        elif word.pos:
            roles = roles_of(word.pos)
        elif known := self._lexicon.entries_of(base):
            named = " ".join(self._tags[known[0][1]])
            roles = roles_of(self._tags[known[0][1]]) if base in self._lemmas(base) else 0
        else:
            roles = _INFLECTING if _COINAGE.search(base) else 0
        if roles & Role.ADJECTIVE and base[-1] == "だ":
            return _NA_ADJECTIVE
        if roles & Role.ADJECTIVE and base[-1] == "い":
            return None if _ADJECTIVAL_NOUN.search(named) else _I_ADJECTIVE  # きれい only looks like one.
        if not roles & Role.VERB or base.endswith("来る"):
            return None
        if base.endswith("行く"):
            return _IKU
        if base[-1] != "る" or _GODAN.search(named):
            return _GODAN_VERBS.get(base[-1])
        if base.endswith("する"):
            return _SURU
        if _ICHIDAN.search(named) or self._seems_ichidan(base):
            return _IRU if to_hiragana(base[-2:-1]) in "いきぎじちにひびみり" else _ERU
        return _GODAN_VERBS["る"]

    def _seems_ichidan(self, verb: str) -> bool:
        """A verb in る goes as the known verb that it ends in (爆見る, 寝返る). Failing that, its sound decides."""
        for known in (to_hiragana(verb), *(verb[at:] for at in range(len(verb) - 1) if is_kanji(verb[at]))):
            if known in self._lemmas(known):
                return known not in self._lemmas(known[:-1] + "っ") | self._lemmas(known[:-1] + "った")
        return bool(_ICHIDAN_SOUND.search(verb))

    def _is_of_another_word(self, form: str, base: str) -> bool:
        """Whether the lexicon has this form for another word, which should keep it: 行っ is also of 行う."""
        return any(not lemma.startswith(form) for lemma in self._lemmas(form) - {base})

    def _lemmas(self, surface: str) -> set[str]:
        """Returns the verbs and adjectives that the lexicon lists a surface under."""
        entries = [entry for entry, tag in self._lexicon.entries_of(surface) if roles_of(self._tags[tag]) & _INFLECTING]
        return {each.lemma for entry in entries for each in self._details.look_up(entry, surface).likeliest_first}

    def _find_analogue(self, surface: str, stem: str, ending: str) -> tuple[int, int, tuple[Sense, ...]] | None:
        """Returns the entry, tag and senses of a form of a common word or its potential verb, if there is one."""
        lemmas = (stem + ending, surface[: len(stem) + 1] + "る")
        for entry, tag in self._lexicon.entries_of(surface):
            found = self._details.look_up(entry, surface)
            if roles_of(self._tags[tag]) & _INFLECTING and any(each.lemma in lemmas for each in found.likeliest_first):
                return entry, tag, tuple(sense for sense in found.senses if sense.details.lemma in lemmas)
        return None
