import json
import operator
import os
import random
from collections import Counter
from datetime import date, datetime

import pytest
from collections_on_disk import save
from whoosh.index import open_dir

from indexer import Index, delete_documents, optimize_index, update_index
from indexer.columns import dictionary, keys, table
from indexer.schema import Card, to_fields
from morph_analyzer.errors import InputError

COMPARISONS = {"=": operator.eq, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def ids(index, query="", **options):
    return [hit.id for hit in index.search(query, **{"limit": None, "related": False, **options}).hits]


@pytest.fixture
def column(docs, folder):
    """Indexes the values as the column 値, in two segments. Each row's id is its value."""

    def indexed(values):
        rows = [{"id": value, "text": "行", "値": value} for value in values.split()]
        for name, some in (("a", rows[::2]), ("b", rows[1::2])):
            update_index(folder, save(docs / f"{name}.jsonl", some))
        return Index(folder)

    return indexed


@pytest.mark.parametrize(
    ("values", "answers"),
    [
        (
            "20231201 20240401 2024/6/1 20241105",
            {"=2024": "123", "=2024-04-01": "1", "<2024": "0", ">=2024": "123", ">20240401": "23", "=2023年度": "0"},
        ),
        ("500 2024 3000 20240401", {">=2024": "123", "=2024": "1", "=20240401": "3"}),
        ("9:00 9時半 10:00 午後1時", {">=9:30": "123", "=9時": "01", "<13:00": "012"}),
        ("9万円 10万円 500,000円 1.2億円", {">=100000": "123", "<50万": "01", "=100,000": "1"}),
        ("平成30年度 2021年度 令和4年度", {">=2021": "12", "=2022年度": "2", "<=2021年度": "01"}),
        ("5% 10% 120%", {">=10%": "12", ">=10": "12"}),
        ("0.05 0.1 0.4", {">=10%": "12", "=40%": "2"}),
        ("5 10 40", {">=10%": "12"}),
        ("ｱｵｷ ごとう ゴトウダ コンドウ さとう", {"<=ゴトウ": "01", ">=こん": "34", "=アオキ": "0", "^=ｺﾞ": "2"}),
    ],
)
def test_values_compare_as_people_mean_them(column, values, answers):
    index, in_order = column(values), values.split()
    assert ids(index, sort="値") == in_order
    assert ids(index, sort="-値") == in_order[::-1]
    for condition, places in answers.items():
        assert ids(index, where=[f"値{condition}"], sort="値") == [in_order[int(place)] for place in places], condition


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        ("24/4/1 24/10/1", {"sort": "値"}, "'24/4/1' leave the year in doubt"),
        ("24/4/1 24/10/1", {"where": ["値=2024"]}, "four digits"),
        ("2024/4/1 2024/10/1", {"where": ["値=24/4/1"]}, "like '2024/4/1' .write the year first, in four digits"),
        ("2024/4/1 未定", {"where": ["値=去年"]}, "relative to today"),
        ("20240401 20241001", {"where": ["値>=先月"]}, "relative to today"),
        ("2024/4/1 2024/10/1", {"where": ["値=2024-13-01"]}, "cannot be compared"),
        ("9:00 10:00", {"where": ["値>=9"]}, "give a value like '9:00'"),
        ("2021 2022", {"where": ["値=2022年度"]}, "give a value like '2021'"),
        ("0.5 1.2", {"where": ["値>=80%"]}, "may mean 80 or 0.8"),
        ("1 2", {"where": None}, "list of conditions"),
        ("1 2", {"where": [5]}, "not a condition"),
        ("1 2", {"where": [(5, "=", 5)]}, "not a condition"),
        ("1 2", {"where": [("値", "=", [1, 2])]}, "one value in each condition"),
        ("1 2", {"sort": ["値"]}, "one column"),
        ("1 2", {"count": None}, "list of column names"),
    ],
)
def test_what_cannot_be_compared_is_refused_with_the_cause(column, values, options, cause):
    with pytest.raises(InputError, match=cause):
        column(values).search("", **options)


def test_a_deleted_value_no_longer_stops_an_order(column, folder):
    index = column("2024/4/1 01/02/1964 2023/1/1 2022/1/1")
    with pytest.raises(InputError, match="year first"):
        ids(index, sort="値")
    delete_documents(folder, "01/02/1964")
    assert ids(index, sort="値") == ["2022/1/1", "2023/1/1", "2024/4/1"]


def test_titles_sort_by_their_readings(docs, folder):
    titles = ["青森", "ｲﾜﾃ", "大阪の寺", "きょうと", "東京", "北海道"]
    update_index(folder, save(docs / "a.jsonl", [{"id": each, "title": each, "text": "行"} for each in sorted(titles)]))
    assert ids(Index(folder), sort="title") == ids(Index(folder), sort="-タイトル")[::-1] == titles


@pytest.mark.folder_only("on the server a row keeps the date with which it was sent")
def test_rows_take_the_new_date_of_their_file(docs, folder):
    rows = [{"id": "a", "text": "寺"}, {"id": "b", "text": "駅", "date": "1999-01-01"}]
    for year, name, some in ((2020, "a", rows), (2021, "c", [{"id": "c", "text": "山"}]), (2022, "a", rows)):
        save(docs / f"{name}.jsonl", some)
        os.utime(docs / f"{name}.jsonl", (datetime(year, 6, 1).timestamp(),) * 2)
        update_index(folder, docs / f"{name}.jsonl")
    index = Index(folder)
    assert ids(index, sort="date") == ["b", "c", "a"]
    assert ids(index, where=["file_date=2022"]) == ["a", "b"]
    assert ids(index, where=["file_date=2020"]) == []
    assert (index.columns()["date"], index.columns()["file_date"]) == (3, 2)


def random_rows(chance, start, count):
    """Returns rows as they are written, each with what its values mean."""
    for number in range(start, start + count):
        price, day = chance.randrange(8) * 5000, date(2023 + chance.randrange(2), chance.randint(1, 12), 1)
        meant = {"price": [price], "day": [day], "tags": chance.sample(range(12), chance.randrange(4))}
        written = {
            "price": chance.choice([price, f"{price:,}円", f"{price / 10_000}万円"]),
            "day": day.strftime(chance.choice(["%Y%m%d", "%Y/%m/%d", "%Y年%m月%d日"])),
            "tags": meant["tags"],
        }
        if chance.random() < 0.2:
            del written["price"]
            meant["price"] = []
        yield str(number), " ".join(chance.choices(["京都", "東京都", "寺", "駅"], k=3)), written, meant


def check_against_plain_python(index, rows, chance):
    for _ in range(60):
        query, (name, by) = chance.choice(["京都", "寺 OR 駅"]), chance.choices(["price", "day", "tags"], k=2)
        comparison, sign = chance.choice([*COMPARISONS]), chance.choice([1, -1])
        operand = chance.choice([value for _, meant in rows.values() for value in meant[name]])
        hits = [
            hit
            for hit in index.search(query, limit=None).hits
            if any(COMPARISONS[comparison](value, operand) for value in rows[hit.id][1][name])
        ]

        def place(hit, by=by, sign=sign):
            values = [sign * (value.toordinal() if by == "day" else value) for value in rows[hit.id][1][by]]
            return hit.is_weak, min(values, default=float("inf"))

        offset, limit, sort = chance.randrange(8), chance.randrange(9), "-" * (sign < 0) + by
        options = {"where": [(name, comparison, operand)], "offset": offset, "limit": limit}
        results = index.search(query, sort=sort, count=["tags"], **options)
        assert results.hits == sorted(hits, key=place)[offset:][:limit]
        assert index.search(query, **options).hits == hits[offset:][:limit]
        assert dict(results.counts["tags"]) == Counter(str(tag) for hit in hits for tag in rows[hit.id][1]["tags"])
    assert index.columns()["day"] == len({written["day"] for written, _ in rows.values()})


@pytest.mark.folder_only("it is about segments")
def test_segments_of_both_formats_answer_as_plain_python_does(docs, folder):
    chance, rows = random.Random(1), {}
    for start, count in ((0, 50), (50, 9), (59, 1)):
        made = list(random_rows(chance, start, count))
        rows |= {id_: (written, meant) for id_, _, written, meant in made}
        records = [{"id": id_, "text": text, **written} for id_, text, written, _ in made]
        update_index(folder, save(docs / f"{start}.jsonl", records))
    with open_dir(folder).writer() as writer:
        writer.merge = False
        for id_, text, written, meant in random_rows(chance, 60, 15):
            rows[id_] = written, meant
            writer.add_document(**to_fields(Card(id_, "", "", "", "", json.loads(json.dumps(written))), "", text))
    index = Index(folder)
    check_against_plain_python(index, rows, chance)
    deleted = chance.sample(sorted(rows), 12)
    delete_documents(folder, deleted)
    rows = {id_: row for id_, row in rows.items() if id_ not in deleted}
    check_against_plain_python(index, rows, chance)
    optimize_index(folder)
    check_against_plain_python(index, rows, chance)


@pytest.mark.folder_only("it is about segments")
def test_stored_columns_are_read_as_they_are_unless_their_keys_are_outdated(column, folder, monkeypatch):
    column("10万円 9万円 500円")
    calls = []
    for module, name in ((table, "read_cards"), (dictionary, "_keys_of")):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda given, name=name, real=real: calls.append(name) or real(given))
    assert (ids(Index(folder), sort="値"), calls) == (["500円", "9万円", "10万円"], [])
    monkeypatch.setattr(keys, "VERSION", keys.VERSION + 1)
    assert (ids(Index(folder), sort="値"), set(calls)) == (["500円", "9万円", "10万円"], {"_keys_of"})
