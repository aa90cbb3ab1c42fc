"""Generators propose the tagged words of a lattice."""
