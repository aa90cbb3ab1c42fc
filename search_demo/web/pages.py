"""The HTML pages. All work without JavaScript, which only fetches the same pages as the visitor types."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

from flask import Blueprint, redirect, request
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from indexer.searching.filters import OPERATORS
from morph_analyzer import InputError
from morph_analyzer.search.ranking.bm25 import WEAK
from morph_analyzer.search.snippets.matches import Match
from search_demo.display import picture, theta_label
from search_demo.display.picture.svg import DEFAULT_WIDTH
from search_demo.web import facets, parameters, records
from search_demo.web.hints import with_capital_operators
from search_demo.web.matches import Opened
from search_demo.web.parameters import Analysis, Search
from search_demo.web.rendering import link, render
from search_demo.web.served_index import current_index
from search_demo.web.wording import say, translated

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
_CONTROLS = {
    "stops": [theta_label(theta) for theta in _THETAS],
    "sentences": SENTENCES,
    "most": MAX_SENTENCE_CHARACTERS,
}
_NEIGHBOUR_PAGES = 2

routes = Blueprint("pages", __name__)


@routes.get("/")
def search() -> ResponseReturnValue:
    started = time.perf_counter()
    index, unused = current_index(), _leave_out_unusable()
    asked, form_fault = Search.requested(min_weight=WEAK), None
    if "column" in request.args:  # The filter form was sent.
        added = facets.condition(*(request.args.get(name, "") for name in ("column", "operator", "value")))
        if not (form_fault := index.fault(where=[added])):
            return redirect(link(".search", where=[*dict.fromkeys([*asked.where, added])], page=None))
    columns = index.columns()
    offered = facets.offered_columns(columns)
    counted = offered or ["type"]  # With anything to count, an empty query lists all.
    results = asked.run(counted, explain=True)
    if has_only_weak := bool(results.hidden and not results.total):
        asked = replace(asked, min_weight=0.0)
        results = asked.run(counted, explain=True)
    last_page = max(math.ceil(results.total / asked.limit), 1)
    if asked.page > last_page:
        return redirect(link(".search", page=last_page))
    is_opening = index.is_sample and not (asked.query.strip() or asked.where or asked.sort or asked.page > 1)
    page = render(
        "search.html",
        search=asked,
        unused=unused,
        form_fault=form_fault,
        in_capitals=None if results.total or asked.any_word else with_capital_operators(asked.query),
        results=results,
        has_only_weak=has_only_weak,
        facets=facets.facets(asked, results, columns),
        columns=[name for name, size in columns.items() if size > 1 and facets.can_filter(name)],
        layout=records.Layout(asked, columns, offered),
        operators=OPERATORS,
        pages=_page_numbers(asked.page, last_page),
        opening=is_opening and _picture(_OPENING_PICTURE),
        seconds=time.perf_counter() - started,
    )
    return page, 400 if unused or form_fault else 200


@routes.get("/document")
def document() -> bytes:
    return render("document.html", **Opened.requested()._asdict())


@routes.get("/lattice")
def lattice() -> bytes:
    asked = Analysis.requested(MAX_SENTENCE_CHARACTERS)
    passage = Opened.requested().passage(MAX_SENTENCE_CHARACTERS) if "id" in request.args else None
    if "text" not in request.args:
        theta = asked.theta if "theta" in request.args else _FIRST_THETA
        asked = Analysis(passage.text if passage else SENTENCES[0], theta, asked.floor)
    matches = passage.matches if passage and passage.text == asked.text else []
    return render(
        "lattice.html",
        text=asked.text,
        theta=theta_label(asked.theta),
        picture=asked.text.strip() and _picture(asked, matches),
        matches=matches,
        bag=asked.bag(current_index().analyzer()),
        **_CONTROLS,
    )


def problem(error: InputError) -> bytes:
    """The page that was asked for, with what was typed still in its form, and the message in place of the results."""
    if request.endpoint == "pages.lattice":
        typed = {"text": request.args.get("text", ""), "theta": request.args.get("theta", "1")}
        return render("lattice.html", problem=translated(error), **typed, **_CONTROLS)
    return render("search.html", problem=translated(error))


def _leave_out_unusable() -> dict[str, InputError]:
    """Drops the URL's conditions and order that the index refuses, and returns why. The rest of the search stands."""
    index, faults = current_index(), {}
    for given in parameters.texts("where"):
        if fault := index.fault(where=[given]):
            faults[given] = fault
            parameters.leave_out("where", given)
    if (order := parameters.text("sort", parameters.MAX_QUERY_CHARACTERS)) and (fault := index.fault(sort=order)):
        faults[order] = fault
        parameters.leave_out("sort", order)
    return faults


def _picture(asked: Analysis, matches: Sequence[Match] = ()) -> Markup:
    words = picture.weigh(current_index().analyzer(), asked.text, asked.theta, asked.floor, matches)
    width = parameters.whole_number("width", DEFAULT_WIDTH, 1, 10_000)
    return Markup(picture.draw(words, width, (say("best_path"), say("probability"))))


def _page_numbers(page: int, last: int) -> list[int]:
    near = range(max(page - _NEIGHBOUR_PAGES, 1), min(page + _NEIGHBOUR_PAGES, last) + 1)
    return sorted({1, *near, last})
