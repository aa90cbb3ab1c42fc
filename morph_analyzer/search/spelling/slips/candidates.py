"""For each kind of slip, the words of a field that may have been meant.

A candidate's score is its expected count in the field, times a weight for how likely the slip is: the noisy channel of
Kernighan, Church and Gale (1990). A dictionary word is likelier to be absent than mistyped, so it may change less.
"""

from collections.abc import Iterator, Mapping

from morph_analyzer.lexicon.tags import Role
from morph_analyzer.search.spelling.slips.edits import UNUSUAL, USUAL, VOWEL_LENGTH, edit_count, without_voicing
from morph_analyzer.search.spelling.slips.indexed_words import IndexedWords
from morph_analyzer.search.spelling.slips.sounds import sounds_of_romaji, sounds_of_words, with_long_vowels
from morph_analyzer.text.scripts import is_kanji, is_katakana, kanji_in, to_hiragana, to_katakana

Candidates = Iterator[tuple[str, float]]

# A word that the whole field holds less than this is more likely an accident than a word.
_LEAST_COUNT = 0.3
# The index does not know how each occurrence is read. This share of them is put down to a rarer reading.
_RARER_READING = 0.1
# An input method that gets one kanji of a word wrong often gets the other right.
_SHARED_KANJI = 4
# What is left of a score after an edit that costs 1.
_PER_EDIT = 0.02
# From this many kana on, romaji may be a phrase whose words stand apart in the documents.
_SHORTEST_SENTENCE = 7


def conversions(words: IndexedWords, typed: str, sounds: Mapping[str, float], is_one_word: bool) -> Candidates:
    """Yields what sounds like a text with kanji: 脚注 for 客注."""
    if not is_one_word and len(typed) == 2 and is_kanji(typed):
        yield from _half_conversions(words, typed)
    for sound, weight in sounds.items():
        if is_one_word:
            counts = {word: words.count(word) for word in words.read_as(sound) if len(word) > 1}
        else:
            counts = words.phrases_read_as(sound, typed.__contains__)
        for text, count in counts.items():
            if count >= _LEAST_COUNT and (score := count * weight * _share_read_as(words, text, sound)) >= _LEAST_COUNT:
                yield text, score * _SHARED_KANJI ** len(set(kanji_in(text)) & set(typed))


def _half_conversions(words: IndexedWords, typed: str) -> Candidates:
    """For two kanji that are no word, yields the words that keep one of them and the sound of the other: 凡例 for 凡礼.

    The dictionary lacks many readings that a kanji has only in compounds, so the kept one's reading is not asked for.
    """
    first, last = (tuple(sounds_of_words(words.language.engine, [(kanji, "")])) for kanji in typed)
    keep_first = [word for word in words.starting_with(typed[0]) if len(word) == 2]
    keep_last = [word for sound in first for word in words.read_from(sound) if word[1:] == typed[1]]
    for word in dict.fromkeys(keep_first + keep_last):
        reading = "".join(words.language.read(word).readings)
        if is_kanji(word) and (reading.endswith(last) if word[0] == typed[0] else reading.startswith(first)):
            yield from _scored(words, word, 0, _RARER_READING)


def inflected_conversions(words: IndexedWords, typed: str, lemma: str) -> Candidates:
    """Yields the same form of the verbs or adjectives that sound alike: 移した for 写した."""
    ending = next((lemma[at:] for at in range(len(lemma)) if lemma[at] != typed[at : at + 1]), lemma[-1])
    typed_ending = typed[len(lemma) - len(ending) :]
    for word, score in conversions(words, lemma, sounds_of_words(words.language.engine, [(lemma, "")]), True):
        if word.endswith(ending):
            yield word.removesuffix(ending) + typed_ending, score


def kana_neighbours(words: IndexedWords, typed: str) -> Candidates:
    """Yields what is spelt or read almost like some kana: ピボット for ピポット, and 山崎 for やまさき."""
    sound, is_word = to_katakana(typed), bool(words.language.engine.model.lexicon.entries_of(typed))
    if is_word:
        budget = USUAL if len(sound) > 3 and is_katakana(typed) else 0
    else:
        budget = USUAL if len(sound) < 5 else UNUSUAL if len(sound) < 8 else UNUSUAL + USUAL
    for word, cost in words.spelt_near(sound, max(budget, UNUSUAL)):
        if cost <= budget or (not is_word and _lacks_one(sound, word)) or _is_name_voiced(words, word, word, sound):
            yield from _scored(words, word, cost)
    for word, reading, cost in words.read_near(sound, USUAL):
        # Readings lie close together, so a short one may differ only in its voicing or the length of a vowel.
        is_slight = cost <= VOWEL_LENGTH or without_voicing(reading) == without_voicing(sound)
        if (not is_word and len(sound) > (3 if is_slight else 5)) or _is_name_voiced(words, word, reading, sound):
            yield from _scored(words, word, cost, _share_read_as(words, word, reading))


def latin_neighbours(words: IndexedWords, typed: str) -> Candidates:
    """Yields what is spelt almost like a Latin word: python for pyhton."""
    if len(typed) > 3:
        for word, cost in words.spelt_near(typed, UNUSUAL):
            is_one_edit = len(typed) > 5 and edit_count(typed, word) == 1
            is_suffix = word == typed[1:] and word[0] != typed[0]  # iphone is not a slip for phone.
            if (
                word.isalpha()
                and not is_suffix
                and (cost <= USUAL or _lacks_one(typed, word) or is_one_edit or len(typed) > 10)
            ):
                yield from _scored(words, word, cost)


def romaji_conversions(words: IndexedWords, typed: str) -> Candidates:
    """Yields what letters typed with the input method off would have become: 印刷 for insatsu, and 東京 for tokyo."""
    for sound in sounds_of_romaji(typed):
        exact = list(_read_as(words, sound, 1.0))
        yield from exact
        for longer in () if exact else with_long_vowels(sound):
            yield from _read_as(words, longer, _PER_EDIT ** (len(longer) - len(sound)))
        if len(sound) > 2:
            for word, cost in words.spelt_near(sound, USUAL if len(sound) < 7 else UNUSUAL):
                if len(sound) > 3 or cost <= VOWEL_LENGTH:
                    yield from _scored(words, word, cost + USUAL)
            for word, reading, cost in words.read_near(sound, USUAL):
                if _is_name_voiced(words, word, reading, sound):
                    yield from _scored(words, word, cost + USUAL, _share_read_as(words, word, reading))
        if len(sound) >= _SHORTEST_SENTENCE:
            yield to_hiragana(sound), 0.0


def _read_as(words: IndexedWords, sound: str, weight: float) -> Candidates:
    for text, count in words.phrases_read_as(sound, lambda _: weight == 1).items():
        if count >= _LEAST_COUNT:
            yield text, weight * count * _share_read_as(words, text, sound)


def _scored(words: IndexedWords, word: str, cost: float, share: float = 1.0) -> Candidates:
    if (count := words.count(word)) >= _LEAST_COUNT:
        yield word, count * share * _PER_EDIT**cost


def _lacks_one(typed: str, word: str) -> bool:
    """Whether a character inside the word was left out. Even a short text has few such neighbours."""
    return any(typed == word[:at] + word[at + 1 :] for at in range(1, len(word) - 1))


def _share_read_as(words: IndexedWords, text: str, sound: str) -> float:
    if (
        text.isascii()
    ):  # The dictionary gives "place" the reading プレース, but an input method does not offer it first.
        return _RARER_READING**2
    likeliest = "".join(words.language.read(text).readings)
    is_likeliest = to_katakana(text) == sound or without_voicing(likeliest) == without_voicing(sound)
    return 1.0 if is_likeliest else _RARER_READING


def _is_name_voiced(words: IndexedWords, word: str, reading: str, sound: str) -> bool:
    """Whether the word may be a name, and its reading differs from the sound only by voicing after the first kana."""
    if reading[0] != sound[0] or without_voicing(reading) != without_voicing(sound):
        return False
    engine = words.language.engine
    return any(engine.roles[tag] & Role.NAME for _, tag in engine.model.lexicon.entries_of(word))
