"""A pickled phrase from Whoosh's own parser names this module for the class of its words."""

from morph_analyzer.whoosh.compat.highlight_terms import SoughtWord as SoughtWord
