from collections.abc import Iterator

from morph_analyzer.text.folding import FoldedText

def chunks(text: FoldedText) -> Iterator[tuple[int, int]]: ...
