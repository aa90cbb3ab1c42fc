"""What the templates can call."""

import re
import zlib
from typing import Any
from urllib.parse import quote

from flask import Flask, render_template, request, url_for
from markupsafe import Markup

from indexer.searching.results import Marks
from morph_analyzer.whoosh.highlighting.snippets import Snippet
from search_demo.display import theta_label, weight_label
from search_demo.web import matches, records
from search_demo.web.parameters import MAX_QUERY_CHARACTERS
from search_demo.web.served_index import current_index
from search_demo.web.wording import WORDS, language, remember_language, say, translated

# What a link passes on from the present URL, so that no page loses the state of another.
_SEARCH_STATE = ("q", "any", "min_weight", "where", "sort", "page")
_STATE = {
    "search": _SEARCH_STATE,
    "document": (*_SEARCH_STATE, "id", "meant"),
    "lattice": ("text", "theta", "floor", "id", "q", "any", "meant"),
}
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")


def set_up(app: Flask) -> None:
    app.after_request(remember_language)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(
        language=language,
        language_link=_language_link,
        link=link,
        longest_query=MAX_QUERY_CHARACTERS,
        passage_link=_passage_link,
        say=say,
    )
    app.jinja_env.filters.update(
        anchor=_anchor,
        column=_column,
        marked=_marked,
        pieces=matches.pieces,
        short_id=records.short_id,
        short_path=records.short_path,
        shown=records.shown,
        translated=translated,
        weight=weight_label,
    )


def render(template: str, **context: Any) -> str:
    return _LONE_SURROGATE.sub("\ufffd", render_template(template, **context))


def link(endpoint: str, **changes: Any) -> str:
    """Returns a page's URL with this request's parameters, updated by `changes`. None removes a parameter."""
    page = endpoint.rpartition(".")[2]
    state: dict[str, Any] = {name: [*filter(None, request.args.getlist(name))] for name in (*_STATE[page], "lang")}
    return url_for(f"pages.{page}", **(state | changes))


def _language_link(name: str) -> str:
    """Returns the very address that was asked for, even a wrong one, in another language."""
    kept = [pair for pair in request.query_string.split(b"&") if pair and not pair.startswith((b"lang=", b"width="))]
    return "?" + "&".join([*(quote(pair, safe="%=+") for pair in kept), f"lang={name}"])


def _passage_link(id_: str, meant: str | None) -> str:
    """Returns the explorer's URL for a document's matches, at the θ that gave them their weights."""
    return link("lattice", id=id_, meant=meant, text=None, theta=theta_label(current_index().language().theta))


def _anchor(name: str) -> str:
    """Returns an element's id that stays the same from one answer to the next, for any document or condition."""
    return f"at-{zlib.crc32(name.encode(errors='surrogatepass')):08x}"


def _column(name: str) -> str:
    """Returns a column's label: translated for the built-in path, type and date, and else its own name."""
    return say(f"column.{name}") if f"column.{name}" in WORDS[language()] else name


def _marked(text: str, marks: Marks) -> Markup:
    return Markup(Snippet(text, marks).html())
