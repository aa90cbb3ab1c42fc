"""The search backend: writes Django models to a Whoosh index, and answers searches from it."""

import warnings
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

import numpy as np
from django.conf import settings
from django.utils.safestring import mark_safe
from haystack import connections
from haystack.backends import BaseEngine, log_query
from haystack.backends.whoosh_backend import WhooshSearchBackend
from haystack.constants import DJANGO_CT, DJANGO_ID, ID
from haystack.exceptions import SkipDocument
from haystack.models import SearchResult
from haystack.utils import get_identifier, get_model_ct
from whoosh import fields
from whoosh.query import Not, Query, Term
from whoosh.searching import Searcher

from morph_analyzer.errors import InputError
from morph_analyzer.haystack.conditions import Filters, LatticeSearchQuery
from morph_analyzer.haystack.facets import count_dates, count_values, sort_order
from morph_analyzer.haystack.filters import Translator
from morph_analyzer.haystack.stems import with_other_forms
from morph_analyzer.haystack.values import VALUES, moment, read_values
from morph_analyzer.search.ranking.suggestion import rewritten
from morph_analyzer.whoosh import MAX_QUERY_CHARACTERS, AnyWords, LatticeField, LatticeWriter, snippet
from morph_analyzer.whoosh.codec.values import pack
from morph_analyzer.whoosh.queries.boolean import AllOf, AnyOf
from morph_analyzer.whoosh.queries.collection import all_scores
from morph_analyzer.whoosh.queries.mending import mend_query

_LOCK_SECONDS = 60
_NO_RESULTS: dict[str, Any] = {"results": [], "hits": 0}


class LatticeSearchBackend(WhooshSearchBackend):
    def __init__(self, connection_alias: str, **options: Any) -> None:
        super().__init__(connection_alias, **options)
        self._field_options = options.get("FIELD_OPTIONS", {})
        self._query_fields = options.get("QUERY_FIELDS", ())

    @property
    def _unified_index(self) -> Any:
        return connections[self.connection_alias].get_unified_index()

    def setup(self) -> None:
        super().setup()
        self.storage.supports_mmap = False  # With it, each search would first copy most of the index into memory.
        built = self.storage.open_index().schema
        texts = [name for name, field in self.schema.items() if isinstance(field, LatticeField) and name in built]
        if any(self.schema[name] != built[name] for name in texts):
            message = f"the index at {self.path} was built with other settings; run manage.py rebuild_index"
            warnings.warn(message, stacklevel=2)

    def build_schema(self, search_fields: Mapping[str, Any]) -> tuple[str, fields.Schema]:
        content_field, stock = super().build_schema(search_fields)
        chosen = {each.index_fieldname: self._whoosh_field(each) for each in search_fields.values()}
        kept = {name: chosen.get(name) or field for name, field in stock.items()}
        return content_field, fields.Schema(**kept, **{VALUES: fields.COLUMN()})

    def _whoosh_field(self, field: Any) -> fields.FieldType | None:
        """None where haystack's own choice stands."""
        if field.field_type == "integer":
            return fields.NUMERIC(int, 64, stored=field.stored)
        if field.field_type in ("date", "datetime"):
            return fields.DATETIME(stored=field.stored)
        if field.field_type in ("float", "boolean", "ngram") or getattr(field, "analyzer", None):
            return None
        if field.is_multivalued or hasattr(field, "facet_for") or not field.indexed:
            return fields.ID(stored=field.stored)
        return LatticeField(field.stored or field.document, **{"field_boost": field.boost, **self._field_options})

    def update(self, index: Any, iterable: Iterable[Any], commit: bool = True) -> None:
        self._set_up()
        documents = {}
        for instance in iterable:
            try:
                documents[get_identifier(instance)] = self._document(index.full_prepare(instance))
            except SkipDocument:
                self.log.debug("Indexing for object `%s` skipped", instance)
            except (ValueError, TypeError):
                if not self.silently_fail:
                    raise
                self.log.exception("Failed to index %s", get_identifier(instance))
        self._replace(documents, documents.values())

    def remove(self, obj_or_string: Any, commit: bool = True) -> None:
        self._set_up()
        self._replace([get_identifier(obj_or_string)], [])

    def optimize(self) -> None:
        self._set_up()
        LatticeWriter(self.index, timeout=_LOCK_SECONDS).commit(optimize=True)

    def _set_up(self) -> None:
        if not self.setup_complete:
            self.setup()

    def _document(self, prepared: dict[str, Any]) -> dict[str, Any]:
        values = {name: value for name, value in prepared.items() if name in self.schema and value is not None}
        document: dict[str, Any] = {}
        for name, value in values.items():
            field = self.schema[name]
            if isinstance(field, fields.DATETIME):
                document[name] = moment(value)
            elif isinstance(field, fields.NUMERIC | fields.BOOLEAN):
                document[name] = value
            else:
                document[name] = [str(each) for each in value] if isinstance(value, list | tuple) else str(value)
            if not isinstance(field, LatticeField):
                list(field.index(document[name]))  # A bad value must fail here, where only its object is lost.
            values[name] = value if isinstance(value, date) else document[name]
            document[f"_stored_{name}"] = values[name]
        values.pop(self.content_field_name, None)
        if "boost" in prepared and "boost" not in self.schema:
            document["_boost"] = float(prepared["boost"])
        return {**document, VALUES: pack(values)}

    def _replace(self, identifiers: Iterable[str], documents: Iterable[dict[str, Any]]) -> None:
        if old := [Term(ID, identifier) for identifier in identifiers]:
            with LatticeWriter(self.index, timeout=_LOCK_SECONDS) as writer:
                writer.delete_by_query(AnyOf(old))
                for document in documents:
                    writer.add_document(**document)

    @log_query
    def search(self, query_string: str | Filters, **options: Any) -> dict[str, Any]:
        self._set_up()
        if not query_string:
            return dict(_NO_RESULTS)
        with self.index.searcher() as searcher:
            return self._search(searcher, query_string, None, options)

    def more_like_this(self, model_instance: Any, additional_query_string: Any = None, **options: Any) -> Any:
        self._set_up()
        identifier = get_identifier(model_instance._meta.concrete_model(pk=model_instance.pk))
        with self.index.searcher() as searcher:
            if (stored := searcher.document(**{ID: identifier})) is None:
                return dict(_NO_RESULTS)
            words = AnyWords(self.content_field_name, stored.get(self.content_field_name, "")[:MAX_QUERY_CHARACTERS])
            alike = AllOf([words, Not(Term(ID, identifier))])
            return self._search(searcher, additional_query_string or "*", alike, options)

    def _search(self, searcher: Searcher, asked: str | Filters, alike: Query | None, options: dict[str, Any]) -> Any:
        translator = Translator(
            self.schema,
            self._unified_index,
            self.content_field_name,
            self._query_fields,
            is_strict=not self.silently_fail,
        )
        try:
            query = AllOf([with_other_forms(translator.query(asked), searcher), *([alike] if alike else [])])
            limits = [
                with_other_forms(translator.narrowing(text), searcher) for text in options.get("narrow_queries") or ()
            ]
        except InputError:
            if not self.silently_fail:
                raise
            self.log.exception("Failed to understand a query")
            return dict(_NO_RESULTS)
        limits += self._model_limits(options)
        found = all_scores(searcher, AllOf([query, *(AllOf([each], boost=0.0) for each in limits)]))
        numbers, scores = found.documents, found.values
        order = np.argsort(-scores, kind="stable").tolist()
        sort_keys = [translator.sort_key(key) for key in options.get("sort_by") or ()]
        counted, dates = options.get("facets") or {}, options.get("date_facets") or {}
        counted = counted if isinstance(counted, Mapping) else {name: {} for name in counted}
        needed = {*(key.name for key in sort_keys), *counted, *dates}
        rows = read_values(searcher.reader(), numbers.tolist(), with_text=self.content_field_name in needed)
        values = list(rows) if needed else []
        order = sort_order(order, values, scores, sort_keys)
        order.sort(key=found.is_weak.tolist().__getitem__)
        page = order[options.get("start_offset") or 0 : options.get("end_offset")]
        queries = options.get("query_facets") or ()
        facets = {
            "fields": {name: count_values(values, name, **how) for name, how in counted.items()},
            "dates": {name: count_dates(values, name, **how) for name, how in dates.items()},
            "queries": {
                f"{name}:{text}": _count(searcher, numbers, translator.typed(name, text))
                for name, text in (queries.items() if isinstance(queries, Mapping) else queries)
            },
        }
        suggestion = None
        if self.include_spelling and not alike:
            suggestion = self._suggestion(searcher, translator, asked, options.get("spelling_query"), limits)
        return {
            "results": [self._result(searcher, int(numbers[at]), float(scores[at]), query, options) for at in page],
            "hits": len(numbers),
            "facets": facets if any(facets.values()) else {},
            "spelling_suggestion": suggestion,
        }

    def _suggestion(
        self, searcher: Searcher, translator: Translator, asked: str, preferred: str | None, limits: list[Query]
    ) -> str | None:
        """Returns what was typed for the content field, corrected so that it has hits under the same filters."""
        typed = preferred or translator.content_text(asked)
        try:
            is_other = typed != translator.content_text(asked)
            query = translator.visitors(self.content_field_name, typed) if is_other else translator.query(asked)
        except InputError:  # A text past the parser's limits has no suggestion.
            return None
        texts = [name for name, field in self.schema.items() if isinstance(field, LatticeField)]
        mended = mend_query(searcher, AllOf([query, *limits]), texts, within=typed)
        return rewritten(typed, mended) if mended else None

    def _model_limits(self, options: dict[str, Any]) -> list[Query]:
        is_limited = options.get("limit_to_registered_models")
        if is_limited is None:
            is_limited = getattr(settings, "HAYSTACK_LIMIT_TO_REGISTERED_MODELS", True)
        models = options.get("models") or (self._unified_index.get_indexed_models() if is_limited else [])
        return [AnyOf([Term(DJANGO_CT, get_model_ct(model)) for model in models])] if models else []

    def _result(self, searcher: Searcher, number: int, score: float, query: Query, options: dict[str, Any]) -> Any:
        stored = dict(searcher.stored_fields(number))
        app_label, model_name = stored.pop(DJANGO_CT).split(".")
        key = stored.pop(DJANGO_ID)
        stored = self._converted(stored, f"{app_label}.{model_name}")
        if highlight := options.get("highlight"):
            how, name = highlight if isinstance(highlight, dict) else {}, self.content_field_name
            excerpt = snippet(stored.get(name, ""), query, self.schema, name, how.get("max_chars", 200))
            stored["highlighted"] = {name: [mark_safe(excerpt.html(how.get("tag", "em")))]}
        return (options.get("result_class") or SearchResult)(app_label, model_name, key, score, **stored)

    def _converted(self, stored: dict[str, Any], model: str) -> dict[str, Any]:
        """Returns values as the stock backend does: a date as its midnight, each through its field's `convert`."""
        indexes = self._unified_index.get_indexes()
        declared = {get_model_ct(each): index.fields for each, index in indexes.items()}.get(model, {})
        values = {name: moment(value) if type(value) is date else value for name, value in stored.items()}
        return {name: declared[name].convert(value) if name in declared else value for name, value in values.items()}


def _count(searcher: Searcher, numbers: np.ndarray, query: Query) -> int:
    """Returns how many of these documents match the query."""
    return len(np.intersect1d(numbers, all_scores(searcher, with_other_forms(query, searcher)).documents))


class LatticeEngine(BaseEngine):
    backend = LatticeSearchBackend
    query = LatticeSearchQuery
