"""Readers of segmented corpora, and a small built-in sample of documents."""

from corpora.formats import read_sentences
from corpora.sample import SAMPLE_PATH, Document, read_sample
from corpora.sentence import CorpusError, Sentence

__all__ = ["SAMPLE_PATH", "CorpusError", "Document", "Sentence", "read_sample", "read_sentences"]
