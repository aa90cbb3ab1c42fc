import json

import pytest
from command_line import run

SENTENCES = [
    "京都/名詞,固有名詞 の/助詞 寺/名詞,普通名詞",
    "東京/名詞,固有名詞 都/名詞,普通名詞",
    "大/接頭辞 雨/名詞,普通名詞",
]


@pytest.fixture
def corpus(tmp_path):
    path = tmp_path / "corpus.txt"
    text = "".join(line.replace(" ", "\n").replace("/", "\t") + "\nEOS\n" for line in SENTENCES)
    path.write_bytes(text.encode("cp932"))
    return path


@pytest.fixture
def questions(tmp_path):
    files = {
        "corpus": [{"_id": "1", "title": "天気", "text": "明日は雨だ。"}, {"_id": "2", "text": "旅館に泊まる。"}],
        "queries": [{"_id": "a", "text": "天気はどう?"}, {"_id": "b", "text": "宿"}],
    }
    for name, records in files.items():
        (tmp_path / f"{name}.jsonl").write_text("\n".join(map(json.dumps, records)))
    (tmp_path / "qrels").mkdir()
    (tmp_path / "qrels" / "dev.tsv").write_text("query-id\tcorpus-id\tscore\na\t1\t1\nb\t2\t1\n")
    return tmp_path


def test_a_sweep_of_theta_beside_a_peer(corpus):
    flags = "--system", "lattice", "--system", "substring", "--theta", 0.3, "--theta", "inf", "--misses", 5, "--json"
    low, best_path, substring = run("evaluate", corpus, *flags).records
    assert (low["system"], low["queries"], low["missed"], low["misses"]) == ("lattice, θ=0.3", 5, 0, [])
    assert best_path["accidental"] == 0
    assert (substring["missed"], substring["accidental"]) == (0, 40)


def test_the_fields_options_reach_the_ranking_measure(questions):
    [plain] = run("evaluate", questions, "--system", "lattice", "--misses", 1, "--json").records
    assert (plain["split"], plain["mrr"], plain["misses"][0]["query"]) == ("dev", 0.5, "宿")
    synonyms = questions / "synonyms.txt"
    synonyms.write_text("宿,旅館", "utf-8")
    assert run("evaluate", questions, "--system", "lattice", "--synonyms", synonyms, "--json").records[0]["mrr"] == 1


def test_sparse_terms_are_measured_with_the_fields_options(questions):
    synonyms = questions / "synonyms.txt"
    synonyms.write_text("宿,旅館", "utf-8")
    [plain] = run("evaluate", questions, "--system", "sparse", "--json").records
    [helped] = run("evaluate", questions, "--system", "sparse", "--synonyms", synonyms, "--theta", 2, "--json").records
    assert [(each["system"], each["mrr"]) for each in (plain, helped)] == [("sparse", 0.5), ("sparse, θ=2", 1)]


def test_the_table(questions):
    out = run("evaluate", questions, questions, "--system", "bigrams", "--misses", 1).out
    assert "2 queries, 2 documents" in out and "0.5000" in out and "旅館に泊まる。" in out and "Mean" in out


def test_mistakes(corpus, questions):
    assert "no such file" in run("evaluate", questions / "absent").error
    assert "no system 'kuromoji'" in run("evaluate", corpus, "--system", "kuromoji").error
    assert "none of the systems" in run("evaluate", corpus, "--system", "hybrid").error
    assert "only dev.tsv" in run("evaluate", questions, "--split", "test").error
    assert "line 1" in run("evaluate", questions / "queries.jsonl").error
    assert "theta" in run("evaluate", corpus, "--theta", -1).error


def test_the_search_box_with_and_without_spaces(questions):
    typed = [{"_id": "a", "text": "明日 OR 火星"}, {"_id": "b", "text": "宿"}]
    (questions / "queries.jsonl").write_text("\n".join(map(json.dumps, typed)))
    [spaced] = run("evaluate", questions, "--box", "--system", "lattice", "--json").records
    assert [spaced[name] for name in ("measure", "empty", "mrr", "no_hit", "median_total")] == ["box", 50, 0.5, 50, 0.5]
    # Without its spaces OR is a word, which no document has; but the first page still shows the related document.
    [joined] = run("evaluate", questions, "--no-spaces", "--system", "lattice", "--json").records
    assert [joined[name] for name in ("empty", "mrr", "no_hit", "median_total")] == [50, 0.5, 100, 0]


def test_a_peers_search_box_requires_every_word(questions):
    typed = [{"_id": "a", "text": "明日 火星"}, {"_id": "b", "text": "旅館"}]
    (questions / "queries.jsonl").write_text("\n".join(map(json.dumps, typed)))
    [bigrams] = run("evaluate", questions, "--box", "--system", "bigrams", "--json").records
    assert [bigrams[name] for name in ("empty", "no_hit", "median_total")] == [50, 50, 0.5]


def test_the_slip_measure(questions):
    slips = [
        ("romaji", "ryokan", "旅館"),
        ("romaji", "hoteru", "旅館"),
        ("absent", "火星", None),
        ("absent", "転機", None),
    ]
    slips += [("absent", "宇宙", None), ("absent", "野球", None)]
    path = questions / "slips.jsonl"
    path.write_text("\n".join(json.dumps(dict(zip(("kind", "query", "meant"), each, strict=True))) for each in slips))
    [row] = run("evaluate", questions, "--slips", path, "--misses", 9, "--json").records
    assert (row["romaji %"], row["absent %"]) == (50, 75)
    assert [miss["query"] for miss in row["misses"]] == ["hoteru", "転機"]


def test_min_weight_reaches_the_keyword_measure(corpus):
    [row] = run("evaluate", corpus, "--system", "lattice", "--floor", 0, "--json").records
    [strict] = run("evaluate", corpus, "--system", "lattice", "--floor", 0, "--min-weight", 0.5, "--json").records
    assert strict["accidental"] == 0 < row["accidental"]
