"""The keyword measure: does a noun find the sentences in which it is a word, ahead of those where it is an accident?"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from corpora import Sentence, read_sentences
from morph_analyzer.errors import InputError
from morph_analyzer.files import read_lines
from morph_analyzer.text.folding import fold
from search_demo.measuring.evaluation.measure import Miss, Scores, Search

# The common, verbal and proper nouns of JUMAN, UniDic and IPADIC, then of Universal Dependencies and Penn tag sets.
_KINDS_OF_NOUN = {"普通名詞", "サ変名詞", "固有名詞", "人名", "地名", "組織名", "一般", "サ変接続"}
_NOUN_TAGS = {"NOUN", "PROPN", "NN", "NNP", "NR"}
_LATIN_OR_DIGIT = re.compile("[a-z0-9]")


class Keyword(NamedTuple):
    text: str
    holders: frozenset[int]  # the sentences that hold its characters
    relevant: frozenset[int]  # those in which they start and end on word boundaries


class KeywordSet(NamedTuple):
    documents: list[str]
    queries: list[Keyword]


def read_keyword_set(source: Path, split: str) -> KeywordSet:
    """Reads keyword queries and documents from a corpus, or from a folder with a file for each split (dev.conllu)."""
    paths = corpus_files(source, split) if source.is_dir() else [source]
    if not paths:
        raise InputError(f"{source} has no {split} corpus, such as {split}.conllu; name the file, or another --split")
    keywords = keyword_set(sentence for path in paths for sentence in read_sentences(read_lines(path), str(path)))
    if not keywords.queries:
        raise InputError(f"{source}: no Japanese or Chinese noun to search for; give a segmented corpus of such text")
    return keywords


def corpus_files(folder: Path, split: str) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.is_file() and split in re.split("[-_.]", path.name))


def keyword_set(sentences: Iterable[Sentence]) -> KeywordSet:
    documents, boundaries, nouns = [], [], set()
    for sentence in sentences:
        pieces, edges = [], set()
        length = 0
        for piece, tag in _pieces(sentence):
            pieces.append(fold(piece))
            edges |= {length, length := length + len(pieces[-1])}
            if tag is not None and _is_noun(tag) and not _LATIN_OR_DIGIT.search(pieces[-1]):
                nouns.add(pieces[-1])
        documents.append("".join(pieces))
        boundaries.append(edges)

    holders, relevant = defaultdict(set), defaultdict(set)
    prefixes = {noun[:length] for noun in nouns for length in range(1, len(noun) + 1)}
    for number, (text, edges) in enumerate(zip(documents, boundaries, strict=True)):
        for start in range(len(text)):
            for end in range(start + 1, len(text) + 1):
                if (part := text[start:end]) not in prefixes:
                    break
                if part in nouns:
                    holders[part].add(number)
                    if start in edges and end in edges:
                        relevant[part].add(number)
    return KeywordSet(documents, [Keyword(n, frozenset(holders[n]), frozenset(relevant[n])) for n in sorted(nouns)])


def measure_keywords(documents: Sequence[str], queries: Iterable[Keyword], search: Search) -> Scores:
    """Returns MAP and the rates of missed, accidental and other hits. `search` must return all its hits."""
    relevant = missed = accidental = other = 0
    precisions, misses = [], []
    for query in queries:
        returned = search(query.text)
        judged = [number for number in returned if number in query.holders]
        ranks = [rank for rank, number in enumerate(judged, 1) if number in query.relevant]
        relevant += len(query.relevant)
        accidental += len(judged) - len(ranks)
        other += len(returned) - len(judged)
        precisions.append(sum(found / rank for found, rank in enumerate(ranks, 1)) / len(query.relevant))
        if lost := query.relevant.difference(judged):
            missed += len(lost)
            problem = f"missed {len(lost)} of {len(query.relevant)}"
            misses.append((-len(lost), Miss(query.text, problem, documents[min(lost)])))
    counts = {"missed": missed, "accidental": accidental, "other": other}
    figures = {name: 100 * count / relevant for name, count in counts.items()}
    return Scores({**figures, "map": fmean(precisions)}, [miss for _, miss in sorted(misses)])


def _pieces(sentence: Sentence) -> Iterator[tuple[str, tuple[str, ...] | None]]:
    """The words with their tags, and the white space between them with None."""
    end = 0
    for word, tag in zip(sentence.words, sentence.tags, strict=True):
        start = sentence.text.find(word, end)
        if start > end:
            yield sentence.text[end:start], None
        yield word, tag
        end = max(start, end) + len(word)


def _is_noun(tag: tuple[str, ...]) -> bool:
    """Whether the tag is that of a common, verbal or proper noun. In a corpus without tags, every word counts."""
    return not tag or tag[0] in _NOUN_TAGS or (tag[0] == "名詞" and (len(tag) == 1 or tag[1] in _KINDS_OF_NOUN))
