"""A Django site on a haystack index: `python haystack_site.py make|check FOLDER`. Django's settings need a process."""

import sys
from datetime import datetime, timezone
from pathlib import Path

import django
from django.conf import settings

action, folder = sys.argv[1:]
sys.path.append(str(Path(__file__).resolve().parents[1] / "support" / "django_project"))
CONNECTION = {
    "ENGINE": "morph_analyzer.haystack.LatticeEngine",
    "PATH": folder,
    "STORAGE": "file",
    "FIELD_OPTIONS": {
        "synonyms": [["空港", "飛行場"]],
        "user_dictionary": [{"surface": "鯖亭", "reading": "ホゲテイ"}],
    },
    "QUERY_FIELDS": ["title"],
    "SILENTLY_FAIL": False,
}
settings.configure(INSTALLED_APPS=["haystack", "guide"], HAYSTACK_CONNECTIONS={"default": CONNECTION}, USE_TZ=True)
django.setup()

from guide.models import Spot  # noqa: E402
from haystack import connections  # noqa: E402
from haystack.query import SearchQuerySet  # noqa: E402

backend, spots = connections["default"].get_backend(), connections["default"].get_unified_index().get_index(Spot)
VISITED = datetime(2024, 4, 1, 12, tzinfo=timezone.utc)
AIRPORT = Spot(1, "空港案内", "成田空港から京都へ行った。", "千葉県 成田市", ["空, 旅", "駅"], 500, 4.5, VISITED, True)
TEMPLE = Spot(2, "古寺", "京都の寺のそばの鯖亭で会う。", "京都府", ["寺"], 300, None, None, False)


def make():
    backend.update(spots, [AIRPORT, Spot(3, "消す", "京都の空港", "京都府")])
    backend.update(spots, [TEMPLE])
    backend.remove("guide.spot.3")


def keys(results):
    return [int(result.pk) for result in results]


def check_searches():
    every = SearchQuerySet().exclude(title="新着")
    assert keys(every.order_by("fee")) == [2, 1]
    assert keys(every.auto_query("飛行場")) == keys(every.auto_query("京都 -寺")) == [1]
    assert keys(every.auto_query("ほげてい")) == keys(every.auto_query("title:古寺")) == [2]
    assert keys(every.filter(fee__gte=400)) == keys(every.filter(visited__gte=VISITED)) == [1]
    assert keys(every.autocomplete(suggestion="案")) == keys(every.filter(tags_exact="空, 旅")) == [1]
    assert sorted(every.facet("area").facet_counts()["fields"]["area"]) == [("京都府", 1), ("千葉県 成田市", 1)]
    (hit,) = every.auto_query("成田").highlight()
    assert (hit.title, hit.tags, hit.fee, hit.rating, hit.is_open) == ("空港案内", ["空, 旅", "駅"], 500, 4.5, True)
    assert hit.highlighted["text"][0] == "<em>成田</em>空港から京都へ行った。"


def check():
    check_searches()
    backend.update(spots, [Spot(4, "新着", "奈良の鹿", "奈良県"), TEMPLE])
    assert keys(SearchQuerySet().auto_query("奈良")) == [4]
    check_searches()


{"make": make, "check": check}[action]()
