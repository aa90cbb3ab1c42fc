import numpy as np

from morph_analyzer.bunsetsu.model import BunsetsuModel
from morph_analyzer.engine import Engine
from morph_analyzer.text.folding import FoldedText

class Grammar:
    def __init__(
        self, engine: Engine, learnt: BunsetsuModel, tag_hashes: np.ndarray, plain_nouns: np.ndarray
    ) -> None: ...

class Chart:
    text: FoldedText
    def __init__(self, grammar: Grammar, text: FoldedText) -> None: ...
