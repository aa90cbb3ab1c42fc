"""The text that the benchmarks run on."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

from corpora import Document, read_sample
from morph_analyzer.errors import InputError
from morph_analyzer.files import read_json_lines, read_lines

RAW_TEXT = Path("tasks", "raw", "kyoto-wiki.jsonl.xz")
ALL_ARTICLES = 17_598_058  # its characters
QUESTION_SET = Path("tasks", "retrieval", "jaquad")


@dataclass(frozen=True)
class Workload:
    """The user's text file, or else the raw text of the corpora, or else the built-in sample."""

    corpora: Path | None = None  # the folder that holds annotated/ and tasks/
    text: Path | None = None
    scale: float = 1.0  # multiplies every amount of text that a section asks for
    server: str | None = None  # the URL of an OpenSearch server

    @property
    def name(self) -> str:
        return str(self.text or (self.corpora and self.corpora / RAW_TEXT) or "the built-in sample")

    def documents(self, characters: int) -> list[Document]:
        """The first documents, up to about that much text. A short source is repeated, under new ids."""
        documents: list[Document] = []
        remaining = characters * self.scale
        for number, document in enumerate(cycle(each for each in self._read() if each.text.strip())):
            documents.append(document._replace(id=str(number)))
            remaining -= len(document.text)
            if remaining <= 0:
                return documents
        raise InputError(f"{self.name} holds no text; give a file with one text a line")

    def lines(self, characters: int) -> list[str]:
        """The lines of those documents, without the empty ones."""
        return [line for document in self.documents(characters) for line in document.text.split("\n") if line.strip()]

    def _read(self) -> Iterator[Document]:
        if self.text:
            yield from (Document("", "", line, "") for line in read_lines(self.text))
        elif self.corpora:
            for _, record in read_json_lines(self.corpora / RAW_TEXT):
                yield Document("", *(str(record.get(key, "")) for key in ("title", "text", "label")))
        else:
            yield from read_sample()
