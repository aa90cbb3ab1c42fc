import numpy as np

from morph_analyzer.training.examples import Examples
from morph_analyzer.training.learner import Learner
from morph_analyzer.training.perceptron import Perceptron

class RerankerLearner(Learner):
    def __init__(
        self,
        perceptron: Perceptron,
        examples: Examples,
        lattices: list[list[np.ndarray]],
        marked_lattices: list[np.ndarray],
        word_margin: int,
        tag_margin: int,
    ) -> None: ...
