"""The analyzer's public interface."""

from numbers import Integral
from typing import Any

import numpy as np

from morph_analyzer.checks import check_floor, check_text, check_theta
from morph_analyzer.engine import Engine, ModelSource, WordSource, load_engine
from morph_analyzer.errors import InputError
from morph_analyzer.generators.beam import NO_MARGIN
from morph_analyzer.lattice.nbest import best_paths
from morph_analyzer.lexicon.user_dictionary import pack_user_words, unpack_user_words
from morph_analyzer.text.folding import fold
from morph_analyzer.transliteration.english import english_words, transliteration_of
from morph_analyzer.words import Edge, Morpheme
from morph_analyzer.worker import Worker

MAX_ANALYSES = 100_000


class Analyzer:
    """Finds the words of a text. It is immutable, cheap to create again, and safe to share between threads.

    `model` is the name of a shipped model or the folder of a trained one. `user_dictionary` is the path of a CSV file,
    or a list of `{"surface", "reading"?, "pos"?, "parts"?}`. `method` is "pipeline", "pruning" or "shift-reduce";
    by default the one that the model was trained for, which is "pipeline" for every shipped model. With
    `transliteration=False`, a model that can use English to cut new loanwords does not.
    """

    __slots__ = ("_engine",)
    _engine: Engine

    def __init__(
        self,
        model: ModelSource = "ja",
        user_dictionary: WordSource = None,
        *,
        method: str | None = None,
        transliteration: bool = True,
    ) -> None:
        self._engine = load_engine(model, user_dictionary, method, transliteration)

    def split(self, text: str) -> list[str]:
        """Returns the words of the best analysis as strings, leaving out white space."""
        # Not `with engine.worker()`, which would take a tenth of a short call.
        worker = self._engine.borrow()
        surfaces = worker.split(check_text(text))
        self._engine.give_back(worker)
        return surfaces

    def tokenize(self, text: str, units: str = "short") -> list[Morpheme]:
        """Returns the words of the best analysis, each with its offsets, part of speech, lemma and reading.

        With `units="long"`, compounds and set phrases are one word each: 従業員, について.
        """
        return self._engine.tokenize(check_text(text), units)

    def nbest(self, text: str, n: int) -> list[list[Morpheme]]:
        """Up to `n` analyses, best first. The first is `tokenize(text)`; two may differ only in a tag."""
        if not isinstance(n, Integral) or not 1 <= n <= MAX_ANALYSES:
            raise InputError(f"n is {n!r:.40}, but must be a whole number from 1 to {MAX_ANALYSES:,}")
        text, engine = check_text(text), self._engine
        best = self.tokenize(text)
        # The beam's margins would prune all but near-best paths, so this worker runs without them.
        beam = engine.model.beam._replace(word_margin=NO_MARGIN, tag_margin=NO_MARGIN)
        worker = Worker(engine.model, engine.compiled_words, beam)
        lattices = list(worker.lattices(text, wide=False))
        if not lattices:
            return [best]
        words = np.concatenate([lattice.words for lattice in lattices])
        analyses = (engine.morphemes.from_words(worker, text, words[path]) for path in best_paths(lattices, n))
        return [best, *(analysis for analysis in analyses if analysis != best)][:n]

    def lattice(self, text: str, theta: float = 1.0, floor: float = 0.0) -> list[Edge]:
        """Every tagged word whose probability under `theta` is at least `floor`, in order of start."""
        _, words = self._engine.weighted_words(text, check_theta(theta), check_floor(floor), by_tag=True)
        pos = self._engine.morphemes.pos
        columns = (words[name].tolist() for name in ("source_start", "source_end", "entry", "tag", "probability"))
        return [
            Edge(text[start:end], start, end, pos(entry, tag), probability)
            for start, end, entry, tag, probability in zip(*columns, strict=True)
        ]

    def expected_counts(self, text: str, theta: float = 1.0, content_only: bool = False) -> dict[str, float]:
        """Returns each folded word's expected count. With `content_only`, only its uses as a content word count."""
        worker = self._engine.borrow()
        counts = worker.expected_counts(check_text(text), check_theta(theta), content_only)
        self._engine.give_back(worker)
        return counts

    def bunsetsu(self, text: str, method: str = "best") -> list[str]:
        """Splits the text into bunsetsu: phrases of a content word and its function words. White space is dropped.

        `method` may also be one of the longest matches: "forward", "backward" or "corrected".
        """
        from morph_analyzer.bunsetsu.divider import divider_of

        return divider_of(self._engine).divide(check_text(text), method)

    def bunsetsu_choices(self, text: str) -> list[list[list[str]]]:
        """Splits the text where the three longest-match methods agree, and lists each stretch's 1 to 3 divisions."""
        from morph_analyzer.bunsetsu.divider import divider_of

        return divider_of(self._engine).choices(check_text(text))

    def english(self, word: str) -> list[str]:
        """The English words that a loanword may have been borrowed from, likeliest first."""
        return english_words(transliteration_of(self._engine.model), fold(check_text(word)))

    def __getstate__(self) -> dict[str, Any]:
        model, user_words = self._engine.model, pack_user_words(self._engine.user_words)
        choices = {"method": model.method.name, "transliteration": model.transliteration is not None}
        return {"version": 1, "model": model.name, "user_words": user_words, **choices}

    def __setstate__(self, state: dict[str, Any]) -> None:
        user_words = unpack_user_words(state["user_words"])
        self._engine = load_engine(state["model"], user_words, state.get("method"), state.get("transliteration", True))

    def __repr__(self) -> str:
        words = len(self._engine.user_words)
        return f"<Analyzer of model {self._engine.model.name!r}{f' with {words:,} user words' if words else ''}>"
