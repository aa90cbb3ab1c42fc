"""The peers' searches: BM25 over their terms, in memory. Each function indexes documents and returns a search."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from search_demo.measuring import peers
from search_demo.measuring.evaluation.measure import Search
from search_demo.measuring.evaluation.ranking import CUTOFF
from search_demo.measuring.evaluation.search_box import Page, SearchBox

Indexer = Callable[[Iterable[str]], Search]
_Bag = Callable[[str], Mapping[str, float]]
_Totals = NDArray[np.float64]

K1, B = 1.2, 0.75


class _Bm25:
    def __init__(self, lengths: Sequence[float]) -> None:
        sizes = np.array(lengths, np.float64)
        self.damping = K1 * (1 - B + B * sizes / (sizes.mean() or 1))

    def scores(self, terms: Iterable[tuple[Sequence[int], Sequence[float], float]]) -> _Totals:
        """Returns every document's BM25 score. Each term is given as (document numbers, frequencies, weight)."""
        total = np.zeros(len(self.damping))
        for numbers, counts, weight in terms:
            documents, frequency = np.array(numbers, np.intp), np.array(counts)
            idf = np.log(1 + (len(total) - len(documents) + 0.5) / (len(documents) + 0.5))
            total[documents] += weight * idf * frequency * (K1 + 1) / (frequency + self.damping[documents])
        return total


def _best_first(scores: _Totals, limit: int | None = None) -> list[int]:
    """Returns the numbers of the matching documents, best first. Ties keep document order, as they do in Whoosh."""
    found = np.flatnonzero(scores)
    return found[np.argsort(-scores[found], kind="stable")[:limit]].tolist()


def _phrase_search(split: peers.Words) -> Indexer:
    def index(documents: Iterable[str]) -> Search:
        texts = [split(document) for document in documents]
        bm25 = _Bm25([len(words) for words in texts])
        places = defaultdict(list)
        for number, words in enumerate(texts):
            for position, word in enumerate(words):
                places[word].append((number, position))

        def search(query: str) -> list[int]:
            phrase = split(query)
            starts = places.get(phrase[0], []) if phrase else []
            counts = Counter(number for number, at in starts if texts[number][at : at + len(phrase)] == phrase)
            return _best_first(bm25.scores([(list(counts), list(counts.values()), 1)]))

        return search

    return index


def bag_search(of_document: _Bag, of_query: _Bag) -> Indexer:
    """Plain BM25 over one bag of weighted terms, as any engine computes it."""

    def index(documents: Iterable[str]) -> Search:
        score = _bag_scorer(of_document, of_query, documents)
        return lambda query: _best_first(score(query), CUTOFF)

    return index


def _any_term_search(*weighted_terms: tuple[peers.Words, float]) -> Indexer:
    def index(documents: Iterable[str]) -> Search:
        texts = list(documents)
        scorers = [(_any_term_scorer(terms, texts), weight) for terms, weight in weighted_terms]
        return lambda query: _best_first(np.sum([weight * score(query) for score, weight in scorers], 0), CUTOFF)

    return index


def _any_term_scorer(terms: peers.Words, documents: Iterable[str]) -> Callable[[str], _Totals]:
    def bag(text: str) -> Counter[str]:
        return Counter(terms(text))

    return _bag_scorer(bag, bag, documents)


def _bag_scorer(of_document: _Bag, of_query: _Bag, documents: Iterable[str]) -> Callable[[str], _Totals]:
    lengths = []
    postings: dict[str, tuple[array, array]] = defaultdict(lambda: (array("i"), array("d")))
    for number, bag in enumerate(map(of_document, documents)):
        lengths.append(sum(bag.values()))
        for term, count in bag.items():
            numbers, counts = postings[term]
            numbers.append(number)
            counts.append(count)
    bm25 = _Bm25(lengths)
    return lambda query: bm25.scores(
        (*postings[term], weight) for term, weight in of_query(query).items() if term in postings
    )


def _search_box(terms: peers.Words) -> Callable[[Iterable[str]], SearchBox]:
    """The usual search box: it requires every term of the query, and ranks by BM25."""
    terms("語")  # A missing peer should fail as it is loaded.

    def index(documents: Iterable[str]) -> SearchBox:
        texts = list(documents)
        score, held = _any_term_scorer(terms, texts), [set(terms(text)) for text in texts]

        def search(query: str) -> Page:
            required = set(terms(query))
            hits = _best_first(score(query) * np.array([required <= own for own in held]))
            return Page(hits[:CUTOFF], len(hits), None)

        return search

    return index


def _hybrid() -> Indexer:
    sudachi, bigrams = peers.TERM_MAKERS["Sudachi"](), peers.TERM_MAKERS["Bigrams"]()
    return _any_term_search((sudachi, 1.0), (bigrams, peers.HYBRID_BIGRAM_WEIGHT))


KEYWORD_PEERS: dict[str, Callable[[], Indexer]] = {
    "MeCab": lambda: _phrase_search(peers.SPLITTERS["MeCab (UniDic)"]()),
    "Sudachi": lambda: _phrase_search(peers.SPLITTERS["Sudachi"]()),
    "Substring": lambda: _phrase_search(list),
}
BOX_PEERS = {
    "MeCab": lambda: _search_box(peers.mecab_content_words),
    "Sudachi": lambda: _search_box(peers.sudachi_content_words),
    "Bigrams": lambda: _search_box(peers.ngrams),
}
RANKING_PEERS: dict[str, Callable[[], Indexer]] = {
    "MeCab": lambda: _any_term_search((peers.TERM_MAKERS["MeCab"](), 1.0)),
    "Sudachi": lambda: _any_term_search((peers.TERM_MAKERS["Sudachi"](), 1.0)),
    "Bigrams": lambda: _any_term_search((peers.TERM_MAKERS["Bigrams"](), 1.0)),
    "1+2-grams": lambda: _any_term_search((peers.TERM_MAKERS["1+2-grams"](), 1.0)),
    "Hybrid": _hybrid,
}
