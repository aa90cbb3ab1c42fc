"""The words that an analysis returns. In both, `text[start:end] == surface` for the caller's text."""

from typing import Any, NamedTuple, NoReturn


class _MorphemeFields(NamedTuple):
    surface: str
    start: int
    end: int
    pos: tuple[str, ...]  # from coarse to fine
    lemma: str  # the dictionary form, folded
    reading: str  # of the surface, in katakana; "" if it is not known
    is_unknown: bool  # in neither the model's lexicon nor the user's dictionary


class Morpheme(_MorphemeFields):
    """A word of one analysis: a tuple of seven items, with three more attributes outside it, as in `os.stat_result`."""

    conjugation_type = ""  # such as 五段-ラ行; "" if the word does not inflect, or the model does not say
    conjugation_form = ""  # such as 連用形-促音便

    @property
    def normalized(self) -> str:
        """The dictionary form in the one spelling that all variants of the word share."""
        return str(vars(self).get("normalized", self.lemma))

    def _replace(self, **changes: Any) -> "Morpheme":
        return with_attributes(Morpheme(*super()._replace(**changes)), vars(self))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Morpheme cannot be changed, so {name} cannot be set; use _replace")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a Morpheme cannot be changed, so {name} cannot be deleted")


def with_attributes(morpheme: Morpheme, attributes: dict[str, str]) -> Morpheme:
    """Gives a new Morpheme the attributes outside its tuple, and returns it."""
    vars(morpheme).update(attributes)
    return morpheme


class Edge(NamedTuple):
    """A word of the lattice with one of its tags, and the probability that the analysis holds it."""

    surface: str
    start: int
    end: int
    pos: tuple[str, ...]
    probability: float
