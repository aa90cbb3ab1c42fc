VERSION: int
WORD: int
READING: int
CHARACTER: int
PAIR: int
NEIGHBOURS: int

def term_of(kind: int, text: str, variants: int) -> str: ...
