"""Keeps an old import path working: a SearchQuerySet pickled by release 0.1.0 names `haystack_support.filters`."""

import sys

from morph_analyzer.haystack import filters

sys.modules[f"{__name__}.filters"] = filters
