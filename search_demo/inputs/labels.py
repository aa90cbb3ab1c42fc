"""Merges the spellings of a class label, such as 1, １ and 1.0."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from search_demo import terminal

_WHOLE_FLOAT = re.compile(r"\A(-?[0-9]+)\.0+\Z")  # pandas writes 1 as 1.0 in a column that has a gap.


def unify_labels(labels: Sequence[str], known: Iterable[str] = ()) -> list[str]:
    """Labels that differ only in width, composition or a final .0 get the `known` spelling, or else the commonest."""
    known = list(known)
    spellings = [*known, *(label for label, _ in Counter(labels).most_common() if label not in known)]
    standard: dict[str, str] = {}
    for label in spellings:
        standard.setdefault(_plain(label), label)
    read_as = {label: label if label in known else standard[_plain(label)] for label in spellings}

    caseless: dict[str, str] = {}
    for label, chosen in read_as.items():
        if label != chosen:
            if unicodedata.normalize("NFC", label) != unicodedata.normalize("NFC", chosen):
                terminal.warning(f"the label {label[:40]!r} is read as {chosen[:40]!r}")
        elif (other := caseless.setdefault(_plain(label).casefold(), label)) != label and label not in known:
            terminal.warning(f"{other[:40]!r} and {label[:40]!r} are two classes; if they are one, spell them alike")
    return [read_as[label] for label in labels]


def _plain(label: str) -> str:
    return _WHOLE_FLOAT.sub(r"\1", unicodedata.normalize("NFKC", label))
