"""The public face of the sparse terms."""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import TYPE_CHECKING, Any

from morph_analyzer.checks import check_text
from morph_analyzer.engine import ModelSource, WordSource
from morph_analyzer.errors import InputError
from morph_analyzer.extras import require_extra
from morph_analyzer.processes import check_jobs
from morph_analyzer.search.language.language import Language, language_of
from morph_analyzer.search.language.options import Options, WordList, read_options
from morph_analyzer.search.ranking.tree import check_query
from morph_analyzer.search.sparse import terms
from morph_analyzer.search.sparse.bags import Bags
from morph_analyzer.search.sparse.queries import query_terms

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

# Small enough for a batch's terms to stay in the processor's cache.
_BATCH_CHARACTERS = 20_000


class SparseEncoder:
    """Turns documents and queries into weighted terms, for the BM25 of any search engine; see docs/sparse.md.

    The options are those of `LatticeField`. Files that they name are read once, and kept in a pickle. Threads may share
    an encoder.
    """

    # It rises whenever terms are spelt or chosen otherwise, so that stored documents must be encoded again.
    VERSION = terms.VERSION

    def __init__(
        self,
        *,
        theta: float = 1.0,
        floor: float | None = None,
        model: ModelSource = "ja",
        user_dictionary: WordSource = None,
        synonyms: WordSource = None,
        stop_words: WordList = (),
        stop_tags: Iterable[str | tuple[str, ...]] | None = (),
        variants: bool | Iterable[str] = True,
        english: bool = False,
        all_words: bool = True,
    ) -> None:
        self._options = read_options(
            theta, floor, model, user_dictionary, synonyms, stop_words, stop_tags, variants, english, all_words
        )

    def document(self, text: str) -> dict[str, float]:
        """Returns each term of a document with its expected frequency."""
        return self._bags([text]).as_dict()

    def query(self, text: str) -> dict[str, float]:
        """Returns each term of a query with the weight of its score. The text is plain words, with no operators."""
        return query_terms(self._language, check_query(text))

    def matrix(self, texts: Iterable[str], *, jobs: int | None = None) -> "tuple[csr_matrix, list[str]]":
        """Returns a matrix with a row of expected frequencies for each document, and the term of each column.

        It uses `jobs` threads, by default one for each core. The result does not depend on their number.
        """
        sparse = require_extra("scipy.sparse", "ml", "a matrix of terms")
        if isinstance(texts, str | bytes) or not isinstance(texts, Iterable):
            raise InputError(f"texts is {texts!r:.40}, but must be a list of texts; for one text, call document()")
        whole = Bags(self._language.variants)
        with ThreadPoolExecutor(check_jobs(jobs)) as threads:
            for bags in threads.map(self._bags, _batches(texts)):
                whole.extend(bags)
        counts, columns, row_ends, names = whole.as_arrays()
        return sparse.csr_matrix((counts, columns, row_ends), (len(row_ends) - 1, len(names))), names

    @staticmethod
    def term_id(term: str) -> int:
        """Returns a term's unsigned 32-bit id: the CRC-32 of its UTF-8, which any language can compute."""
        return zlib.crc32(term.encode())

    @classmethod
    def vector(cls, weights: Mapping[str, float]) -> tuple[list[int], list[float]]:
        """Returns the terms' ids in rising order, and their weights. Terms that share an id are added up."""
        by_id: dict[int, float] = defaultdict(float)
        for term, weight in weights.items():
            by_id[cls.term_id(term)] += weight
        ids = sorted(by_id)
        return ids, [by_id[each] for each in ids]

    def __getstate__(self) -> dict[str, Any]:
        return {"terms": self.VERSION, "options": self._options.to_state()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["terms"] != self.VERSION:
            raise InputError(
                f"the encoder made terms of version {state['terms']}, but this whoosh-lattice makes version "
                f"{self.VERSION}; make a new encoder, and encode the documents again"
            )
        self._options = Options.from_state(state["options"])

    @cached_property
    def _language(self) -> Language:
        return language_of(self._options)

    def _bags(self, texts: Iterable[str]) -> Bags:
        bags = Bags(self._language.variants)
        for text in texts:
            bags.add(self._language.postings(check_text(text)))
        return bags


def _batches(texts: Iterable[str]) -> Iterator[list[str]]:
    batch, characters = [], 0
    for text in texts:
        batch.append(check_text(text))
        characters += len(text) + 1
        if characters >= _BATCH_CHARACTERS:
            yield batch
            batch, characters = [], 0
    yield batch
