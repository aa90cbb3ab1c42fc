"""The HTML pages. All work without JavaScript, which only fetches the same pages as the visitor types."""

import math
import time
from dataclasses import replace

from flask import Blueprint, redirect, request
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from indexer.document import MAX_ID_CHARACTERS
from indexer.searching.filters import OPERATORS
from morph_analyzer import InputError
from morph_analyzer.search.ranking.bm25 import WEAK
from search_demo.display import picture, theta_label
from search_demo.display.picture.svg import DEFAULT_WIDTH
from search_demo.web import facets, parameters
from search_demo.web.parameters import Analysis, Search
from search_demo.web.rendering import link, render
from search_demo.web.served_index import current_index
from search_demo.web.wording import Refusal, say, translated

MAX_SENTENCE_CHARACTERS = 200
SENTENCES = (
    "外国人参政権について議論する",
    "東京都庁から成田空港へ",
    "ここではきものをぬいでください",
    "大雨の夜に子猫を拾った",
)

_OPENING_PICTURE = Analysis("外国人参政権", theta=0.3, floor=0.06)
_FIRST_THETA = 0.4  # Low enough that a first look shows more than the best path.
_THETAS = (math.inf, 3, 2, 1.5, 1, 0.8, 0.65, 0.5, 0.4, 0.3, 0.25, 0.2, 0.15, 0.1, 0.07, 0.05, 0.03, 0.015, 0)
_CONTROLS = {"stops": [theta_label(theta) for theta in _THETAS], "sentences": SENTENCES}
_NEIGHBOUR_PAGES = 2

routes = Blueprint("pages", __name__)


@routes.get("/")
def search() -> ResponseReturnValue:
    started = time.perf_counter()
    index, asked = current_index(), Search.requested(min_weight=WEAK)
    if "column" in request.args:  # The filter form was sent.
        added = facets.condition(*(request.args.get(name, "") for name in ("column", "operator", "value")))
        return redirect(link(".search", where=[*asked.where, added], page=None))
    columns = index.columns()
    offered, path_column = facets.offered_columns(columns), facets.file_column("path", columns)
    counted = offered or ["type"]  # With anything to count, an empty query lists all.
    results = asked.run(counted, explain=True)
    if has_only_weak := bool(results.hidden and not results.total):
        asked = replace(asked, min_weight=0.0)
        results = asked.run(counted, explain=True)
    last_page = max(math.ceil(results.total / asked.limit), 1)
    if asked.page > last_page:
        return redirect(link(".search", page=last_page))
    is_opening = index.is_sample and not (asked.query.strip() or asked.where or asked.sort or asked.page > 1)
    return render(
        "search.html",
        search=asked,
        results=results,
        has_only_weak=has_only_weak,
        facets=facets.facets(asked, results, columns),
        columns=[name for name, size in columns.items() if size > 1 and facets.can_filter(name)],
        tags=[name for name in offered if name != path_column],
        names_files=columns[path_column] > 1,
        operators=OPERATORS,
        pages=_page_numbers(asked.page, last_page),
        opening=is_opening and _picture(_OPENING_PICTURE),
        seconds=time.perf_counter() - started,
    )


@routes.get("/document")
def document() -> str:
    index, asked, id_ = current_index(), Search.requested(), parameters.text("id", MAX_ID_CHARACTERS)
    if (found := index.document(id_)) is None:
        raise Refusal("no_document", status=404)
    return render(
        "document.html",
        search=asked,
        document=found,
        title_marks=index.marks(asked.query, id_, any_word=asked.any_word, field="title"),
        marks=index.marks(asked.query, id_, any_word=asked.any_word),
        reasons=index.explain(asked.query, id_, any_word=asked.any_word),
    )


@routes.get("/lattice")
def lattice() -> str:
    asked = Analysis.requested(MAX_SENTENCE_CHARACTERS)
    if "text" not in request.args:
        asked = Analysis(SENTENCES[0], asked.theta if "theta" in request.args else _FIRST_THETA, asked.floor)
    return render(
        "lattice.html",
        text=asked.text,
        theta=theta_label(asked.theta),
        picture=asked.text.strip() and _picture(asked),
        bag=asked.bag(current_index().analyzer()),
        **_CONTROLS,
    )


def problem(error: InputError) -> str:
    """The page that was asked for, with what was typed still in its form, and the message in place of the results."""
    message = translated(error)
    if request.endpoint == "pages.lattice":
        typed = {"text": request.args.get("text", ""), "theta": request.args.get("theta", "1")}
        return render("lattice.html", problem=message, **typed, **_CONTROLS)
    # What the index itself refuses is a filter or an order, which would spoil the next query too.
    return render("search.html", problem=message, drops_filters=not isinstance(error, Refusal))


def _picture(asked: Analysis) -> Markup:
    words = picture.weigh(current_index().analyzer(), asked.text, asked.theta, asked.floor)
    width = parameters.whole_number("width", DEFAULT_WIDTH, 1, 10_000)
    return Markup(picture.draw(words, width, (say("best_path"), say("probability"))))


def _page_numbers(page: int, last: int) -> list[int]:
    near = range(max(page - _NEIGHBOUR_PAGES, 1), min(page + _NEIGHBOUR_PAGES, last) + 1)
    return sorted({1, *near, last})
