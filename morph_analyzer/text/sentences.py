"""Where sentences end. The rules need no model, and take time in proportion to the text."""

import re
from collections.abc import Iterator

# Brackets further apart than this are ignored: they are stray, or hold a quotation with sentences of its own.
MAX_QUOTATION = 200

_OPENER_OF = dict(zip("」』）)】〕］]〉》”〟｣", "「『（(【〔［[〈《“〝｢", strict=True))
_CLOSERS = re.escape("".join(_OPENER_OF))
_BRACKET = re.compile(f"[{_CLOSERS}{re.escape(''.join(_OPENER_OF.values()))}]")
_LINE = re.compile(r"[^\n\r\v\f\x1c-\x1e\x85\u2028\u2029]+")
_STOPS = re.compile(rf"([。｡．.！!？?‼⁉]+)[{_CLOSERS}]*")
_LATIN = re.compile(r"[!-~０-９Ａ-Ｚａ-ｚ]")
_SPACE = re.compile(r"\s*")
_GOES_ON = re.compile(r"[、，,]|と(?!ころ|ても|にかく|もかく|りあえず)|って|など")
_PARTICLE = re.compile(r"[、，,がをにのはもでへやと]|って|など|から")
_ABBREVIATION = re.compile(r"(?<![A-Za-z])(?:[A-Za-z]|Mrs?|Ms|Dr|Prof|St|No|Vol|Fig|vs)\Z")
_LIST_NUMBER = re.compile(r"\d{1,3}")


def split_sentences(text: str) -> list[str]:
    return [text[start:end] for start, end in sentence_spans(text)]


def sentence_spans(text: str) -> Iterator[tuple[int, int]]:
    """The start and end of each sentence. Together they cover all of the text but the white space between them."""
    for line in _LINE.finditer(text):
        for start, end in _spans_in_line(line.group()):
            yield line.start() + start, line.start() + end


def _spans_in_line(line: str) -> Iterator[tuple[int, int]]:
    quotations = _quotations(line)
    start = _after_space(line, 0)
    for stop in _STOPS.finditer(line):
        while quotations and quotations[-1][1] <= stop.start():
            quotations.pop()
        if quotations and quotations[-1][0] < stop.start():
            # 「行く。」 is a sentence, but is only part of one in 「行く。」と言った。
            opening, closing = quotations[-1]
            ends = opening == start and closing <= stop.end() and not _PARTICLE.match(line, stop.end())
        else:
            ends = _ends_sentence(line, start, stop)
        if ends:
            yield start, stop.end()
            start = _after_space(line, stop.end())
    if start < len(line):
        yield start, len(line.rstrip())


def _quotations(line: str) -> list[tuple[int, int]]:
    """The outermost pairs of brackets, last first."""
    open_at: dict[str, list[int]] = {opener: [] for opener in _OPENER_OF.values()}
    pairs: list[tuple[int, int]] = []
    for bracket in _BRACKET.finditer(line):
        if bracket.group() in open_at:
            open_at[bracket.group()].append(bracket.start())
        elif waiting := open_at[_OPENER_OF[bracket.group()]]:
            opening = waiting.pop()
            if bracket.end() - opening <= MAX_QUOTATION:
                while pairs and pairs[-1][1] > opening:
                    opening = min(opening, pairs.pop()[0])
                pairs.append((opening, bracket.end()))
    return pairs[::-1]


def _ends_sentence(line: str, start: int, stop: re.Match[str]) -> bool:
    marks, before, after = stop[1], line[max(start, stop.start() - 5) : stop.start()], line[stop.end() : stop.end() + 1]
    if "。" in marks or "｡" in marks:
        return True
    if not before or _GOES_ON.match(line, stop.end()):
        return False
    if marks in ".．" and (_ABBREVIATION.search(before) or _LIST_NUMBER.fullmatch(line, start, stop.start())):
        return False
    if after.isspace():
        return True
    if marks.isascii():  # Not in 3.14, Yahoo!ニュース, search?q=1 or ...そして.
        return not (_LATIN.match(before[-1]) or _LATIN.match(after) or marks.startswith(".."))
    return not (marks == "．" and _LATIN.match(before[-1]) and _LATIN.match(after))


def _after_space(line: str, position: int) -> int:
    space = _SPACE.match(line, position)
    assert space is not None
    return space.end()
