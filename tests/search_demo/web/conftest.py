import re
import shutil
from contextlib import ExitStack

import pytest
from collections_on_disk import sample_records, save
from served_pages import HOSTILE_RECORDS, serving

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


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="needs Playwright, from the extra `dev`")
    playwright.expect.set_options(timeout=20_000)
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not chromium:
        pytest.skip("needs Chromium on the PATH: apt-get install chromium fonts-noto-cjk")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture(scope="module")
def site(create_app):
    pytest.importorskip("waitress", reason="needs the extra `web`")
    with serving(create_app()) as url:
        yield url


@pytest.fixture
def visit(browser, site):
    """Opens a page. Any error in the console, as from the security policy, or request to another host fails."""
    complaints = []
    on_purpose = re.compile("status of 40[04]|DISCONNECTED")

    def visit(path="", base=site, **options):
        page = stack.enter_context(browser.new_context(base_url=base, **{"locale": "en-US", **options})).new_page()
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: request.url.startswith(base) or complaints.append(request.url))
        page.on(
            "response", lambda answer: "/static/" in answer.url and answer.status > 399 and complaints.append(answer)
        )
        page.goto(base + path)
        return page

    with ExitStack() as stack:
        yield visit
    assert [each for each in complaints if not on_purpose.search(str(each))] == []
