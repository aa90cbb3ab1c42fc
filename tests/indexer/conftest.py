import pytest

from indexer import steps


@pytest.fixture
def folder(tmp_path):
    """Where the index goes."""
    return tmp_path / "index"


@pytest.fixture
def docs(tmp_path):
    """Where the sources go."""
    (tmp_path / "docs").mkdir()
    return (tmp_path / "docs").resolve()


@pytest.fixture
def small_batches(monkeypatch):
    """A few documents of the sample to a segment, and a commit for each."""
    monkeypatch.setattr(steps, "BATCH_CHARACTERS", 2000)
    monkeypatch.setattr(steps, "LEAST_BATCH_CHARACTERS", 500)
    monkeypatch.setattr(steps, "_COMMIT_SHARE", 1e9)
