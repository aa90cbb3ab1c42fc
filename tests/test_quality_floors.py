"""Our own figures stay above floors, on samples of the dev splits. The test splits only report, so none is read here.

A floor lies a little under the figure of the first release, and above MeCab's on the same sample.
"""

import json
import lzma

import pytest
from command_line import run

SAMPLE_CHARACTERS = 150_000


def evaluate(source, queries):
    [figures] = run("evaluate", source, "--split", "dev", "--system", "lattice", "--queries", queries, "--json").records
    return figures


def read_records(path):
    with lzma.open(path, "rt", encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def write_sample(source, folder):
    """Copies the first documents that answer a dev question, and those questions.

    Neighbours are kept together because they are parts of one article, and so the hardest to tell apart.
    """
    header, *judgments = (source / "qrels" / "dev.tsv").read_text("utf-8").splitlines()
    answers = {line.split("\t")[1] for line in judgments}
    documents, characters = {}, 0
    for document in read_records(source / "corpus.jsonl.xz"):
        if document["_id"] in answers and characters < SAMPLE_CHARACTERS:
            documents[document["_id"]] = document
            characters += len(document["text"])
    kept = [line for line in judgments if line.split("\t")[1] in documents]
    (folder / "qrels").mkdir()
    (folder / "qrels" / "dev.tsv").write_text("\n".join([header, *kept]), "utf-8")
    (folder / "corpus.jsonl").write_text("\n".join(map(json.dumps, documents.values())), "utf-8")
    (folder / "queries.jsonl.xz").write_bytes((source / "queries.jsonl.xz").read_bytes())


def test_word_f1(shared_corpora):
    [report] = run("score", shared_corpora / "annotated" / "ud-japanese-gsd" / "dev.conllu.xz", "--json").records
    assert report["narrow"]["word_f1"] >= 99.1
    assert report["narrow"]["tagged_f1"] >= 97.7


def test_misread_kanji(shared_corpora):
    [report] = run("score", shared_corpora / "readings" / "rohan" / "dev.jsonl.xz", "--json").records
    assert report["misread"]["ours"] <= 160  # Sudachi misreads 181.


def test_lemma_errors_and_long_unit_f1(shared_corpora):
    [report] = run("score", shared_corpora / "readings" / "gsd" / "dev.conllu.xz", "--json").records
    assert report["lemma_errors"]["ours"] <= 11
    assert report["long_unit_f1"] >= 97


def test_keyword_map_and_misses(shared_corpora):
    figures = evaluate(shared_corpora / "annotated" / "kwdlc", queries=1000)
    assert figures["map"] >= 0.975
    assert figures["missed"] <= 0.5


@pytest.mark.parametrize(("name", "floor"), [("jsquad", 0.927), ("jaquad", 0.9), ("libreoffice-help", 0.788)])
def test_question_mrr_at_10(shared_corpora, tmp_path, name, floor):
    write_sample(shared_corpora / "tasks" / "retrieval" / name, tmp_path)
    assert evaluate(tmp_path, queries=300)["mrr"] >= floor
