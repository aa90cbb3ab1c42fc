import numpy as np

from morph_analyzer.training.gold import Gold
from morph_analyzer.worker import Worker

class Learner:
    def __init__(self, worker: Worker, gold: Gold) -> None: ...
    def gradient(self, chunk: int, wide: bool) -> np.ndarray | None: ...
