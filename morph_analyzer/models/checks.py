"""The compiled engine trusts a model's arrays, so every number that it uses as an index is checked once, here."""

import math

import numpy as np

from morph_analyzer.features import weights as layout
from morph_analyzer.generators.beam import MAX_ALPHA, NO_MARGIN
from morph_analyzer.lexicon.lexicon import MAX_FORMS, MAX_TAGS
from morph_analyzer.lexicon.trie import Trie
from morph_analyzer.models.model import Model


def check_model(model: Model, node_count: int = 0) -> None:
    """Raises ValueError naming the first invalid part. `node_count` is for shift-reduce: tags plus tag classes."""
    tags, entries, arrays = len(model.tags), model.lexicon.table, model.weights.arrays
    windows, nodes = len(arrays["windows"]), node_count or tags
    features = layout.FIXED_FEATURES + len(entries) + layout.NGRAM_ROLES * windows
    alpha, beta, *margins = model.beam

    require("tags", 2 <= nodes <= MAX_TAGS and all(isinstance(level, str) for tag in model.tags for level in tag))
    rights, lefts = arrays["connections"].shape
    require("entries", len(entries) == 0 or entries["is_last"][-1] == 1)
    require("entries", within(entries["tag"], 1, tags) and within(entries["form"], 0, MAX_FORMS))
    require(
        "classes", 0 < min(lefts, rights) <= max(lefts, rights) < 2**15 and arrays["tag_classes"].shape == (nodes, 2)
    )
    require("classes", within(entries["left"], 0, lefts) and within(arrays["tag_classes"][:, 0], 0, lefts))
    require("classes", within(entries["right"], 0, rights) and within(arrays["tag_classes"][:, 1], 0, rights))
    require("costs", len(arrays["cost_scores"]) == 256 and len(arrays["unknown_scores"]) == layout.UNKNOWN_LENGTHS)
    require("details", model.details.covers(len(entries)))
    require("word trie", is_sound(model.lexicon.trie, len(entries)))
    require("n-gram trie", is_sound(model.weights.ngrams, windows))
    require("hints", "hints" not in arrays or (len(arrays["hints"]).bit_count() == 1 and not arrays["hints"].all()))
    require("windows", arrays["windows"].shape[1:] == layout.WINDOW_SHAPE and windows >= layout.FIXED_WINDOWS)
    require("cells", arrays["cells"].shape[1:] == (3,))
    require("rows", arrays["rows"].shape == (features,) and within(arrays["rows"], 0, len(arrays["cells"]) - nodes + 1))
    require("transitions", arrays["label_transitions"].shape == (2, 2))
    require("transitions", arrays["tag_transitions"].shape == (nodes, nodes))
    require("open tags", arrays["open_tags"].shape == layout.OPEN_TAGS_SHAPE and within(arrays["open_tags"], 0, tags))
    require("open tags", bool(arrays["open_tags"][:, 0].all()))
    require("beam", all(isinstance(number, int) for number in model.beam))
    require("beam", 1 <= alpha <= MAX_ALPHA and 1 <= beta <= MAX_TAGS and within(np.array(margins), 0, NO_MARGIN + 1))
    require("calibration", math.isfinite(model.calibration) and 1e-6 <= model.calibration <= 1e3)


def require(part: str, holds: bool) -> None:
    if not holds:
        raise ValueError(part)


def within(array: np.ndarray, low: int, high: int) -> bool:
    return array.size == 0 or bool(low <= array.min() and array.max() < high)


def is_sound(trie: Trie, value_count: int) -> bool:
    """Whether a trie is well formed, with values below `value_count`. Links need no check: `step` bounds them."""
    nodes = trie.arrays["nodes"]
    return nodes.shape[1:] == (3,) and len(nodes) > 0 and nodes[0, 2] == -1 and within(nodes[:, 2], -1, value_count)
