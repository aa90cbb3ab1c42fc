"""Trains and scores the bunsetsu classifier, and the grammar that the longest-match methods use."""
