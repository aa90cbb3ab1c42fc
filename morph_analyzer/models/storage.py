"""A model is a folder: the lexicon, which seldom changes, the weights that were trained for it, and optional parts."""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from morph_analyzer.errors import ModelError
from morph_analyzer.features.weights import Weights
from morph_analyzer.generators.beam import Beam
from morph_analyzer.generators.method import PipelineMethod, PruningMethod
from morph_analyzer.generators.phrases import Phrases
from morph_analyzer.lexicon.detail_table import DetailTable
from morph_analyzer.lexicon.lexicon import ENTRY, Lexicon
from morph_analyzer.lexicon.trie import Trie
from morph_analyzer.models.checks import check_model
from morph_analyzer.models.container import Arrays, damaged, read_container, write_container
from morph_analyzer.models.context import load_readings, save_readings
from morph_analyzer.models.model import Model
from morph_analyzer.models.parts import load_parts, save_parts
from morph_analyzer.models.transliteration.checks import check_transliteration
from morph_analyzer.models.transliteration.model import FEATURES, Transliteration
from morph_analyzer.models.transliteration.tables import Tables

LEXICON_FILE = "lexicon.bin"
WEIGHTS_FILE = "weights.bin"
TRANSLITERATION_FILE = "transliteration.bin"
_SHIPPED = Path(__file__).parent


def shipped_models() -> list[str]:
    return sorted(licence.parent.name for licence in _SHIPPED.glob("*/LICENSE.md"))


def load_model(model: str | os.PathLike[str]) -> Model:
    """Loads a shipped model by its name, or any by its folder. A process maps each model once."""
    if not isinstance(model, str | os.PathLike):
        raise ModelError(f"a model is a name or a path, not {type(model).__name__}; try model='ja'")
    if isinstance(model, str) and model in _shipped_names():
        return _load(_SHIPPED / model, model, ())
    try:
        folder = Path(model).expanduser().resolve(strict=True)
    except (OSError, ValueError, RuntimeError):
        raise ModelError(f"there is no model {os.fspath(model)!r}; {_cure()}") from None
    if folder.name in (LEXICON_FILE, WEIGHTS_FILE):
        folder = folder.parent
    if not (version := _version_of(folder)):
        raise ModelError(f"{folder} holds no {LEXICON_FILE} and {WEIGHTS_FILE}; {_cure()}")
    return _load(folder, str(folder), version)


def folder_of(model: Model) -> Path:
    """Returns the folder that a model was loaded from."""
    return _SHIPPED / model.name if model.name in _shipped_names() else Path(model.name)


def save_model(model: Model, folder: Path) -> None:
    lexicon_arrays = {**model.lexicon.trie.arrays, "entries": model.lexicon.table.view("u1"), **model.details.arrays}
    lexicon_header = _with_digest({"tags": model.tags}, lexicon_arrays)
    weights_arrays = {**model.weights.ngrams.arrays, **model.weights.arrays}
    weights_header = {
        "lexicon": lexicon_header["digest"],
        "beam": model.beam._asdict(),
        "calibration": model.calibration,
    }
    if isinstance(model.method, PruningMethod):
        weights_header["pruning"] = asdict(model.method)
    if model.phrases is not None:
        weights_header["phrases"] = model.phrases.weights
    folder.mkdir(parents=True, exist_ok=True)
    if model.transliteration is None:
        (folder / TRANSLITERATION_FILE).unlink(missing_ok=True)
    else:
        weights_header["transliteration"] = _save_transliteration(model.transliteration, folder)
    # Settings do not change an analysis, so they stay out of the fingerprint.
    weights_header = {**_with_digest(weights_header, weights_arrays), "settings": model.settings}
    save_readings(model.readings, folder)
    save_parts(model.parts, folder)
    write_container(folder / LEXICON_FILE, lexicon_header, lexicon_arrays)
    write_container(folder / WEIGHTS_FILE, weights_header, weights_arrays)


def _save_transliteration(transliteration: Transliteration, folder: Path) -> dict[str, Any]:
    """Writes the tables to their own file. Returns the fitted values, which belong in the weights file's header."""
    header = _with_digest({}, transliteration.tables.arrays)
    write_container(folder / TRANSLITERATION_FILE, header, transliteration.tables.arrays)
    weights = dict(zip(FEATURES, transliteration.weights.tolist(), strict=True))
    return {"tables": header["digest"], "script": transliteration.script, "weights": weights}


def _load_transliteration(folder: Path, fitted: dict[str, Any]) -> Transliteration:
    header, arrays = read_container(folder / TRANSLITERATION_FILE)
    if header.get("digest") != fitted["tables"]:
        raise damaged(folder, f"{WEIGHTS_FILE} was not trained for this {TRANSLITERATION_FILE}")
    weights = np.array([fitted["weights"][name] for name in FEATURES], float)
    transliteration = Transliteration(Tables(dict(arrays)), int(fitted["script"]), weights)
    check_transliteration(transliteration)
    return transliteration


_shipped_names = lru_cache(maxsize=1)(shipped_models)


def _cure() -> str:
    return f"choose {', '.join(shipped_models())}, or the folder of a trained model"


def _version_of(folder: Path) -> tuple[tuple[int, ...], ...]:
    """Returns a cache key that changes when the model's files do; it is empty if the folder holds no model."""
    if not any((folder / name).exists() for name in (LEXICON_FILE, WEIGHTS_FILE)):
        return ()
    files = [file.stat() for file in sorted(folder.glob("*.bin")) if file.exists()]
    return tuple((file.st_ino, file.st_size, file.st_mtime_ns) for file in files)


@lru_cache(maxsize=8)
def _load(folder: Path, name: str, _version: object) -> Model:
    lexicon_header, lexicon = read_container(folder / LEXICON_FILE)
    header, weights = read_container(folder / WEIGHTS_FILE)
    if header.get("lexicon") != lexicon_header.get("digest"):
        raise damaged(folder, f"{WEIGHTS_FILE} was not trained for this {LEXICON_FILE}")
    fitted = header.get("transliteration")
    try:
        model = Model(
            tags=tuple(tuple(tag) for tag in lexicon_header["tags"]),
            lexicon=Lexicon(Trie(lexicon["codes"], lexicon["nodes"]), lexicon["entries"].view(ENTRY)),
            details=DetailTable.from_arrays(lexicon),
            weights=Weights(Trie(weights["codes"], weights["nodes"]), _without_trie(weights), merged=True),
            beam=Beam(**header["beam"]),
            calibration=float(header["calibration"]),
            settings=dict(header["settings"]),
            transliteration=_load_transliteration(folder, fitted) if fitted else None,
            phrases=Phrases(header["phrases"]) if "phrases" in header else None,
            name=name,
            method=PruningMethod(**header["pruning"]) if "pruning" in header else PipelineMethod(),
            fingerprint=str(header["digest"]),
            readings=load_readings(folder),
            parts=load_parts(folder, lexicon["entries"].size // ENTRY.itemsize),
        )
        check_model(model)
    except (KeyError, TypeError, ValueError, IndexError, OverflowError) as error:
        raise damaged(folder, f"its parts do not fit together ({error})") from None
    return model


def _without_trie(arrays: Arrays) -> dict[str, Any]:
    return {name: array for name, array in arrays.items() if name not in ("codes", "nodes")}


def _with_digest(header: Mapping[str, Any], arrays: Arrays) -> dict[str, Any]:
    import hashlib

    digest = hashlib.sha256(json.dumps(header, sort_keys=True).encode())
    for array in arrays.values():
        digest.update(array.tobytes())
    return {**header, "digest": digest.hexdigest()[:32]}
