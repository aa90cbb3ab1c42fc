from morph_analyzer.training.examples import Examples
from morph_analyzer.training.learner import Learner
from morph_analyzer.training.perceptron import Perceptron

class GeneratorLearner(Learner):
    def __init__(self, perceptron: Perceptron, examples: Examples, label_margin: int, tag_margin: int) -> None: ...
