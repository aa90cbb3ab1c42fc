"""What a team meets in a browser: slow answers, the keyboard, mistakes, long documents and tables of records."""

import re
from contextlib import contextmanager

import pytest
from collections_on_disk import save
from served_pages import serving, state

from indexer import update_index

expect = pytest.importorskip("playwright.sync_api", reason="needs Playwright, from the extra `dev`").expect
pytest.importorskip("waitress", reason="needs the extra `web`")

PHONE = {"width": 360, "height": 640}
FILLER = "朝から雨が降っていた。\n" * 80
ROWS = [
    {
        "title": "古都の案内",
        "text": f"{FILLER}京都の清水寺を訪ねた。東京都から来た。京都は静かだ。",
        "分類": "旅",
        "価格": 900,
    },
    {"title": "織田信長", "text": "織田の城。", "分類": "歴史", "価格": 1200},
    {"title": "豊臣秀吉", "text": "豊臣の城。", "分類": "歴史", "価格": 700},
    *(
        {
            "title": f"鉛筆{number}",
            "text": "木の鉛筆。",
            "分類": "文具",
            **dict.fromkeys("ABCDEFGH", "x"),
            "価格": number,
        }
        for number in range(35)
    ),
]


@pytest.fixture(scope="module")
def site(create_app, tmp_path_factory):
    root = tmp_path_factory.mktemp("team")
    update_index(root / "index", save(root / "rows.jsonl", ROWS))
    with serving(create_app(root / "index")) as url:
        yield url


@contextmanager
def slow_server(page):
    """No answer reaches the page until the block ends."""
    page.evaluate("""() => {
        const fetchNow = fetch, gate = new Promise((open) => (window.openGate = open));
        window.fetch = (...given) => gate.then(() => fetchNow(...given));
    }""")
    yield
    page.evaluate("openGate()")
    expect(page.locator("[aria-busy]")).to_have_count(0)


def history_length(page):
    return page.evaluate("history.length")


def test_an_order_chosen_before_a_slow_answer_sorts_the_new_query(visit):
    page = visit("?q=鉛筆")
    with slow_server(page):
        page.fill("#q", "城")
        page.press("#q", "Enter")
        page.select_option("#sort", "価格")
        expect(page.locator("main[aria-busy] #content")).to_have_css("opacity", "0.5")
    expect(page.locator(".hits h2")).to_have_text(["豊臣秀吉", "織田信長"])
    assert state(page) == {"q": ["城"], "sort": ["価格"]}


def test_back_to_the_results_shows_the_hit_that_was_opened(visit):
    page = visit("?q=鉛筆&page=2", viewport=PHONE)
    last = page.locator(".hits h2 a").last
    title = last.inner_text()
    expect(last).not_to_be_in_viewport()
    last.click()
    page.get_by_role("link", name="Back to the results").click()
    expect(last).to_have_text(title)
    expect(last).to_be_in_viewport()


def test_the_lattice_points_out_every_keyword_with_the_weights_of_the_explanation(visit):
    page = visit("?q=清水寺 京都")
    page.get_by_text("Why this hit?").click()
    temple, city = (float(text.split()[-1]) for text in page.locator(".why li .figure").all_inner_texts())
    page.get_by_role("link", name="See the matches in a lattice").click()
    expect(page.locator(".matched mark")).to_have_text(["京都", "清水寺", "京都", "京都"])
    expect(page.locator("#theta")).to_have_value("1")
    first, second, accident, last = (float(text.strip("<")) for text in page.locator(".match text").all_text_contents())
    assert second == temple and first + accident + last == pytest.approx(city, abs=0.02) and accident < 0.02
    page.press("#slider", "Home")
    expect(page.locator(".lattice")).to_contain_text("θ = ∞")
    expect(page.locator(".match")).to_have_count(4)
    page.fill("#text", "別の文")
    expect(page.locator(".match")).to_have_count(0)


@pytest.mark.parametrize("text", ["ｱｲｳｴｵｶｷｸｹｺ" * 3, "pneumonoultramicroscopic" * 4])
def test_one_long_word_is_readable_on_a_phone(visit, text):
    page = visit(f"lattice?text={text}", viewport=PHONE)
    expect(page.locator("[aria-busy]")).to_have_count(0)
    assert page.locator(".word.best text").first.bounding_box()["height"] > 12
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_a_bad_condition_gets_a_message_beside_its_field_and_the_rest_is_kept(visit):
    page = visit("?q=城&where=分類=歴史&sort=価格&lang=ja")
    page.get_by_text("条件を追加").click()
    page.select_option("#column", "価格")
    page.select_option("#operator", ">")
    page.fill("#value", "安い")
    page.press("#value", "Enter")
    expect(page.locator(".condition [role=alert]")).to_contain_text("「安い」は「価格」の値と比べられません")
    expect(page.locator("#value")).to_have_value("安い")
    expect(page.locator("#value")).to_be_focused()
    expect(page.locator(".hits h2")).to_have_text(["豊臣秀吉", "織田信長"])
    page.fill("#value", "1000")
    page.press("#value", "Enter")
    expect(page.locator(".hits h2")).to_have_text(["織田信長"])
    assert state(page) == {"q": ["城"], "where": ["分類=歴史", "価格>1000"], "sort": ["価格"], "lang": ["ja"]}


def test_the_chosen_language_holds_for_errors_and_for_links_without_it(visit):
    page = visit("nowhere")
    page.get_by_role("link", name="日本語").click()
    expect(page.locator(".problem")).to_contain_text("このページはありません")
    page.goto("lattice")
    page.fill("#theta", "-1")
    expect(page.locator(".problem")).to_contain_text("0 以上の数値")


def test_space_toggles_filters_and_each_quick_choice_is_a_step_in_the_history(visit):
    page = visit()
    history, travel = (page.get_by_role("checkbox", name=name) for name in ("歴史", "旅"))
    before = history_length(page)
    with slow_server(page):
        for choice in (history, travel, history):
            choice.press("Space")
    expect(page.locator(".hits h2")).to_have_text(["古都の案内"])
    expect(travel).to_be_checked()
    expect(history).to_be_focused()
    assert history_length(page) == before + 3
    page.go_back()
    expect(page.locator(".hits > li")).to_have_count(3)


def test_arrow_keys_reach_an_order_in_one_step_and_keep_the_focus(visit):
    page = visit("?q=城")
    before = history_length(page)
    page.press("#sort", "ArrowDown")
    expect(page.locator(".hits h2")).to_have_text(["織田信長", "豊臣秀吉"])
    page.wait_for_url(re.compile("sort=title"))
    with slow_server(page):
        for key in ("ArrowDown", "ArrowDown", "ArrowUp"):
            page.keyboard.press(key)
    expect(page.locator(".hits h2")).to_have_text(["豊臣秀吉", "織田信長"])
    expect(page.locator("#sort")).to_be_focused()
    assert state(page)["sort"] == ["-title"] and history_length(page) == before + 1


def test_quick_presses_of_next_turn_as_many_pages_and_keep_the_focus(visit):
    page = visit("?q=鉛筆")
    with slow_server(page):
        page.press("#next", "Enter")
        page.keyboard.press("Enter")
    expect(page.locator("#pages [aria-current]")).to_have_text("3")
    expect(page.locator("#next")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#pages")).to_be_focused()  # The last page has no Next.


@pytest.mark.parametrize("width", [320, 1200])
def test_completions_cover_no_control_and_escape_closes_the_help(visit, width):
    page = visit("?q=城", viewport={"width": width, "height": 640})
    page.fill("#q", "えんぴ")
    expect(page.locator("#completions li").first).to_be_visible()
    completions, summary = (page.locator(each).bounding_box() for each in ("#completions", ".syntax summary"))
    assert completions["x"] + completions["width"] <= summary["x"]
    assert completions["y"] + completions["height"] <= page.evaluate("content.getBoundingClientRect().top")
    page.click(".syntax summary")
    expect(page.locator(".syntax dl")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator(".syntax dl")).to_be_hidden()


@pytest.mark.parametrize(("path", "field", "most"), [("", "#q", 500), ("lattice", "#text", 200)])
def test_a_long_paste_gets_the_message_about_length(visit, path, field, most):
    page = visit(path)
    page.fill(field, "寺" * 30_000)
    page.press(field, "Enter")
    expect(page.get_by_role("alert")).to_have_text(f"The text is too long; shorten it to {most} characters.")
    page.fill(field, "清水寺")
    expect(page.get_by_role("alert")).to_have_count(0)
    expect(page.locator("#content")).to_be_visible()


def test_syntax_from_elsewhere_gives_hits_or_a_hint_that_leads_to_them(visit):
    page = visit()
    page.fill("#q", "[清水寺]")
    expect(page.locator(".hits h2")).to_have_text(["古都の案内"])
    page.fill("#q", "織田 or 豊臣")
    page.click(".hint a")
    expect(page.locator(".hits h2")).to_have_count(2)


def test_an_article_marks_all_that_its_panel_counts_and_keeps_its_title_in_view(visit):
    page = visit("?q=京都")
    page.click(".hits h2 a")
    expect(page.locator(".reasons li")).to_contain_text("3 times")
    expect(page.locator(".text mark")).to_have_count(3)
    expect(page.locator(".text mark.weak")).to_have_count(1)
    expect(page.locator(".text mark").first).to_be_in_viewport()
    expect(page.locator("h1")).to_be_in_viewport()


@pytest.mark.parametrize("asked", ["sort=-価格", "where=価格=34"])
def test_a_record_shows_labelled_columns_and_always_those_asked_for(visit, asked):
    page = visit("?q=鉛筆")
    expect(page.locator(".facts").first.locator("dt")).to_have_text(["分類", *"ABCDEFG"])
    page.goto(f"?q=鉛筆&{asked}")
    expect(page.locator(".facts").first.locator(".asked > *")).to_have_text(["価格", "34"])


@pytest.mark.parametrize("field", ["#q", "#value"])
def test_the_enter_that_ends_a_conversion_submits_nothing(visit, field):
    """Safari sends it after the composition has ended, as an ordinary key with the code 229."""
    page = visit("?q=城")
    page.get_by_text("Add a condition").click()
    press = """(input, keyCode) => input.dispatchEvent(
        new KeyboardEvent("keydown", { key: "Enter", keyCode, bubbles: true, cancelable: true }))"""
    assert [page.locator(field).evaluate(press, code) for code in (229, 13)] == [False, True]
