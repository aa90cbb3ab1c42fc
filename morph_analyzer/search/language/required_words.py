"""Divides a run of text into the words that a document must have: セル and 結合 for セルの結合.

The model's words are too short for that. People take 図書館, 25条, A-1234 and an address for one word each, so those
are put together again.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from morph_analyzer.lexicon.lexicon import UNKNOWN_ENTRY
from morph_analyzer.lexicon.tags import Role
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.query_text import QueryText, QueryWord
from morph_analyzer.text.eras import ERAS
from morph_analyzer.text.scripts import is_hiragana, is_kana, is_kanji, is_katakana, is_punctuation

# Another cut of the query is tried too, if its words are this likely.
_LEAST_OTHER_CUT = 0.05
# The model cuts hiragana that it does not know into short words, which match far too much.
_SHORTEST_KANA_WORD = 3
# A code, a number with its signs, an e-mail address or a URL.
_CODE = re.compile(r"[#@.]?[0-9a-zß-ӿ]+(?:[-.,/_:@+#&=?~'’]+[0-9a-zß-ӿ]+)*[+#%]*")
# These suffixes and nouns only relate a word to the rest of the query, as particles do: セル内, 田中さん, 押すとき.
_RELATING_SUFFIXES = {*"内中上間後前時用等的別達ら様氏君", "付き", "向け", "たち", "など"}
_RELATING_SUFFIXES |= {"さん", "さま", "くん", "ちゃん"}
FORMAL_NOUNS = frozenset(
    ["こと", "事", "もの", "とき", "時", "ため", "為", "ところ", "よう", "際", "場合", "ほう", "やつ"]
)
# Their verbs have lost their meaning: nothing arrives in セルについて.
_COMPOUND_PARTICLE = re.compile(
    "に(?:つ(?:いて|きまして)|(?:関|かん|対|たい)(?:する|して|し)|際して|[お於](?:いて|ける)|よ(?:る|って|り|れば)|とって"
    "|(?:基|もと)づ(?:く|いて|いた|き)|(?:伴|ともな)(?:う|って|い)|(?:わた|あた|当た)(?:る|って|り)|応じ[てた])"
    "|を(?:通[じし][てた]|(?:めぐ|巡)(?:る|って))|と(?:して|[い言](?:う|った)|(?:とも|共)に)"
)
# At the end of a query these only say that it is a question.
_ASKING = re.compile("方法|手順|(?:やり|仕|し)(?:方|かた)|(?:下|くだ)さい|(?:教|おし)えて|[知し]りたい|したい")
# After an amount these make it a time: 3日前, 2時間後.
_RELATIVE_TIMES = ("前", "後")
_STEM_ENDINGS = "いきぎしちびみりえけげせてべめれ"
_ERAS = frozenset(era.name for era in ERAS)
_DIVISIONS = tuple("都道府県郡市区町村字")
_HOUSE_NUMBER = re.compile("[0-9一二三四五六七八九十]+(?:丁目|番地|番[0-9]+号)|[0-9]{1,2}[-の][0-9]+[-の][0-9]")
_LOT_NUMBER = re.compile("[0-9]+(?:番|[-の][0-9])")


class RequiredWord(NamedTuple):
    """It covers the query's units from `start` up to `end`."""

    start: int
    end: int
    text: QueryText


class RequiredWords(NamedTuple):
    """A document must have, for each unit of `words`, a word that covers it: one of those, or of `others`.

    Both are empty if the text is a single word, or has no content word.
    """

    words: tuple[RequiredWord, ...] = ()
    others: tuple[RequiredWord, ...] = ()


@lru_cache(maxsize=256)
def required_words(language: Language, typed: str) -> RequiredWords:
    text = language.read(typed)
    if len(text.words) < 2 and not (text.words and text.words[0].entry == UNKNOWN_ENTRY):
        return RequiredWords()
    if _is_one_noun(language, text):
        return RequiredWords()
    groups = _grouped(language, text)
    kept = _without_asking(text, _sought_groups(language, text, groups))
    if is_hiragana(text.folded) and any(group[-1].end - group[0].start < _SHORTEST_KANA_WORD for group in kept):
        return RequiredWords()
    words = tuple(RequiredWord(group[0].start, group[-1].end, text.part(group)) for group in kept)
    needed = {unit for word in words for unit in range(word.start, word.end)}
    alternatives = (*_other_cuts(language, text, groups), *_with_synonyms(language, text, groups))
    others = tuple(word for word in alternatives if needed & set(range(word.start, word.end)))
    is_whole = len(groups) == 1 and not others
    return RequiredWords() if is_whole or not words else RequiredWords(words, others)


def _sought_groups(language: Language, text: QueryText, groups: list[list[QueryWord]]) -> list[list[QueryWord]]:
    particles = [found.span() for found in _COMPOUND_PARTICLE.finditer(text.outline, 1) if found.start() in text.cuts]

    def is_sought(word: QueryWord) -> bool:
        if word.surface in _RELATIVE_TIMES and any(map(_is_number, text.words[: text.words.index(word)][-3:])):
            return True  # 30年ほど前
        return _is_sought(language, word) and not any(start <= word.start < word.end <= end for start, end in particles)

    return [group for group in groups if any(map(is_sought, group))]


def _without_asking(text: QueryText, groups: list[list[QueryWord]]) -> list[list[QueryWord]]:
    """Leaves 表 and 作り of 表の作り方を教えて. The first group always stays whole."""
    if len(groups) < 2:
        return groups
    *before, last = groups
    asking = _ASKING.match(text.outline, last[0].start)
    # 支払方法 is one term, while 支払う方法 and 支払の方法 only ask about 支払.
    is_compound = before[-1][-1].end == last[0].start and is_kanji(text.outline[last[0].start - 1 : last[0].start + 2])
    if asking and asking.end() >= last[-1].end and not is_compound:
        return _without_asking(text, before)
    return [*before, last[:-1]] if len(last) > 1 and _is_way_of(*last[-2:]) else groups


def _is_way_of(verb: QueryWord, word: QueryWord) -> bool:
    """The model may take the verb of 使い方 for a noun, so its last kana counts too."""
    is_verb = verb.roles & Role.VERB or (verb.roles & Role.NOUN and verb.surface[-1] in _STEM_ENDINGS)
    return word.surface in ("方", "かた") and bool(is_verb)


def _is_sought(language: Language, word: QueryWord) -> bool:
    if _only_relates(word) or is_punctuation(word.surface):
        return False
    return language.has_content(word) and not language.is_stopped(word)


def _only_relates(word: QueryWord) -> bool:
    is_suffix = word.roles & (Role.SUFFIX | Role.ADVERBIAL_NOUN) and word.surface in _RELATING_SUFFIXES
    return word.start > 0 and bool(is_suffix or word.surface in FORMAL_NOUNS)


def _is_one_noun(language: Language, text: QueryText) -> bool:
    """With no sentence around it, the model may cut a word that the dictionary has whole."""
    entries = language.engine.model.lexicon.entries_of(text.folded)
    return any(language.engine.roles[tag] & Role.NOUN for _, tag in entries)


def _grouped(language: Language, text: QueryText) -> list[list[QueryWord]]:
    """Returns the words of the best path, in groups that must not be taken apart."""
    inside = {
        place
        for code in _CODE.finditer(text.folded)
        for place in range(text.positions[code.start()] + 1, text.positions[code.end() - 1] + 1)
    }
    # A rule that replaces some words by a synonym makes one word of them.
    for start, end, _, stays in language.synonyms.within(text.units, text.cuts):
        inside.update(() if stays else range(start + 1, end))
    groups = [[text.words[0]]]
    for before, word in pairwise(text.words):
        is_spaced = word.start >= before.end and text.gaps[word.start]
        if word.start < before.end or word.start in inside or (not is_spaced and _continues(text, groups[-1], word)):
            groups[-1].append(word)
        else:
            groups.append([word])
    return groups


def _continues(text: QueryText, group: list[QueryWord], word: QueryWord) -> bool:
    before = group[-1]
    if _is_way_of(before, word):
        return True
    if word.surface in _RELATIVE_TIMES and any(map(_is_number, group[-2:])):
        return True
    if _only_relates(word) and not _is_number(before) and len(before.surface) > 1:
        return False
    if before.roles & Role.PREFIX or (word.roles & Role.SUFFIX and not word.roles & Role.MAY_BE_AUXILIARY):
        return True
    if _is_number(word):
        is_place = any(each.roles & Role.PLACE for each in group)
        following = text.after(before)
        is_house = before.roles & Role.NOUN and (
            _HOUSE_NUMBER.match(following) or (is_place and _LOT_NUMBER.match(following))
        )
        return bool(is_house) or before.surface in _ERAS or (any(map(_is_number, group)) and not _is_grammar(before))
    if _is_number(before):
        return bool(word.roles & Role.COUNTER) or (len(word.surface) == 1 and not _is_grammar(word))
    if group[0].roles & Role.PLACE and (word.surface in _DIVISIONS or before.surface.endswith(_DIVISIONS)):
        return word.surface in _DIVISIONS or bool(word.roles & Role.PLACE)
    if len(group) == 1 and _is_lone_kanji(before) and _is_lone_kanji(word):
        # In a longer compound they are words: 列非表示, 表行追加.
        neighbours = [each for each in text.words if each.end == before.start or each.start == word.end]
        return all(map(_is_grammar, neighbours)) and not _only_relates(word)
    # One letter or kana says nothing alone: Tシャツ, ビタミンC.
    lone = [each for each in (before, word) if len(each.surface) == 1 and not is_kanji(each.surface)]
    return bool(lone) and not _is_grammar(before) and not _is_grammar(word) and not is_hiragana(lone[0].surface)


def _is_number(word: QueryWord) -> bool:
    return bool(word.roles & Role.NUMERAL) or word.surface.isdecimal()


def _is_lone_kanji(word: QueryWord) -> bool:
    """Two of these in a row are mostly a word that the model lacks, or a slip. Apart, they are found everywhere."""
    return len(word.surface) == 1 and bool(is_kanji(word.surface))


def _is_grammar(word: QueryWord) -> bool:
    return bool(word.roles & Role.FUNCTION_WORD) or is_punctuation(word.surface)


def _with_synonyms(language: Language, text: QueryText, groups: list[list[QueryWord]]) -> Iterator[RequiredWord]:
    """Yields the runs of several groups that have a synonym, which may stand for them all: 高校 for 高等|学校."""
    cuts = sorted({0, *(group[-1].end for group in groups)})
    for start, end, _, _ in language.synonyms.within(text.units, cuts):
        if any(start < cut < end for cut in cuts):
            yield RequiredWord(start, end, text.part([word for word in text.words if start <= word.start < end]))


def _other_cuts(language: Language, text: QueryText, groups: list[list[QueryWord]]) -> list[RequiredWord]:
    """Returns the likely words that are not on the best path, unless they would cut up a group or a known word."""
    likely = text.likely_words(language.theta, _LEAST_OTHER_CUT)
    best = {(word.start, word.end) for word in text.words}
    whole = [(group[0].start, group[-1].end) for group in groups if len(group) > 1 or group[0].entry != UNKNOWN_ENTRY]
    cuts = {word.start for word in likely if not any(start <= word.start < word.end <= end for start, end in whole)}
    cuts |= {word.end for word in likely if not any(start <= word.start < word.end <= end for start, end in whole)}
    cuts |= {edge for group in groups for edge in (group[0].start, group[-1].end)}
    lone = {word.start for word in likely if _is_lone_kanji(word)}
    return [
        RequiredWord(word.start, word.end, text.part([word]))
        for word in likely
        if (word.start, word.end) not in best
        and {word.start, word.end} <= cuts
        and _is_sought(language, word)
        and not _is_number(word)
        and not (_is_lone_kanji(word) and lone & {word.start - 1, word.end})
        and not word.surface.isascii()
        and (not is_kana(word.surface) or len(word.surface) >= _SHORTEST_KANA_WORD - bool(is_katakana(word.surface)))
    ]
