"""What a model has learnt about bunsetsu, and the file in its folder that holds it."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from morph_analyzer.bunsetsu.traits import Trait
from morph_analyzer.lexicon.tags import Role, Tag, roles_of
from morph_analyzer.models.container import damaged, read_container, write_container

BUNSETSU_FILE = "bunsetsu.bin"
_ARRAYS = {"templates": "<i4", "weights": "<i2", "connections": "<i4", "compound_traits": "<i4"}
_FARTHEST_WORD = 16


class BunsetsuModel(NamedTuple):
    # The classifier.
    templates: np.ndarray
    weights: np.ndarray
    # The grammar of the longest matches.
    connections: np.ndarray
    compounds: list[str]
    compound_traits: np.ndarray
    # The highest lexicon cost allowed for a word that the corpus lacks: for any word, and for one all in hiragana.
    dearest: tuple[int, int]


def is_plain_noun(tag: Tag) -> bool:
    """Whether the tag is of the nouns that 池戸 and others find as runs of one script. 今度 and 現在 are not."""
    roles = roles_of(tag)
    return bool(roles & (Role.NOUN | Role.NUMERAL)) and not roles & Role.ADVERBIAL_NOUN


def save_bunsetsu(model: BunsetsuModel | None, folder: Path) -> None:
    """None removes what an earlier model left in the folder."""
    if model is None:
        (folder / BUNSETSU_FILE).unlink(missing_ok=True)
    else:
        arrays = {name: getattr(model, name) for name in _ARRAYS}
        write_container(folder / BUNSETSU_FILE, {"compounds": model.compounds, "dearest": model.dearest}, arrays)


def load_bunsetsu(folder: Path) -> BunsetsuModel | None:
    path = folder / BUNSETSU_FILE
    if not path.exists():
        return None
    header, arrays = read_container(path)
    try:
        model = BunsetsuModel(compounds=header["compounds"], dearest=header["dearest"], **arrays)
        if _is_sound(model):
            return model
    except (KeyError, TypeError, ValueError):
        pass
    raise damaged(path, "its parts do not fit together")


def _is_sound(model: BunsetsuModel) -> bool:
    """Checks the types, shapes and ranges that the compiled code relies on without checking."""
    return (
        all(getattr(model, name).dtype == dtype for name, dtype in _ARRAYS.items())
        and all(table.ndim == 1 and table.size.bit_count() == 1 for table in (model.weights, model.connections))
        and not model.connections.all()
        and model.templates.shape[2:] == (2,)
        and -_FARTHEST_WORD <= model.templates.min() <= model.templates.max() <= _FARTHEST_WORD
        and model.templates[:, :, 1].max() < Trait.TRAITS
        and all(isinstance(compound, str) and compound for compound in model.compounds)
        and model.compound_traits.shape == (len(model.compounds), 2 * Trait.TRAITS)
        and [cost in range(256) for cost in model.dearest] == [True, True]
    )
