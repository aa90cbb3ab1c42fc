"""Adds to a dictionary the nouns of a newer list that it lacks."""

from collections import defaultdict
from collections.abc import Container, Sequence

from morph_analyzer.lexicon.mecab import DictionaryEntry
from morph_analyzer.lexicon.sudachi import Noun
from morph_analyzer.lexicon.tags import Role, Tag, roles_of
from morph_analyzer.text.scripts import is_kanji, is_katakana
from morph_analyzer.training.gold import Annotated
from morph_analyzer.training.sources.gathering import known_words

# Shorter ones would mostly serve as pieces to cut unknown names into.
_SHORTEST_KATAKANA = 4


def new_entries(
    nouns: Sequence[Noun], dictionary: Sequence[DictionaryEntry], sentences: Sequence[Annotated]
) -> list[DictionaryEntry]:
    """Returns entries for the short units among `nouns`. Each has the cost and ids of the median row with its tag."""
    if not nouns:
        return []
    known = known_words(sentences, dictionary)
    rows: dict[tuple[Tag, bool], list[DictionaryEntry]] = defaultdict(list)
    for row in dictionary:
        rows[row.pos, bool(is_katakana(row.surface))].append(row)
    typical = {kind: sorted(alike, key=lambda row: row.cost)[len(alike) // 2] for kind, alike in rows.items()}
    return [
        like._replace(surface=noun.surface, lemma=noun.surface, reading=noun.reading, standard=noun.standard)
        for noun in nouns
        if _is_new_short_unit(noun, known) and (like := typical.get((noun.pos, bool(is_katakana(noun.surface)))))
    ]


def _is_new_short_unit(noun: Noun, known: Container[str]) -> bool:
    """The list leaves some compounds whole, as フジテレビ, so a word that two known ones spell is not trusted."""
    surface, roles = noun.surface, roles_of(noun.pos)
    if len(noun.parts) > 1 or surface in known:
        return False
    if not is_katakana(surface):
        # The quarter of a million names in kanji would make the lexicon a third larger. They become hints.
        return len(surface) == 2 and bool(is_kanji(surface)) and not roles & Role.NAME
    halves = ((surface[:cut], surface[cut:]) for cut in range(2, len(surface) - 1))
    is_compound = not roles & Role.PERSON and any(left in known and right in known for left, right in halves)
    return len(surface) >= _SHORTEST_KATAKANA and not is_compound
