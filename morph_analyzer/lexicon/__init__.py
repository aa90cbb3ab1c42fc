"""Dictionaries: the compiled lexicon, and the files that words come from."""
