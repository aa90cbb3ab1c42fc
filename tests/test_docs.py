"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
from ast import literal_eval
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import unquote

import pytest

from indexer import Index, update_records

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*sorted(ROOT.glob("README*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
FENCED = re.compile(r"^ *```(\w*)[^\n]*\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
LINK = re.compile(r"\]\(([^)\s]+)[^)]*\)")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def examples_of(page):
    """The page with all but its pycon blocks blanked, so that a failure names the right line."""
    text = page.read_text("utf-8")
    kept = ""
    for block in FENCED.finditer(text):
        if block[1] == "pycon":
            kept += "\n" * (text.count("\n", 0, block.start(2)) - kept.count("\n")) + block[2]
    return kept


def prose_of(page):
    return FENCED.sub("", page.read_text("utf-8"))


def anchors_of(page):
    headings = re.findall(r"^#+ +(.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in PAGES if examples_of(page)], ids=name_of)
def test_examples_give_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(examples_of(page), {"__name__": "__main__"}, page.name, str(page), 0)
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    outcome = runner.run(test, out=report.append)
    assert outcome.attempted and not outcome.failed, "".join(report)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_relative_links_resolve(page):
    broken = []
    for link in LINK.findall(re.sub(r"`[^`\n]*`", "", prose_of(page))):
        if not re.match(r"[a-z]+:", link):
            path, _, anchor = unquote(link).partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors_of(target)):
                broken.append(link)
    assert broken == []


def test_the_reference_lists_every_public_name():
    sections = re.split(r"^## `(.*)`$", (ROOT / "docs/reference.md").read_text("utf-8"), flags=re.MULTILINE)[1:]
    assert sections
    for module, text in zip(sections[::2], sections[1::2], strict=True):
        # From the source, since the Django backend cannot be imported without a project.
        source = Path(find_spec(module).origin).read_text("utf-8")
        public = literal_eval(re.search(r"^__all__ = (\[.*?\])", source, re.DOTALL | re.MULTILINE)[1])
        assert [name for name in public if f"`{name}`" not in text] == []


@pytest.mark.parametrize("name", ["README.md", "README.ja.md"])
def test_the_readmes_first_table_is_true(name, tmp_path):
    table = re.search(r"(?:^\|.*\n)+", (ROOT / name).read_text("utf-8"), re.MULTILINE)[0]
    *pairs, accident = [[cell.strip() for cell in row.split("|")[1:3]] for row in table.splitlines()[2:]]
    update_records(tmp_path / "index", [{"id": text, "text": text} for _, text in (*pairs, accident)])
    with Index(tmp_path / "index") as index:
        for typed, text in (*pairs, accident):
            weak = {hit.id: hit.is_weak for hit in index.search(typed).hits}
            assert weak[text] == ([typed, text] == accident), typed
