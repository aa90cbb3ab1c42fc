"""Japanese search for Whoosh: an analyzer for any TEXT field, and a field with its own queries."""

from morph_analyzer.whoosh.analyzer import LatticeAnalyzer
from morph_analyzer.whoosh.any_words import AnyWords
from morph_analyzer.whoosh.base_query import MAX_QUERY_CHARACTERS, Match
from morph_analyzer.whoosh.completion import complete
from morph_analyzer.whoosh.field import LatticeField
from morph_analyzer.whoosh.highlighting import SentenceFragmenter
from morph_analyzer.whoosh.kinds import VARIANTS
from morph_analyzer.whoosh.matches import find_matches
from morph_analyzer.whoosh.options import OutdatedIndexWarning
from morph_analyzer.whoosh.parser import LatticeParser
from morph_analyzer.whoosh.queries import ExactPhrase, Keyword, WordPattern, WordPrefix
from morph_analyzer.whoosh.snippets import Snippet, snippet

__all__ = [
    "MAX_QUERY_CHARACTERS",
    "VARIANTS",
    "AnyWords",
    "ExactPhrase",
    "Keyword",
    "LatticeAnalyzer",
    "LatticeField",
    "LatticeParser",
    "Match",
    "OutdatedIndexWarning",
    "SentenceFragmenter",
    "Snippet",
    "WordPattern",
    "WordPrefix",
    "complete",
    "find_matches",
    "snippet",
]
