"""Each test of searching runs on both stores, unless it is marked as `folder_only`."""

import pytest


@pytest.fixture(scope="module", params=["folder", "opensearch"])
def new_place(request, tmp_path_factory):
    """Gives a place for an index."""
    if request.param == "opensearch":
        return request.getfixturevalue("new_url")
    return lambda: tmp_path_factory.mktemp("place") / "index"


@pytest.fixture
def folder(new_place):
    return new_place()


def pytest_collection_modifyitems(items):
    def is_left_out(item):
        store = getattr(getattr(item, "callspec", None), "params", {}).get("new_place")
        return store == "opensearch" and item.get_closest_marker("folder_only")

    items[:] = [item for item in items if not is_left_out(item)]
