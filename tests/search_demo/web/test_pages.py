import ast
import json
import mimetypes
import os
import re
import string
from pathlib import Path
from urllib.parse import urljoin

import pytest
from collections_on_disk import save
from command_line import run
from selectolax.lexbor import LexborHTMLParser

import search_demo
from indexer import update_index
from morph_analyzer.search.postings.kinds import describe_kinds

WEB = Path(search_demo.__file__).with_name("web")


def texts(response, selector):
    return [node.text().strip() for node in LexborHTMLParser(response.text).css(selector)]


def links(response, selector):
    return [node.attributes["href"] for node in LexborHTMLParser(response.text).css(selector)]


def test_following_next_shows_every_hit_once(get):
    titles, urls = [], ["/?q=の&sort=-price&where=price>0"]
    while urls:
        page = get(urls[0])
        titles += texts(page, ".hits h2")
        urls = links(page, "[rel=next]")
    hits = get("/api/search", q="の", sort="-price", where="price>0", min_weight=0.02, limit=100).json["hits"]
    assert titles == [hit["title"] for hit in hits] and len(titles) > 30


def test_a_page_past_the_end_leads_to_the_last(get):
    assert get("/", page=99).location == "/?page=6"


@pytest.mark.parametrize("min_weight", [0, 0.02])
def test_each_filter_gives_as_many_more_hits_as_it_says(get, min_weight):
    page, total = get("/", q="京都", min_weight=min_weight), 0
    for _ in texts(page, ".filters section:first-child a"):
        unchosen = ".filters section:first-child [aria-checked=false]"
        total += int(texts(page, f"{unchosen} .figure")[0])
        page = get(links(page, unchosen)[0])
        assert len(texts(page, ".hits > li")) == total
    assert total == get("/api/search", q="京都", min_weight=min_weight).json["total"]


def test_weak_matches_are_shown_when_there_is_nothing_else(get):
    page = get("/", q="京都 駅伝")
    assert texts(page, ".hits .weak h2") == ["東京都の駅伝大会"] and "only weak" in texts(page, ".weak-matches")[0]


def test_related_documents_obey_the_filters_and_are_not_counted(get, records):
    page = get("/", q="京都の紅葉", where="category=料理")
    assert texts(page, ".tally b") == ["0 hits"] and not texts(page, "#content .notice")
    assert texts(page, ".related h3") == ["京野菜の煮物"] and texts(page, ".missing b") == ["紅葉"]
    assert texts(get(links(page, ".related h3 a")[0]), "article mark") == ["京都"]


def test_a_document_is_whole_with_its_matches_marked(get, records):
    page = get(links(get("/", q="京都 紅葉"), ".hits h2 a")[0])
    assert texts(page, ".text") == [records[0]["text"]]
    assert texts(page, "article mark") == ["京都", "紅葉"] * 2
    assert get(links(page, ".toolbar a")[0]).request.args["q"] == "京都 紅葉"


def test_why_names_the_spelling_and_leads_to_the_lattice(get):
    page = get("/", q="引越し")
    assert any("引っ越し" in row and "okurigana" in row for row in texts(page, ".why li"))
    assert any("越" in word for word in texts(get(links(page, ".why a")[0]), ".word.best"))


def test_the_promises_of_the_opening_page_hold(create_app):
    client = create_app().test_client()
    part, accident, spelling = map(client.get, links(client.get("/"), ".opening li a"))
    assert any("子猫" in hit and hit.count("猫") == hit.count("子猫") for hit in texts(part, ".snippet"))
    assert not any("東京都" in hit for hit in texts(accident, ".hits > li"))
    accident = client.get(links(accident, ".weak-matches a")[0])
    is_accident = ["東京都" in hit for hit in texts(accident, ".hits > li")]
    assert is_accident == sorted(is_accident) and 0 < sum(is_accident) == len(texts(accident, ".weak")) < len(
        is_accident
    )
    assert "引っ越し" in texts(spelling, "mark")
    assert {"人参", "参政"} <= set(texts(client.get("/"), ".opening .word text"))


def test_the_page_holds_the_picture_that_the_command_writes(get):
    picture = run("analyze", "東京都庁へ", "--theta", 0.2, "--svg").out.strip()
    assert picture.startswith("<svg") and picture in get("/lattice", text="東京都庁へ", theta=0.2).text


@pytest.mark.parametrize(
    ("accepted", "url", "language"),
    [
        ("ja-JP,en;q=0.5", "/", "ja"),
        ("en-GB,ja;q=0.9", "/", "en"),
        ("fr,en;q=0.1,ja;q=0.8", "/lattice", "ja"),
        ("ja;q=0", "/", "en"),
        ("", "/nowhere", "en"),
        ("en", "/?lang=ja", "ja"),
    ],
)
def test_the_language_is_the_browser_s(get, accepted, url, language):
    page = get(url, {"Accept-Language": accepted})
    assert f'<html lang="{language}">' in page.text
    assert texts(page, ".masthead nav a")[0] == {"ja": "検索", "en": "Search"}[language]


def test_a_chosen_language_stays_through_every_link(get):
    for url in ("/?q=京都&where=price>0&lang=ja", "/document?id=travel-01&lang=ja", "/lattice?lang=ja", "/x?lang=ja"):
        assert all("lang=ja" in link for link in links(get(url), "a:not(#language):not(.skip)"))


def test_both_languages_say_everything():
    def blanks(name):
        words = json.loads((WEB / "languages" / f"{name}.json").read_bytes())
        return {
            key: {part[1] for part in string.Formatter().parse(words[key])} - {None}
            for key in words
            if key[-4:] != ".one"
        }

    source = "".join(path.read_text("utf-8") for pattern in ("*.py", "templates/*") for path in WEB.glob(pattern))
    used = set(re.findall(r"""(?:say|Refusal)\(["']([\w.]+)["'][,)]""", source))
    assert blanks("en").items() <= blanks("ja").items()
    assert used | {f"kind.{name}" for name in describe_kinds(~0).split("+")} <= set(blanks("en"))
    assert set(blanks("ja")) - set(blanks("en")) == set(keys_of_errors()) - set(blanks("en"))


def keys_of_errors():
    for path in (
        path for package in ("indexer", "morph_analyzer") for path in (WEB.parents[1] / package).rglob("*.py")
    ):
        for call in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "InputError":
                keys = (node for each in call.keywords if each.arg == "key" for node in ast.walk(each.value))
                yield from (node.value for node in keys if isinstance(node, ast.Constant))


@pytest.fixture(scope="module")
def awkward_client(create_app, tmp_path_factory):
    root = tmp_path_factory.mktemp("awkward")
    rows = "text,公開日,納期,期限,割引\n猫,2024-04-01,4/13/2024,24/4/1,5\n犬,2024-05-01,5/13/2024,24/5/1,3\n"
    update_index(root / "index", save(root / "rows.csv", rows))
    return create_app(root / "index").test_client()


@pytest.mark.parametrize(
    ("url", "english", "japanese"),
    [
        ("/?where=色", "is not a condition", "「色」は条件になっていません"),
        ("/?where=色=赤", "no column '色'", "「色」という列はありません"),
        ("/?sort=色", "no column '色'", "「色」という列はありません"),
        ("/?where=割引>安い", "cannot be compared", "「安い」は「割引」の値と比べられません。「5」"),
        ("/?where=公開日=去年", "relative to today", "「去年」は日付として読めません"),
        ("/?where=割引=5%25", "may mean 5 or 0.05", "5 か 0.05 か"),
        ("/?sort=納期", "cannot be ordered", "「4/13/2024」のような日付"),
        ("/?where=期限>2024", "leave the year in doubt", "「24/4/1」のように年の"),
        ("/?q=" + "a (b|(" * 20, "nested more than 32", "32 段"),
        ("/?q=" + " ".join(f"*a{number}" for number in range(50)), "more than 20 wildcards", "20 個"),
        ("/lattice?theta=-1", "must be 0 or more", "0 以上"),
        ("/lattice?floor=2", "from 0 to 1", "0 から 1"),
        ("/?q=%8B%9E", "not in UTF-8", "UTF-8 ではありません"),
    ],
)
def test_an_error_is_in_the_visitor_s_language(awkward_client, url, english, japanese):
    for language, message in (("en", english), ("ja", japanese)):
        page = awkward_client.get(url, headers={"Accept-Language": language})
        assert page.status_code == 400 and message in texts(page, "#content [role=alert]")[0]


def test_a_related_document_has_some_word_of_the_query(get):
    related = get("/api/search", q="京都 ペンギン", min_weight=0).json["related"]
    assert related and all(hit["missing"] == ["ペンギン"] for hit in related)


def test_a_hit_through_english_is_explained(create_app, tmp_path):
    rows = save(tmp_path / "rows.jsonl", [{"text": "マージナルな立場にいる。"}])
    update_index(tmp_path / "index", rows, field_options={"english": True})
    assert texts(create_app(tmp_path / "index").test_client().get("/?q=marginal"), ".found .tag") == ["loanword"]


def test_a_refused_query_stays_in_the_form(get):
    page = get("/", {"Accept-Language": "ja"}, q="寺" * 600)
    assert page.status_code == 400 and "500 文字以内" in texts(page, "[role=alert] p")[0]
    assert LexborHTMLParser(page.text).css_first("#q").attributes["value"] == "寺" * 600


def test_filters_outlive_a_refused_query(get):
    assert 'name="where"' in get("/", q="??*", where="price>0").text


def test_a_refused_filter_or_order_is_left_out_and_the_rest_stands(get):
    page = get("/", q="京都", where=["price>安い", "category=料理"], sort="colour", lang="ja")
    assert page.status_code == 400 and texts(page, ".hits h2") == ["京野菜の煮物"]
    assert texts(page, ".fault b") == ["「price>安い」は適用していません。", "「colour」は適用していません。"]
    assert not any("price" in link or "colour" in link for link in links(page, "main a"))


@pytest.mark.parametrize(
    ("query", "hinted"),
    [
        ("織田 or 豊臣", ["織田 OR 豊臣"]),
        ("織田 Not 豊臣", ["織田 NOT 豊臣"]),
        ("「織田 or [豊臣]」", []),
        ("織田 OR 豊臣 orange", []),
    ],
)
def test_only_syntax_that_was_misread_gets_a_hint(get, query, hinted):
    assert texts(get("/", q=query), ".hint a") == hinted


def test_a_record_says_which_column_matched_and_a_wrong_name_gets_a_hint(create_app, tmp_path):
    rows = "商品名,メーカー,価格\n無線マウス,エレコム,1980\n有線マウス,サンワ,980\n"
    update_index(tmp_path / "index", save(tmp_path / "shop.csv", rows))
    client = create_app(tmp_path / "index").test_client()
    page = client.get("/?q=エレコム")
    assert texts(page, ".facts dt") == ["メーカー", "価格"] and texts(page, ".hits mark") == ["エレコム"]
    assert "in メーカー" in texts(page, ".reason span")
    assert texts(client.get(links(page, ".hits h2 a")[0]), ".columns mark") == ["エレコム"]
    assert texts(client.get(links(page, ".why a")[0]), ".matched mark") == ["エレコム"]
    assert "列「メーカー」のことですか" in texts(client.get("/?q=メーカ名:エレコム&lang=ja"), ".hint")[0]


def test_a_related_document_found_through_the_suggestion_opens_marked(get):
    page = get(links(get("/", q="kuukou"), ".related h3 a")[0])
    assert set(texts(page, "article mark")) == {"空港"} == set(texts(page, ".reason b"))


@pytest.mark.parametrize("url", ["/nowhere?a=1", "/?q=%8B%9E", "/document?id=nothing", "/?where=colour=red"])
def test_another_language_says_the_same(get, url):
    english = get(url)
    japanese = get(urljoin(url, links(english, "#language")[0]))
    assert japanese.status_code == english.status_code >= 400 and '<html lang="ja">' in japanese.text


def test_a_shared_folder_shows_short_paths_and_only_filters_that_narrow(create_app, tmp_path):
    share = tmp_path / "share"
    for name, seconds in (("総務/a.txt", 1e9), ("総務/b.md", 1.5e9)):
        os.utime(save(share / name, "猫の話"), (seconds, seconds))
    save(share / "営業" / "c.csv", "id,title,text,type\n7,題,犬の話,質問\n,,犬の絵,質問\n")
    update_index(tmp_path / "index", share)
    client = create_app(tmp_path / "index").test_client()
    cats, dogs = client.get("/?q=猫&lang=ja"), client.get("/?q=犬")
    assert sorted(texts(cats, ".id")) == [str(Path("総務/a.txt")), str(Path("総務/b.md"))]
    assert texts(cats, ".filters h2") == ["ファイルの種類", "日付", "ファイル"]
    assert texts(cats, ".filters section:nth-child(2) [lang]") == ["2017", "2001"]
    assert texts(client.get(links(cats, ".filters section:nth-child(2) a")[1]), ".hits h2") == ["a"]
    assert texts(dogs, ".id") == [f"{Path('営業/c.csv')}#7"] and str(Path("営業/c.csv")) in texts(dogs, ".hits h2")
    assert texts(dogs, ".filters h2") == []


def test_scripts_have_their_type_whatever_the_system_says(create_app, folder):
    mimetypes.add_type("text/plain", ".js")
    with create_app(folder).test_client().get("/static/search.js") as response:
        assert response.mimetype == "text/javascript"


def test_only_the_index_is_served(get, folder):
    unindexed = save(folder.with_name("other.txt"), "索引にない文")
    for url in (f"/document?id={unindexed}", f"/document?id={folder.with_name('rows.jsonl')}", "/static/../app.py"):
        assert get(url).status_code == 404


@pytest.mark.skipif(os.name != "posix", reason="needs file names that are bytes")
def test_a_file_whose_name_is_not_utf8_can_be_opened(create_app, tmp_path):
    save(tmp_path / "files" / os.fsdecode(b"\xff\xfe\x81.txt"), "猫の話")
    update_index(tmp_path / "index", tmp_path / "files")
    client = create_app(tmp_path / "index").test_client()
    assert texts(client.get(links(client.get("/?q=猫"), ".hits h2 a")[0]), ".text") == ["猫の話"]


@pytest.mark.parametrize(
    ("allowed", "host", "status"),
    [
        *(([], host, 200) for host in ("localhost:8000", "LOCALHOST.", "127.0.0.1", "[::1]:80", "docs.localhost")),
        *(
            ([], host, 400)
            for host in ("other.test", "localhost.other.test", "127.0.0.1.other.test", "a@localhost", "")
        ),
        (["Search.test"], "search.test:443", 200),
        (["例え.test"], "xn--r8jz45g.test", 200),
        ("search.test", "other.test", 400),
        (["*"], "other.test", 200),
    ],
)
def test_a_foreign_host_is_refused(create_app, folder, allowed, host, status):
    client = create_app(folder, allowed_hosts=allowed).test_client()
    for url in ("/?q=京都", "/api/search?q=京都"):
        response = client.get(url, environ_overrides={"HTTP_HOST": host})
        assert (response.status_code, "紅葉" in response.text) == (status, status == 200)


@pytest.mark.parametrize("url", ["/", "/lattice", "/api/search?q=寺", "/static/icon.svg", "/nowhere"])
def test_every_answer_has_the_security_policy(get, url):
    with get(url) as response:
        policy = response.headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'") and "unsafe" not in policy


def test_it_can_be_mounted_under_a_prefix(app):
    for url in ("/?q=京都", "/document?id=travel-01", "/lattice"):
        page = app.test_client().get(url, base_url="http://localhost/docs/")
        assert set(re.findall(r'(?:href|src|action|data-complete)="(/[^/"]*)', page.text)) == {"/docs"}
