"""Whoosh's highlighting, cut at the ends of Japanese sentences."""

from collections.abc import Iterable, Iterator

from whoosh.analysis import Token
from whoosh.highlight import Fragment, Fragmenter

from morph_analyzer.engine import ModelSource
from morph_analyzer.search.snippets.marks import Marks
from morph_analyzer.search.snippets.offsets import DividedText
from morph_analyzer.search.snippets.passages import Passages, check_length
from morph_analyzer.whoosh.compat.overlapping_tokens import LEAST_BOOST
from morph_analyzer.whoosh.highlighting.matches import token_matches


class SentenceFragmenter(Fragmenter):
    """Makes a fragment of each sentence that has a match, however far into the text. Works with any analyzer.

    Of a sentence longer than `maxchars`, the parts around its matches become fragments, cut at `model`'s bunsetsu.
    """

    def __init__(self, maxchars: int = 200, model: ModelSource = "ja") -> None:
        self.maxchars = check_length(maxchars)
        self.model = model

    def fragment_tokens(self, text: str, tokens: Iterable[Token]) -> Iterator[Fragment]:
        marks = Marks(token_matches(token for token in tokens if token.matched))
        for start, end, own in Passages(DividedText(text), marks, self.maxchars, self.model):
            if own or not marks:  # A text with no match gives its opening, which minscore=0 shows.
                yield _Sentence(text, [_token(*mark) for mark in own], start, end)


class _Sentence(Fragment):
    def __lt__(self, other: Fragment) -> bool:
        """Of two that score the same, the earlier is the better. Whoosh would compare their addresses."""
        return bool(self.startchar > other.startchar)


def _token(start: int, end: int, word: str, weight: float) -> Token:
    return Token(text=word, startchar=start, endchar=end, boost=max(weight, LEAST_BOOST))
