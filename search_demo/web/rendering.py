"""What the templates can call."""

import re
import zlib
from functools import lru_cache
from typing import Any
from urllib.parse import quote, quote_plus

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
_SAFE_IN_QUERY = "!$'()*,/:;?@"
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")


def set_up(app: Flask) -> None:
    app.after_request(remember_language)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(
        bar=_bar,
        language=language,
        language_link=_language_link,
        link=link,
        longest_query=MAX_QUERY_CHARACTERS,
        passage_link=_passage_link,
        path_to=path_to,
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


def render(template: str, **context: Any) -> bytes:
    page = render_template(template, **context)
    try:
        return page.encode()
    except UnicodeEncodeError:  # Searching every page for these would take ten times as long as encoding it.
        return _LONE_SURROGATE.sub("\ufffd", page).encode()


def link(endpoint: str, **changes: Any) -> str:
    """Returns a page's URL with this request's parameters, updated by `changes`. None removes a parameter."""
    page = endpoint.rpartition(".")[2]
    # A page has dozens of links, and `url_for` would take longer over them than the search does.
    asked = dict(request.args.lists())
    state = {name: [*filter(None, asked.get(name, ()))] for name in (*_STATE[page], "lang")} | changes
    pairs = [
        _parameter(name, str(value))
        for name, values in state.items()
        for value in (values if isinstance(values, list | tuple) else [values])
        if value is not None
    ]
    return path_to(f"pages.{page}") + "?" * bool(pairs) + "&".join(pairs)


def path_to(endpoint: str, filename: str | None = None) -> str:
    """Returns the URL of a route or a static file. It depends only on where the application is mounted."""
    return _path(request.script_root, endpoint, filename)


@lru_cache(maxsize=256)
def _path(script_root: str, endpoint: str, filename: str | None) -> str:
    return url_for(endpoint, filename=filename)


@lru_cache(maxsize=256)
def _parameter(name: str, value: str) -> str:
    return f"{name}={quote_plus(value, _SAFE_IN_QUERY)}"


def _language_link(name: str) -> str:
    """Returns the very address that was asked for, even a wrong one, in another language."""
    kept = [pair for pair in request.query_string.split(b"&") if pair and not pair.startswith((b"lang=", b"width="))]
    return "?" + "&".join([*(quote(pair, safe="%=+") for pair in kept), f"lang={name}"])


def _passage_link(id_: str, meant: str | None) -> str:
    """Returns the explorer's URL for a document's matches, at the θ that gave them their weights."""
    return link("lattice", id=id_, meant=meant, text=None, theta=theta_label(current_index().language().theta))


def _bar(share: float) -> Markup:
    """Returns a bar that is filled to a share of its length. A page has up to a hundred, too many for a macro."""
    filled = f'<rect width="{100 * min(max(share, 0.02), 1):.1f}%" height="100%"/>'
    return Markup(f'<svg class="bar" aria-hidden="true"><rect width="100%" height="100%"/>{filled}</svg>')


def _anchor(name: str) -> str:
    """Returns an element's id that stays the same from one answer to the next, for any document or condition."""
    return f"at-{zlib.crc32(name.encode(errors='surrogatepass')):08x}"


def _column(name: str) -> str:
    """Returns a column's label: translated for the built-in path, type and date, and else its own name."""
    return say(f"column.{name}") if f"column.{name}" in WORDS[language()] else name


def _marked(text: str, marks: Marks) -> Markup:
    return Markup(Snippet(text, marks).html())
