"""The one drawing of a lattice, for `analyze --svg` and the web page: which words, where they go, and the SVG."""

from search_demo.display.picture.svg import STYLE, draw
from search_demo.display.picture.words import MAX_CHARACTERS, WordLattice, weigh

__all__ = ["MAX_CHARACTERS", "STYLE", "WordLattice", "draw", "weigh"]
