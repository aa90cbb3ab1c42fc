"""Terms for people to read: content words and compounds in their standard spelling, with negation kept.

予約できました gives 予約できる, and 予約できませんでした gives 予約できない.
"""

import re
from collections.abc import Iterator, Sequence

from morph_analyzer.lexicon.tags import Role, is_content, roles_of
from morph_analyzer.text.scripts import is_punctuation
from morph_analyzer.words import Morpheme

# Verbs and nouns that say nothing by themselves, under their normalised forms and in kana.
_LIGHT_WORDS = {
    "為る",
    "する",
    "有る",
    "ある",
    "居る",
    "いる",
    "成る",
    "なる",
    "事",
    "こと",
    "物",
    "もの",
    "訳",
    "為",
    "所",
}
_NEGATIVE_ENDING = re.compile("(ない|無い|ぬ|ず)$")
# Endings that are negative only in form: "must", "may", "surely" and "only".
_SET_PHRASE = re.compile(
    "なけれ|なくては|なくちゃ|なきゃ|ないと|ねば|ざるを|かも|に(違|ちが)い|に(過|す)ぎ|に(他|ほか)|しか"
)
_ONLY = ("だけ", "のみ", "ばかり")  # 安いだけでなく still says 安い.
_IRREGULAR_NEGATIVES = {"有る": "無い", "ある": "無い", "為る": "しない", "来る": "来ない", "くる": "こない"}
_U_ROW, _A_ROW, _E_ROW = "うくぐすつぬぶむる", "わかがさたなばまら", "えけげせてねべめれ"
_KANJI = re.compile("[一-鿿]")
_HIRAGANA_WORD = re.compile("[ぁ-んー]+")


def readable_words(words: Sequence[Morpheme]) -> Iterator[tuple[Morpheme, str]]:
    """Yields each content word with its term. Two negations of one word cancel."""
    at = 0
    while at < len(words):
        word, is_negated, is_only = words[at], False, False
        at += 1
        if not _is_content(word):
            continue
        while at < len(words) and _is_ending(words, at):
            is_only |= words[at].lemma.startswith(_ONLY)
            is_negated ^= _negates(words[at]) and not is_only
            at += 1
        term = _standard_form(word)
        if is_negated:
            yield word, _negative(word, term)
        elif term not in _LIGHT_WORDS:
            yield word, term


def _is_content(word: Morpheme) -> bool:
    inflecting_suffix = Role.SUFFIX | Role.MAY_BE_AUXILIARY  # JUMAN's ます and ない
    is_suffix = roles_of(word.pos) & inflecting_suffix == inflecting_suffix
    return is_content(word.pos) and not is_suffix and not is_punctuation(word.surface)


def _is_ending(words: Sequence[Morpheme], at: int) -> bool:
    """Whether the word belongs to the content word before it, as a particle or an auxiliary does."""
    word = words[at]
    if word.start != words[at - 1].end:
        return False
    if _is_content(word):
        return word.lemma in ("ない", "無い", "ある", "有る") and _awaits_negation(words, at)
    return bool(roles_of(word.pos) & (Role.PARTICLE | Role.AUXILIARY | Role.MAY_BE_AUXILIARY))


def _awaits_negation(words: Sequence[Morpheme], at: int) -> bool:
    """Tells the ない of 高く(は)ない and 静かで(は)ない, and the ある of 高くありません, from those of 席がない."""
    before = words[at - 2] if at > 1 and words[at - 1].surface in ("は", "も") else words[at - 1]
    roles = roles_of(before.pos)
    return bool(roles & (Role.ADJECTIVE | Role.AUXILIARY)) and before.surface.endswith(("く", "で", "じゃ"))


def _negates(ending: Morpheme) -> bool:
    is_negative = bool(_NEGATIVE_ENDING.search(ending.lemma)) and not roles_of(ending.pos) & Role.PARTICLE
    return is_negative and not _SET_PHRASE.match(ending.lemma)


def _standard_form(word: Morpheme) -> str:
    """Returns the normalised form, except where the dictionary's headword would mislead or be hard to read."""
    form, lemma, roles = word.normalized, word.lemma, roles_of(word.pos)
    if roles & Role.NUMERAL or (roles & Role.UTTERANCE and _HIRAGANA_WORD.fullmatch(lemma)):  # 3回; とても, not 迚も
        return lemma
    if roles & Role.INFLECTING and not set(_KANJI.findall(lemma)) <= set(form):  # The headword of 帰る is 返る.
        return lemma
    if lemma.isascii():  # The headword of "by" is バイ.
        return lemma
    if form.startswith("御") and lemma.startswith(("お", "ご")):
        form = lemma[0] + form[1:]
    if roles & Role.VERB and len(lemma) > 1 and form[-2:] != lemma[-2:]:
        is_potential = (lemma[-2], form[-1]) in zip(_E_ROW, _U_ROW, strict=True)  # The headword of 使える is 使う.
        if is_potential or form.endswith("ずる"):
            return form[: -1 if is_potential else -2] + lemma[-2:]
    return form


def _negative(word: Morpheme, form: str) -> str:
    """Returns the plain negative of a dictionary form."""
    roles, kind = roles_of(word.pos), word.conjugation_type
    if not roles & Role.VERB:
        return form[:-1] + "くない" if roles & Role.INFLECTING and form.endswith("い") else form + "ではない"
    if form in _IRREGULAR_NEGATIVES:
        return _IRREGULAR_NEGATIVES[form]
    if form.endswith(("する", "ずる")) and "五段" not in kind:
        return form[:-2] + ("しない" if form.endswith("する") else "じない")
    if form[-1] in _U_ROW and (form[-1] != "る" or "五段" in kind or "子音" in kind):
        return form[:-1] + _A_ROW[_U_ROW.index(form[-1])] + "ない"
    return form.removesuffix("る") + "ない"
