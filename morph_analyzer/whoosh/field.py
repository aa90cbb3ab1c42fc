"""The Whoosh field that holds a lattice."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from whoosh.analysis import Token
from whoosh.fields import FieldType
from whoosh.formats import Frequency
from whoosh.query import And, FuzzyTerm, NullQuery, Prefix, Query, Regex

from morph_analyzer.checks import check_text
from morph_analyzer.engine import ModelSource, WordSource
from morph_analyzer.lexicon.user_dictionary import unpack_user_words
from morph_analyzer.search.language.language import Language, language_of
from morph_analyzer.search.language.options import Options, WordList, check_boost, read_options, unpack
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.packed import PackedPostings
from morph_analyzer.search.postings.units import Units
from morph_analyzer.search.ranking.parsing.keywords import as_exclusion, chunk_queries
from morph_analyzer.search.ranking.tree import MAX_QUERY_CHARACTERS, with_leaves
from morph_analyzer.text.folding import FoldedText, fold
from morph_analyzer.whoosh.analyzer import LatticeAnalyzer, word_rows
from morph_analyzer.whoosh.codec.format import LatticeFormat
from morph_analyzer.whoosh.compat.highlight_terms import (
    RollCall,
    SoughtWord,
    covering_tokens,
    given_terms,
    sought_term,
    sought_word,
    term_text,
)
from morph_analyzer.whoosh.compat.overlapping_tokens import Row
from morph_analyzer.whoosh.compat.parser_frame import is_being_excluded, wanted_query_class
from morph_analyzer.whoosh.compat.term_scans import refuse_if_scanned
from morph_analyzer.whoosh.queries.words import ExactPhrase, Keyword
from morph_analyzer.whoosh.queries.wrapping import wrapped


class LatticeField(FieldType):
    """Japanese text, indexed so that a word is found however the text is cut, and ranked by how likely it is.

    docs/search.md describes the options. Files that they name are read once, and kept in the index.
    """

    scorable = True
    unique = False
    # Whoosh's name for the way to join the tokens of one chunk; they are units here.
    multitoken_query = "phrase"

    def __init__(
        self,
        stored: bool = False,
        *,
        theta: float = 1.0,
        floor: float | None = None,
        model: ModelSource = "ja",
        user_dictionary: WordSource = None,
        synonyms: WordSource = None,
        stop_words: WordList = (),
        stop_tags: Iterable[str | tuple[str, ...]] | None = (),
        variants: bool | Iterable[str] = True,
        english: bool = False,
        all_words: bool = True,
        field_boost: float = 1.0,
        sortable: Any = False,
        vector: bool = False,
    ) -> None:
        options = read_options(
            theta, floor, model, user_dictionary, synonyms, stop_words, stop_tags, variants, english, all_words
        )
        self._set_up(options, bool(stored), check_boost(field_boost), sortable, bool(vector))

    def _set_up(self, options: Options, stored: bool, field_boost: float, sortable: Any, vector: bool) -> None:
        self._options = options
        self.stored = stored
        self.format = LatticeFormat(field_boost)
        self.vector = Frequency(field_boost) if vector else None
        self.analyzer = FieldAnalyzer(options)
        self.set_sortable(sortable)

    @cached_property
    def language(self) -> Language:
        return language_of(self._options)

    @property
    def options(self) -> dict[str, Any]:
        """The arguments that make an equal field, with the model as it is today."""
        from morph_analyzer.lexicon.synonym_format import SynonymRule

        options = self._options
        return {
            **self._whoosh_options(),
            "theta": options.theta,
            "floor": options.floor,
            "model": options.model,
            "user_dictionary": unpack_user_words(options.user_words),
            "synonyms": [SynonymRule(tuple(rule[0]), tuple(rule[-1])) for rule in unpack(options.synonyms)],
            "stop_words": unpack(options.stop_words),
            "stop_tags": ["-".join(tag) for tag in options.stop_tags],
            "variants": options.variants,
            "english": options.english,
            "all_words": options.all_words,
        }

    @property
    def fingerprint(self) -> str:
        """The digest of the model that the field was made with."""
        return self._options.fingerprint

    @property
    def is_outdated(self) -> bool:
        return self._options.is_outdated

    def index(self, value: str | Iterable[str], **kwargs: Any) -> list[terms.Posting]:
        return self.postings(value).rows()

    def postings(self, value: str | Iterable[str]) -> PackedPostings:
        """Returns the rows of `index`, packed for our own writer."""
        text = "\n".join(map(check_text, value)) if isinstance(value, list | tuple) else check_text(value)
        return self.language.postings(text, self.format.field_boost)

    def self_parsing(self) -> bool:
        return True

    def parse_query(self, fieldname: str, qstring: str, boost: float = 1.0) -> Query:
        """Whoosh's parser calls this for each chunk, without the syntax of 研*, pythn~ or r"研.*"."""
        wanted = wanted_query_class()
        if wanted is Regex:
            return Regex(fieldname, qstring, boost)
        if wanted is FuzzyTerm:
            return FuzzyTerm(fieldname, fold(qstring), boost)
        nodes = chunk_queries(qstring, fieldname, self.language, is_prefix=wanted is Prefix)
        if is_being_excluded():
            nodes = [with_leaves(node, lambda leaf, _: as_exclusion(leaf)) for node in nodes]
        queries = [wrapped(node.boosted(boost)) for node in nodes]
        return And(queries) if len(queries) > 1 else queries[0] if queries else NullQuery

    def to_bytes(self, value: Any) -> bytes:
        if isinstance(value, SoughtWord):
            return sought_term(value.term or value.encode(), value.query)
        if type(value) is bytes:
            refuse_if_scanned(value)
        return super().to_bytes(value)

    def from_bytes(self, bs: bytes) -> str:
        return term_text(bs)

    def sortable_terms(self, ixreader: Any, fieldname: str) -> Iterator[bytes]:
        return (term for term in ixreader.lexicon(fieldname) if term >= terms.FIRST_WORD)

    def _whoosh_options(self) -> dict[str, Any]:
        return {
            "stored": self.stored,
            "field_boost": self.format.field_boost,
            "sortable": self.column_type or False,
            "vector": self.vector is not None,
        }

    def __getstate__(self) -> dict[str, Any]:
        return {**self._options.to_state(), **self._whoosh_options()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        options = Options.from_state(state)
        self._set_up(options, state["stored"], state["field_boost"], state["sortable"], state["vector"])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LatticeField) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Any, ...]:
        return self._options, self.stored, self.format.field_boost, type(self.column_type), self.vector is None

    def __repr__(self) -> str:
        options = self._options
        return (
            f"LatticeField(stored={self.stored}, theta={options.theta}, floor={options.floor}, model={options.model!r})"
        )


class FieldAnalyzer(LatticeAnalyzer):
    """Gives Whoosh the words of a text. Of a quoted phrase it gives the units, whose positions rise by one."""

    def __init__(self, options: Options) -> None:
        self._options = options

    @property
    def language(self) -> Language:
        return language_of(self._options)

    def __call__(self, value: str, *args: Any, **kwargs: Any) -> Iterator[Token]:
        if kwargs.get("chars") and kwargs.get("removestops") is False:  # highlighting
            members = given_terms(lambda term: Keyword("", term[:MAX_QUERY_CHARACTERS]))
            if not members and kwargs.get("mode") == "index":
                roll_call = RollCall()
                yield Token(chars=True, text=roll_call, startchar=0, endchar=0)
                members = {member.query: member for member in roll_call.members}
            if members:
                yield from covering_tokens(self, check_text(value), members)
                return
        yield from super().__call__(value, *args, **kwargs)

    def _rows(self, text: str, mode: str) -> list[Row]:
        if mode == "query":
            units = Units(FoldedText(text))
            phrase = ExactPhrase("", text[:MAX_QUERY_CHARACTERS])
            return [
                (
                    sought_word(unit, phrase, terms.unit(unit)),
                    1.0,
                    position,
                    *units.source_range(position, position + 1),
                )
                for position, unit in enumerate(units.texts())
            ]
        language = self.language
        rows = word_rows(language.engine, text, language.theta, language.floors.word)
        indexed = {term for term, *_ in language.invert(text)}
        return [row for row in rows if row[0] >= terms.FIRST_WORD.decode() and terms.word(row[0]) in indexed]
