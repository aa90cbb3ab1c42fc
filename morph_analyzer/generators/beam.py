"""How much the pipeline generator keeps."""

from typing import NamedTuple

NO_MARGIN = 2**30
MAX_ALPHA = 1024


class Beam(NamedTuple):
    """At most `alpha` segmentations and `beta` tags a word, none further below the best than its margin.

    The margins are our addition to Kaji and Kitsuregawa (2014): only ambiguous text pays for a large α and β. A word of
    the lexicon with `long_word` characters or more is also kept if both its ends are cut; 0 keeps none.
    """

    alpha: int
    beta: int
    word_margin: int = NO_MARGIN
    tag_margin: int = NO_MARGIN
    long_word: int = 0
