from typing import Any

class FoldedText:
    length: int
    characters: Any
    scripts: Any
    bonds: Any
    origins: Any
    def __init__(self, text: str = "") -> None: ...
    def load(self, text: str) -> None: ...

def fold(text: str) -> str: ...
