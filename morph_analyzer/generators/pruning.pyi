from morph_analyzer.generators.beam import Beam
from morph_analyzer.generators.generator import Generator
from morph_analyzer.generators.user_words import UserWords

class Pruning(Generator):
    def __init__(self, beam: Beam, user_words: UserWords | None, nat: float, longest: int, kept: int) -> None: ...
