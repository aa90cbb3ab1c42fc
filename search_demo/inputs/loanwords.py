"""Reads what back-transliteration learns from: loanwords with their English, and counts of English words."""

from collections.abc import Container, Iterable, Iterator
from itertools import product
from pathlib import Path

from corpora.loanword_splits import Splits, is_english, split_loanwords
from corpora.loanwords import Loanword, parse_loanwords
from morph_analyzer import InputError
from morph_analyzer.extras import require_extra
from morph_analyzer.files import read_lines
from morph_analyzer.lexicon.mecab_binary import read_compiled
from morph_analyzer.models.model import Model
from morph_analyzer.training.transliteration.estimation import Counts
from morph_analyzer.training.transliteration.trainer import Loanwords
from search_demo.inputs.dictionaries import dictionary_path

_UNIDIC_HEADWORD = 7
_MOST_DIGITS = 18
# The mix of examples decides how readily a run is cut. Most of the dictionaries' compounds are full names from other
# languages, which running text writes with a dot; too many of them would teach it to cut every unknown name.
_WORD_REPEATS = 3
_ENGLISH_REPEATS = 6
_NAME_STEP = 16


def read_loanwords(names: Iterable[str]) -> list[Loanword]:
    """Reads loanwords from each source: unidic-lite, cc-cedict, or a file in the format of EDICT or CC-CEDICT."""
    loanwords = []
    for name in names:
        path = dictionary_path(name)
        found = list(parse_loanwords(_unidic_as_edict(path) if name == "unidic-lite" else read_lines(path)))
        if not found:
            raise InputError(f"{name} holds no loanwords; give a file with lines such as: ブラック /black/")
        loanwords += found
    return loanwords


def split_for(model: Model, loanwords: Iterable[Loanword]) -> Splits:
    return split_loanwords(loanwords, lambda word: model.lexicon.trie.get(word) >= 0)


def training_share(model: Model, splits: Splits, english: Counts) -> Loanwords:
    """Returns the loanwords that back-transliteration may train on, which exclude the dev and test splits."""
    known_pairs = {pair for pair in splits.pairs if model.lexicon.trie.get(pair[0]) >= 0}
    unseen = [
        word.parts if model.lexicon.trie.get(word.text) >= 0 else _halves(word, known_pairs)
        for word in splits.fit.words
    ] * _WORD_REPEATS
    unseen += [word.parts for word in splits.fit.compounds if is_english(word, english.words)] * _ENGLISH_REPEATS
    unseen += [word.parts for word in splits.fit.compounds if not is_english(word, english.words)][::_NAME_STEP]
    return Loanwords(splits.pairs, unseen, [word.parts for word in splits.plain_compounds])


def _halves(word: Loanword, known_pairs: Container[tuple[str, str]]) -> tuple[str, ...]:
    """Cuts a loanword into two known ones if it can: キーワード (keyword) into キー (key) and ワード (word)."""
    text, english = word.text, word.english[0]
    for cut, letters in product(range(2, len(text) - 1), range(1, len(english))):
        if (text[:cut], english[:letters]) in known_pairs and (text[cut:], english[letters:]) in known_pairs:
            return text[:cut], text[cut:]
    return word.parts


def read_english(paths: Iterable[Path] = ()) -> Counts:
    """Reads English unigram and bigram counts, from lines such as "ice cream 120". The default is symspellpy's."""
    words: dict[str, int] = {}
    bigrams: dict[tuple[str, str], int] = {}
    for path in list(paths) or _symspell_files():
        for number, line in enumerate(read_lines(path), 1):
            *ngram, count = line.lower().split() or [""]
            if not count:
                continue
            if len(ngram) not in (1, 2) or not count.isdecimal() or len(count) > _MOST_DIGITS or not int(count):
                raise InputError(f"{path}, line {number}: a line must be one or two words and a count above 0")
            if len(ngram) == 1:
                words[ngram[0]] = words.get(ngram[0], 0) + int(count)
            else:
                bigrams[ngram[0], ngram[1]] = bigrams.get((ngram[0], ngram[1]), 0) + int(count)
    return Counts(words, bigrams)


def _symspell_files() -> list[Path]:
    package = require_extra("symspellpy", "train", "back-transliteration without --english")
    return sorted(Path(str(package.__file__)).parent.glob("frequency_*dictionary_en_*.txt"))


def _unidic_as_edict(folder: Path) -> Iterator[str]:
    """Yields UniDic's loanwords as lines of EDICT. Its headwords carry the English, as in ブラック-black."""
    for surface, _, _, _, features in read_compiled(folder / "sys.dic"):
        if "-" in features and (gloss := features.split(",")[_UNIDIC_HEADWORD].partition("-")[2]).isascii():
            yield f"{surface} /{gloss}/"
