import json
from pathlib import Path
from zipfile import ZipFile

import pytest


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """A fresh copy of what the first release stored (see make.py), which is also the working folder."""
    with ZipFile(Path(__file__).with_name("stored") / "first-release.zip") as archive:
        archive.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def documents(stored):
    """The documents of the stored indexes that were not deleted, by id."""
    return {each["id"]: each for each in json.loads((stored / "documents.json").read_text("utf-8"))}
