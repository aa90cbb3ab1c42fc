"""Downloads come from a loopback server. Where our copy is at hand, the makers' files are rebuilt from it."""

import json
import lzma
from contextlib import contextmanager

import pytest
from mirror import serve_mirror

from corpora import CorpusError
from corpora.catalogue import CATALOGUE
from corpora.conversions import CONVERSIONS
from corpora.download import download

SENTENCE = "1\t猫\t猫\tNOUN\tNN\t_\t0\troot\t_\t_\n\n"
PUD = CATALOGUE["ud-chinese-pud"]


@pytest.fixture
def mirror(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with serve_mirror() as served:
        yield served


def with_counts(name, *counts):
    return CATALOGUE[name]._replace(files=dict(zip(CATALOGUE[name].files, counts, strict=True)))


def text_of(path):
    return lzma.decompress(path.read_bytes()).decode() if path.suffix == ".xz" else path.read_text("utf-8")


def records(path):
    return [json.loads(line) for line in text_of(path).split("\n") if line]


def test_each_set_has_either_a_conversion_or_directions():
    assert set(CONVERSIONS) == {name for name, corpus in CATALOGUE.items() if not corpus.directions}
    assert {CATALOGUE[name].task for name in CONVERSIONS} == {corpus.task for corpus in CATALOGUE.values()}
    # Our copy of Sudachi's synonyms records only the start of its commit.
    assert [name for name in CONVERSIONS if len(CATALOGUE[name].commit) != 40] == ["sudachi-synonyms"]


def test_jsut_pairs_each_text_with_its_kana(mirror, tmp_path):
    levels = {"text_level0": "ねこは", "text_level2": "猫は", "kana_level2": "ねこわ", "phone_level3": "n-e-k-o-w-a"}
    record = "".join(f"  {key}: {value}\n" for key, value in levels.items())
    corpus = with_counts("jsut", 2)
    mirror.publish(corpus, {"text_kana/basic5000.yaml": f"BASIC5000_0001:\n{record}BASIC5000_0002:\n{record}"})
    download(corpus, tmp_path, mirror.url)
    assert records(tmp_path / "readings/jsut/train.jsonl.xz") == [{"text": "猫は", "pronunciation": "ねこわ"}] * 2


def test_progress_hears_of_every_byte(mirror, tmp_path):
    mirror.publish(PUD, {"zh_pud-ud-test.conllu": SENTENCE * 1000})
    heard = []

    @contextmanager
    def progress(description, size):
        blocks = []
        yield blocks.append
        heard.append((description, size, sum(blocks)))

    download(PUD, tmp_path, mirror.url, progress)
    size = len(SENTENCE.encode()) * 1000
    assert heard == [("zh_pud-ud-test.conllu", size, size)]
    assert text_of(tmp_path / "annotated/ud-chinese-pud/test.conllu.xz") == SENTENCE * 1000
    assert [path.name for path in tmp_path.iterdir()] == ["annotated"]


@pytest.mark.parametrize(
    ("texts", "missing_bytes", "message"),
    [
        ({"zh_pud-ud-test.conllu": SENTENCE * 999}, 0, "999 records where our copy has 1,000"),
        ({"zh_pud-ud-test.conllu": SENTENCE * 1000}, 7, "closed early"),
        ({"zh_pud-ud-test.conllu": SENTENCE}, 3 << 30, "is over"),
        ({}, 0, "Not Found"),
    ],
)
def test_a_failed_download_leaves_the_old_copy(mirror, tmp_path, texts, missing_bytes, message):
    old = tmp_path / next(iter(PUD.files))
    old.parent.mkdir(parents=True)
    old.write_text("old")
    mirror.publish(PUD, texts)
    mirror.missing_bytes = missing_bytes
    with pytest.raises(CorpusError, match=message):
        download(PUD, tmp_path, mirror.url)
    assert old.read_text() == "old"
    assert [path.name for path in tmp_path.iterdir()] == ["annotated"]


@pytest.mark.parametrize("name", ["jsquad", "kyoto-wiki", "kwdlc"])
def test_a_login_page_is_not_taken_for_the_data(mirror, tmp_path, name):
    mirror.publish(CATALOGUE[name], {"datasets/jsquad-v1.3/valid-v1.3.json": ""})
    mirror.files = dict.fromkeys(mirror.files, b"<html>Please log in</html>")
    with pytest.raises(CorpusError, match="not what the makers published"):
        download(CATALOGUE[name], tmp_path, mirror.url)


def test_livedoor_titles_lose_their_tags(mirror, tmp_path):
    titles = {
        "smax/smax-2.txt": "【全部が括弧】",
        "peachy/peachy-1.txt": "【特集】春の服【後編】",
        "smax/LICENSE.txt": "CC",
    }
    corpus = with_counts("livedoor-titles", 2)
    mirror.publish(
        corpus, {f"experiments/text/{path}": f"url\ndate\n{title}\n本文\n" for path, title in titles.items()}
    )
    download(corpus, tmp_path, mirror.url)
    assert records(tmp_path / next(iter(corpus.files))) == [
        {"id": "peachy-1", "label": "peachy", "text": "春の服"},
        {"id": "smax-2", "label": "smax", "text": "全部が括弧"},
    ]


def test_kyoto_openings_skip_headings_and_end_at_a_sentence(mirror, tmp_path):
    parts = [("tit", "橋"), ("sen", "A&amp;B"), ("tit", "概要"), ("sen", "橋である。"), ("sen", "長" * 95)]
    article = "".join(f'<{tag} id="1">\n<j>{text}</j>\n<e>a & b</e>\n</{tag}>\n' for tag, text in parts)
    long = f"<tit><j>道</j></tit><sen><j>{'道' * 130}</j></sen>"
    corpus = with_counts("kyoto-wiki", 2, 2)
    mirror.publish(corpus, {"wiki_corpus_2.01/ROD/ROD1.xml": long, "wiki_corpus_2.01/BLD/BLD1.xml": article})
    download(corpus, tmp_path, mirror.url)
    openings, articles = (records(tmp_path / file) for file in corpus.files)
    assert [(each["label"], each["text"]) for each in openings] == [
        ("building", "A&B 橋である。"),
        ("road", "道" * 120),
    ]
    assert (articles[0]["title"], articles[0]["text"]) == ("橋", "A&B\n概要\n橋である。\n" + "長" * 95)


def test_matcha_comes_out_as_our_copy(mirror, tmp_path, shared_corpora):
    corpus = CATALOGUE["matcha"]
    ours = [records(shared_corpora / file) for file in corpus.files]
    rows = [("題", "だい", "Partial\t1-1\t[title]")] * 5001
    for example in ours[0] + ours[1]:
        original = example["candidates"][example["gold"][0]]
        rows[int(example["id"][3:])] = (original, example["summary"], "Partial\t1-1\t[body]")
    rows += [rows[-1], ("同じ", "同じ", "Partial\t1-1\t[body]"), ("元", "易", "Align\t1-1\t[body]")]
    columns = zip(("comp", "simp", "tag"), zip(*rows, strict=True), strict=True)
    mirror.publish(corpus, {f"matcha.{kind}": "\n".join(lines) + "\n" for kind, lines in columns})
    download(corpus, tmp_path, mirror.url)
    for file, examples in zip(corpus.files, ours, strict=True):
        assert records(tmp_path / file) == sorted(examples, key=lambda example: example["id"])


def test_jsquad_comes_out_as_our_copy(mirror, tmp_path, shared_corpora):
    """The first half is the makers' own file."""
    corpus, ours = CATALOGUE["jsquad"], shared_corpora / "tasks/retrieval/jsquad"
    valid = text_of(ours / "valid-v1.3.json.xz")
    known = {article["title"] for article in json.loads(valid)["data"]}
    answer = dict(
        line.split()[:2] for split in ("dev", "test") for line in text_of(ours / f"qrels/{split}.tsv").splitlines()
    )
    questions = {}
    for query in records(ours / "queries.jsonl.xz"):
        questions.setdefault(answer[query["_id"]], []).append({"id": query["_id"], "question": query["text"]})
    rest = [
        {"title": each["title"], "paragraphs": [{"context": f"x [SEP] {each['text']}", "qas": questions[each["_id"]]}]}
        for each in records(ours / "corpus.jsonl.xz")
        if each["title"] not in known
    ]
    folder = "datasets/jsquad-v1.3"
    mirror.publish(corpus, {f"{folder}/valid-v1.3.json": valid, f"{folder}/test-v1.3.json": json.dumps({"data": rest})})
    download(corpus, tmp_path, mirror.url)
    for file in corpus.files:
        assert set(text_of(tmp_path / file).split("\n")) == set(text_of(shared_corpora / file).split("\n"))


def test_knp_documents_are_joined_by_the_makers_lists(mirror, tmp_path):
    def document(name):
        return f"# S-ID:{name}-1\n* -1D\n+ -1D\n猫 ねこ 猫 名詞 6 普通名詞 1 * 0 * 0\nEOS\n"

    corpus = with_counts("kwdlc", 2, 1)
    lists = {"id/split_for_pas/dev.id": "c\na\n", "id/split_for_pas/test.id": "b\n"}
    mirror.publish(corpus, lists | {f"knp/w/{name}.knp": document(name) for name in "abcd"})
    download(corpus, tmp_path, mirror.url)
    assert [text_of(tmp_path / file) for file in corpus.files] == [document("a") + document("c"), document("b")]
