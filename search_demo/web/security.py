"""Which hosts the application answers for, and what a browser may do with its pages."""

import base64
import hashlib
import ipaddress
import re
from collections.abc import Iterable
from contextlib import suppress

from flask import Flask, Response, request

from morph_analyzer import InputError
from search_demo.display import picture
from search_demo.web.wording import Refusal

ANY_HOST = "*"

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+?)\.?)(?::\d*)?", re.ASCII)
_PICTURE_STYLE = base64.b64encode(hashlib.sha256(picture.STYLE.encode()).digest()).decode()
_HEADERS = {
    "Content-Security-Policy": (
        f"default-src 'none'; script-src 'self'; style-src 'self' 'sha256-{_PICTURE_STYLE}'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def protect(app: Flask, allowed_hosts: Iterable[str]) -> None:
    allowed = set(map(_allowed_name, [allowed_hosts] if isinstance(allowed_hosts, str) else allowed_hosts))

    @app.before_request
    def refuse_foreign_host() -> None:
        """Blocks DNS rebinding, by which a site points its own name at 127.0.0.1 to read our pages via a visitor."""
        name = _name_in(request.headers.get("Host", "localhost"))
        if ANY_HOST not in allowed and name not in allowed and not is_loopback(name):
            raise Refusal("foreign_host")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        response.headers.setdefault("Cache-Control", "private, no-cache")
        return response


def is_loopback(name: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(name).is_loopback
    return name == "localhost" or name.endswith(".localhost")


def _name_in(host: str) -> str:
    parts = _HOST.fullmatch(host.lower())
    return parts[1] or parts[2] if parts else ""


def _allowed_name(given: str) -> str:
    with suppress(ValueError):
        return str(ipaddress.ip_address(given))
    with suppress(UnicodeError):
        if name := given if given == ANY_HOST else _name_in(given.encode("idna").decode()):
            return name
    raise InputError(f"{given!r:.80} is not a host name; give one such as search.example.com, or * for any")
