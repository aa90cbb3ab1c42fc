"""Telling the corpus formats apart."""

from collections.abc import Iterable, Iterator
from itertools import chain

from corpora import conllu, knp, mecab
from corpora.sentence import CorpusError, MalformedLine, Sentence

_READERS = {"conllu": conllu.read_conllu, "knp": knp.read_knp, "mecab": mecab.read_mecab}


def read_sentences(lines: Iterable[str], source: str, format: str | None = None) -> Iterator[Sentence]:
    """Read a corpus from its decoded lines, with or without their line ends.

    `format` is "conllu", "knp" or "mecab"; None detects it. `source` names the corpus in messages.
    """
    if format is not None and format not in _READERS:
        raise CorpusError(f"{source}: there is no corpus format {format!r}; choose from {', '.join(_READERS)}")
    if isinstance(lines, str):
        raise CorpusError(f"{source}: expected the lines of a corpus, not one string; split it at its line ends")
    return _read(_numbered(lines), source, format)


def _numbered(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(lines, 1):
        yield number, (line.removeprefix("\ufeff") if number == 1 else line).rstrip("\r\n")


def _read(lines: Iterator[tuple[int, str]], source: str, format: str | None) -> Iterator[Sentence]:
    seen = []
    try:
        while format is None:
            numbered = next(lines, None)
            if numbered is None:
                return
            seen.append(numbered)
            format = _format_shown_by(*numbered)
        yield from _READERS[format](chain(seen, lines))
    except MalformedLine as error:
        raise CorpusError(f"{source}, {error}") from None


def _format_shown_by(number: int, line: str) -> str | None:
    """Returns the corpus format that this line belongs to, or None if any format might hold it."""
    if conllu.WORD_LINE.match(line):
        return "conllu"
    if line.startswith("# S-ID:") or knp.PHRASE_LINE.match(line):
        return "knp"
    if line.strip() in ("", "EOS") or (line.startswith("#") and not line.startswith(("#\t", "# # # "))):
        return None
    if mecab.parse_word(line):
        return "mecab"
    if knp.parse_word(line):
        return "knp"
    raise MalformedLine(number, "not a line of CoNLL-U (10 tab-separated columns), KNP or MeCab's output")
