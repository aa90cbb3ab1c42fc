"""`analyze`: the words of a text."""

import os
import sys
from collections.abc import Iterable, Sequence
from enum import Enum
from itertools import islice
from typing import Annotated

import typer

from morph_analyzer import Analyzer, Edge, InputError, Morpheme
from morph_analyzer.checks import check_floor, check_theta
from morph_analyzer.files import read_lines
from morph_analyzer.lexicon.tags import is_content
from search_demo import terminal
from search_demo.commands._method_option import Method, Transliteration
from search_demo.display import picture
from search_demo.display.bunsetsu import BunsetsuMethod, show_bunsetsu
from search_demo.display.words import DEFAULT_FLOOR, as_record, likely_words, show_as_mecab, show_words


class Units(str, Enum):
    SHORT = "short"
    LONG = "long"


def analyze(
    text: Annotated[
        str | None, typer.Argument(metavar="TEXT", help="Without it, or for -, each line of standard input.")
    ] = None,
    theta: Annotated[
        float | None,
        typer.Option(help="List every likely word. 1 gives honest probabilities, lower is flatter, inf the best path."),
    ] = None,
    floor: Annotated[
        float | None,
        typer.Option(help=f"The least probability to list, by default {DEFAULT_FLOOR}. Implies --theta 1."),
    ] = None,
    nbest: Annotated[int | None, typer.Option(min=1, help="Show this many analyses, best first.")] = None,
    content_only: Annotated[bool, typer.Option("--content-only", help="Leave out particles and the like.")] = False,
    wakati: Annotated[bool, typer.Option("--wakati", help="Only the words, with spaces between them.")] = False,
    mecab: Annotated[bool, typer.Option("--mecab", help="MeCab's output format, with IPADIC's columns.")] = False,
    units: Annotated[Units, typer.Option(help="Long units join compounds and set phrases.")] = Units.SHORT,
    bunsetsu: Annotated[bool, typer.Option("--bunsetsu", help="Phrases in place of words.")] = False,
    bunsetsu_method: Annotated[
        BunsetsuMethod | None, typer.Option(help="One longest match, or the three merged. Implies --bunsetsu.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="One JSON object for each text.")] = False,
    svg: Annotated[bool, typer.Option("--svg", help="A picture of the lattice, as the web page draws it.")] = False,
    model: Annotated[str, typer.Option(help="A shipped model's name, or a trained model's folder.")] = "ja",
    method: Method = None,
    transliteration: Transliteration = True,
    user_dictionary: Annotated[
        str | None, typer.Option(metavar="FILE", help="Our CSV, or Kuromoji's, MeCab's or Sudachi's.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="Of standard input; detected if not given.")] = None,
) -> None:
    """Show the words of a text: the best path, or every likely word with its probability."""
    is_weighted = theta is not None or floor is not None
    if is_weighted and (nbest or wakati):
        raise InputError("--theta and --floor list words that overlap; leave out --nbest and --wakati")
    if wakati and as_json:
        raise InputError("--wakati and --json are two forms of output; choose one")
    if svg and (nbest or wakati or as_json or content_only or bunsetsu or bunsetsu_method):
        raise InputError("--svg draws the lattice; leave out --nbest, --wakati, --json, --content-only, --bunsetsu")
    if (bunsetsu or bunsetsu_method) and (is_weighted or nbest or content_only):
        raise InputError("--bunsetsu shows no words; leave out --theta, --floor, --nbest and --content-only")
    shows_no_path = is_weighted or svg or bunsetsu or bunsetsu_method
    if mecab and (shows_no_path or wakati or as_json):
        raise InputError("--mecab prints the words of a path; leave out --theta, --floor and the other forms of output")
    if units is Units.LONG and (shows_no_path or nbest):
        raise InputError("--units long joins the best path; leave out --theta, --floor, --nbest, --svg and --bunsetsu")
    theta = check_theta(1.0 if theta is None else theta)
    floor = check_floor(DEFAULT_FLOOR if floor is None else floor)
    analyzer = Analyzer(model, user_dictionary, method=method, transliteration=transliteration)
    if svg:
        lines = islice(_texts(text, encoding), picture.MAX_CHARACTERS + 2)  # Enough to be refused, of an endless pipe.
        terminal.result(picture.draw(picture.weigh(analyzer, "\n".join(lines), theta, floor)))
        return

    def analyses_of(line: str) -> Sequence[Sequence[Morpheme | Edge]]:
        if is_weighted:
            return [likely_words(analyzer, line, theta, floor, content_only)]
        paths = analyzer.nbest(line, nbest) if nbest else [analyzer.tokenize(line, units.value)]
        return [[word for word in path if is_content(word.pos)] for path in paths] if content_only else paths

    def show_analyses(line: str) -> None:
        analyses = analyses_of(line)
        if as_json:
            records = [[as_record(word) for word in words] for words in analyses]
            terminal.json_line({"text": line, "words": records[0], **({"nbest": records} if nbest else {})})
        else:
            for words in analyses:
                if wakati:
                    terminal.result(" ".join(word.surface for word in words))
                elif mecab:
                    show_as_mecab([word for word in words if isinstance(word, Morpheme)])
                else:
                    show_words(words)

    for line in _texts(text, encoding):
        if bunsetsu or bunsetsu_method:
            show_bunsetsu(analyzer, line, bunsetsu_method or BunsetsuMethod.best, as_json)
        else:
            show_analyses(line)
        sys.stdout.flush()  # Whoever writes to us may be waiting for the answer.


def _texts(text: str | None, encoding: str | None) -> Iterable[str]:
    if text is not None and text != "-":
        if "." in text and os.path.isfile(text):  # noqa: PTH113 - unlike pathlib, it takes a text of any length
            terminal.warning(f"analysing the name itself; for the file's text, run: whoosh-lattice analyze < {text}")
        return [text]
    if sys.stdin is None:
        raise InputError("there is no text to analyse; give it as an argument or on standard input")
    if sys.stdin.isatty():
        terminal.message("Type a text and press Enter. Ctrl-D ends.")
        encoding = encoding or sys.stdin.encoding
    return read_lines(sys.stdin.buffer, encoding=encoding, eager=True)
