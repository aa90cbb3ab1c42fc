"""What the templates can call."""

import re
from pathlib import PurePath
from typing import Any

from flask import Flask, render_template, request, url_for
from markupsafe import Markup

from indexer import Document, Hit
from indexer.columns.keys import group_label, label
from indexer.document import Value
from indexer.searching.results import Marks
from morph_analyzer.whoosh.highlighting.snippets import Snippet
from search_demo.web.wording import WORDS, language, say

# What a link passes on from the present URL, so that no page loses the state of another.
_SEARCH_STATE = ("q", "any", "min_weight", "where", "sort", "page")
_STATE = {"search": _SEARCH_STATE, "document": (*_SEARCH_STATE, "id"), "lattice": ("text", "theta", "floor")}
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")
_CLAUSE = re.compile("[^、。！？…]+")
_ROW_DIGEST = re.compile(r"#[0-9a-f]{12}(-\d+)?$")
_CONTEXT = 20  # characters
_TELLING_THETA = 0.3


def set_up(app: Flask) -> None:
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(language=language, link=link, passage_link=_passage_link, say=say)
    app.jinja_env.filters.update(
        column=_column, marked=_marked, origin=_origin, short_path=_short_path, shown=_shown, weight=_weight
    )


def render(template: str, **context: Any) -> str:
    return _LONE_SURROGATE.sub("\ufffd", render_template(template, **context))


def link(endpoint: str, **changes: Any) -> str:
    """Returns a page's URL with this request's parameters, updated by `changes`. None removes a parameter."""
    page = endpoint.rpartition(".")[2]
    state: dict[str, Any] = {name: [*filter(None, request.args.getlist(name))] for name in (*_STATE[page], "lang")}
    return url_for(f"pages.{page}", **(state | changes))


def _passage_link(hit: Hit) -> str:
    """Returns the explorer's URL for the text around a hit's first match, at a θ low enough to show unlikely words."""
    text, marks = (hit.snippet, hit.marks) if hit.marks else (hit.title, hit.title_marks)
    start, end = marks[0] if marks else (0, 0)
    clauses = (clause for clause in _CLAUSE.finditer(text) if clause.end() > start)
    first, last = next((clause.span() for clause in clauses), (start, end))
    passage = text[max(first, start - _CONTEXT) : min(max(last, end), start + 3 * _CONTEXT)]
    return link("lattice", text=passage, theta=_TELLING_THETA)


def _column(name: str) -> str:
    """Returns a column's label: translated for the built-in path, type and date, and else its own name."""
    return say(f"column.{name}") if f"column.{name}" in WORDS[language()] else name


def _origin(document: Document | Hit, names_file: bool = False) -> str:
    """Returns a short form of a document's id: /mnt/share/docs/a.txt is shown as docs/a.txt."""
    path = str(document.columns.get("file_path") or document.columns.get("path", "-"))
    if path != "-" and document.id.startswith(path):
        return _short_path(path) + _ROW_DIGEST.sub("", document.id.removeprefix(path))
    return f"{_short_path(path)}#{document.id}" if names_file and path != "-" else document.id


def _short_path(path: str) -> str:
    return str(PurePath(*PurePath(path).parts[-2:]))


def _marked(text: str, marks: Marks) -> Markup:
    return Markup(Snippet(text, marks).html())


def _shown(value: Value) -> str:
    return ", ".join(group_label(label(each)) for each in (value if isinstance(value, list) else [value]))


def _weight(value: float) -> str:
    """Formats a weight with two decimals, or with more where it would otherwise show as 0.00."""
    return f"{value:.2f}" if value >= 0.01 or value == 0 else f"{value:.1g}" if value >= 1e-4 else "<0.0001"
