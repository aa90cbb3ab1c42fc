"""What Sudachi's list adds to a search. The pairs are model-written, and were not taken from the list."""

import pytest
from whoosh.fields import Schema
from whoosh.filedb.filestore import RamStorage

from morph_analyzer.whoosh import LatticeField, LatticeParser

ABBREVIATIONS = """
パワポ=パワーポイント スマホ=スマートフォン パソコン=パーソナルコンピューター エアコン=エアコンディショナー
リモコン=リモートコントローラー デジカメ=デジタルカメラ ファミレス=ファミリーレストラン スクショ=スクリーンショット
コピペ=コピーアンドペースト クレカ=クレジットカード メアド=メールアドレス セクハラ=セクシャルハラスメント
就活=就職活動 入試=入学試験 国連=国際連合 日銀=日本銀行 東大=東京大学 原発=原子力発電所 厚労省=厚生労働省
取説=取扱説明書 有休=有給休暇 育休=育児休業 自販機=自動販売機 生保=生命保険 関空=関西国際空港
"""
LATIN_NAMES = """
アイフォン=iPhone アイパッド=iPad グーグル=Google アマゾン=Amazon マイクロソフト=Microsoft ユーチューブ=YouTube
ツイッター=Twitter フェイスブック=Facebook インスタグラム=Instagram ウィンドウズ=Windows エクセル=Excel
アンドロイド=Android リナックス=Linux パイソン=Python ブルートゥース=Bluetooth ワイファイ=Wi-Fi ソニー=SONY
トヨタ=TOYOTA パナソニック=Panasonic ユニクロ=UNIQLO スターバックス=Starbucks ナイキ=NIKE ネットフリックス=Netflix
ズーム=Zoom スラック=Slack
"""


def count_found(pairs, **options):
    """Counts the words, on either side of a pair, that find the sentence with the other side."""
    words = pairs.replace("=", " ").split()
    index = RamStorage().create_index(Schema(body=LatticeField(**options)))
    with index.writer() as writer:
        for word in words:
            writer.add_document(body=f"昨日は{word}の話をした。")
    parser = LatticeParser("body", index.schema)
    with index.searcher() as searcher:
        hits = ([hit.docnum for hit in searcher.search(parser.parse(word))] for word in words)
        return sum(number ^ 1 in found for number, found in enumerate(hits))


@pytest.mark.parametrize(
    ("pairs", "at_least"), [(ABBREVIATIONS, 45), (LATIN_NAMES, 36)], ids=["abbreviations", "Latin"]
)
def test_the_list_unites_what_spelling_rules_cannot(shared_corpora, monkeypatch, pairs, at_least):
    monkeypatch.setenv("WHOOSH_LATTICE_CORPORA", str(shared_corpora))
    assert count_found(pairs, synonyms="sudachi") >= at_least > count_found(pairs)
