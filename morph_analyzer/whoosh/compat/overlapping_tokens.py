"""Keeps overlapping tokens from repeating characters in Whoosh's highlights.

Whoosh's formatters copy the text of each token in turn, so 東京 and 京都 in 東京都 would print 京 twice. An analyzer
cannot know which tokens will match, except by watching the highlighter set their `matched` attribute.
"""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from whoosh.analysis import Token

# Whoosh drops a fragment whose boosts add up to less than this.
LEAST_BOOST = 0.011

# A token's text, probability, position, and its start and end in the caller's text.
Row = tuple[str, float, int, int, int]


class YieldingToken(Token):
    """A token that makes way for the next one if the highlighter says that it does not match."""

    boost: float
    endchar: int
    room = 0  # from its start to that of the next token
    marked_until = 0

    @property
    def matched(self) -> bool:
        return self.__dict__.get("matched", False)

    @matched.setter
    def matched(self, is_matched: bool) -> None:
        self.__dict__["matched"] = is_matched  # Token.copy takes the attributes from there.
        if is_matched:
            self.boost = max(self.boost, LEAST_BOOST)
            self.marked_until = self.endchar
        else:
            self.endchar = min(self.endchar, self.startchar + self.room)

    def unmarked(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Yields the rows, longest first at each start, and without the characters that were marked before."""
        ordered = sorted(rows, key=lambda row: (row[3], -row[4]))
        for (text, boost, position, start, end), following in zip_longest(ordered, ordered[1:]):
            if end > self.marked_until:
                start = max(start, self.marked_until)
                self.room = max((following[3] if following else end) - start, 0)
                yield text, boost, position, start, end
