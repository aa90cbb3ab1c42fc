"""How `Searcher.correct_query` comes to give our suggestion.

Whoosh corrects each token of a query by its edit distance to the field's terms, and gives a field no say in it. That
cannot mend a wrong conversion, and offers any short word for any other. It asks the query for its tokens twice: to list
the terms to correct, and then to correct them. The first time, a query of ours finds that call on the stack, and puts
finished corrections in the call's own table of correctors. The second time, it yields a token for each of them.
"""

from collections.abc import Callable, Iterable, Iterator
from copy import deepcopy
from typing import Any

from whoosh.analysis import Token
from whoosh.query import Query
from whoosh.searching import Searcher
from whoosh.spelling import Corrector, ReaderCorrector, SimpleQueryCorrector

from morph_analyzer.search.ranking.suggestion import texts_pattern
from morph_analyzer.whoosh.compat.parser_frame import calls_of

# Takes a searcher, a query and the names of fields; returns the new text for each of their texts that has slips.
Mender = Callable[[Searcher, Query, list[str]], dict[str, str]]


class Misspelt(str):
    """A text of a query, with its correction. It is corrected in all our fields at once."""

    meant: str


class _Finished(Corrector):
    """Corrects only its own tokens."""

    def __init__(self, tokens: Iterable[Token] = ()) -> None:
        self.tokens = iter(tokens)

    def _suggestions(self, text: str, maxdist: int, prefix: int) -> Iterator[tuple[float, str]]:
        return iter([(0.0, text.meant)] if isinstance(text, Misspelt) else [])


def tokens_to_correct(fieldname: str, mend: Mender) -> Iterable[Token] | None:
    """Returns the tokens that a query on the field must yield; None if the correction is left to Whoosh.

    It is left to Whoosh if the caller names the terms to correct, or gives the field a corrector or an alias.
    """
    call = next(calls_of(Searcher.correct_query.__code__), None)
    if call is None:
        return None
    correctors, aliases = call["correctors"], call["aliases"]
    is_listing = not any(calls_of(SimpleQueryCorrector.correct_query.__code__))
    if isinstance(corrector := correctors.get(aliases.get(fieldname, fieldname)), _Finished):
        return () if is_listing else corrector.tokens
    ours = [
        name
        for name, field in call["self"].schema.items()
        if hasattr(type(field), "language") and name not in aliases and type(correctors[name]) is ReaderCorrector
    ]
    if not is_listing or fieldname not in ours:
        return None
    tokens = _all_corrections(call, ours, mend)
    correctors.update(dict.fromkeys(correctors, _Finished(tokens)))
    call["terms"].extend((token.fieldname, token.text) for token in tokens)
    return ()


def _all_corrections(call: dict[str, Any], ours: list[str], mend: Mender) -> list[Token]:
    """Returns a token for each correction in any field, in the order of the typed text, as Whoosh's formatters need."""
    searcher, typed = call["self"], call["qstring"] or ""
    # The other fields come first, since a suggestion must have hits. Whoosh changes a phrase in place, hence the copy.
    correctors = {**call["correctors"], **dict.fromkeys(ours, _Finished())}
    stock = searcher.correct_query(deepcopy(call["q"]), None, correctors, aliases=call["aliases"])
    placed = [each for each in stock.tokens if getattr(each, "startchar", None) is not None]
    tokens = [_token(each.fieldname, each.original, each.text, each.startchar, each.endchar) for each in placed]
    unplaced = [(each.fieldname, each.original, each.text) for each in stock.tokens if each not in placed]
    for name, old, new in unplaced + [(ours[0], *pair) for pair in mend(searcher, stock.query, ours).items()]:
        places: list[tuple[Any, Any]] = [found.span() for found in texts_pattern([old]).finditer(typed)]
        tokens += [_token(name, old, new, *place) for place in places or [(None, None)]]
    return sorted(tokens, key=lambda token: token.startchar or 0)


def _token(fieldname: str, old: str, new: str, start: int | None, end: int | None) -> Token:
    text = Misspelt(old)
    text.meant = new
    return Token(fieldname=fieldname, text=text, chars=True, startchar=start, endchar=end)
