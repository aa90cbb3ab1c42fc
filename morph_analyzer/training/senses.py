"""Gives the senses of the lexicon's entries connection classes of their own."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from morph_analyzer.lexicon.detail_table import DetailTable, pack_details
from morph_analyzer.lexicon.details import FREE_CONNECTION, STEPS_A_NAT, Homographs, SenseConnections
from morph_analyzer.lexicon.mecab import DictionaryEntry
from morph_analyzer.training.connections import Connections, Ids


def conjugation_of(row: DictionaryEntry) -> tuple[str, str]:
    """Returns a row's conjugation type and form. Without a type, `form` is only a mark for the segmenter."""
    return ("".join(row.conjugation_type.split()), "".join(row.form.split())) if row.conjugation_type else ("", "")


def pack_senses(
    words: Sequence[tuple[str, Homographs]],
    counts: Sequence[float],
    connections: Connections,
    typical_ids: Sequence[tuple[Ids, Ids]],
) -> DetailTable:
    """Packs words whose senses hold context ids, which it clusters. `counts` says how common each word is."""
    lefts, rights = defaultdict[Ids, float](float), defaultdict[Ids, float](float)
    for left, right in typical_ids:
        lefts[left] = rights[right] = 1
    for (_, homographs), count in zip(words, counts, strict=True):
        for sense in homographs.senses:
            share = count * math.exp(-sense.cost / STEPS_A_NAT / 2)
            lefts[sense.left,] += share
            rights[sense.right,] += share
    of_left, of_right, costs = connections.classify(
        *({ids: count**0.5 for ids, count in side.items()} for side in (lefts, rights))
    )

    def classified(homographs: Homographs) -> Homographs:
        senses = [each._replace(left=of_left[each.left,], right=of_right[each.right,]) for each in homographs.senses]
        return homographs._replace(senses=tuple(senses))

    table = SenseConnections(
        np.ascontiguousarray(np.rint(costs * STEPS_A_NAT + FREE_CONNECTION).clip(0, 255), np.uint8),
        np.array([(of_left[left], of_right[right]) for left, right in typical_ids], np.int16),
    )
    return pack_details(((surface, classified(homographs)) for surface, homographs in words), table)
