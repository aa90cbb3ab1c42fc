"""A django-haystack backend built on `LatticeField`. Set ENGINE to "morph_analyzer.haystack.LatticeEngine"."""

from morph_analyzer.haystack.backend import LatticeEngine

__all__ = ["LatticeEngine"]
