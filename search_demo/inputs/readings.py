"""Reads the files that teach or test readings: JSON Lines with kana, or an annotated corpus of any standard."""

from collections.abc import Iterable
from pathlib import Path

from corpora.readings import ReadSentence, read_readings
from morph_analyzer import InputError
from morph_analyzer.files import read_lines
from morph_analyzer.training.context.readings import Lesson
from search_demo.inputs.annotated import read_corpora


def holds_json_lines(path: Path, encoding: str | None) -> bool:
    first = next((line for line in read_lines(path, encoding=encoding) if line.strip()), "").strip()
    return first.startswith("{") and first[1:].lstrip().startswith('"')


def read_kana(paths: Iterable[Path], encoding: str | None) -> list[ReadSentence]:
    return [sentence for path in paths for sentence in read_readings(read_lines(path, encoding=encoding), str(path))]


def read_lessons(paths: Iterable[Path], encoding: str | None) -> list[Lesson]:
    lessons = []
    for path in paths:
        if holds_json_lines(path, encoding):
            found = [Lesson(sentence.text, sentence.pronunciation) for sentence in read_kana([path], encoding)]
        else:
            found = [Lesson.of(sentence, is_own_standard=False) for sentence in read_corpora([path], None, encoding)]
        if not any(lesson.kana for lesson in found):
            raise InputError(f"{path} has no readings; give --readings a corpus that has them, or leave it out")
        lessons += found
    return lessons
