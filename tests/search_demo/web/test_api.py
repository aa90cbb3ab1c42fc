import math
import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from collections_on_disk import save
from command_line import run
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer import update_index
from morph_analyzer import Analyzer


@pytest.mark.parametrize(
    ("parameters", "arguments"),
    [
        ({"q": "京都"}, ["京都"]),
        (
            {"q": "京都の駅から空港へ行くには?", "any": 1, "limit": 3, "page": 2},
            ["京都の駅から空港へ行くには?", "--any", "--limit=3", "--page=2"],
        ),
        ({"q": "引越し", "explain": "true"}, ["引越し", "--explain"]),
        (
            {"where": ["price>=500", "category=旅行"], "sort": "-price"},
            ["", "--where=price>=500", "--where=category=旅行", "--sort=-price"],
        ),
    ],
)
def test_hits_are_those_of_the_command(get, folder, parameters, arguments):
    assert (
        get("/api/search", **parameters).json["hits"] == run("search", *arguments, "-i", folder, "--json").records != []
    )


def test_the_total_and_the_counts_are_of_all_pages(get, records):
    answer = get("/api/search", q="「が」", limit=2, count="category").json
    holders = [record["category"] for record in records if "が" in record["title"] + record["text"]]
    assert (answer["total"], len(answer["hits"])) == (len(holders), 2)
    counts = {each["value"]: each["count"] for each in answer["counts"]["category"]}
    assert counts == {category: holders.count(category) for category in holders}


@pytest.mark.parametrize(("typed", "theta"), [("0.3", 0.3), ("０", 0), ("inf", math.inf), ("∞", math.inf)])
def test_an_analysis_is_the_analyzer_s(get, typed, theta):
    text = "ｶﾞｽで東京都庁へ"
    answer = get("/api/analyze", text=text, theta=typed, floor=0).json
    assert [word["surface"] for word in answer["best_path"]] == Analyzer().split(text)
    assert answer["expected_counts"] == pytest.approx(Analyzer().expected_counts(text, theta))
    assert answer["words"] == run("analyze", text, "--theta", theta, "--floor", 0, "--json").records[0]["words"]


def test_an_analysis_uses_the_dictionary_of_the_index(create_app, tmp_path):
    options = {"user_dictionary": [{"surface": "猫の手屋"}]}
    update_index(tmp_path / "index", save(tmp_path / "a.txt", "猫"), field_options=options)
    answer = create_app(tmp_path / "index").test_client().get("/api/analyze?text=猫の手屋へ").json
    assert [word["surface"] for word in answer["best_path"]] == ["猫の手屋", "へ"]


def test_a_short_page_comes_with_related_documents_and_a_suggestion(get):
    answer = get("/api/search", q="京都の紅葉").json
    assert (answer["total"], answer["suggestion"]) == (1, None)
    assert {hit["title"]: hit["missing"] for hit in answer["related"][:2]} == {
        "関西国際空港に着いたら": ["紅葉"],
        "京野菜の煮物": ["紅葉"],
    }
    assert get("/api/search", q="kuukou").json["suggestion"] == "空港"


def test_weak_hits_stay_unless_min_weight_is_given(get):
    every, sure = get("/api/search", q="京都").json, get("/api/search", q="京都", min_weight=0.02).json
    weak = [hit["id"] for hit in every["hits"] if hit["is_weak"]]
    assert (every["hidden"], sure["hidden"]) == (0, len(weak)) and weak
    assert [hit["id"] for hit in sure["hits"]] + weak == [hit["id"] for hit in every["hits"]]


def test_completion(get):
    assert "空港" in get("/api/complete", q="くうこ").json["words"]
    assert len(get("/api/complete", q="か", limit=2).json["words"]) == 2
    assert get("/api/complete", q="").json == {"words": []}


@pytest.mark.parametrize(
    ("url", "status", "problem"),
    [
        ("search", 400, "q is missing"),
        ("search?q=" + "寺" * 501, 400, "501 characters; shorten it to 500"),
        ("search?any=1&q=" + "寺" * 100_000, 400, "shorten it to 500"),
        ("search?q=" + " ".join(f"title:{number}" for number in range(33)), 400, "more than 32 keywords"),
        ('search?q="' + "の " * 33 + '"~9', 400, "more than 32 keywords"),
        ("search?q=寺 " + " ".join(f"-{number}a" for number in range(33)), 400, "more than 32 keywords"),
        ("search?q=" + " ".join(chr(ord("一") + number) for number in range(151)), 400, "more than 150 different"),
        ("search?q=" + "と".join(chr(ord("一") + number) for number in range(250)), 400, "more than 150 different"),
        ("search?q=寺 -*寺 -*院 -*社", 400, "more than 2 wildcard"),
        ("search?q=寺&min_weight=2", 400, "min_weight must be a number from 0 to 1"),
        ("search?q=寺&min_weight=nan", 400, "min_weight must be a number from 0 to 1"),
        ("search?q=*寺 *院 *社", 400, "more than 2 wildcard"),
        ("search?q=??*", 400, "fits too many words"),
        ("search?q=＊a＊b", 400, "fits too many words"),
        ("search?q=%8B%9E%93s", 400, "not in UTF-8"),
        ("search?q=寺&limit=101", 400, "limit must be a whole number from 0 to 100"),
        ("search?q=寺&page=0", 400, "page must be"),
        ("search?q=寺&page=" + "9" * 5000, 400, "page must be"),
        ("search?q=寺&any=perhaps", 400, "any must be 1 or 0"),
        ("search?q=寺&where=price", 400, "is not a condition"),
        ("search?q=寺&sort=colour", 400, "no column 'colour'"),
        ("search?" + "&".join(f"where=price={number}" for number in range(31)), 400, "more than 30 times"),
        ("analyze", 400, "text is missing"),
        ("analyze?text=寺&theta=-1", 400, "0 or more"),
        ("analyze?text=寺&theta=nan", 400, "0 or more"),
        ("analyze?text=寺&floor=low", 400, "floor must be a number"),
        ("analyze?text=" + "寺" * 5001, 400, "shorten it to 5,000"),
        ("complete", 400, "q is missing"),
        ("find?q=寺", 404, "no such page"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_mistakes_are_json(get, url, status, problem):
    response = get(f"/api/{url}")
    assert response.status_code == status and problem in response.json["error"]


@pytest.mark.parametrize(
    "query", [" OR ".join(map(str, range(32))), "*寺 研?所", "*script", "a* b* c*", "*", "寺" * 500]
)
def test_queries_at_the_limits_are_answered(get, query):
    assert get("/api/search", q=query).status_code == 200


def test_pasted_prose_and_questions_are_answered(get, records):
    prose = "".join(record["text"] for record in records)
    for query in (
        *(prose[start : start + 500] for start in range(0, 1500, 500)),
        "成田空港はどこですか?遠いですか。電車はありますか?バスは、何分ですか?教えてください。",
        "京都 " + " ".join(f"word{number}" for number in range(40)) + "?",
    ):
        answer = get("/api/search", q=query).json
        assert answer.get("hits") or answer.get("related"), answer


def test_only_get_is_allowed(app):
    response = app.test_client().post("/api/search")
    assert response.status_code == 405 and "GET" in response.allow and "only GET" in response.json["error"]


TYPED = st.text(
    st.sampled_from('京都寺a1 -*?"「」():^~=<>\0\n%&#{}\ufeff\u0301㍿') | st.characters(codec="utf-8"), max_size=12
)
NAMES = [
    "q",
    "any",
    "min_weight",
    "where",
    "sort",
    "page",
    "count",
    "id",
    "theta",
    "floor",
    "width",
    "lang",
    "column",
    "value",
]


@settings(max_examples=60)
@given(
    st.sampled_from(["/", "/document", "/lattice", "/api/search", "/api/analyze", "/api/complete"]),
    TYPED,
    st.dictionaries(st.sampled_from(NAMES), TYPED, max_size=2),
)
def test_no_request_makes_the_server_fail(get, path, typed, parameters):
    assert get(path, **{"q": typed, "text": typed, "id": "travel-01", **parameters}).status_code < 500


def test_threads_get_their_own_answers_while_commits_arrive(create_app, tmp_path):
    def commit(version):
        rows = [{"id": word, "text": f"{word}の話、第{version}版"} for word in words]
        update_index(tmp_path / "index", save(tmp_path / "rows.jsonl", rows, age=3600 - version))

    def ask(word):
        return [hit["id"] for hit in app.test_client().get("/api/search", query_string={"q": word}).json["hits"]]

    words = ["京都", "奈良", "空港", "料理"]
    commit(0)
    app = create_app(tmp_path / "index")
    with ThreadPoolExecutor(8) as pool:
        for version in range(1, 4):
            answers = pool.map(ask, words * 20)
            commit(version)
            assert list(answers) == [[word] for word in words * 20]
            assert len(ask(f"「第{version}版」")) == len(words)


def test_a_lost_index_is_the_server_s_fault_and_its_path_stays_private(create_app, folder, tmp_path, caplog):
    shutil.copytree(folder, tmp_path / "index")
    client = create_app(tmp_path / "index").test_client()
    (tmp_path / "index").rename(tmp_path / "away")
    for response in map(client.get, ["/api/search?q=京都", "/?q=京都", "/lattice"]):
        assert response.status_code == 503 and str(tmp_path) not in response.text
    assert str(tmp_path) in caplog.text
    (tmp_path / "away").rename(tmp_path / "index")
    assert client.get("/api/search?q=京都").json["total"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_forked_workers_do_not_disturb_one_another(create_app, folder, records):
    def titles():
        found = (client.get("/api/search", query_string={"q": f"id:{record['id']}"}).json for record in records * 3)
        return [answer["hits"][0]["title"] for answer in found]

    client, expected = create_app(folder).test_client(), [record["title"] for record in records * 3]
    if not (child := os.fork()):
        try:
            os._exit(titles() != expected)
        finally:
            os._exit(2)
    assert titles() == expected
    assert os.waitpid(child, 0)[1] == 0
