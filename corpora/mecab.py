"""The output of MeCab and of Sudachi: a word and its features on each line, and EOS after each sentence."""

import csv
import re
from collections.abc import Iterator

from corpora.sentence import MalformedLine, NumberedLines, Sentence, Word, join_unspaced, make_sentence, make_tag

_LEMMA_GLOSS = re.compile("(?<=.)-.+")
_KANA = re.compile("[ぁ-ヾ]+")


def read_mecab(lines: NumberedLines) -> Iterator[Sentence]:
    words: list[Word] = []
    for number, line in lines:
        if line.rstrip() == "EOS":
            yield from make_sentence(join_unspaced(words), words)
            words = []
        elif word := parse_word(line):
            words.append(word)
        elif line.strip():
            raise MalformedLine(number, "a MeCab word needs its surface, a tab and its features; or write EOS")
    yield from make_sentence(join_unspaced(words), words)


def parse_word(line: str) -> Word | None:
    surface, *columns = line.split("\t")
    if not surface or not columns:
        return None
    if len(columns) >= 2 and len(levels := columns[0].split(",")) == 6:
        # Sudachi prints a tag and the normalised form. With -a, the dictionary form and the reading follow.
        lemma, reading = (*columns[2:4], "", "")[:2]
        return Word(surface, make_tag(levels[:4]), lemma, reading)
    if len(columns) >= 4 and columns[3] and not columns[3].isascii():  # UniDic's own output format
        pronunciation, lemma_reading, lemma, tag = columns[:4]
        inflects = any(columns[4:5])
        reading = _spelt_reading(pronunciation, lemma_reading, inflects)
        return Word(
            surface, make_tag(tag.split("-")), lemma if lemma == surface else _LEMMA_GLOSS.sub("", lemma), reading
        )
    try:
        features = next(csv.reader([columns[0].strip()], strict=True))
    except csv.Error:
        return None
    if not features or not features[0] or (len(features) == 1 and len(columns) > 1):
        return None
    return _word_from_features(surface, ["" if feature == "*" else feature for feature in features])


def _word_from_features(surface: str, features: list[str]) -> Word:
    count = len(features)
    if count >= 7 and features[4] and (count == 7 or _KANA.fullmatch(features[5])):  # JUMAN
        return Word(surface, make_tag(features[:2]), features[4], features[5])
    tag = make_tag(features[:4])
    if count < 13 or _has_extra_columns(surface, features):  # IPADIC, or an unknown word of any dictionary
        lemma, reading = (*features[6:8], "", "")[:2]
        return Word(surface, tag, lemma, reading)
    if count < 26:  # The oldest UniDic has no kana column.
        return Word(surface, tag, features[10], _spelt_reading(features[9], features[6], bool(features[4])))
    return Word(surface, tag, features[10], features[17 if count < 29 else 20])


def _has_extra_columns(surface: str, features: list[str]) -> bool:
    """Whether a long row is IPADIC's, with a user's columns. Where it has two readings, UniDic's has two spellings."""
    if features[8] == surface:  # UniDic goes on with the pronunciation and the dictionary form.
        return surface == features[7] and bool(_KANA.fullmatch(surface)) and features[10][:1] != surface[:1]
    return bool(_KANA.fullmatch(features[7])) and (not features[8] or bool(_KANA.fullmatch(features[8])))


def _spelt_reading(pronunciation: str, lemma_reading: str, inflects: bool) -> str:
    """Returns a word's reading as it is spelt (トウキョウ), not pronounced (トーキョー), where its lemma gives it."""
    same_word = not inflects and len(pronunciation) == len(lemma_reading)
    return lemma_reading if same_word and ("ー" in pronunciation or len(pronunciation) == 1) else pronunciation
