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


@pytest.fixture(scope="module", params=["folder", "opensearch"])
def new_place(request, tmp_path_factory):
    """Gives a place for an index in each store, or only a folder to a test that is marked as `folder_only`."""
    if request.param == "opensearch":
        return request.getfixturevalue("new_url")
    return lambda: tmp_path_factory.mktemp("place") / "index"


def pytest_collection_modifyitems(items):
    def is_left_out(item):
        store = getattr(getattr(item, "callspec", None), "params", {}).get("new_place")
        return store == "opensearch" and item.get_closest_marker("folder_only")

    items[:] = [item for item in items if not is_left_out(item)]
