"""The other analyzers that we measure against. Loading one that is not installed raises MissingExtra.

A *splitter* gives the surfaces of a text as fast as the peer can. A *term maker* gives what an index or a bag of words
would hold: folded, in order, and without punctuation or white space.
"""

import re
import shlex
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

from morph_analyzer.extras import MissingExtra, require_extra
from search_demo import terminal

Words = Callable[[str], list[str]]
Loaded = TypeVar("Loaded")

HYBRID_BIGRAM_WEIGHT = 0.6  # The hybrid peer adds this much of the bigrams' BM25 score to Sudachi's.

_IPADIC_SOURCES = Path("/usr/share/mecab/dic/ipadic")
_IPADIC_COMPILED = Path("/var/lib/mecab/dic/ipadic-utf8")
_FUNCTION_WORDS = {"助詞", "助動詞", "補助記号", "空白"}
_SUDACHI_PIECE = re.compile(r".{1,4000}\Z|.{1,4000}(?<=[。\n])|.{4000}", re.DOTALL)  # It refuses long input.
_LATIN = "0-9a-zà-öø-ɏ"
_RUN = re.compile(rf"([{_LATIN}]+)|([^\W_{_LATIN}]+)")
_LETTER_OR_DIGIT = re.compile(r"[^\W_]")


def fold(text: str) -> str:
    return unicodedata.normalize("NFKC", text).lower()


def available(loaders: dict[str, Callable[[], Loaded]], names: Iterable[str] | None = None) -> dict[str, Loaded]:
    """Load the named peers, or all, of SPLITTERS or TERM_MAKERS. A missing one is named in a message and left out."""
    loaded = {}
    for name in loaders if names is None else names:
        try:
            loaded[name] = loaders[name]()
        except MissingExtra as error:
            terminal.message(f"skipped: {error}")
    return loaded


@cache
def mecab_unidic(options: str = "") -> Any:
    """A fugashi tagger with unidic-lite."""
    dictionary = Path(require_extra("unidic_lite", "bench", "MeCab").DICDIR)
    return require_extra("fugashi", "bench", "MeCab").Tagger(_mecab_arguments(dictionary, options))


@cache
def mecab_ipadic(options: str = "") -> Any:
    """A mecab-python3 tagger with IPADIC."""
    module = require_extra("MeCab", "bench", "MeCab with IPADIC")
    _require_debian_package(_IPADIC_COMPILED / "sys.dic", "mecab-ipadic-utf8", "MeCab with IPADIC")
    return module.Tagger(_mecab_arguments(_IPADIC_COMPILED, options))


@cache
def sudachi(mode: str) -> Any:
    """A SudachiPy tokenizer with the core dictionary, in mode "A", "B" or "C"."""
    require_extra("sudachidict_core", "bench", "Sudachi")
    return require_extra("sudachipy", "bench", "Sudachi").Dictionary(dict="core").tokenizer(mode)


def ngrams(text: str, sizes: tuple[int, ...] = (2,)) -> list[str]:
    """Character n-grams of the folded text. Latin words, numbers and runs that are too short stay whole."""
    terms = []
    for latin, run in _RUN.findall(fold(text)):
        if len(run) < min(sizes):
            terms.append(latin or run)
        else:
            terms += [run[at : at + size] for at in range(len(run)) for size in sizes if at + size <= len(run)]
    return terms


def whoosh_analyzer(words: Words) -> Any:
    """A Whoosh analyzer for a TEXT field. `words` must pickle, as the values of TERM_MAKERS do."""
    from search_demo.measuring.peer_tokenizer import PeerTokenizer

    return PeerTokenizer(words)


def _mecab_arguments(dictionary: Path, options: str) -> str:
    return f"-r {shlex.quote(str(dictionary / 'dicrc'))} -d {shlex.quote(str(dictionary))} {options}"


def _require_debian_package(path: Path, package: str, peer: str) -> None:
    if not path.exists():
        raise MissingExtra(f"{peer} needs {path}; install Debian's package {package}")


def _wakati_splitter(load: Callable[[str], Any]) -> Words:
    parse = load("-Owakati").parse
    return lambda text: parse(text).split()


def _sudachi_morphemes(text: str, mode: str) -> Iterator[Any]:
    for piece in _SUDACHI_PIECE.findall(text):
        yield from sudachi(mode).tokenize(piece)


def _sudachi_splitter() -> Words:
    sudachi("A")
    return lambda text: [morpheme.surface() for morpheme in _sudachi_morphemes(text, "A")]


@cache
def _vibrato_splitter() -> Words:
    module = require_extra("vibrato", "bench", "Vibrato")
    _require_debian_package(_IPADIC_SOURCES / "matrix.def", "mecab-ipadic", "Vibrato")
    patterns = "*.csv", "matrix.def", "char.def", "unk.def"
    sources = ("".join(path.read_text("euc_jp") for path in sorted(_IPADIC_SOURCES.glob(each))) for each in patterns)
    return module.Vibrato.from_textdict(*sources).tokenize_to_surfaces


def _janome_splitter() -> Words:
    tokenizer = require_extra("janome.tokenizer", "bench", "Janome").Tokenizer(wakati=True)
    return lambda text: list(tokenizer.tokenize(text))


def _mecab_terms(text: str) -> list[str]:
    surfaces = mecab_unidic("-Owakati").parse(text.replace("\0", " ")).split()
    return [fold(surface) for surface in surfaces if _LETTER_OR_DIGIT.search(surface)]


def _sudachi_terms(text: str) -> list[str]:
    """The normalised form of each long unit, followed by those of its short units if it has several."""
    terms = []
    for compound in _sudachi_morphemes(text, "C"):
        parts = compound.split("A")
        for morpheme in (compound, *parts) if len(parts) > 1 else (compound,):
            if morpheme.part_of_speech()[0] not in _FUNCTION_WORDS:
                terms.append(fold(morpheme.normalized_form()))
    return terms


def mecab_content_words(text: str) -> list[str]:
    words = mecab_unidic()(text.replace("\0", " "))
    return [fold(word.surface) for word in words if word.feature.pos1 not in _FUNCTION_WORDS]


def sudachi_content_words(text: str) -> list[str]:
    """The normalised forms of the short units."""
    words = _sudachi_morphemes(text, "A")
    return [fold(word.normalized_form()) for word in words if word.part_of_speech()[0] not in _FUNCTION_WORDS]


def _checked(terms: Words) -> Words:
    terms("語")  # A missing peer should fail as it is loaded, not in the middle of a run.
    return terms


SPLITTERS: dict[str, Callable[[], Words]] = {
    "MeCab (UniDic)": partial(_wakati_splitter, mecab_unidic),
    "MeCab (IPADIC)": partial(_wakati_splitter, mecab_ipadic),
    "Vibrato": _vibrato_splitter,
    "Sudachi": _sudachi_splitter,
    "Janome": _janome_splitter,
}
TERM_MAKERS: dict[str, Callable[[], Words]] = {
    "MeCab": partial(_checked, _mecab_terms),
    "Sudachi": partial(_checked, _sudachi_terms),
    "Bigrams": lambda: ngrams,
    "1+2-grams": lambda: partial(ngrams, sizes=(1, 2)),
}
