"""Reads corrections: sentences with spaces between their words, or with only the doubtful cuts marked."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from difflib import SequenceMatcher
from itertools import islice
from pathlib import Path

from morph_analyzer import InputError
from morph_analyzer.files import read_lines
from morph_analyzer.files.rows import Row, split_rows
from morph_analyzer.files.tables import HEADER_SEARCH_ROWS, match_columns
from morph_analyzer.training.corrections.passages import Correction
from morph_analyzer.training.partial import Partial

MAX_CORRECTIONS = 10_000
MAX_CHARACTERS = 1000
_MAX_FILE_BYTES = 32 << 20
_LEAST_LIKENESS = 0.7

_COLUMNS = {
    "sentence": ("text", "文", "原文", "文章", "テキスト"),
    "words": ("correction", "segmentation", "分割", "分かち書き", "単語", "正解", "修正"),
}
_COMMENT = re.compile(r'\s*"?#|```')
_TOKEN = re.compile(r"\\[|｜\[\]［］#\\]|.")
_CUT, _OPEN, _CLOSE = ("|", "｜"), ("[", "［"), ("]", "］")
_ARROW = re.compile("[-=]>|＝＞|[→⇒]")
_TAGGED_WORDS = re.compile(r"[^\s/]+/[^\s\d/]\S*(?:\s+[^\s/]+/[^\s\d/]\S*)+")
_CONTROL = re.compile("[\0-\x08\n-\x1f\x7f]")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b"))
_ESCAPE_CURE = "put \\ before one that belongs to the text"


class _BadLine(Exception):
    """Its message gives the cause and the cure; the catcher adds the file and line."""


def read_corrections(paths: Iterable[Path], encoding: str | None = None) -> list[Correction]:
    corrections: list[Correction] = []
    for path in paths:
        before = len(corrections)
        lines = [line.translate(_INVISIBLE) for line in read_lines(path, encoding=encoding, max_bytes=_MAX_FILE_BYTES)]
        for number, cells in _rows(lines, path):
            place = f"{path}, line {number}"
            try:
                if len(corrections) == MAX_CORRECTIONS:
                    raise _BadLine(f"that is more than {MAX_CORRECTIONS:,} corrections; train on them as a corpus")
                corrections.append(Correction(_correction(cells), place))
            except _BadLine as error:
                raise InputError(f"{place}: {error}") from None
        if len(corrections) == before:
            raise InputError(f"{path} holds no corrections; write a sentence on each line, such as 外国 人 参政 権")
    return corrections


def _rows(lines: list[str], path: Path) -> Iterator[Row]:
    """Yields each line's filled cells. Sentences hold commas too, so a file is a table only if a row shows it."""
    rows = [(number, line.split("\t")) for number, line in enumerate(lines, 1) if not _COMMENT.match(line)]
    for separator in "\t,;，":
        with suppress(InputError):
            table = list(split_rows(lines, str(path), separator, comment=_COMMENT))
            if any(_is_header(cells) or _is_pair(_filled(cells)) for _, cells in table):
                rows = table
                break
    else:
        if path.suffix.lower() == ".csv":
            rows = list(split_rows(lines, str(path), comment=_COMMENT))
    for position, (_, header) in enumerate(islice(rows, HEADER_SEARCH_ROWS)):
        if _is_header(header):
            found = match_columns(header, _COLUMNS)
            columns = [found[name] for name in _COLUMNS]
            rows = [
                (number, [cells[at] for at in columns if at < len(cells)]) for number, cells in rows[position + 1 :]
            ]
            break
    return ((number, filled) for number, cells in rows if (filled := _filled(cells)))


def _filled(cells: list[str]) -> list[str]:
    return [cell.strip() for cell in cells if cell.strip()]


def _is_header(cells: list[str]) -> bool:
    return len(match_columns(cells, _COLUMNS)) == len(_COLUMNS)


def _is_pair(cells: list[str]) -> bool:
    """Whether a row is a sentence and its words. They may be misspelt, which must not pass for one long sentence."""
    if len(cells) < 2 or max(map(len, cells)) > MAX_CHARACTERS:
        return False
    with suppress(_BadLine):
        sentence, words = _letters(cells[0]), _letters(_parse(cells[1]).text)
        is_bare = len(sentence) > 3 and not _parse(cells[0]).cuts[1:-1] and _parse(cells[0]).text == cells[0]
        return sentence == words or (is_bare and SequenceMatcher(None, sentence, words).ratio() >= _LEAST_LIKENESS)
    return False


def _as_pair(line: str) -> list[str]:
    """Splits a sentence from its words where an arrow or a space stands between them. Other lines stay one cell."""
    around_arrow, first_and_rest = _filled(_ARROW.split(line, maxsplit=1)), line.split(maxsplit=1)
    if _is_pair(around_arrow) and len(around_arrow[0].split()) < len(re.split(r"[\s|｜\[［]+", around_arrow[1])):
        return around_arrow
    is_repeated = len(line.split()) > 2 and _letters(first_and_rest[0]) == _letters(first_and_rest[1])
    return first_and_rest if is_repeated else [line]


def _correction(cells: list[str]) -> Partial:
    cells = _as_pair(cells[0]) if len(cells) == 1 else cells
    if (length := max(map(len, cells))) > MAX_CHARACTERS:
        raise _BadLine(f"it has {length:,} characters; split it into sentences of at most {MAX_CHARACTERS:,}")
    if any(map(_CONTROL.search, cells)):
        raise _BadLine("it holds a line break or another control code; remove that")
    if len(cells) > 2:
        raise _BadLine(f"it has {len(cells)} cells; write the words in one, with spaces, perhaps after their sentence")
    if len(cells) == 1 and _TAGGED_WORDS.fullmatch(cells[0]):
        raise _BadLine("each word has a tag after a slash; write only the words, or put | between them if that is text")
    marked = _parse(cells[-1])
    if len(cells) == 2 and _letters(marked.text) != _letters(cells[0]):
        raise _BadLine(f"the words {cells[1][:60]!r} do not spell the sentence {cells[0][:60]!r}; correct one of them")
    if len(cells) == 1 and cells[0] == marked.text and len(cells[0].split()) == 1:
        raise _BadLine(f"{cells[0][:40]!r} marks no cut; put spaces or | between words, or [ ] around a single word")
    return _spaced_as(cells[0], marked) if len(cells) == 2 and cells[0] != marked.text else marked


def _spaced_as(sentence: str, marked: Partial) -> Partial:
    """Moves the marks onto the sentence, which knows better than its list of words where the text has spaces."""

    def letters_before(text: str) -> list[int]:
        return [len(_letters(text[:at])) for at in range(len(text) + 1)]

    old, new = letters_before(marked.text), letters_before(sentence)
    cuts, joins = ({old[at] for at in offsets} for offsets in (marked.cuts, marked.joins))
    return Partial(
        sentence,
        [at for at, count in enumerate(new) if count in cuts],
        [at for at, count in enumerate(new) if count in joins and count not in cuts],
    )


def _parse(line: str) -> Partial:
    tokens = _TOKEN.findall(line)
    if not any(token in (*_CUT, *_OPEN, *_CLOSE) for token in tokens):
        return _of_words("".join(token[-1] for token in tokens).split())
    text, cuts, joins = "", list[int](), list[int]()
    opened = None
    for token in tokens:
        if opened is not None and (token in (*_CUT, *_OPEN) or token.isspace()):
            raise _BadLine(f"[ ] must hold one word, with no space or mark; close it, or {_ESCAPE_CURE}")
        if token in _CLOSE:
            if opened is None or opened == len(text):
                raise _BadLine(f"a ] closes no word; add its [, or {_ESCAPE_CURE}")
            joins += range(opened + 1, len(text))
            opened = None
        elif token in _OPEN:
            opened = len(text)
        elif token not in _CUT and not token.isspace():
            text += token[-1]
            continue
        elif token.isspace() and _is_between_latin(text, ""):
            text += " "
        cuts.append(len(text))
    if opened is not None:
        raise _BadLine(f"a [ is not closed; add its ], or {_ESCAPE_CURE}")
    if not text:
        raise _BadLine("it has marks but no text; write the sentence, or remove the line")
    return Partial(text, sorted(set(cuts)), joins)


def _of_words(words: list[str]) -> Partial:
    """Runs the words together, but for the space that two words in Latin letters or digits must have had."""
    spaced = words[:1]
    for word in words[1:]:
        spaced += [" ", word] if _is_between_latin(spaced[-1], word) else [word]
    return Partial.of_words(spaced)


def _is_between_latin(before: str, after: str) -> bool:
    around = unicodedata.normalize("NFKC", before[-1:] + after[:1])
    return around.isascii() and (around.isalpha() or around.isdigit())


def _letters(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).split())
