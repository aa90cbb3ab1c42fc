import pickle
from datetime import datetime
from pathlib import Path
from unittest import mock
from zoneinfo import ZoneInfo

from django.core.management import call_command
from django.test import TestCase
from haystack import connections
from haystack.inputs import Exact, Not, Raw
from haystack.query import SQ, SearchQuerySet

from guide.models import Notice, Spot
from guide.search_indexes import SpotIndex
from morph_analyzer.errors import InputError

ODD_AREA = '奈良市, "北部" (A-1)'


def tokyo(*parts):
    return datetime(*parts, tzinfo=ZoneInfo("Asia/Tokyo"))


def spots():
    return SearchQuerySet().models(Spot)


def keys(results):
    return [int(result.pk) for result in results]


class SearchTests(TestCase):
    def setUp(self):
        rows = [
            (
                "清水寺",
                "朝に出た。京都の<古い>寺を見て回った。",
                "京都市 東山区",
                ["寺", "紅葉, 桜"],
                500,
                4.5,
                tokyo(2024, 3, 1),
            ),
            ("東大寺", "奈良の寺で鹿を見た。駐車場がある。", ODD_AREA, ["寺"], 5_000_000_000, 4.0, tokyo(2024, 4, 30)),
            ("まちづくり館", "京都の旅館は窓を閉めた。", "京都市 東山区", [], None, None, None),
        ]
        Spot.objects.bulk_create(Spot(number, *row, number != 3) for number, row in enumerate(rows, 1))
        Notice.objects.bulk_create([Notice(9, "京都の窓口は休みです。")])
        call_command("rebuild_index", interactive=False, verbosity=0)

    def test_a_query_pickled_by_the_first_release_still_runs(self):
        query = pickle.loads(Path(__file__).with_name("released_query.pickle").read_bytes())
        self.assertEqual(keys(SearchQuerySet(query=query)), [2])

    def test_the_full_field_and_query_language(self):
        for text, expected in {
            "寺": [1, 2],
            "閉める": [3],
            "宿": [3],
            "寺　－駐車場": [1],
            "「奈良の寺」 OR 旅館": [2, 3],
            "title:清水": [1],
            "fee:500": [],
            '京都")) OR (': [1, 3],
            "": [1, 2, 3],
        }.items():
            self.assertEqual(sorted(keys(spots().auto_query(text))), expected, text)
        self.assertEqual(SearchQuerySet().auto_query("京都").count(), 3)

    def test_spelling_suggestions(self):
        self.assertEqual(spots().auto_query("tyuusyajou -旅館").spelling_suggestion(), "駐車場 -旅館")
        self.assertEqual(spots().filter(content="旅感").filter(content="窓").spelling_suggestion(), "旅館 窓")
        self.assertEqual(spots().spelling_suggestion("「旅感」"), "「旅館」")
        self.assertIsNone(spots().auto_query("旅館").spelling_suggestion())
        # These would have no hits: the word is in another model, or the filter leaves its document out.
        self.assertEqual(SearchQuerySet().auto_query("madoguchi").spelling_suggestion(), "窓口")
        self.assertIsNone(spots().auto_query("madoguchi").spelling_suggestion())
        self.assertIsNone(spots().auto_query("旅感").filter(fee=500).spelling_suggestion("旅感"))

    def test_filters(self):
        for condition, expected in [
            (SQ(content="京都 寺"), [1]),
            (SQ(content="京都 OR 奈良"), []),
            (SQ(content=Raw("旅館 OR fee:500")), [1, 3]),
            (SQ(content=Exact("奈良の寺")), [2]),
            (SQ(content=Not("京都")), [2]),
            (SQ(content="鹿") | SQ(title="清水"), [1, 2]),
            (~SQ(content="寺"), [3]),
            (SQ(title__startswith="まちづ"), [3]),
            (SQ(title__contains="大"), [2]),
            (SQ(content__fuzzy="旅館"), [3]),
            (SQ(area_exact=ODD_AREA), [2]),
            (SQ(tags="紅葉, 桜"), [1]),
            (SQ(tags__in=["寺", "海"]), [1, 2]),
            (SQ(fee__in=[]), []),
            (SQ(fee__gt=500), [2]),
            (SQ(fee__range=(0, 500)), [1]),
            (SQ(rating__lte=4.0), [2]),
            (SQ(visited=tokyo(2024, 3, 1)), [1]),
            (SQ(visited__lt=tokyo(2024, 3, 1)), []),
            (SQ(is_open=False), [3]),
        ]:
            self.assertEqual(sorted(keys(spots().filter(condition))), expected, condition)
        self.assertEqual(keys(spots().filter(content="京都").exclude(content="寺")), [3])
        self.assertEqual(keys(spots().autocomplete(suggestion="まちづ")), [3])
        with self.assertRaisesRegex(InputError, "no search index has a field 'price'"):
            spots().filter(price=1).count()

    def test_order_pages_and_stored_values(self):
        self.assertEqual(keys(spots().order_by("-visited")), [2, 1, 3])
        self.assertEqual(keys(spots().order_by("is_open", "-fee")), [3, 2, 1])
        self.assertEqual(keys(spots().order_by("rating")[1:3]), [1, 3])
        self.assertEqual(keys(spots().filter(content="寺").boost("鹿", 9)), [2, 1])
        first = spots().filter(title="清水")[0]
        self.assertEqual((first.tags, first.fee, first.visited), (["寺", "紅葉, 桜"], 500, tokyo(2024, 3, 1)))

    def test_facets_keep_values_whole(self):
        months = spots().date_facet("visited", tokyo(2024, 1, 1), tokyo(2025, 1, 1), "month")
        counts = months.facet("area").facet("tags").query_facet("fee", "[0 TO 999]").facet_counts()
        self.assertEqual(counts["fields"]["area"], [("京都市 東山区", 2), (ODD_AREA, 1)])
        self.assertEqual(counts["fields"]["tags"], [("寺", 2), ("紅葉, 桜", 1)])
        self.assertEqual(counts["dates"]["visited"], [(tokyo(2024, 3, 1), 1), (tokyo(2024, 4, 1), 1)])
        self.assertEqual(counts["queries"], {"fee:[0 TO 999]": 1})

    def test_the_page_has_highlights_and_narrows_by_facet(self):
        page = self.client.get("/", {"q": "寺"})
        self.assertContains(page, "<p>清水寺: …京都の&lt;古い&gt;<em>寺</em>を見て回った。</p>")
        self.assertContains(page, "<li>京都市 東山区 (1)</li>")
        narrowed = self.client.get("/", {"q": "寺", "selected_facets": f"area_exact:{ODD_AREA}"})
        self.assertEqual(keys(narrowed.context["object_list"]), [2])

    def test_saving_and_deleting(self):
        spot = Spot.objects.get(pk=1)
        spot.body = "温泉に入った。"
        spot.save()
        self.assertEqual((keys(spots().auto_query("温泉")), keys(spots().auto_query("寺"))), ([1], [2]))
        spot.delete()
        self.assertEqual(keys(spots().auto_query("-鹿")), [3])
        connections["default"].get_backend().clear([Spot])
        self.assertEqual(keys(SearchQuerySet()), [9])

    def test_a_change_of_options_asks_for_a_rebuild(self):
        options = {**connections["default"].options, "FIELD_OPTIONS": {"theta": 2}}
        with self.assertWarnsRegex(UserWarning, "rebuild_index"):
            connections["default"].backend("default", **options).setup()

    def test_a_documents_boost(self):
        index = connections["default"].get_unified_index().get_index(Spot)
        for favourite in 1, 2:
            boost = {favourite: {"boost": 5}}
            with mock.patch.object(
                index, "prepare", lambda spot, b=boost: SpotIndex().prepare(spot) | b.get(spot.pk, {})
            ):
                index.update()
            self.assertEqual(keys(spots().auto_query("寺"))[0], favourite)

    def test_more_like_this(self):
        self.assertEqual(keys(spots().more_like_this(Spot.objects.get(pk=2)))[0], 1)
