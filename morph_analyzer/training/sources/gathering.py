"""Gathers all that the sources add to training."""

from collections.abc import Sequence, Set
from typing import NamedTuple

import numpy as np

from morph_analyzer.lexicon.mecab import DictionaryEntry
from morph_analyzer.lexicon.sudachi import Noun
from morph_analyzer.lexicon.tags import Role, roles_of
from morph_analyzer.text.folding import fold
from morph_analyzer.training.gold import Annotated
from morph_analyzer.training.partial import Partial
from morph_analyzer.training.sources.agreement import agreed_marks
from morph_analyzer.training.sources.composition import Composer, Parts
from morph_analyzer.training.sources.hints import make_hints


class Sources(NamedTuple):
    nouns: Sequence[Noun] = ()
    other_standard: Sequence[Annotated] = ()
    loanwords: Sequence[str] = ()
    loanword_compounds: Sequence[Parts] = ()


def known_words(sentences: Sequence[Annotated], dictionary: Sequence[DictionaryEntry]) -> set[str]:
    """Returns the folded words that a lexicon built from these will have."""
    return set(map(fold, {row.surface for row in dictionary}.union(*(sentence.words for sentence in sentences))))


def gather(
    sources: Sources, sentences: Sequence[Annotated], dictionary: Sequence[DictionaryEntry], known: Set[str], seed: int
) -> tuple[list[Partial], np.ndarray | None]:
    """Returns the partial annotation and the hints for a model of these sentences, whose lexicon has `known`."""
    composer = Composer(sentences, known, seed)
    tags = {tuple(tag) for sentence in sentences for tag in sentence.tags}
    # A list with other tags than the corpus's follows another standard, which splits compounds differently.
    same_standard = [noun for noun in sources.nouns if noun.pos in tags]
    places = {noun.parts for noun in same_standard if len(noun.parts) == 2 and roles_of(noun.pos) & Role.PLACE}
    partials = [
        *agreed_marks(sources.other_standard, known, places),
        *composer.loanwords(sources.loanwords, sources.loanword_compounds),
        *composer.names(sources.nouns),
    ]
    if same_standard:
        partials += [*composer.compounds(same_standard), *composer.places(same_standard)]
        partials += [*composer.numbers(), *composer.utterances(dictionary)]
    return partials, make_hints(sources.nouns, known) if sources.nouns else None
