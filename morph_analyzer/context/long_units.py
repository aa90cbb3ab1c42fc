"""Joins the best path's short units into UniDic's long units: 従業|員 into 従業員, and に|つい|て into について."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

from morph_analyzer.context.choosing import Candidate, LinearModel, PathWord
from morph_analyzer.errors import InputError
from morph_analyzer.lexicon.tags import Role, Tag, roles_of
from morph_analyzer.models.context import LongUnitModel, load_long_units
from morph_analyzer.models.model import Model
from morph_analyzer.models.storage import folder_of
from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import is_punctuation
from morph_analyzer.words import Morpheme, with_attributes

# Features know this many of the words of a unit so far.
_REMEMBERED = 4


class LongUnits:
    """Decides from left to right whether each word starts a unit, and then tags each unit."""

    def __init__(self, learnt: LongUnitModel) -> None:
        self._boundaries, self._tagging = LinearModel(learnt.boundaries), LinearModel(learnt.tagging)
        self._tags = learnt.tags

    def join(self, text: str, morphemes: list[Morpheme], stretches: list[list[PathWord]]) -> list[Morpheme]:
        """`morphemes` and `stretches` are the same words."""
        remaining = iter(morphemes)
        return [
            _joined(text, list(islice(remaining, last + 1 - first)), self._tag(words, first, last))
            for words in stretches
            for first, last in self._units(words)
        ]

    def _units(self, words: list[PathWord]) -> Iterator[tuple[int, int]]:
        first, score = 0, self._boundaries.score
        for at in range(1, len(words)):
            joins, opens = boundary_candidates(words, first, at)
            if score(opens, words, at) >= score(joins, words, at):
                yield first, at - 1
                first = at
        yield first, len(words) - 1

    def _tag(self, words: list[PathWord], first: int, last: int) -> Tag:
        choices = self._tags.get(words[last].pos) or [words[last].pos]
        if len(choices) == 1:
            return choices[0]
        return max(choices, key=lambda tag: self._tagging.score(tag_candidate(words, first, last, tag), words, last))


@lru_cache(maxsize=8)
def long_units_of(model: Model) -> LongUnits:
    learnt = load_long_units(folder_of(model)) if model.name else None
    if learnt is None:
        raise InputError(f"the model {model.name!r} has no long units; use 'ja', or train on a corpus that marks them")
    return LongUnits(learnt)


def boundary_candidates(words: Sequence[PathWord], first: int, at: int) -> tuple[Candidate, Candidate]:
    """Returns the answers that the word at `at` joins the unit that began at `first`, and that it opens another."""
    so_far = " ".join([word.surface for word in words[max(first, at - _REMEMBERED) : at]])
    return _boundary_candidates(min(at - first, 3), so_far, words[first].pos)


@lru_cache(maxsize=20_000)
def _boundary_candidates(length: int, so_far: str, first_tag: Tag) -> tuple[Candidate, Candidate]:
    traits = "", str(length), so_far, f"{length > 1} {'-'.join(first_tag)}"
    return Candidate([f"joins {each}" for each in traits]), Candidate([f"opens {each}" for each in traits])


def tag_candidate(words: Sequence[PathWord], first: int, last: int, tag: Tag) -> Candidate:
    return _tag_candidate(tag, first < last, words[first].pos, words[first].surface if first < last else "")


@lru_cache(maxsize=20_000)
def _tag_candidate(tag: Tag, is_compound: bool, first_tag: Tag, first_surface: str) -> Candidate:
    name = f"{'-'.join(tag)} {is_compound}"
    return Candidate([name, f"{name} {'-'.join(first_tag)}", f"{name} {first_surface}", f"{name} {first_surface}"])


def _joined(text: str, parts: list[Morpheme], tag: Tag) -> Morpheme:
    """A unit inflects as its last word does, unless it is a set phrase, such as the particle に対し."""
    *stem, last = parts
    if not stem:
        return last if tag == last.pos else last._replace(pos=tag)
    surface = text[parts[0].start : last.end]
    is_read = all(part.reading or is_punctuation(part.surface) or roles_of(part.pos) & Role.NUMERAL for part in parts)
    reading = "".join([part.reading for part in parts]) if is_read else ""
    inflects = bool(last.conjugation_type) and bool(roles_of(tag) & (Role.VERB | Role.ADJECTIVE | Role.AUXILIARY))
    lemma = fold(text[parts[0].start : last.start]) + last.lemma if inflects else fold(surface)
    # The する of 勉強する stays in kana, though its own headword is 為る.
    ending = last.lemma if roles_of(last.pos) & Role.MAY_BE_AUXILIARY else last.normalized
    attributes = {
        "normalized": "".join([*map(_standard_stem, stem), ending if inflects else _standard_stem(last)]),
        "conjugation_type": last.conjugation_type if inflects else "",
        "conjugation_form": last.conjugation_form if inflects else "",
    }
    is_unknown = any(part.is_unknown for part in parts)
    return with_attributes(Morpheme(surface, parts[0].start, last.end, tag, lemma, reading, is_unknown), attributes)


def _standard_stem(word: Morpheme) -> str:
    """Returns the word's standard spelling, or its own where that would undo an inflection."""
    return fold(word.surface) if word.conjugation_type else word.normalized
