"""Texts as weighted terms that need no positions, for the BM25 of any other search engine."""
