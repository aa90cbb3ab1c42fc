"""Finds the English words that a loanword may have been borrowed from."""

from morph_analyzer.errors import InputError
from morph_analyzer.models.model import Model
from morph_analyzer.models.transliteration.model import Transliteration
from morph_analyzer.models.transliteration.ngrams import COST_STEPS_A_NAT
from morph_analyzer.models.transliteration.tables import Tables
from morph_analyzer.transliteration.decoder import StackDecoder

_STACK_WIDTH = 32
_STACK_MARGIN = 12
# In nats: how much more an English word may cost than the likeliest one, and than the syllables without any English.
_RIVAL_MARGIN = 3
_DOUBT_MARGIN = 2
_MOST_ENGLISH_WORDS = 5


def transliteration_of(model: Model) -> Transliteration:
    if model.transliteration is None:
        raise InputError(
            f"back-transliteration is off, or model {model.name!r} has none; use ja with its default method, or a "
            "model that was trained with --loanwords"
        )
    return model.transliteration


def latin_spellings(tables: Tables, word: str, only_english: bool = True) -> list[tuple[str, float]]:
    """Returns the Latin spellings that a folded word may come from, with their costs in nats, cheapest first."""
    return StackDecoder(tables, _STACK_WIDTH, _STACK_MARGIN, only_english).decode(word)


def english_words(transliteration: Transliteration, word: str) -> list[str]:
    """Returns the few English words that a folded word plausibly comes from, likeliest first."""
    tables = transliteration.tables
    if not (found := latin_spellings(tables, word)):
        return []
    without_english = sum(tables.spelling.costs(tables.syllables_of(word))) / COST_STEPS_A_NAT
    limit = min(found[0][1] + _RIVAL_MARGIN, without_english + _DOUBT_MARGIN)
    return [spelling for spelling, cost in found[:_MOST_ENGLISH_WORDS] if cost <= limit]
