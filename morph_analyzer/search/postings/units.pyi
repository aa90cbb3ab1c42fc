from collections.abc import Sequence

from morph_analyzer.text.folding import FoldedText

NO_GAP: int
SPACE_GAP: int
LINE_GAP: int

class Units:
    text: FoldedText
    count: int
    starts: Sequence[int]
    ends: Sequence[int]
    gaps: Sequence[int]
    positions: Sequence[int]
    def __init__(self, text: FoldedText) -> None: ...
    def texts(self) -> list[str]: ...
    def source_range(self, first: int, end: int) -> tuple[int, int]: ...
