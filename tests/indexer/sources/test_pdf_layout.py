"""Vertical text and ruby in PDF files. The oracle is the text that was set."""

import io
import random
import shutil
import textwrap

import pytest
from collections_on_disk import sample_records
from drawn_pdf import drawn, pdf_of_pages

from indexer.sources.pdf import from_pdf

pytest.importorskip("pypdfium2")

PROSE = "町内会では来月から、「資源ごみ」の回収場所を公民館の裏に移します（詳しくは回覧板をご覧ください）。"


def text_of(*pages):
    return from_pdf(io.BytesIO(pdf_of_pages(*pages)), "a.pdf").text


def by_glyph(text, x, y, size=10, pitch=1):
    return "".join(drawn(glyph, x - size / 2, y - size * (0.88 + n * pitch), size) for n, glyph in enumerate(text))


def by_cmap(text, x, y, size=10):
    return drawn(text, x, y, size, vertical=True)


def in_tiers(text, draw, length, lines, gap=15):
    return [
        draw(line, 700 - 16 * (n % lines), 780 - (10 * length + gap) * (n // lines))
        for n, line in enumerate(textwrap.wrap(text, length, break_on_hyphens=False))
    ]


@pytest.mark.parametrize("draw", [by_glyph, by_cmap])
@pytest.mark.parametrize("seed", range(12))
def test_tiers_are_read_in_order_however_their_lines_were_drawn(draw, seed):
    chance = random.Random(seed)
    text = "".join(glyph for glyph in chance.choice(sample_records())["text"] if glyph > "\u3000")[:200]
    lines = in_tiers(text, draw, chance.randint(8, 20), chance.randint(6, 12), chance.randint(10, 30))
    if seed % 2:
        chance.shuffle(lines)
    assert "".join(text_of("".join(lines)).split()) == text


@pytest.mark.parametrize("draw", [by_glyph, by_cmap])
def test_a_headline_beside_the_tiers_and_horizontal_text_around_them(draw):
    header = drawn("官", 300, 810) + drawn("報", 340, 810) + drawn("第１２号", 500, 810)
    body = "".join(in_tiers(PROSE, draw, 9, 3)) + draw("回収場所の変更について", 730, 780, 16)
    text = text_of(header + body + drawn("発行は総務課です。", 300, 400))
    assert text == f"官 報 第１２号\n回収場所の変更について\n\n{PROSE}\n発行は総務課です。"


def test_a_sentence_goes_on_over_the_page():
    pages = (PROSE[:30], PROSE[30:])
    assert text_of(*("".join(in_tiers(page, by_cmap, 10, 9)) for page in pages)) == PROSE


def test_columns_that_are_drawn_row_by_row():
    rows = [drawn(PROSE[n], 700 - 18 * (n // 10), 700 - 10 * (n % 10)) for n in sorted(range(40), key=lambda n: n % 10)]
    assert text_of("".join(rows)) == PROSE[:40]


def test_lines_that_are_spaced_out():
    lines = (by_glyph(line, 700 - 30 * n, 780, pitch=2) for n, line in enumerate(textwrap.wrap(PROSE, 20)))
    assert text_of("".join(lines)) == PROSE


def test_a_page_that_lies_on_its_side():
    assert text_of("0 1 -1 0 842 0 cm\n" + "".join(in_tiers(PROSE, by_glyph, 9, 3))) == PROSE


def test_vertical_forms_and_radicals_become_what_one_types():
    assert text_of(by_glyph("﹁⽇本﹂の社⻑︑︵⻘森︶︒", 700, 700)) == "「日本」の社長、（青森）。"


@pytest.mark.parametrize("draw", [by_glyph, by_cmap])
def test_ruby_between_the_glyphs_of_a_vertical_line(draw):
    parts = [("避", "ひ"), ("難", "なん"), ("所", "じょ"), ("は", ""), ("公", "こう"), ("園", "えん"), ("です。", "")]
    page = (draw(base, 500, 700 - 10 * n) + draw(ruby, 507.5, 700 - 10 * n, 5) for n, (base, ruby) in enumerate(parts))
    assert text_of("".join(page)) == "避難所は公園です。"


def test_small_kana_that_are_no_ruby_stay():
    page = drawn("みんなの", 50, 742, 12) + drawn("防災", 50, 712, 30) + drawn("山田", 50, 650, 20)
    page += drawn("さん", 90, 650) + drawn("ふりがな", 50, 620, 6) + drawn("氏名を記入する欄", 50, 600, 12)
    assert sorted(text_of(page).split()) == sorted(["みんなの", "防災", "山田さん", "ふりがな", "氏名を記入する欄"])


def test_horizontal_columns_and_tables_keep_their_order_beside_a_vertical_label():
    lines = textwrap.wrap(PROSE, 13)
    columns = "".join(drawn(line, 50 + 200 * (n // 2), 700 - 14 * (n % 2)) for n, line in enumerate(lines))
    cells = "".join(drawn(cell, 100, 500 - 15 * n) for n, cell in enumerate("東京都"))
    assert text_of(columns + by_glyph("申請者", 50, 600) + cells) == text_of(columns) + "\n申請者\n東\n京\n都"


@pytest.mark.parametrize("mode", ["vertical-rl", "horizontal-tb"])
def test_what_a_browser_prints(mode):
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    mixed = '令和<span style="text-combine-upright:all">12</span>年に2024年版のWindows Updateと'
    mixed += '<span style="text-orientation:upright">NHK</span>で、<ruby>避難<rt>ひなん</rt></ruby>を'
    mixed += "<ruby>承<rt>うけたまわ</rt></ruby>る。"
    style = f"writing-mode:{mode};width:600px;height:600px;columns:3;column-gap:1em;text-align:justify"
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium).new_page()
        page.set_content(
            f'<html lang=ja><h1>町の広報</h1><div style="{style}"><p>{PROSE}<p>{mixed}<p>{PROSE * 2}</div>'
        )
        text = from_pdf(io.BytesIO(page.pdf()), "a.pdf").text
    shown = "令和12年に2024年版のWindowsUpdateとNHKで、避難を承る。"
    assert "".join(text.split()) == f"町の広報{PROSE}{shown}{PROSE * 2}"
    assert all(word in text for word in ("2024", "Windows", "NHK", "承る")) and "WindowsUpdate" not in text


def test_a_base_that_makes_room_for_its_ruby_stays_in_its_line():
    page = by_glyph("そして", 500, 700) + by_glyph("こうえん", 503.5, 672, 6) + by_glyph("公園", 495.7, 670)
    assert text_of(page + by_glyph("です。", 500, 650)) == "そして公園です。"
