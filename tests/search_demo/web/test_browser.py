"""The pages in a real browser."""

import re
from urllib.parse import parse_qs, urlencode, urlsplit

import pytest
from served_pages import HOSTILE, HOSTILE_RECORDS, serving, state

playwright = pytest.importorskip("playwright.sync_api", reason="needs Playwright, from the extra `dev`")
pytest.importorskip("waitress", reason="needs the extra `web`")
expect = playwright.expect

QUESTION = "成田空港から都心まで何分かかりますか？"
SEARCHES = ["", "?q=京都&where=category=旅行", "?q=の&page=2", "?q=kuukou", f"?q={QUESTION}"]
PAGES = [*SEARCHES, "document?id=travel-01&q=京都", "lattice?theta=0"]


def test_search_filters_and_lattice_work_without_javascript(visit):
    page = visit(java_script_enabled=False)
    page.fill("#q", "京都")
    page.press("#q", "Enter")
    expect(page.locator(".hits h2").first).to_have_text("京都の紅葉")
    page.get_by_text("Why this hit?").first.click()
    expect(page.get_by_text("in the title").nth(1)).to_be_visible()
    page.get_by_text("Add a condition").click()
    page.get_by_label("Value").fill("料理")
    page.get_by_label("Value").press("Enter")
    expect(page.locator(".hits h2")).to_have_text(["京野菜の煮物"])
    assert state(page) == {"q": ["京都"], "where": ["category=料理"]}
    page.get_by_role("link", name="Lattice", exact=True).click()
    page.fill("#theta", "inf")
    page.press("#theta", "Enter")
    expect(page.locator(".word:not(.best)")).to_have_count(0)


def test_typing_searches_and_the_url_and_the_history_follow(visit):
    page = visit("?q=成田&where=category=旅行")
    page.fill("#q", "北海")
    page.wait_for_url(lambda url: parse_qs(urlsplit(url).query)["q"] == ["北海"])
    page.fill("#q", "京都")
    expect(page.locator(".hits h2").first).to_have_text("京都の紅葉")
    page.select_option("#sort", "-category")
    page.wait_for_url(re.compile("sort=-category"))
    assert state(page) == {"q": ["京都"], "where": ["category=旅行"], "sort": ["-category"]}
    assert visit(page.url.rpartition("/")[2]).inner_text(".hits") == page.inner_text(".hits")
    with page.expect_event("load"):  # Going back reloads the page, which would swallow a second step back.
        page.go_back()
    expect(page.locator("#sort")).to_have_value("")
    expect(page.locator("#q")).to_have_value("京都")
    page.go_back()
    expect(page.locator("#q")).to_have_value("成田")
    expect(page.locator(".hits h2").first).to_contain_text("成田")


@pytest.mark.parametrize(("path", "name"), [("", "q"), ("lattice?text=", "text")])
def test_unconfirmed_text_is_never_sent(visit, path, name):
    page, sent = visit(path), []
    page.clock.install()
    page.on("request", lambda request: sent.extend(parse_qs(urlsplit(request.url).query).get(name, [])))
    keyboard = page.context.new_cdp_session(page)
    page.focus(f"#{name}")
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 60)
    page.keyboard.insert_text("秋 ")  # Its search is still to come when the composition starts.
    for text in ("ｋ", "きょ", "きょうと", "教徒", "京都"):
        keyboard.send("Input.imeSetComposition", {"text": text, "selectionStart": len(text), "selectionEnd": len(text)})
        page.clock.run_for(2000)
    keyboard.send("Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": "Enter", "windowsVirtualKeyCode": 229})
    page.clock.run_for(2000)
    assert sent == [] and page.input_value(f"#{name}") == "秋 京都"
    keyboard.send("Input.insertText", {"text": "京都"})
    page.clock.resume()
    expect(page.locator("#content mark, .word").filter(has_text="秋").first).to_be_visible()
    assert "秋 京都" in sent and set(sent) <= {"秋 京都", "京都"}


def test_the_keyboard_alone_completes_searches_and_reads(visit):
    def tab_to(selector):
        for _ in range(15):
            page.keyboard.press("Tab")
            if page.locator(f"{selector}:focus-visible").count():
                return page.keyboard.press("Enter")
        pytest.fail(f"Tab does not reach {selector}")

    page = visit("?q=猫")
    page.keyboard.press("/")
    page.keyboard.insert_text("成田 くうこ")
    expect(page.locator("#completions li").first).to_have_text("空港")
    page.keyboard.press("Escape")
    expect(page.locator("#completions")).to_be_hidden()
    page.keyboard.press("ArrowDown")
    expect(page.locator("#q")).to_have_attribute("aria-expanded", "true")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("#q")).to_have_value("成田 空港")
    expect(page.locator(".hits h2").first).to_have_text("成田空港から都心へ")
    tab_to(".hits h2 a")
    page.wait_for_url(re.compile("/document"))
    tab_to("[data-step='1']")
    expect(page.locator("mark[aria-current]")).to_contain_text("成田")


def test_a_suggestion_is_announced_and_leads_to_hits(visit):
    page = visit("?where=category=旅行")
    page.fill("#q", "kuukou")
    expect(page.locator("#announcer")).to_contain_text("Did you mean")
    page.click(".suggestion a")
    expect(page.locator(".hits h2").first).to_contain_text("空港")
    assert state(page) == {"q": ["空港"], "where": ["category=旅行"]}


def test_a_question_needs_no_mode(visit):
    page = visit()
    page.fill("#q", QUESTION)
    expect(page.get_by_role("heading", name="Related results")).to_be_visible()
    expect(page.locator(".related h3").first).to_have_text("成田空港から都心へ")
    expect(page.locator(".related li", has_text="関西国際空港").locator(".missing")).to_contain_text("成田")
    expect(page.locator("#search").get_by_role("checkbox")).to_have_count(0)


def test_any_word_in_a_url_does_not_stick_to_the_next_query(visit):
    page = visit("?q=京都の猫&any=1")
    expect(page.locator(".hits h2", has_text="京都の紅葉")).to_be_visible()
    page.fill("#q", "京都 -紅葉")
    page.wait_for_url(lambda url: "any=" not in url)
    expect(page.locator(".hits h2")).to_have_count(2)
    expect(page.locator("#content")).not_to_contain_text("京都の紅葉")


def test_weak_matches_are_hidden_until_asked_for_and_again_for_the_next_query(visit):
    page = visit("?q=京都")
    expect(page.locator(".weak-matches")).to_contain_text("3 weak matches hidden")
    expect(page.locator(".weak")).to_have_count(0)
    page.get_by_role("link", name="Show them").click()
    page.wait_for_url(re.compile("min_weight=0"))
    page.select_option("#sort", "-category")
    page.wait_for_url(re.compile("sort=-category"))
    expect(page.locator(".hits > li:nth-child(n+4).weak")).to_have_count(3)
    page.fill("#q", "パン")
    expect(page.locator(".weak-matches")).to_contain_text(re.compile("weak match(es)? hidden"))


@pytest.mark.parametrize(
    ("typed", "prefix", "name", "completed"),
    [
        ("成田 jr", "jr", "JR東日本", "成田 JR東日本"),
        ("成田 -wi-f", "wi-f", "Wi-Fi", "成田 -Wi-Fi"),
        ("title:new", "new", "New York", "title:(New York)"),
        ("成田 no", "no", "NOT", "成田 not"),
    ],
)
def test_a_completed_name_replaces_the_keyword_and_stays_one_term(visit, typed, prefix, name, completed):
    page = visit()
    page.route(f"**/api/complete?q={prefix}&*", lambda route: route.fulfill(json={"words": [name]}))
    page.fill("#q", typed)
    page.get_by_role("option", name=name, exact=True).click()
    expect(page.locator("#q")).to_have_value(completed)


def test_the_slider_goes_from_the_best_path_to_single_characters(visit):
    page = visit("lattice?text=東京から成田空港")
    page.press("#slider", "Home")
    expect(page.locator(".lattice")).to_contain_text("θ = ∞")
    assert page.locator(".bag tbody th").all_inner_texts() == ["東京", "から", "成田", "空港"]
    expect(page.locator(".word")).to_have_count(4)
    for _ in range(30):
        page.keyboard.press("ArrowRight")
    page.wait_for_url(re.compile("theta=0$"))
    assert set(page.locator(".bag tbody th").all_inner_texts()[:8]) == set("東京から成田空港")
    expect(page.locator(".word.best")).to_have_count(4)
    expect(page.locator("#slider")).to_be_focused()


def test_documents_and_queries_stay_text(visit, hostile_app):
    def check(*selectors):
        assert page.evaluate("[window.ran, document.querySelectorAll('main script, main img').length]") == [None, 0]
        for selector in selectors:
            expect(page.locator(selector).filter(has_text=HOSTILE).first).to_be_attached()

    with serving(hostile_app) as url:
        page = visit("?q=猫", url, bypass_csp=True)  # The escaping must hold by itself.
        check(".hits h2", ".facts", ".filters")
        expect(page.locator(".snippet mark")).to_have_text(["猫", "猫"])
        for record in HOSTILE_RECORDS:
            page.goto("?q=猫")
            page.locator(".filters a").filter(has_text=record["kind"]).click()
            expect(page.locator(".hits > li")).to_have_count(1)
            page.click(".hits h2 a")
            expect(page.locator(".text")).to_have_text(record["text"])
            check()
        page.goto("?" + urlencode({"q": HOSTILE, "any": 1}))
        check(".reason")
        assert page.input_value("#q") == HOSTILE and page.title().startswith(HOSTILE[:80])
        page.goto("lattice?text=")
        page.fill("#text", HOSTILE)
        expect(page.locator(".word").first).to_be_visible()
        check()
        assert "".join(page.locator(".word.best > text:first-of-type").all_text_contents()) == HOSTILE.replace(" ", "")
        page.close()


@pytest.mark.parametrize("locale", ["ja-JP", "en-US"])
def test_nothing_is_wider_than_a_phone(visit, locale):
    page = visit(viewport={"width": 320, "height": 640}, locale=locale)
    for path in PAGES:
        page.goto(f"./{path}")
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 320, path
    page.wait_for_function("() => document.querySelector('.lattice').viewBox.baseVal.width <= 440")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_the_page_and_its_picture_follow_the_colour_scheme(visit, scheme):
    def is_light(selector, name):
        colour = page.eval_on_selector(selector, "(node, name) => getComputedStyle(node)[name]", name)
        return sum(map(int, re.findall(r"\d+", colour)[:3])) > 384

    page = visit("lattice", color_scheme=scheme)
    assert is_light("body", "backgroundColor") == is_light(".paper", "fill") == (scheme == "light")
    assert is_light("body", "color") == is_light(".word:not([fill]) text", "fill") == (scheme == "dark")


def test_a_server_that_has_gone_is_reported(visit):
    page = visit("?q=猫")
    page.context.set_offline(True)
    page.press("#q", "Enter")
    expect(page.get_by_text("The server does not answer.")).to_be_visible()
    page.context.set_offline(False)
    page.press("#q", "Enter")
    expect(page.get_by_text("The server does not answer.")).to_be_hidden()
