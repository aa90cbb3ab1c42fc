"""Chooses the column of titles in a table that has none with a name such as タイトル."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from indexer.cells import column_key, holds_words
from indexer.document import Value

# What tables call the thing that a row describes, best first.
NAMES_OF_THINGS = (
    *("商品名", "製品名", "品名", "書名", "書籍名", "作品名", "資料名", "文書名"),
    *("施設名", "施設名称", "店舗名", "店名", "イベント名", "講座名"),
    *("氏名", "社員名", "職員名", "顧客名", "取引先名", "会社名", "企業名", "団体名", "学校名"),
    *("product name", "item name", "full name"),
)
# The share of the rows in which a column of titles has a value of its own.
_LEAST_DISTINCT = 0.8
# In fewer rows even a column of categories may have no repeats.
_TELLING_ROWS = 10
_LONGEST_TITLE = 100
# Links, mail addresses, and codes such as A-102 or 03-5550-0142.
_NO_NAME = re.compile(r"\S+://\S*|[!-~]+@[!-~]+|(?=.*\d)[!-~！-～−ー〒]+")


def choose_title(rows: Sequence[Mapping[str, Value]], taken: Collection[str], text: str | None) -> str | None:
    """Returns a column with a name such as 商品名, or else the first of distinct words, going by a table's first rows.

    `taken` are the columns that have another role. A table with a `text` column can do without a title, so the
    evidence must be better there. One without takes the column with the most different names, if none is distinct.
    """
    columns = list(dict.fromkeys(name for row in rows for name in row))
    free = [name for name in columns if name not in taken]
    if named := named_title(free):
        return named
    sizes = {}
    for name in free:
        if text is None or len(rows) >= _TELLING_ROWS or (len(rows) > 1 and columns.index(name) < columns.index(text)):
            sizes[name] = len({value for row in rows if isinstance(value := row.get(name), str) and _is_name(value)})
            if sizes[name] >= _LEAST_DISTINCT * len(rows):
                return name
    return max(sizes, key=sizes.__getitem__) if text is None and any(sizes.values()) else None


def named_title(columns: Iterable[str]) -> str | None:
    by_key = {column_key(name): name for name in columns}
    return next((by_key[key] for key in map(column_key, NAMES_OF_THINGS) if key in by_key), None)


def _is_name(value: str) -> bool:
    return len(value) <= _LONGEST_TITLE and "。" not in value and holds_words(value) and not _NO_NAME.fullmatch(value)
