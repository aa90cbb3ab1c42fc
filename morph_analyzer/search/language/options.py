"""A field's options, as an index stores them. They are read back often, so they load the model only when it is used."""

import json
import math
import os
import re
import warnings
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache
from numbers import Real
from typing import Any

from morph_analyzer.checks import check_flag, check_floor, check_theta
from morph_analyzer.engine import Engine, ModelSource, WordSource, load_engine
from morph_analyzer.errors import InputError, ModelError
from morph_analyzer.lexicon.user_dictionary import pack_user_words, unpack_user_words
from morph_analyzer.search.postings.kinds import check_variants
from morph_analyzer.text.folding import fold
from morph_analyzer.transliteration.english import transliteration_of

FORMAT_VERSION = 1

_COMMENT = re.compile(r"(?:^|\s)#.*")
# A comma or a quote is punctuation, and so never a word to stop.
_STOP_WORD = re.compile(r'[^\s,，、;"]+')

WordList = str | os.PathLike[str] | Iterable[str] | None


class OutdatedIndexWarning(UserWarning):
    """The index was built with another version of its model."""


@dataclass(frozen=True)
class Options:
    """Plain values only: the names and types of these fields are stored format."""

    theta: float
    floor: float | None
    model: str
    fingerprint: str
    user_words: bytes = b""
    synonyms: bytes = b""
    stop_words: bytes = b""
    stop_tags: tuple[tuple[str, ...], ...] = ()
    variants: tuple[str, ...] = ()
    english: bool = False
    all_words: bool = True

    def to_state(self) -> dict[str, Any]:
        return {"version": FORMAT_VERSION, **{field.name: getattr(self, field.name) for field in fields(self)}}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "Options":
        if state["version"] > FORMAT_VERSION:
            raise InputError("the index was built by a later whoosh-lattice; upgrade, or build the index again")
        return cls(**{field.name: state[field.name] for field in fields(cls) if field.name in state})

    @property
    def is_outdated(self) -> bool:
        return _load(self.model, b"").model.fingerprint != self.fingerprint

    @cached_property
    def engine(self) -> Engine:
        if self.is_outdated:
            warnings.warn(
                f"the index was built with another version of the model {self.model!r}, so some matches may rank "
                "differently; run `whoosh-lattice rebuild`, or add the documents to a new index",
                OutdatedIndexWarning,
                stacklevel=1,
            )
        return _load(self.model, self.user_words)


def read_options(
    theta: float,
    floor: float | None,
    model: ModelSource,
    user_dictionary: WordSource,
    synonyms: WordSource = None,
    stop_words: WordList = None,
    stop_tags: Iterable[str | tuple[str, ...]] | None = None,
    variants: bool | Iterable[str] = False,
    english: bool = False,
    all_words: bool = True,
) -> Options:
    """Checks a user's arguments and reads the files that they name, so that the index needs none of those."""
    engine = load_engine(model, user_dictionary)
    options = Options(
        check_theta(theta),
        None if floor is None else check_floor(floor),
        engine.model.name,
        engine.model.fingerprint,
        pack_user_words(engine.user_words),
        _pack(_read_synonyms(synonyms)),
        _pack(_read_stop_words(stop_words)),
        _read_stop_tags(stop_tags, engine),
        check_variants(variants),
        _check_english(english, engine),
        check_flag("all_words", all_words),
    )
    vars(options)["engine"] = engine  # Otherwise its first use would unpack the user's words again.
    return options


def check_boost(boost: object) -> float:
    if not isinstance(boost, Real) or not 0 < float(boost) < math.inf:
        raise InputError(f"field_boost is {boost!r:.40}, but must be a number above 0")
    return float(boost)


def unpack(blob: bytes) -> list[Any]:
    return json.loads(zlib.decompress(blob)) if blob else []


def _check_english(english: object, engine: Engine) -> bool:
    if check_flag("english", english):
        transliteration_of(engine.model)
    return bool(english)


def _pack(rows: list[Any]) -> bytes:
    return zlib.compress(json.dumps(rows, separators=(",", ":")).encode(), zlib.Z_BEST_SPEED) if rows else b""


def _load(model: str, user_words: bytes) -> Engine:
    try:
        return _with_user_words(load_engine(model), user_words)
    except ModelError as error:
        raise ModelError(f"the index needs the model that it was built with: {error}") from None


@lru_cache(maxsize=8)
def _with_user_words(engine: Engine, user_words: bytes) -> Engine:
    return load_engine(engine.model.name, unpack_user_words(user_words))


def _read_synonyms(source: WordSource) -> list[Any]:
    if source is None:
        return []
    from morph_analyzer.lexicon.synonym_format import read_synonyms

    return [[rule.words] if rule.words == rule.replacements else list(rule) for rule in read_synonyms(source)]


def _read_stop_words(source: WordList) -> list[str]:
    if isinstance(source, str | os.PathLike):
        from morph_analyzer.files import read_lines

        source = [word for line in read_lines(source) for word in _STOP_WORD.findall(_COMMENT.sub("", line))]
    words = list(source) if isinstance(source, Iterable) else [] if source is None else [source]
    for word in words:
        if not isinstance(word, str):
            raise InputError(f"stop_words must be a path or a list of words, but holds {word!r:.40}")
    return sorted({fold(word).strip() for word in words} - {""})


def _read_stop_tags(names: Any, engine: Engine) -> tuple[tuple[str, ...], ...]:
    from morph_analyzer.lexicon.user_word import typed_pos

    stopped = []
    for name in names if isinstance(names, Iterable) and not isinstance(names, str) else [names] if names else []:
        levels = tuple(name) if isinstance(name, tuple | list) else typed_pos(str(name))
        if not levels or not any(tag[: len(levels)] == levels for tag in engine.tags):
            choices = ", ".join(dict.fromkeys(tag[0] for tag in engine.tags[1:] if tag))
            raise InputError(f"the model has no tag {name!r:.40}; a stop tag starts with one of {choices}")
        stopped.append(levels)
    return tuple(stopped)
