from morph_analyzer.engine import ModelSource
from morph_analyzer.search.snippets.marks import Marks
from morph_analyzer.search.snippets.offsets import DividedText

def excerpt(
    text: DividedText, marks: Marks, max_chars: int, model: ModelSource
) -> tuple[str, tuple[tuple[int, int], ...], int]: ...
