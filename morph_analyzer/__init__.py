"""Japanese text in, every plausible word out, each weighted by its probability."""

from morph_analyzer.analyzer import Analyzer
from morph_analyzer.errors import InputError, ModelError
from morph_analyzer.words import Edge, Morpheme

__all__ = ["Analyzer", "Edge", "InputError", "ModelError", "Morpheme"]
