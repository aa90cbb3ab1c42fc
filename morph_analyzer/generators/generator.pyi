from morph_analyzer.generators.beam import Beam
from morph_analyzer.generators.user_words import UserWords

class Generator:
    def __init__(self, beam: Beam, user_words: UserWords | None, nat: float) -> None: ...
