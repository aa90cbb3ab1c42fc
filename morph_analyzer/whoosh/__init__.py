"""Japanese search for Whoosh: an analyzer for any TEXT field, and a field with its own queries."""

# ruff: noqa: E402 - the check must come before anything imports Whoosh.
from morph_analyzer.whoosh.compat.distributions import warn_of_overwritten_forks

warn_of_overwritten_forks()

from morph_analyzer.search.language.options import OutdatedIndexWarning
from morph_analyzer.search.postings.kinds import VARIANTS
from morph_analyzer.search.ranking.tree import MAX_QUERY_CHARACTERS
from morph_analyzer.search.snippets.matches import Match
from morph_analyzer.whoosh.analyzer import LatticeAnalyzer
from morph_analyzer.whoosh.field import LatticeField
from morph_analyzer.whoosh.highlighting.fragmenter import SentenceFragmenter
from morph_analyzer.whoosh.highlighting.matches import find_matches
from morph_analyzer.whoosh.highlighting.snippets import Snippet, snippet
from morph_analyzer.whoosh.parsing.parser import LatticeParser
from morph_analyzer.whoosh.queries.all_words import AllWords
from morph_analyzer.whoosh.queries.any_words import AnyWords
from morph_analyzer.whoosh.queries.completion import complete
from morph_analyzer.whoosh.queries.words import ExactPhrase, Keyword, WordPattern, WordPrefix
from morph_analyzer.whoosh.suggestions import suggest
from morph_analyzer.whoosh.writing.writer import LatticeWriter

__all__ = [
    "MAX_QUERY_CHARACTERS",
    "VARIANTS",
    "AllWords",
    "AnyWords",
    "ExactPhrase",
    "Keyword",
    "LatticeAnalyzer",
    "LatticeField",
    "LatticeParser",
    "LatticeWriter",
    "Match",
    "OutdatedIndexWarning",
    "SentenceFragmenter",
    "Snippet",
    "WordPattern",
    "WordPrefix",
    "complete",
    "find_matches",
    "snippet",
    "suggest",
]
