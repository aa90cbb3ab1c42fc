"""A saved classifier: a ZIP archive of JSON, text and plain little-endian arrays. Loading one runs none of it."""

import json
import os
import zipfile
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from morph_analyzer.engine import check_theta
from morph_analyzer.errors import InputError, ModelError
from morph_analyzer.sklearn.bayes import Tally
from morph_analyzer.sklearn.checks import as_labels, check_number
from morph_analyzer.sklearn.vectorizer import ExpectedCountVectorizer

FORMAT = "whoosh-lattice classifier"
VERSION = 1
MAX_BYTES = 4 << 30
# Real ones shrink to about a third.
_MAX_COMPRESSION = 100
_ARRAYS = {"counts": "<f8", "classes": "<i4", "starts": "<i8"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, RuntimeError, OverflowError)


class Saved(NamedTuple):
    vectorizer: ExpectedCountVectorizer
    labels: np.ndarray
    tally: Tally
    smoothing: float
    sharpness: float


def write_classifier(path: str | os.PathLike[str], saved: Saved) -> None:
    """An earlier file at `path` stays whole until the new one is."""
    path = Path(path)
    counts = saved.tally.counts
    partial = path.parent / f".{path.name}.{os.getpid()}.partial"
    try:
        with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("header.json", json.dumps(_header(saved), indent=1, default=np.generic.item))
            archive.writestr("terms.txt", "\n".join(saved.vectorizer.vocabulary_))
            for (name, kind), array in zip(_ARRAYS.items(), (counts.data, counts.indices, counts.indptr), strict=True):
                archive.writestr(name, array.astype(kind).tobytes())
        partial.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; check the folder and its permissions") from None
    finally:
        if partial.exists():
            partial.unlink()


def read_classifier(path: str | os.PathLike[str]) -> tuple[Saved, bool]:
    """Also tells whether the analyzer's model is still the one that it was trained with."""
    name = os.fspath(path)
    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
            if size > min(MAX_BYTES, (1 << 20) + _MAX_COMPRESSION * Path(path).stat().st_size):
                raise ModelError(f"{name} unpacks to {size:,} bytes, more than a classifier may; train it again")
            header = json.loads(archive.read("header.json"))
            if header["format"] != FORMAT:
                raise ValueError
            if header["version"] > VERSION:
                raise ModelError(f"{name} was saved by a later release; upgrade whoosh-lattice")
            saved = _saved(header, archive)
            return saved, header["fingerprint"] == saved.vectorizer._engine().model.fingerprint
    except ModelError:
        raise
    except OSError as error:
        raise ModelError(f"cannot read {name}: {error.strerror}; check the path and its permissions") from None
    except _DAMAGE:
        raise ModelError(f"{name} is not a saved classifier, or is damaged; copy or train it again") from None


def _header(saved: Saved) -> dict[str, Any]:
    vectorizer = saved.vectorizer
    model = os.fspath(vectorizer.model)
    engine = vectorizer._fitted_engine()
    return {
        "format": FORMAT,
        "version": VERSION,
        "fingerprint": engine.model.fingerprint,
        "vectorizer": {
            **vectorizer.get_params(),
            "theta": str(float(vectorizer.theta)),  # JSON has no infinity.
            "model": model if model == engine.model.name else str(Path(model).resolve()),
            "user_dictionary": [word._asdict() for word in engine.user_words] or None,
            "n_jobs": None,
        },
        "labels": saved.labels.tolist(),
        "texts": saved.tally.texts.tolist(),
        "smoothing": saved.smoothing,
        "sharpness": saved.sharpness,
    }


def _saved(header: dict[str, Any], archive: zipfile.ZipFile) -> Saved:
    vectorizer = ExpectedCountVectorizer(**header["vectorizer"])
    if not isinstance(vectorizer.user_dictionary, list | None):  # A path would have us read a file of its choosing.
        raise ValueError
    vectorizer.set_params(theta=check_theta(float(vectorizer.theta)), ngram_range=vectorizer._counting().ngram_range)
    terms = archive.read("terms.txt").decode().split("\n")
    vectorizer._set_vocabulary(terms)
    texts = np.array(header["texts"], np.int64)
    arrays = tuple(np.frombuffer(archive.read(name), kind).copy() for name, kind in _ARRAYS.items())
    counts = sparse.csr_matrix(arrays, (len(terms), len(texts)))
    counts.check_format(full_check=True)
    if len(vectorizer.vocabulary_) < len(terms) or texts.min() < 1 or not np.all(np.isfinite(counts.data)):
        raise ValueError
    if counts.data.min() < 0:
        raise ValueError
    smoothing, sharpness = (check_number(name, header[name], 1e-10, 1e10) for name in ("smoothing", "sharpness"))
    return Saved(vectorizer, as_labels(header["labels"], len(texts)), Tally(counts, texts), smoothing, sharpness)
