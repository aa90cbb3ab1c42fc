"""Writes the tutorial's two tables, 商品.csv and 施設.csv, as Excel saves CSV. The data is model-written."""

import csv
import random
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path

PRODUCTS = 5000
MAKERS = ("青葉電機", "ミナトテック", "北斗工業", "サクラ文具", "ひかり産業", "コダマ製作所")
COLOURS = ("ブラック", "ホワイト", "シルバー", "ネイビー", "レッド")
# Each kind of product has a category, a usual price, and the words that set its models apart.
KINDS = {
    "マウス": ("周辺機器", 2400, ("ワイヤレス", "静音", "ゲーミング", "小型")),
    "キーボード": ("周辺機器", 5200, ("ワイヤレス", "薄型", "折りたたみ")),
    "ケーブル": ("配線", 900, ("USB", "HDMI", "LAN", "延長")),
    "モニター": ("映像", 26000, ("液晶", "曲面", "モバイル")),
    "ボールペン": ("文房具", 220, ("油性", "3色", "消せる")),
    "椅子": ("家具", 18000, ("事務用", "折りたたみ", "ひじ掛け付き")),
}
REMARKS = ("", "", "", "送料無料", "お取り寄せ", "在庫限りで販売を終了します。")
DISTRICTS = {"若葉": "ワカバ", "青葉": "アオバ", "五条": "ゴジョウ", "駒場": "コマバ", "本町": "ホンマチ"}
SIDES = {"東": "ヒガシ", "西": "ニシ", "南": "ミナミ", "北": "キタ"}
FACILITIES = {"図書館": "トショカン", "公民館": "コウミンカン", "体育館": "タイイクカン", "保育園": "ホイクエン"}


def products(chance: random.Random) -> Iterator[Iterable[object]]:
    yield "商品コード", "商品名", "メーカー", "分類", "色", "価格", "原価", "在庫", "発売日", "備考"
    for number in range(1, PRODUCTS + 1):
        kind = chance.choice(list(KINDS))
        category, usual_price, features = KINDS[kind]
        price = int(round(usual_price * chance.uniform(0.5, 2), -1))
        name = f"{chance.choice(features)}{kind} {chance.choice('KMRX')}{chance.randrange(100, 1000)}"
        released = f"{chance.randint(2020, 2025)}/{chance.randint(1, 12)}/{chance.randint(1, 28)}"
        described = f"P{number:05}", name, chance.choice(MAKERS), category, chance.choice(COLOURS)
        yield *described, f"{price:,}円", price * 6 // 10, chance.randrange(40), released, chance.choice(REMARKS)


def facilities(chance: random.Random) -> Iterator[Iterable[object]]:
    yield ("公共施設一覧", *[""] * 5)
    yield "施設名", "フリガナ", "区分", "所在地", "電話番号", "開館"
    for number, (district, side, kind) in enumerate(product(DISTRICTS, SIDES, FACILITIES)):
        reading = DISTRICTS[district] + SIDES[side] + FACILITIES[kind]
        address = f"みどり市{district}{chance.choice('一二三')}丁目{chance.randint(1, 20)}番{chance.randint(1, 30)}号"
        opens = chance.choice(("8:30", "9:00", "10:00"))
        yield district + side + kind, reading, kind, address, f"000-555-{number:04}", opens


if __name__ == "__main__":
    for file_name, rows in ("商品.csv", products), ("施設.csv", facilities):
        with Path(file_name).open("w", encoding="cp932", newline="") as file:
            csv.writer(file).writerows(rows(random.Random(0)))
