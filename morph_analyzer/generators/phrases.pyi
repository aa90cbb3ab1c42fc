MAX_WEIGHT: int

class Phrases:
    weights: dict[str, list[int]]
    def __init__(self, weights: dict[str, list[int]]) -> None: ...
