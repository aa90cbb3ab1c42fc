"""The page's words in the visitor's language. They are in the folder languages/, a file for each language."""

import json
from pathlib import Path

from flask import Response, request

from morph_analyzer import InputError

_DEFAULT = "en"
_LANGUAGE = "whoosh_lattice.language"
_COOKIE = "whoosh_lattice_language"
_COOKIE_SECONDS = 365 * 24 * 3600
WORDS: dict[str, dict[str, str]] = {
    name: json.loads((Path(__file__).with_name("languages") / f"{name}.json").read_bytes()) for name in (_DEFAULT, "ja")
}


class Refusal(InputError):
    """An InputError of the server's own, with an HTTP status. Its English message is in languages/ too."""

    def __init__(self, key: str, status: int = 400, **values: object) -> None:
        super().__init__(WORDS[_DEFAULT][key].format(**values), key=key, **values)
        self.status = status


def language() -> str:
    """Returns the page's language: that of `?lang=`, the last that was chosen so, or the first of the browser's."""
    # A page asks some hundred times.
    environment = request.environ
    if _LANGUAGE not in environment:
        environment[_LANGUAGE] = _chosen_language()
    return environment[_LANGUAGE]


def _chosen_language() -> str:
    accepted = [tag.partition("-")[0].lower() for tag, quality in request.accept_languages if quality]
    wishes = request.args.get("lang"), request.cookies.get(_COOKIE), *accepted
    return next((name for name in wishes if name in WORDS), _DEFAULT)


def remember_language(response: Response) -> Response:
    if (chosen := request.args.get("lang")) in WORDS and chosen != request.cookies.get(_COOKIE):
        path = request.script_root or "/"
        response.set_cookie(_COOKIE, chosen, max_age=_COOKIE_SECONDS, path=path, httponly=True, samesite="Lax")
    return response


def say(key: str, **values: object) -> str:
    """Returns a message in the visitor's language, with `values` filled in. `count=1` chooses its singular form."""
    words = WORDS[language()]
    return words.get(f"{key}.one" if values.get("count") == 1 else key, words[key]).format(**values)


def translated(error: InputError) -> str:
    """Returns an error's message in the visitor's language. The English one is written where the error is raised."""
    return say(error.key, **error.values) if error.key and language() != _DEFAULT else str(error)
