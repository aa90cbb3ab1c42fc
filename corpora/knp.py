"""The KNP format of the Kyoto University corpora, and JUMAN's output, which is its word lines alone."""

import re
from collections.abc import Iterator

from corpora.sentence import MalformedLine, NumberedLines, Sentence, Word, make_sentence, make_tag

PHRASE_LINE = re.compile(r"[*+] (?:\d+ )?-?\d+[DPIA](?: |$)")
_ESCAPED_SPACE = re.compile(r"\\[ ␣]")
_MOST_SPACES_IN_A_WORD = 8


def read_knp(lines: NumberedLines) -> Iterator[Sentence]:
    words: list[Word] = []
    opens_bunsetsu = False
    for number, line in lines:
        if line.rstrip() == "EOS":
            yield from _sentence(words)
            words = []
        elif not line.strip() or PHRASE_LINE.match(line):
            opens_bunsetsu |= line.startswith("*")
        elif line.startswith("# S-ID:") and words:
            raise MalformedLine(number, "a sentence starts before the last one has ended; add the missing EOS")
        elif word := parse_word(line):
            words.append(word._replace(opens_bunsetsu=True) if opens_bunsetsu else word)
            opens_bunsetsu = False
        elif not line.startswith(("#", "@ ")):  # JUMAN lists its other analyses of a word after @.
            expected = "surface, reading, lemma, and then four names, each followed by its number"
            raise MalformedLine(number, f"a KNP word needs {expected}")
    yield from _sentence(words)


def _sentence(words: list[Word]) -> Iterator[Sentence]:
    return make_sentence("".join(word.surface for word in words), words)


def parse_word(line: str) -> Word | None:
    # Only the ASCII space separates: U+3000 is a word. A tab stands in for an escaped space meanwhile.
    fields = [field.replace("\t", " ") for field in _ESCAPED_SPACE.sub("\t", line.rstrip("\t")).split(" ") if field]
    # An emoticon may hold bare spaces. Its surface, reading and lemma then take as many fields each.
    for width in range(1, _MOST_SPACES_IN_A_WORD + 2):
        tag = fields[3 * width : 3 * width + 5]
        if len(tag) == 5 and tag[1].isdigit() and tag[3].isdigit() and not tag[0].isdigit():
            surface, reading, lemma = (" ".join(fields[i * width : (i + 1) * width]) for i in range(3))
            first_reading = reading.partition("/")[0]
            return Word(surface, make_tag((tag[0], tag[2])), "" if lemma == "*" != surface else lemma, first_reading)
    return None
