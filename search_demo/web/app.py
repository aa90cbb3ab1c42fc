"""The WSGI application: its routes, and what becomes of an error."""

import mimetypes
from collections.abc import Iterable

from flask import Flask, current_app, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from indexer.storage.folder import Location
from morph_analyzer import InputError
from morph_analyzer.errors import DamagedIndex
from search_demo.web import api, pages, parameters, rendering, security
from search_demo.web.served_index import ServedIndex
from search_demo.web.wording import Refusal


def create_app(index: Location | None = None, *, allowed_hosts: Iterable[str] = ()) -> Flask:
    """An application for any WSGI server. Without the folder of an index, it serves the built-in sample.

    It answers requests for localhost and for the names in `allowed_hosts`, where "*" is any name.
    """
    # The registry of Windows may call these plain text, which a browser would refuse to use.
    for extension, kind in {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}.items():
        mimetypes.add_type(kind, extension)
    app = Flask(__name__)
    security.protect(app, allowed_hosts)
    app.extensions["index"] = served = ServedIndex(index)
    app.teardown_request(served.end_request)
    app.before_request(parameters.require_utf8)
    rendering.set_up(app)
    app.register_blueprint(pages.routes)
    app.register_blueprint(api.routes)
    app.register_error_handler(InputError, _refused)
    app.register_error_handler(DamagedIndex, _unavailable)
    app.register_error_handler(HTTPException, _http_error)
    return app


def preload(app: Flask) -> None:
    """Loads the model and compiles the templates, so that no visitor waits for that, and forked workers share them."""
    app.extensions["index"].language()
    for name in app.jinja_env.list_templates():
        app.jinja_env.get_template(name)


def _refused(error: InputError) -> ResponseReturnValue:
    return _error_response(error, error.status if isinstance(error, Refusal) else 400)


def _unavailable(error: DamagedIndex) -> ResponseReturnValue:
    current_app.logger.error("%s", error)  # It names folders of the server, which visitors need not learn.
    return _error_response(Refusal("unavailable"), 503)


def _http_error(error: HTTPException) -> ResponseReturnValue:
    status = error.code or 500
    response = current_app.make_response(
        _error_response(Refusal({404: "no_page", 405: "only_get"}.get(status, "failed")), status)
    )
    if isinstance(error, MethodNotAllowed):
        response.allow.update(error.valid_methods or ())
    return response


def _error_response(error: InputError, status: int) -> ResponseReturnValue:
    if request.path.startswith(f"{api.routes.url_prefix}/"):
        return api.as_json({"error": str(error)}), status
    return pages.problem(error), status
