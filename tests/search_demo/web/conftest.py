import pytest
from collections_on_disk import sample_records, save
from served_pages import HOSTILE_RECORDS

from indexer import update_index


@pytest.fixture(scope="session")
def create_app():
    pytest.importorskip("flask", reason="needs the extra `web`")
    from search_demo.web import create_app

    return create_app


@pytest.fixture(scope="session")
def records():
    return [{**record, "price": 100 * number} for number, record in enumerate(sample_records())]


@pytest.fixture(scope="session")
def folder(records, tmp_path_factory):
    root = tmp_path_factory.mktemp("served")
    update_index(root / "index", save(root / "rows.jsonl", records))
    return root / "index"


@pytest.fixture(scope="session")
def app(create_app, folder):
    return create_app(folder)


@pytest.fixture(scope="session")
def hostile_app(create_app, tmp_path_factory):
    root = tmp_path_factory.mktemp("hostile")
    update_index(root / "index", save(root / "rows.jsonl", HOSTILE_RECORDS))
    return create_app(root / "index")


@pytest.fixture(scope="session")
def get(app):
    return lambda path, headers=None, **parameters: app.test_client().get(
        path, query_string=parameters or None, headers=headers
    )
