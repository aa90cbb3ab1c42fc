"""Readers of segmented corpora."""

from corpora.formats import read_sentences
from corpora.sentence import CorpusError, Sentence

__all__ = ["CorpusError", "Sentence", "read_sentences"]
