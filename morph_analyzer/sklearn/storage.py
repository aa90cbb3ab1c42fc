"""A saved classifier, in the same checksummed container as a model: JSON and plain arrays, and no pickle."""

import os
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from morph_analyzer.checks import check_theta
from morph_analyzer.errors import InputError, ModelError
from morph_analyzer.models.container import Arrays, ForeignFile, read_container, write_container
from morph_analyzer.models.storage import shipped_models
from morph_analyzer.sklearn.bayes import SMOOTHING_RANGE, Tally
from morph_analyzer.sklearn.checks import as_labels, check_number
from morph_analyzer.sklearn.terms import Terms
from morph_analyzer.sklearn.vectorizer import ExpectedCountVectorizer

VERSION = 1
# The parts of the CSR matrix. They are stored as bytes, since the container has no wider types.
_MATRIX = {"counts": "<f8", "classes": "<i4", "starts": "<i8"}


class Saved(NamedTuple):
    vectorizer: ExpectedCountVectorizer
    labels: np.ndarray
    tally: Tally
    smoothing: float
    sharpness: float
    top_words: list[list[tuple[str, float]]]


def write_classifier(path: str | os.PathLike[str], saved: Saved) -> None:
    counts = saved.tally.counts
    arrays = {"terms": np.frombuffer("\n".join(saved.vectorizer.get_feature_names_out()).encode(), np.uint8)}
    for (name, kind), array in zip(_MATRIX.items(), (counts.data, counts.indices, counts.indptr), strict=True):
        arrays[name] = array.astype(kind).view(np.uint8)
    try:
        write_container(Path(path), _header(saved), arrays)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; check the folder and its permissions") from None


def read_classifier(path: str | os.PathLike[str]) -> tuple[Saved, bool]:
    """Returns the saved classifier, and whether the analyzer's model is still the one that it was trained with."""
    if not Path(path).is_file():
        raise ModelError(f"there is no file {path}; give one that `classify train --save` or `save` wrote")
    damaged = ModelError(f"{path} is not a saved classifier, or is damaged; copy or train it again")
    try:
        header, arrays = read_container(Path(path))
    except ForeignFile:
        raise damaged from None
    try:
        if header["classifier_version"] > VERSION:
            raise ModelError(f"{path} was saved by a later release; upgrade whoosh-lattice")
        _check_model(header["vectorizer"]["model"], path)
        saved = _saved(header, arrays)
        return saved, header["fingerprint"] == saved.vectorizer._fitted_engine().model.fingerprint
    except ModelError:
        raise
    except (LookupError, TypeError, ValueError, OverflowError):
        raise damaged from None


def _check_model(model: str, path: str | os.PathLike[str]) -> None:
    """Raises ModelError if the classifier's model is missing. `load_model` would wrongly advise choosing another."""
    if not isinstance(model, str):
        raise TypeError
    if model not in shipped_models() and not os.path.isdir(model):  # noqa: PTH112 - it takes a name of any length
        raise ModelError(f"{path} needs the model {model!r:.200}, which is not there; put it back, or train again")


def _header(saved: Saved) -> dict[str, Any]:
    engine = saved.vectorizer._fitted_engine()
    parameters = {
        **saved.vectorizer.get_params(),
        "theta": str(float(saved.vectorizer.theta)),  # JSON has no infinity.
        "ngram_range": list(map(int, saved.vectorizer.ngram_range)),
        "model": engine.model.name,
        "user_dictionary": [word._asdict() for word in engine.user_words] or None,
        "n_jobs": None,
    }
    return {
        "classifier_version": VERSION,
        "fingerprint": engine.model.fingerprint,
        "vectorizer": {
            name: each.item() if isinstance(each, np.generic) else each for name, each in parameters.items()
        },
        "labels": saved.labels.tolist(),
        "texts": saved.tally.texts.tolist(),
        "smoothing": saved.smoothing,
        "sharpness": saved.sharpness,
        "top_words": saved.top_words,
    }


def _saved(header: dict[str, Any], arrays: Arrays) -> Saved:
    vectorizer = ExpectedCountVectorizer(**header["vectorizer"])
    if not isinstance(vectorizer.user_dictionary, list | None):  # A path would have us read a file of its choosing.
        raise ValueError
    vectorizer.set_params(theta=check_theta(float(vectorizer.theta)), ngram_range=vectorizer._counting().ngram_range)
    terms = Terms(arrays["terms"].tobytes().decode().split("\n"))
    vectorizer._set_vocabulary(terms)
    texts = np.array(header["texts"], np.int64)
    parts = tuple(arrays[name].view(kind).copy() for name, kind in _MATRIX.items())
    counts = sparse.csr_matrix(parts, (terms.size, len(texts)))
    counts.check_format(full_check=True)
    if texts.min() < 1 or not 0 <= counts.min() <= counts.sum() < np.inf:
        raise ValueError
    return Saved(
        vectorizer,
        as_labels(header["labels"], len(texts)),
        Tally(counts, texts),
        check_number("smoothing", header["smoothing"], *SMOOTHING_RANGE),
        check_number("sharpness", header["sharpness"], 0, 1),
        [[(str(word), float(weight)) for word, weight in header["top_words"][number]] for number in range(len(texts))],
    )
