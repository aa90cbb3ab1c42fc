"""Records that a program adds, replaces and deletes without a file."""

import datetime
from decimal import Decimal

import pytest
from collections_on_disk import save

from indexer import Index, ReadOptions, delete_documents, rebuild_index, update_index, update_records
from indexer.storage.commits import read_commit
from morph_analyzer.errors import InputError

MOUSE = {"id": 1, "商品名": "マウス", "メーカー": "青葉電機", "価格": Decimal(1980), "発売": datetime.date(2024, 4, 1)}
CABLE = {"id": "2", "商品名": "ケーブル", "メーカー": "若葉工業", "価格": 500}


def ids(folder, query):
    with Index(folder) as index:
        return sorted(hit.id for hit in index.search(query).hits)


def test_one_commit_adds_replaces_and_deletes(folder):
    assert update_records(folder, [MOUSE, CABLE]).added == 2
    assert ids(folder, "青葉 価格:1000〜 発売:2024") == ["1"]
    generation = read_commit(folder).generation
    summary = update_records(folder, [MOUSE | {"メーカー": "白樺"}, {"id": "3", "text": "猫"}], delete=["2"])
    assert (summary.added, summary.updated, summary.removed, summary.total) == (1, 1, 1, 2)
    assert read_commit(folder).generation == generation + 1
    assert [ids(folder, query) for query in ("青葉", "白樺", "ケーブル", "猫")] == [[], ["1"], [], ["3"]]
    assert update_records(folder, [{"id": "3", "text": "猫"}]).unchanged == 1


def test_indexing_files_leaves_them_alone(folder, docs):
    update_records(folder, [MOUSE])
    save(docs / "a.csv", "id,text\n1,犬\n")
    update_index(folder, docs)
    save(docs / "a.csv", "id,text\n5,鳥\n")
    assert update_index(folder, docs).total == rebuild_index(folder) == 2
    assert ids(folder, "マウス") == ["1"]


@pytest.mark.parametrize(
    "call",
    [
        lambda folder: update_records(folder, [CABLE, {"商品名": "名無し"}]),
        lambda folder: update_records(folder, [CABLE, CABLE]),
        lambda folder: update_records(folder, [CABLE], delete=["1", "9"]),
        lambda folder: update_records(folder, [CABLE], delete=["2"]),
        lambda folder: update_records(folder, [CABLE | {"写真": b"\x00"}]),
        lambda folder: update_records(folder, [CABLE | {1: "一"}]),
        lambda folder: update_records(folder, CABLE),
        lambda folder: update_records(folder, ["2"]),
        lambda folder: update_records(folder, [CABLE], reading={}),
        lambda folder: update_records(None, [CABLE]),
        lambda folder: delete_documents(folder, [1]),
        lambda folder: delete_documents(folder, None),
        lambda folder: delete_documents(folder, sources=[1]),
        lambda folder: update_index(folder, None),
        lambda folder: rebuild_index(folder, ["theta"]),
        lambda folder: Index(5),
        lambda folder: ReadOptions(text_columns=[1]),
        lambda folder: ReadOptions(weights={"著者": "3"}),
        lambda folder: ReadOptions(weights="著者"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(folder, call):
    update_records(folder, [MOUSE])
    with pytest.raises(InputError):
        call(folder)
    assert ids(folder, "*:*") == ["1"]
