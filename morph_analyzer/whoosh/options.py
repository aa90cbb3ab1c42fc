"""Pickled warnings, and filters that name the class by its module, find `OutdatedIndexWarning` here."""

from morph_analyzer.search.language.options import OutdatedIndexWarning as OutdatedIndexWarning
