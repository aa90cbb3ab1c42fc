"""The text of a Word file, as it reads with all changes accepted and without ruby readings."""

import re
from typing import IO
from xml.etree.ElementTree import Element

from indexer.sources.ooxml import Package, local_name
from indexer.sources.opening import opening
from indexer.sources.records import Record

_SIGNS = {"tab": " ", "ptab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_MARGINS = ("footnotes", "endnotes", "header", "footer")
# Ruby readings, text that was deleted or moved away, and the second copy of each text box.
_UNSEEN = ("rt", "del", "moveFrom", "Fallback", "pPr")
_EQUATION = re.compile(r"\s*EQ\b", re.IGNORECASE)
_EQUATION_TOKEN = re.compile(
    r'\\\*\s*(?:"[^"]*"|[^\s\\]*)\s*'  # the font and the alignment
    r"|\\(?P<switch>[a-z]+) ?(?:-?[0-9]+ ?)?|\\(?P<escaped>.)|(?P<mark>[(),;])|(?P<text>.)",
    re.IGNORECASE | re.DOTALL,
)
_MAX_EQUATION_DEPTH = 20


def from_word(file: IO[bytes], source: str) -> Record:
    with opening(source, "Word"):
        package = Package(file, source)
        text = _Text()
        text.add(package.xml(package.main, "document"))
        for part in package.linked(package.main, *_MARGINS):
            text.add(package.xml(part))
        lines = "".join(text.pieces).split("\n") + package.drawn_lines(package.main)
    return Record("", "\n".join(filter(str.strip, lines)))


class _Text:
    def __init__(self) -> None:
        self.pieces: list[str] = []
        # For each open field, how many pieces came before it, and the pieces of its instruction.
        self._fields: list[tuple[int, list[str]]] = []
        self._boxes: list[Element] = []

    def add(self, element: Element) -> None:
        for child in element:
            name = local_name(child)
            if name == "t":
                self.pieces.append(child.text or "")
            elif name in _SIGNS:
                self.pieces.append(_SIGNS[name])
            elif name == "p":
                self._add_paragraph(child)
            elif name == "txbxContent":
                self._boxes.append(child)
            elif name == "instrText" and self._fields:
                self._fields[-1][1].append(child.text or "")
            elif name == "fldChar" and _attribute(child, "fldCharType") == "begin":
                self._fields.append((len(self.pieces), []))
            elif name == "fldChar" and _attribute(child, "fldCharType") == "end" and self._fields:
                self._end_field(*self._fields.pop())
            elif name == "fldSimple":
                start = len(self.pieces)
                self.add(child)
                self._end_field(start, [_attribute(child, "instr")])
            elif name not in _UNSEEN:
                self.add(child)

    def _add_paragraph(self, paragraph: Element) -> None:
        """A text box comes after the paragraph that anchors it, whose sentence it would otherwise cut."""
        self.add(paragraph)
        self.pieces.append("\n")
        boxes, self._boxes = self._boxes, []
        for box in boxes:
            self.add(box)

    def _end_field(self, start: int, instruction: list[str]) -> None:
        """Other fields store the text that they show. An equation is drawn from its instruction."""
        code = "".join(instruction)
        if (keyword := _EQUATION.match(code)) and not any(self.pieces[start : start + 8]):
            self.pieces.append(equation_text(code[keyword.end() :]))


def _attribute(element: Element, name: str) -> str:
    return next((value for key, value in element.items() if key.endswith("}" + name)), "")


class _Brackets:
    """A list of arguments in an EQ field, with the switches before it."""

    def __init__(self, switches: list[str]) -> None:
        self.switches = switches
        self.arguments: list[list[str]] = [[]]
        self.shifted: set[int] = set()

    def text(self) -> str:
        texts = ["".join(argument) for argument in self.arguments]
        if not self.switches:
            return f"({','.join(texts)})"
        if "o" not in self.switches:
            return ("/" if "f" in self.switches else " ").join(texts)
        # Of what is overlaid, the raised or lowered part is a reading, unless all is, as in a two-line 株式会社.
        level = [text for place, text in enumerate(texts) if place not in self.shifted]
        return "".join(text.strip(" ") for text in level or texts if text not in ("○", "□", "△", "◇"))


def equation_text(code: str) -> str:
    r"""Returns what an EQ field shows, without ruby: 成田 for `\* jc2 \o\ad(\s\up 9(なりた),成田)`."""
    stack = [_Brackets([])]
    switches: list[str] = []

    def close() -> None:
        inner = stack.pop()
        stack[-1].arguments[-1].append(inner.text())
        if "s" in inner.switches:
            stack[-1].shifted.add(len(stack[-1].arguments) - 1)

    for token in _EQUATION_TOKEN.finditer(code):
        if token["switch"]:
            switches.append(token["switch"].lower())
        elif token["mark"] == "(" and len(stack) < _MAX_EQUATION_DEPTH:
            stack.append(_Brackets(switches))
            switches = []
        elif token["mark"] == ")" and stack[1:]:
            close()
        elif token["mark"] in (",", ";") and stack[1:]:
            stack[-1].arguments.append([])
        else:
            stack[-1].arguments[-1].append(token["escaped"] or token["mark"] or token["text"] or "")
    while stack[1:]:
        close()
    return "".join(stack[0].arguments[0]).strip(" ")
