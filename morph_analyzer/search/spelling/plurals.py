"""The singular and the plural of an English noun: webhook and webhooks."""

import re
from collections.abc import Iterator

from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.spelling.graph import Step, unit

# With fewer letters, a final s mostly makes another abbreviation: iOS, AWS, DNS.
_SINGULAR = re.compile("[a-z]{3,}|cd|id|pc|tv")
_IRREGULAR = {
    "analysis": "analyses",
    "child": "children",
    "criterion": "criteria",
    "foot": "feet",
    "half": "halves",
    "index": "indices",
    "knife": "knives",
    "leaf": "leaves",
    "life": "lives",
    "man": "men",
    "matrix": "matrices",
    "mouse": "mice",
    "person": "people",
    "shelf": "shelves",
    "tooth": "teeth",
    "vertex": "vertices",
    "wife": "wives",
    "wolf": "wolves",
    "woman": "women",
}
_IRREGULAR_SINGULARS = {plural: singular for singular, plural in _IRREGULAR.items()}
# These only look like the plurals of other words, or are more often names.
_NOT_PLURALS = frozenset(
    {"canvas", "corps", "does", "ftps", "goods", "https", "imaps", "ldaps", "lens", "means", "news", "smtps", "windows"}
)


def plural_steps(text: QueryText) -> Iterator[Step]:
    for at, typed in enumerate(text.units):
        if _SINGULAR.fullmatch(typed):
            stems = {typed[:-1], typed[:-2], typed[:-3] + "y", _IRREGULAR_SINGULARS.get(typed, "")}
            forms = _plurals(typed) | {stem for stem in stems if typed in _plurals(stem)}
            yield from (Step(at, at + 1, unit(form), Kind.INFLECTION) for form in sorted(forms))


def _plurals(word: str) -> set[str]:
    if not _SINGULAR.fullmatch(word):
        return set()
    if word.endswith(("s", "x", "z", "sh")):
        forms = {word + "es"}
    elif word.endswith(("ch", "o")):
        forms = {word + "es", word + "s"}
    elif word[-1] == "y" and word[-2] not in "aeiou":
        forms = {word[:-1] + "ies"}
    else:
        forms = {word + "s"}
    if word in _IRREGULAR:
        forms.add(_IRREGULAR[word])
    return forms - _NOT_PLURALS
