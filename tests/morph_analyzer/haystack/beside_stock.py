"""Puts the same questions to haystack's own Whoosh backend and to ours: `python beside_stock.py FOLDER`."""

import pickle
import sys
import unittest
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import django
from django.conf import settings

sys.path.append(str(Path(__file__).resolve().parents[2] / "support" / "django_project"))
ENGINES = {"default": "morph_analyzer.haystack.LatticeEngine", "stock": "haystack.backends.whoosh_backend.WhooshEngine"}
settings.configure(
    INSTALLED_APPS=["haystack", "guide"],
    HAYSTACK_CONNECTIONS={
        alias: {"ENGINE": engine, "PATH": str(Path(sys.argv[1], alias))} for alias, engine in ENGINES.items()
    },
)
django.setup()

from guide.models import Notice  # noqa: E402
from haystack import connections, indexes  # noqa: E402
from haystack.inputs import AutoQuery, Exact, Not  # noqa: E402
from haystack.query import SQ, SearchQuerySet  # noqa: E402

ROWS = {
    1: ("old temples, indexed by hand!", "apple", "12.50", date(2024, 1, 5), ["red"]),
    2: ("running to the temple (north gate)", "Banana", "24.99", date(2024, 2, 5), ["yellow", "long"]),
    3: ("happy runs in re-opened gardens", "cherry", "37.00", date(2024, 3, 5), ["red"]),
    4: ("an index of happiness", "damson", "24.00", date(2024, 4, 5), []),
}


class Shouted(indexes.CharField):
    def convert(self, value):
        return value and value.upper()


class FruitIndex(indexes.SearchIndex):
    text = indexes.CharField(document=True)
    name = indexes.CharField()
    label = Shouted()
    price = indexes.DecimalField()
    weight = indexes.DecimalField()
    day = indexes.DateField()
    tags = indexes.MultiValueField()

    def get_model(self):
        return Notice

    def prepare(self, notice):
        values = dict(zip(("text", "name", "price", "day", "tags"), ROWS[notice.pk], strict=True))
        return super().prepare(notice) | values | {"label": values["name"], "weight": Decimal(3**notice.pk)}


def setUpModule():
    for alias in ENGINES:
        connections[alias].get_unified_index().build([index := FruitIndex()])
        for keys in (1, 2), (3, 4):
            connections[alias].get_backend().update(index, [Notice(key) for key in keys])


def keys(results):
    return [int(result.pk) for result in results]


class BesideStock(unittest.TestCase):
    def both_find(self, method, cases):
        for asked, expected in cases:
            for alias in ENGINES:
                with self.subTest(alias, method=method, asked=asked):
                    self.assertEqual(sorted(keys(getattr(SearchQuerySet(alias), method)(asked))), expected)

    def test_conditions_filter_and_narrow_alike(self):
        cases = [
            (SQ(name="banana"), [2]),
            (SQ(name="banana") | SQ(name="cherry"), [2, 3]),
            (SQ(tags="red") & ~SQ(name="apple"), [3]),
            ((SQ(name="apple") | SQ(name="banana")) & SQ(content="running"), [2]),
            (SQ(name__in=["apple", "damson"]), [1, 4]),
            (SQ(name__startswith="ch"), [3]),
            (SQ(content=Exact("north gate")), [2]),
            (SQ(name__gt="banana"), [3, 4]),
            (SQ(name__gte="B"), [2, 3, 4]),
            (SQ(name__lt="c"), [1, 2]),
            (SQ(name__range=("b", "d")), [2, 3]),
            (SQ(price__gte=Decimal("24.99")), [2, 3]),
            (SQ(price__lt=Decimal("24.99")), [1, 4]),
            (SQ(price__range=(20, 30)), [2, 4]),
            (SQ(price=Decimal("24.99")), [2]),
            (SQ(day__lte=date(2024, 2, 5)), [1, 2]),
            (SQ(content="temple") | SQ(unknown="temple"), [1, 2]),
            (SQ(content=AutoQuery("gate")) | SQ(unknown=AutoQuery("gate")), [2]),
            (SQ(unknown="temple"), []),
        ]
        self.both_find("filter", cases)
        self.both_find("narrow", cases)
        self.both_find("exclude", [(SQ(name__gt="banana"), [1, 2]), (SQ(unknown="temple"), [1, 2, 3, 4])])

    def test_ranges_in_raw_queries(self):
        cases = [("name:[b TO d]", [2, 3]), ("price:{24.00 TO]", [2, 3]), ("temple AND name:([to b])", [1])]
        self.both_find("narrow", cases)
        self.both_find("raw_search", cases)

    def test_an_empty_search_sets_no_condition(self):
        self.both_find("auto_query", [("", [1, 2, 3, 4]), (" ", [1, 2, 3, 4])])
        self.both_find("filter", [(SQ(content=""), [1, 2, 3, 4]), (SQ(content=" "), []), (SQ(name=""), [])])
        self.both_find("filter", [(SQ(content="") & SQ(tags="red"), [1, 3])])
        self.both_find("exclude", [(SQ(content=""), [1, 2, 3, 4])])

    def test_english_words_find_their_other_forms(self):
        cases = [("temple", [1, 2]), ("Indexing", [1, 4]), ("happiness", [3, 4]), ("garden", [3]), ("template", [])]
        self.both_find("auto_query", [*cases, ("temples -indexes", [2])])
        self.both_find("filter", [(SQ(content=word), expected) for word, expected in cases])

    def test_escapes(self):
        cases = [(r"hand\!", [1]), (r"indexed\!", [1, 4]), (r"re\-opened", [3]), (r"\(north gate\)", [2])]
        self.both_find("auto_query", cases)
        self.both_find("raw_search", cases)
        self.both_find("filter", [(SQ(content=text), expected) for text, expected in cases])

    def test_order_values_and_the_logged_query(self):
        for alias in ENGINES:
            every = SearchQuerySet(alias)
            self.assertEqual(keys(every.order_by("-text")), [2, 1, 3, 4], alias)
            first = every.filter(name="apple")[0]
            self.assertEqual((first.day, first.price, first.label), (datetime(2024, 1, 5), "12.50", "APPLE"), alias)
            self.assertEqual(str(every.filter(name="a", price__gt=1).query), "(name:(a) AND price:({1 to}))", alias)


class BeyondStock(unittest.TestCase):
    def test_not_leaves_out_every_form(self):
        self.assertEqual(keys(SearchQuerySet().narrow(SQ(content=Not("temple")))), [3, 4])

    def test_decimals_compare_as_numbers(self):
        every = SearchQuerySet()
        self.assertEqual(keys(every.order_by("-weight")), [4, 3, 2, 1])
        self.assertEqual(keys(every.filter(weight__range=(4, 30))), [2, 3])
        self.assertEqual(keys(every.filter(price=24)), [4])
        self.assertEqual(keys(every.filter(price__gt="cheap")), [])
        self.assertEqual(every.query_facet("weight", "[4 TO 100]").facet_counts()["queries"], {"weight:[4 TO 100]": 3})

    def test_the_typed_form_ranks_first_and_every_form_is_marked(self):
        found = SearchQuerySet().auto_query("indexed").highlight()
        self.assertEqual(keys(found), [1, 4])
        self.assertEqual(found[1].highlighted["text"], ["an <em>index</em> of happiness"])

    def test_a_narrowing_value_is_never_syntax_and_survives_a_pickle(self):
        narrowed = SearchQuerySet().narrow(SQ(tags='"}) OR (\\') | SQ(tags="long"))
        self.assertEqual(keys(SearchQuerySet(query=pickle.loads(pickle.dumps(narrowed.query)))), [2])


unittest.main(argv=sys.argv[:1])
