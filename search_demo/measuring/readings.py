"""Measures readings, lemmas and long units, ours and the peers'."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from corpora import Sentence
from corpora.readings import ReadSentence
from morph_analyzer import Morpheme
from morph_analyzer.lexicon.tags import Role, roles_of
from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import kanji_in, to_katakana
from morph_analyzer.training.context.paths import spans_of
from search_demo.measuring import peers

Tokenizer = Callable[[str], Sequence[Morpheme]]


class Mistake(NamedTuple):
    text: str
    expected: str
    got: str
    weight: int = 1  # how many of the things counted it makes wrong


class Errors(NamedTuple):
    total: int  # of the things counted
    mistakes: list[Mistake]

    @property
    def wrong(self) -> int:
        return sum(mistake.weight for mistake in self.mistakes)


def misread_runs(tokenize: Tokenizer, sentences: Sequence[ReadSentence]) -> Errors:
    """Counts the runs of kanji that are misread.

    Words are joined until they end where no run is cut. If such a stretch's reading is wrong, all its runs are.
    """
    mistakes = []
    for text, _, ruby in sentences:
        start, got = 0, ""
        for word in tokenize(text):
            got += word.reading if kanji_in(word.surface) else word.surface
            if not any(first < word.end < last for first, last, _ in ruby):
                runs = [run for run in ruby if start <= run[0] < word.end]
                expected = to_katakana(_with_ruby(text, start, word.end, runs))
                if runs and "".join(expected.split()) != to_katakana("".join(got.split())):
                    mistakes.append(Mistake(text[start : word.end], expected, got, len(runs)))
                start, got = word.end, ""
    return Errors(sum(len(sentence.ruby) for sentence in sentences), mistakes)


def _with_ruby(text: str, start: int, end: int, runs: Iterable[tuple[int, int, str]]) -> str:
    kana = ""
    for first, last, reading in runs:
        kana, start = kana + text[start:first] + reading, last
    return kana + text[start:end]


def wrong_lemmas(tokenizers: Sequence[Tokenizer], sentences: Sequence[Sentence]) -> list[Errors]:
    """Counts each tokenizer's wrong lemmas, on the inflecting verbs and adjectives that all of them cut right."""
    total, mistakes = 0, [list[Mistake]() for _ in tokenizers]
    for sentence in sentences:
        analyses = [{(word.start, word.end): word for word in tokenize(sentence.text)} for tokenize in tokenizers]
        for span, tag, lemma in zip(
            spans_of(sentence.text, sentence.words), sentence.tags, sentence.lemmas, strict=True
        ):
            if lemma and roles_of(tag) & Role.INFLECTING and all(span in words for words in analyses):
                total += 1
                for words, its_mistakes in zip(analyses, mistakes, strict=True):
                    if fold(words[span].lemma) != fold(lemma):
                        its_mistakes.append(Mistake(words[span].surface, lemma, words[span].lemma))
    return [Errors(total, each) for each in mistakes]


def long_unit_f1(tokenize: Tokenizer, sentences: Sequence[Sentence]) -> tuple[float, float]:
    """Returns the F1 of long units' spans, and of spans with their tags, as percentages."""
    gold, found = set(), set()
    for number, sentence in enumerate(sentences):
        if sentence.long_units:
            surfaces, tags = zip(*sentence.long_units, strict=True)
            gold |= {((number, *span), tag) for span, tag in zip(spans_of(sentence.text, surfaces), tags, strict=True)}
            found |= {((number, word.start, word.end), word.pos) for word in tokenize(sentence.text)}
    right_spans = {span for span, _ in gold} & {span for span, _ in found}
    return 200 * len(right_spans) / (len(gold) + len(found)), 200 * len(gold & found) / (len(gold) + len(found))


def mecab_tokenizer() -> Tokenizer:
    tagger = peers.mecab_unidic()
    return lambda text: list(_placed(text, ((w.surface, w.feature.orthBase, w.feature.kana) for w in tagger(text))))


def sudachi_tokenizer(mode: str) -> Tokenizer:
    tagger = peers.sudachi(mode)
    return lambda text: list(
        _placed(text, ((w.surface(), w.dictionary_form(), w.reading_form()) for w in tagger.tokenize(text)))
    )


def _placed(text: str, words: Iterable[tuple[str, str | None, str | None]]) -> Iterator[Morpheme]:
    end = 0
    for surface, lemma, reading in words:
        if surface.strip():
            start = text.index(surface, end)
            end = start + len(surface)
            yield Morpheme(surface, start, end, (), lemma or surface, reading or "", False)
