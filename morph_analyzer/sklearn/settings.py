"""What a vectorizer counts, as checked settings."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

from morph_analyzer.errors import InputError, InputTypeError
from morph_analyzer.lexicon.tags import Tag
from morph_analyzer.sklearn.checks import as_strings
from morph_analyzer.text.folding import fold

# The kinds of extra terms, and how their names start. Folded text has no capitals, so no word looks like one of them.
EXTRA_PREFIXES = {"normalized": "N:", "readings": "R:", "best": "B:", "long": "L:", "characters": "C:", "bigrams": "C:"}
# The parameters that did best on the dev data of the two experiments of Kudo (2005).
TUNED_FOR_ALIGNMENT: dict[str, Any] = {"extra_terms": ("normalized", "readings", "long", "characters"), "max_count": 1}
TUNED_FOR_CLASSES: dict[str, Any] = {"extra_terms": ("best", "long", "characters", "bigrams"), "max_count": 1}


class Counting(NamedTuple):
    """The fields mean what they do in `ExpectedCountVectorizer`."""

    ngram_range: tuple[int, int]
    content_only: bool
    form: str  # "surface", or a field of the lexicon's `Details`
    floor: float
    power: float
    units: str = "short"  # or "long", "readable" or "characters", which are not read off the lattice
    stop_words: tuple[str, ...] = ()
    pos: tuple[Tag, ...] = ()
    extra_terms: tuple[str, ...] = ()

    def allows(self, tag: Tag) -> bool:
        return not self.pos or any(tag[: len(levels)] == levels for levels in self.pos)

    def of_extra(self, kind: str) -> "Counting":
        """Returns the settings by which one kind of extra terms is counted."""
        if kind in ("normalized", "readings"):
            return self._replace(form="standard" if kind == "normalized" else "reading", units="short")
        every_word = self._replace(ngram_range=(1, 1), content_only=False)
        if kind in ("best", "long"):
            return every_word._replace(form="standard", units="short" if kind == "best" else "long")
        length = 1 if kind == "characters" else 2
        return every_word._replace(ngram_range=(length, length), form="surface", units="characters")


def check_stop_words(given: Any) -> tuple[str, ...]:
    if isinstance(given, str) and given != "english":
        raise InputError(f"{given[:40]!r} is not a built-in stop list; give a list of words, or use content_only=True")
    words = () if given is None else ENGLISH_STOP_WORDS if isinstance(given, str) else as_strings(given, "stop_words")
    return tuple(sorted(set(map(fold, words))))


def check_pos(given: Any, tags: Sequence[Tag]) -> tuple[Tag, ...]:
    """Returns each wanted part of speech as its levels. It must be the start of one of the model's tags."""
    if given is None:
        return ()
    wanted = []
    for each in as_strings(["-".join(each) if isinstance(each, tuple) else each for each in _listed(given)], "pos"):
        levels = tuple(each.replace(",", "-").split("-"))
        if not any(tag[: len(levels)] == levels for tag in tags):
            known = ", ".join(sorted({tag[0] for tag in tags if tag})) or "none, as it has no tags"
            raise InputError(f"the model has no part of speech {each[:40]!r}; choose among {known}")
        wanted.append(levels)
    if not wanted:
        raise InputError("pos is empty, so nothing would be counted; name a part of speech, or give None")
    return tuple(wanted)


def check_extra_terms(given: Any) -> tuple[str, ...]:
    kinds = () if given is None else as_strings(_listed(given), "extra_terms")
    if unknown := [kind for kind in kinds if kind not in EXTRA_PREFIXES]:
        raise InputError(f"extra_terms has {unknown[0][:40]!r}; choose among {', '.join(EXTRA_PREFIXES)}")
    return tuple(dict.fromkeys(kinds))


def _listed(given: Any) -> Iterable[Any]:
    if isinstance(given, str):
        return [given]
    if not isinstance(given, Iterable) or iter(given) is given:
        raise InputTypeError(f"expected a list of strings, not a {type(given).__name__}; put them in a list")
    return given
