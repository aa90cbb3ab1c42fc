"""Trains back-transliteration from pairs of a loanword and its English, and from word counts."""
