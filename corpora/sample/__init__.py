"""A small built-in collection of Japanese documents. It is model-written, for demonstrations and tests."""

import json
from pathlib import Path
from typing import NamedTuple

SAMPLE_PATH = Path(__file__).with_name("documents.jsonl")


class Document(NamedTuple):
    id: str
    title: str
    text: str
    category: str


def read_sample() -> list[Document]:
    with SAMPLE_PATH.open(encoding="utf-8") as lines:
        return [Document(**json.loads(line)) for line in lines]
