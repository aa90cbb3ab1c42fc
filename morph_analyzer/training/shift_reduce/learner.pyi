from morph_analyzer.generators.generator import Generator
from morph_analyzer.training.examples import Examples
from morph_analyzer.training.learner import Learner
from morph_analyzer.training.perceptron import Perceptron

class ShiftReduceLearner(Learner):
    def __init__(
        self,
        perceptron: Perceptron,
        examples: Examples,
        search: Generator,
        word_margin: int,
        tag_margin: int,
        branch_margin: int,
    ) -> None: ...
