"""Finds the words of a collection that a model's dictionary lacks.

The model shows a new word in one of three ways. It takes it whole, as an unknown word. It cuts it into short pieces,
which then hardly occur apart: メル|カリ. Or it leaves an unknown stem before several endings: ググっ, ググら, ググる.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.lexicon import UNKNOWN_ENTRY
from morph_analyzer.lexicon.tags import Role, Tag, is_content
from morph_analyzer.lexicon.user_inflection import Inflector
from morph_analyzer.lexicon.user_word import UserWord
from morph_analyzer.text.scripts import HIRAGANA, KANJI, KATAKANA, is_hiragana, is_kanji, is_katakana

# Beyond this many candidates, the rarest are forgotten, so that memory does not grow with the collection.
_MOST_CANDIDATES = 500_000
_MOST_LINES = 2_000_000
_MOST_PIECES = 4
_LONGEST_WORD = 24
_CONTEXT_CHARACTERS = 15
# Pieces are one word if it has this share of their occurrences, by the geometric mean over the pieces.
_LEAST_COHESION = 0.25
# The lattice is flattened to this θ, to see which whole words the model nearly chose; and how nearly is enough.
_THETA = 0.5
_LEAST_PROBABILITY = 0.1

_is_spelt_as_a_word = re.compile(
    f"(?![ぁぃぅぇぉっゃゅょんァィゥェォッャュョンー々])[{HIRAGANA}{KATAKANA}{KANJI}ー]{{2,}}(?<!っ)"
).fullmatch
# A counter after a number (5|代目), and the reading of a word in brackets after it: 東寺(とうじ).
_NO_WORD_STARTS = re.compile(f"(?<=[0-9]) ?[{HIRAGANA}{KANJI}]|(?<=[{KANJI}{HIRAGANA}])\\([{HIRAGANA}ー・、 ]+")
_STEM_AND_ENDING = re.compile(
    f"(?<![{KATAKANA}ー])([{KATAKANA}][{KATAKANA}ー]{{1,5}})"
    "(?:(?P<る>る|っ(?=た|て[るたいみ]|ちゃ)|ら(?=な[いかく]|れ)|り(?=ま[すしせく])|れ(?=ば))"
    "|(?P<い>い(?=[!。、ねなよ]|です|$)|く(?=て|な[いかっるり])|かっ(?=た)|さ(?=[がをはも])|すぎ))"
)


class NewWord(NamedTuple):
    surface: str
    pos: Tag  # the model's guess; empty if it has none
    parts: tuple[str, ...]  # the known words of a compound, which a search should still find
    occurrences: int
    analysis: str  # how the model cut it where it was first seen, with spaces
    example: str


@dataclass(slots=True)
class _Candidate:
    first: NewWord
    pieces: tuple[str, ...]
    # The characters on each side, while they have been the same at every occurrence; otherwise "".
    before: str
    after: str
    occurrences: int = 0
    # In how many of them the model took it whole, in expectation.
    whole: float = 0


class _Token(NamedTuple):
    probability: float
    start: int
    end: int
    source_start: int
    source_end: int
    entry: int
    tag: int


def find_new_words(engine: Engine, texts: Iterable[str], least_count: int) -> list[NewWord]:
    """Returns the new words that occur at least so often, commonest first. A repeated line counts once."""
    census = _Census(engine)
    seen: set[int] = set()
    for text in texts:
        for line in text.splitlines():
            if hash(line) not in seen:
                if len(seen) == _MOST_LINES:
                    seen.clear()
                seen.add(hash(line))
                census.add(line)
    return sorted(census.new_words(least_count), key=lambda word: (-word.occurrences, word.surface))


class _Census:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._inflector = Inflector(engine.model.lexicon, engine.model.details, engine.tags)
        self._tokens = Counter[str]()
        self._candidates: dict[str, _Candidate] = {}
        self._inflecting: dict[str, NewWord] = {}
        self._endings = defaultdict[str, Counter[str]](Counter)

    def add(self, line: str) -> None:
        folded, best = self._engine.weighted_words(line, math.inf)
        tokens = list(map(_Token._make, best.tolist()))
        surfaces = [folded[token.start : token.end] for token in tokens]
        self._tokens.update(surfaces)
        passed_over = {at for match in _NO_WORD_STARTS.finditer(folded) for at in range(*match.span())}
        if spans := [span for span in self._spans(tokens, surfaces) if tokens[span[0]].start not in passed_over]:
            likely = self._engine.weighted_words(line, _THETA, _LEAST_PROBABILITY / 10)[1].tolist()
            probabilities = {(start, end): probability for probability, start, end, *_ in likely}
            for first, last in spans:
                start, end = tokens[first].start, tokens[last - 1].end
                candidate = self._candidate(line, folded, tokens[first:last], tuple(surfaces[first:last]))
                candidate.occurrences += 1
                candidate.whole += probabilities.get((start, end), 0)
                candidate.before *= candidate.before == folded[start - 1 : start]
                candidate.after *= candidate.after == folded[end : end + 1]
        for match in _STEM_AND_ENDING.finditer(folded):
            self._add_form(match, line, tokens, surfaces)
        if max(len(self._candidates), len(self._tokens) // 2) > _MOST_CANDIDATES:
            self._forget_rare()

    def new_words(self, least_count: int) -> Iterator[NewWord]:
        stems = Counter[str]()
        for surface, endings in self._endings.items():
            if len(endings) > 1 and endings.total() >= least_count:
                stems[surface[:-1]] += endings.total()
                yield self._inflecting[surface]._replace(occurrences=endings.total())
        for surface, candidate in self._candidates.items():
            is_only_a_stem = 2 * (stems[surface] + stems[surface[:-1]]) > candidate.occurrences
            if candidate.occurrences >= least_count and not is_only_a_stem and self._is_word(surface, candidate):
                yield candidate.first._replace(occurrences=candidate.occurrences)

    def _spans(self, tokens: list[_Token], surfaces: list[str]) -> Iterator[tuple[int, int]]:
        """Yields the ranges of tokens that may be one new word: an unknown word, or a run of pieces."""
        are_pieces = list(map(self._may_be_piece, tokens, surfaces))
        for first, token in enumerate(tokens):
            is_unknown = token.entry == UNKNOWN_ENTRY and not self._engine.roles[token.tag] & Role.NUMERAL
            if is_unknown and self._may_be_new(surfaces[first]):
                yield first, first + 1
            for last in range(first + 1, min(first + _MOST_PIECES, len(tokens)) if are_pieces[first] else 0):
                if not are_pieces[last] or tokens[last].start != tokens[last - 1].end:
                    break
                if self._may_be_new("".join(surfaces[first : last + 1])):
                    yield first, last + 1

    def _may_be_piece(self, token: _Token, surface: str) -> bool:
        """Longer known words make ordinary compounds, which are better left in their parts: 株式|会社."""
        roles = self._engine.roles[token.tag]
        if token.entry < UNKNOWN_ENTRY or not is_content(self._engine.tags[token.tag]):
            return False
        if roles & (Role.NUMERAL | Role.NOUN_SUFFIX) and not is_katakana(surface):
            return False
        if is_katakana(surface):
            return True
        if token.entry == UNKNOWN_ENTRY:
            return bool(is_kanji(surface) or is_hiragana(surface))
        return bool((is_kanji(surface) and len(surface) == 1) or (is_hiragana(surface) and roles & Role.NOUN))

    def _may_be_new(self, surface: str) -> bool:
        is_spelt_so = len(surface) <= _LONGEST_WORD and _is_spelt_as_a_word(surface)
        return bool(is_spelt_so) and not self._engine.model.lexicon.entries_of(surface)

    def _candidate(self, line: str, folded: str, tokens: list[_Token], pieces: tuple[str, ...]) -> _Candidate:
        surface, first, last = "".join(pieces), tokens[0], tokens[-1]
        if surface not in self._candidates:
            pos = self._engine.tags[first.tag] if len(tokens) == 1 else ()
            is_compound = all(token.entry != UNKNOWN_ENTRY and token.end - token.start > 1 for token in tokens)
            word = NewWord(
                surface, pos, pieces if is_compound else (), 0, " ".join(pieces), _example(line, first, last)
            )
            around = folded[first.start - 1 : first.start], folded[last.end : last.end + 1]
            self._candidates[surface] = _Candidate(word, pieces, *around)
        return self._candidates[surface]

    def _add_form(self, match: re.Match[str], line: str, tokens: list[_Token], surfaces: list[str]) -> None:
        ending = str(match.lastgroup)
        surface = match[1] + ending
        inside = [at for at, token in enumerate(tokens) if token.start < match.end() and token.end > match.start()]
        first = tokens[inside[0]]
        is_known = first.entry != UNKNOWN_ENTRY and self._engine.roles[first.tag] & (Role.VERB | Role.ADJECTIVE)
        if is_known or first.entry < UNKNOWN_ENTRY or not self._may_be_new(surface):
            return
        self._endings[surface][match[ending]] += 1
        if surface not in self._inflecting:
            forms = self._inflector.forms(UserWord(surface), surface)
            pos = self._engine.tags[forms[0].tag] if forms else ()
            analysis = " ".join(surfaces[at] for at in inside)
            self._inflecting[surface] = NewWord(
                surface, pos, (), 0, analysis, _example(line, first, tokens[inside[-1]])
            )

    def _is_word(self, surface: str, candidate: _Candidate) -> bool:
        # What always stands next to the same letter of its own script is only a part of something longer.
        ends = (candidate.before + surface[0], surface[-1] + candidate.after)
        if candidate.occurrences > 1 and any(len(end) == 2 and (is_katakana(end) or is_kanji(end)) for end in ends):
            return False
        if len(candidate.pieces) == 1:
            return True
        # A change of script is a likely cut, so a word across one needs both kinds of evidence: データ|量.
        was_nearly_chosen = candidate.whole >= _LEAST_PROBABILITY * candidate.occurrences
        if is_katakana(surface) or is_kanji(surface) or is_hiragana(surface):
            if was_nearly_chosen:
                return True
        elif not was_nearly_chosen:
            return False
        if any(len(piece) > 2 for piece in candidate.pieces):
            return False
        shares = [candidate.occurrences / max(self._tokens[piece], candidate.occurrences) for piece in candidate.pieces]
        return bool(math.prod(shares) ** (1 / len(shares)) >= _LEAST_COHESION)

    def _forget_rare(self) -> None:
        commonest = sorted(self._candidates.items(), key=lambda item: -item[1].occurrences)
        self._candidates = dict(commonest[: _MOST_CANDIDATES // 2])
        self._tokens = Counter(dict(self._tokens.most_common(_MOST_CANDIDATES)))


def _example(line: str, first: _Token, last: _Token) -> str:
    around = line[max(first.source_start - _CONTEXT_CHARACTERS, 0) : last.source_end + _CONTEXT_CHARACTERS]
    return " ".join(around.split())
