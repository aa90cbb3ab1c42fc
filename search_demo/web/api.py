"""The JSON API. docs/web.md describes it."""

import json
import time
from typing import Any

from flask import Blueprint, Response

from search_demo.display.words import likely_words
from search_demo.web import parameters
from search_demo.web.parameters import Analysis, Search
from search_demo.web.served_index import current_index

MAX_TEXT_CHARACTERS = 5000

routes = Blueprint("api", __name__, url_prefix="/api")


@routes.get("/search")
def search() -> Response:
    started = time.perf_counter()
    asked, count = Search.requested(parameters.limit()), parameters.texts("count")
    if not (asked.where or asked.sort or count):
        parameters.require("q")
    results = asked.run(count, parameters.flag("explain"))
    answer = {
        "total": results.total,
        "hits": [hit.as_json() for hit in results.hits],
        "suggestion": results.suggestion,
        "related": [hit.as_json() for hit in results.related],
        "hidden": results.hidden,
    }
    if not results.is_exact:
        answer["is_exact"] = False
    if count:
        answer["counts"] = {
            column: [{"value": value, "count": hits} for value, hits in counts]
            for column, counts in results.counts.items()
        }
    return as_json({**answer, "seconds": round(time.perf_counter() - started, 4)})


@routes.get("/analyze")
def analyze() -> Response:
    parameters.require("text")
    asked, analyzer = Analysis.requested(MAX_TEXT_CHARACTERS), current_index().analyzer()
    return as_json(
        {
            "text": asked.text,
            "best_path": [word._asdict() for word in analyzer.tokenize(asked.text)],
            "words": [word._asdict() for word in likely_words(analyzer, asked.text, asked.theta, asked.floor)],
            "expected_counts": asked.bag(analyzer),
        }
    )


@routes.get("/complete")
def complete() -> Response:
    parameters.require("q")
    prefix = parameters.text("q", parameters.MAX_QUERY_CHARACTERS)
    return as_json({"words": current_index().complete(prefix, parameters.limit())})


def as_json(value: Any) -> Response:
    # A lone surrogate, from a file name that was not UTF-8, comes out as its JSON escape.
    body = json.dumps(value, ensure_ascii=False).encode("utf-8", "backslashreplace")
    return Response(body + b"\n", mimetype="application/json")
