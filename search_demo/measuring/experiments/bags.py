"""The bags of words that the experiments compare."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from scipy import sparse
from sklearn.feature_extraction.text import CountVectorizer

from corpora.catalogue import CATALOGUE
from morph_analyzer.sklearn import ExpectedCountVectorizer
from search_demo import terminal
from search_demo.measuring import peers

Counter = Callable[[list[str]], sparse.csr_matrix]


def peer_counters() -> dict[str, Counter]:
    vectorizers = {name: CountVectorizer(analyzer=terms) for name, terms in peers.available(peers.TERM_MAKERS).items()}
    vectorizers["scikit-learn 1+2-grams"] = CountVectorizer(
        analyzer="char", ngram_range=(1, 2), preprocessor=peers.fold
    )
    return {name: partial(_count, vectorizer) for name, vectorizer in vectorizers.items()}


def kudo_vectorizer(model: str, content_only: bool) -> ExpectedCountVectorizer:
    """Returns a vectorizer with the settings of Kudo (2005): single words and plain expected counts."""
    return ExpectedCountVectorizer(ngram_range=(1, 1), power=1.0, content_only=content_only, model=model)


def sets_at_hand(folder: Path, names: Sequence[str]) -> list[str]:
    """Returns the named sets that the folder holds. If it has none, raises an error that says how to get one."""
    present = [name for name in names if CATALOGUE[name].is_in(folder)]
    if not present:
        CATALOGUE[names[-1]].require(folder)
    if missing := [name for name in names if name not in present]:
        terminal.warning(f"{folder} lacks {', '.join(missing)}, so the means will differ from those in the docs")
    return present


def _count(vectorizer: CountVectorizer, texts: list[str]) -> sparse.csr_matrix:
    return vectorizer.fit_transform(texts).astype(float)
