from array import array
from typing import Any

from morph_analyzer.search.postings.units import Units

def sentence_offsets(text: str, units: Units | None = None) -> array[int]: ...

class DividedText:
    text: Any
    def __init__(self, text: Any, offsets: Any = None) -> None: ...
