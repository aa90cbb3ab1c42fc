"""Recovers the reading order of a printed page from the places of its glyphs."""
