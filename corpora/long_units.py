"""Derives bunsetsu by rule, for a treebank that marks only long units and dependencies, like GSD's training split."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

_DEPENDENT = ("助詞", "助動詞", "補助記号", "接尾辞")
_AUXILIARY_STEM = "形状詞-助動詞語幹"
_OPENING = "補助記号-括弧開"
_ADJECTIVAL_SUFFIX = "接尾辞-形状詞的"
_COMPOUNDING = ("compound", "nummod")


class ShortUnit(NamedTuple):
    tag: str
    long_tag: str  # of the long unit that it is part of
    opens_long_unit: bool
    relation: str  # to its head


def bunsetsu_openers(words: Sequence[ShortUnit]) -> list[bool]:
    """Whether each word opens a bunsetsu: an independent long unit does, unless a compound or bracket leads in."""
    return [True, *(_opens(before, word) for before, word in pairwise(words))]


def _opens(before: ShortUnit, word: ShortUnit) -> bool:
    if before.tag == _ADJECTIVAL_SUFFIX and word.tag.startswith("名詞"):  # 地形的|理由 is one long unit.
        return True
    if not word.opens_long_unit or before.tag == _OPENING:
        return False
    if word.tag == _OPENING:
        return True
    if word.tag == _AUXILIARY_STEM:  # この|ような and 次の|ような, but 訪れるような.
        return word.relation != "aux"
    if word.long_tag.startswith(_DEPENDENT) or word.relation == "aux":
        return False
    return not (before.relation in _COMPOUNDING and before.long_tag.startswith(("名詞", "補助記号")))
