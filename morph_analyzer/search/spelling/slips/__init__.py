"""Finds the slips in a text, and the words of the index that may have been meant."""
