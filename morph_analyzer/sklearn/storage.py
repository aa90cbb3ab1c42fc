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
from morph_analyzer.sklearn.linear import Hyperplanes
from morph_analyzer.sklearn.terms import Terms
from morph_analyzer.sklearn.vectorizer import ExpectedCountVectorizer

# Version 2 added the linear method, weighted texts and more parameters of the vectorizer.
VERSION = 2
HIGHEST_SHARPNESS = 20
# The parts of the CSR matrix. They are stored as bytes, since the container has no wider types.
_MATRIX = {"counts": "<f8", "classes": "<i4", "starts": "<i8"}


Learnt = Tally | Hyperplanes


class Saved(NamedTuple):
    vectorizer: ExpectedCountVectorizer
    labels: np.ndarray
    learnt: Learnt
    smoothing: float | None  # None for the linear method
    sharpness: float
    top_words: list[list[tuple[str, float]]]


def write_classifier(path: str | os.PathLike[str], saved: Saved) -> None:
    counts = saved.learnt[0]
    arrays = {"terms": np.frombuffer("\n".join(saved.vectorizer.get_feature_names_out()).encode(), np.uint8)}
    for (name, kind), array in zip(_MATRIX.items(), (counts.data, counts.indices, counts.indptr), strict=True):
        arrays[name] = array.astype(kind).view(np.uint8)
    if isinstance(saved.learnt, Hyperplanes):
        arrays["intercepts"], arrays["idf"] = (each.astype("<f8").view(np.uint8) for each in saved.learnt[1:])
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
    counting = saved.vectorizer._counting(engine)
    parameters = {
        **saved.vectorizer.get_params(),
        "theta": str(float(saved.vectorizer.theta)),  # JSON has no infinity.
        "ngram_range": list(map(int, saved.vectorizer.ngram_range)),
        "model": engine.model.name,
        "user_dictionary": [word._asdict() for word in engine.user_words] or None,
        "n_jobs": None,
        "stop_words": list(counting.stop_words) or None,
        "pos": ["-".join(levels) for levels in counting.pos] or None,
        "extra_terms": list(counting.extra_terms) or None,
        "vocabulary": saved.vectorizer.vocabulary is not None or None,  # Its terms are among the arrays.
        "dtype": np.dtype(saved.vectorizer.dtype).name,
    }
    return {
        "classifier_version": VERSION,
        "fingerprint": engine.model.fingerprint,
        "vectorizer": {
            name: each.item() if isinstance(each, np.generic) else each for name, each in parameters.items()
        },
        "labels": saved.labels.tolist(),
        "texts": saved.learnt.texts.tolist() if isinstance(saved.learnt, Tally) else None,
        "smoothing": saved.smoothing,
        "sharpness": saved.sharpness,
        "top_words": saved.top_words,
    }


def _saved(header: dict[str, Any], arrays: Arrays) -> Saved:
    vectorizer = ExpectedCountVectorizer(**header["vectorizer"])
    if not isinstance(vectorizer.user_dictionary, list | None):  # A path would have us read a file of its choosing.
        raise ValueError
    terms = Terms(arrays["terms"].tobytes().decode().split("\n"))
    vectorizer.set_params(
        theta=check_theta(float(vectorizer.theta)),
        ngram_range=vectorizer._counting(vectorizer._engine()).ngram_range,
        vocabulary=terms.spell() if vectorizer.vocabulary else None,
        dtype=np.dtype(vectorizer.dtype).type,
    )
    vectorizer._set_vocabulary(terms)
    class_count = len(header["labels"])
    parts = tuple(arrays[name].view(kind).copy() for name, kind in _MATRIX.items())
    matrix = sparse.csr_matrix(parts, (terms.size, class_count))
    matrix.check_format(full_check=True)
    is_linear = "idf" in arrays
    return Saved(
        vectorizer,
        as_labels(header["labels"], class_count),
        _hyperplanes(matrix, arrays) if is_linear else _tally(matrix, header["texts"]),
        None if is_linear else check_number("smoothing", header["smoothing"], *SMOOTHING_RANGE),
        check_number("sharpness", header["sharpness"], 0, HIGHEST_SHARPNESS),
        [[(str(word), float(weight)) for word, weight in header["top_words"][number]] for number in range(class_count)],
    )


def _tally(counts: sparse.csr_matrix, text_counts: list[float]) -> Tally:
    texts = np.array(text_counts, float)
    if texts.shape != counts.shape[1:] or texts.min() < 0 or not 0 < texts.sum() < np.inf:
        raise ValueError
    if not 0 <= counts.min() <= counts.sum() < np.inf:
        raise ValueError
    return Tally(counts, texts)


def _hyperplanes(weights: sparse.csr_matrix, arrays: Arrays) -> Hyperplanes:
    intercepts, idf = (arrays[name].view("<f8").copy() for name in ("intercepts", "idf"))
    if (len(idf), len(intercepts)) != weights.shape or not np.isfinite(
        [weights.sum(), idf.sum(), intercepts.max()]
    ).all():
        raise ValueError
    return Hyperplanes(weights, intercepts, idf)
