from collections.abc import Iterator

from morph_analyzer.engine import ModelSource
from morph_analyzer.search.snippets.marks import Marks
from morph_analyzer.search.snippets.offsets import DividedText

def check_length(characters: object) -> int: ...

class Passages:
    def __init__(self, text: DividedText, marks: Marks, longest: int, model: ModelSource) -> None: ...
    def __iter__(self) -> Iterator[tuple[int, int, list[tuple[int, int, str, float]]]]: ...
