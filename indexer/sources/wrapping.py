"""Removes the line breaks that only wrap a Japanese sentence, and keeps those of headings and lists."""

import re

from morph_analyzer import Analyzer

_LETTER = "々〆〇ぁ-ゟァ-ヿ㐀-䶿一-鿿豈-﫿ｦ-ﾟ０-９Ａ-Ｚａ-ｚ\U00020000-\U0003ffff"
_JAPANESE = f"[{_LETTER}、。，．「」『』（）！？]"
# As in a browser, a break in the source of a page is nothing between Japanese characters and a space elsewhere.
SOFT_BREAK = re.compile(rf"(?<={_JAPANESE})[ \t]*\n[ \t\n]*(?={_JAPANESE})")

# A reader that sees the layout puts this white space at the end of a line that surely goes on in the next.
WRAPS = "\x1f"

_OPEN_END = re.compile(f"[{_LETTER}、，「『（]")
STARTS_AN_ITEM = re.compile("・|[０-９]+[．）　]|（[０-９]+）|第[０-９一二三四五六七八九十]+[章節条]")
_GOES_ON = re.compile(f"(?!{STARTS_AN_ITEM.pattern}){_JAPANESE}")
_PUNCTUATION = re.compile("[。、！？，．]")
_FULL_SHARE = 0.85
_SURELY_PROSE_WIDTH = 60
_LEAST_FULL_WIDTH = 20
_CONTEXT = 10


def unwrap(text: str) -> str:
    return "".join(map(_unwrap_paragraph, re.split(r"(\n[ \t　]*\n)", text)))


def _unwrap_paragraph(paragraph: str) -> str:
    lines = paragraph.split("\n")
    widths = [_width(line.rstrip()) for line in lines]
    full = max(_FULL_SHARE * max(widths), _LEAST_FULL_WIDTH)
    pieces = [lines[-1]]
    # From the end, because a run of wrapped lines shows that it is a sentence by the punctuation that follows.
    is_prose = False
    for number in range(len(lines) - 2, -1, -1):
        line, following = lines[number].rstrip(" \t"), lines[number + 1].lstrip(" \t")
        is_prose = is_prose or bool(_PUNCTUATION.search(following))
        if line.endswith(WRAPS):
            pieces.append(line.removesuffix(WRAPS))
            continue
        if _OPEN_END.match(line[-1:]) and _GOES_ON.match(following):
            is_likely = is_prose or widths[number] >= _SURELY_PROSE_WIDTH or bool(_PUNCTUATION.search(line))
            if is_likely and (widths[number] >= full or _cuts_a_word(line, following)):
                pieces[-1] = pieces[-1].lstrip(" \t")
                pieces.append(line)
                continue
        pieces += "\n", lines[number]
        is_prose = False
    return "".join(reversed(pieces))


def _width(line: str) -> int:
    return 2 * len(line) - len(line.encode("ascii", "ignore"))


def _cuts_a_word(line: str, following: str) -> bool:
    before = line[-_CONTEXT:]
    words = Analyzer().tokenize(before + following[:_CONTEXT])
    return any(word.start < len(before) < word.end and not word.is_unknown for word in words)
