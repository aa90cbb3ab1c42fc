"""How the cells of a row are indexed: all in one field, so that a query costs the same however many columns there are.

Each cell is followed by a marker that names its column, and then by a barrier that no phrase crosses. Both are
private-use characters, so the postings themselves say which column a position lies in. Stored indexes depend on this.
"""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from indexer.columns.keys import Form, fold, label, typed
from indexer.document import Value
from morph_analyzer.search.postings.terms import BARRIER

# Every row of a workbook has this column. A word in it would find them all.
SHEET = "sheet"

_FIRST_MARKER = 0x100000
_MARKERS = re.compile(f"[{chr(_FIRST_MARKER)}-{BARRIER}]")
_IGNORED_IN_NAMES = re.compile(r"[\s\u200b\ufeff]+|(?<=.)[-_]")
_LETTER_OR_DIGIT = re.compile(r"[^\W_]")
# A number of so many plain digits is more likely a JAN, an ISBN or a postal code than an amount.
_CODE_DIGITS = 7


class Layout(NamedTuple):
    """What a row's columns are for. The names are as the table writes them, and "" if it has no such column."""

    id: str = ""
    title: str = ""
    texts: tuple[str, ...] = ()
    # Pairs of a column's key and its weight. A column of weight 0 is not searched.
    weights: tuple[tuple[str, float], ...] = ()
    # The weight of every other column: 0 once the user has said which columns hold the text.
    usual_weight: float = 1

    @lru_cache(maxsize=256)  # noqa: B019 - a layout is a small value, shared by many rows
    def packed(self) -> str:
        return json.dumps(self, ensure_ascii=False, separators=(",", ":"))

    @staticmethod
    @lru_cache(maxsize=256)
    def unpacked(packed: str) -> "Layout":
        id_, title, texts, weights, usual_weight = json.loads(packed)
        return Layout(id_, title, tuple(texts), tuple(map(tuple, weights)), usual_weight)

    def searches(self, column: str) -> bool:
        return bool(dict(self.weights).get(column_key(column), self.usual_weight))

    def searched_cells(self, id_: str, columns: Mapping[str, Value]) -> Iterator[tuple[str, str]]:
        """Yields the name and the text of each cell that is searched beside the title and the text."""
        for name, value in ({self.id: id_, **columns} if self.id else columns).items():
            if name not in (self.title, SHEET) and self.searches(name) and holds_words(value):
                yield name, cell_text(value)


@lru_cache(maxsize=4096)
def column_key(name: str) -> str:
    """Returns what all spellings of a column's name share. Case, width, spaces and inner underscores do not matter."""
    return _IGNORED_IN_NAMES.sub("", fold(name))


@lru_cache(maxsize=4096)
def marker(name: str) -> str:
    """Returns the two characters that stand for a column. They hold about 32 bits of a hash of its name."""
    hashed = hashlib.blake2b(column_key(name).encode("utf-8", "surrogatepass"), digest_size=8).digest()
    choices = ord(BARRIER) - _FIRST_MARKER
    return "".join(chr(_FIRST_MARKER + part % choices) for part in divmod(int.from_bytes(hashed, "big"), choices))


def cell_text(value: Value) -> str:
    return " / ".join(map(label, value)) if isinstance(value, list) else label(value)


def holds_words(value: Value) -> bool:
    """Whether someone might type it into a search box: words and codes, but not amounts, dates or times."""
    if isinstance(value, list):
        return any(map(holds_words, value))
    return not isinstance(value, bool | float) and _holds_words(str(value)[:100].strip())


@lru_cache(maxsize=4096)
def _holds_words(start: str) -> bool:
    folded = fold(start)
    form = typed(folded)[0]
    if form in (Form.TEXT, Form.QUANTITY):
        return len(start) > 1 or bool(_LETTER_OR_DIGIT.match(folded))
    is_code = form in (Form.CODE, Form.NO_FULL_YEAR)  # 12-3-4 may be an address or a version.
    return is_code or (form is Form.NUMBER and folded.isdecimal() and len(folded) >= _CODE_DIGITS)


def indexed_text(layout: Layout, id_: str, title: str, text: str, columns: Mapping[str, Value]) -> str:
    """Returns what is indexed for a row. The text comes first, so that its positions are those of the stored text."""
    cells = [(layout.texts, text), ((layout.title,), title)]
    cells += [((name,), cell) for name, cell in layout.searched_cells(id_, columns)]
    return "\n".join(
        _MARKERS.sub("\ufffd", cell) + "\n" + "".join(marker(name) for name in names if name and cell) + BARRIER
        for names, cell in cells
    )
