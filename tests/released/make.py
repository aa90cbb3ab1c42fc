"""The script that wrote stored/first-release.zip: `python make.py NEW_ARCHIVE`.

It was run once, with the first release (commit bfb4635). Never replace that archive. All texts are model-written.
"""

import json
import math
import os
import pickle
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_LZMA, ZipFile

from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC
from whoosh.fields import ID, NUMERIC, TEXT, Schema
from whoosh.index import create_in
from whoosh.qparser import OrGroup, QueryParser

import corpora
import indexer
import morph_analyzer.sklearn as mining
import morph_analyzer.whoosh as lattice
from morph_analyzer import Analyzer

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.with_name("support")))

from toy_corpus import as_knp, toy_sentences  # noqa: E402
from toy_loanwords import WORDS, loanword_flags, write_loanwords  # noqa: E402

USER_WORDS = [{"surface": "ほげぴよ亭", "reading": "ホゲピヨテイ", "pos": "名詞-固有名詞", "parts": "ほげぴよ 亭"}]
SYNONYMS = [["空港", "飛行場"]]
OPTIONS = {"user_dictionary": USER_WORDS, "synonyms": SYNONYMS, "stop_words": ["こと"], "stop_tags": ["助詞"]}
COLUMNS = ("id", "title", "text", "year")
# Each batch becomes a segment. The notes make posting lists that are longer than one block of 128 documents.
BATCHES = [
    [
        ("airport", "空港案内", "成田空港から京都へ行った。", 1978),
        ("temple", "古寺", "髙橋さんは京都の寺を二十五も見た。", 1397),
        ("deleted", "京都", "成田の寺。", 1900),
        *((f"note-{number}", "メモ", "猫", 2000) for number in range(130)),
    ],
    [("server", "Linux", "サーバーを引っ越す。ほげぴよ亭で会う。", 2024), ("also-deleted", "空港", "京都の猫", 1901)],
    [("coffee", "喫茶", "東京都でブラックコーヒーを飲むこと。", 2010)],
]
DELETED = ["deleted", "also-deleted"]
RECORDS = [[dict(zip(COLUMNS, row, strict=True)) for row in batch] for batch in BATCHES]
TEXTS = ["京都大学に合格した", "高等学校の入学試験", "関西国際空港から出発", "ほげぴよ亭へ特別急行で行く"]
LABELS = ["学業", "学業", "交通", "交通"]


def command(*arguments, stdin=""):
    subprocess.run([sys.executable, "-m", "search_demo", *map(str, arguments)], input=stdin.encode(), check=True)


def write_whoosh_index(folder, text_field):
    schema = Schema(
        id=ID(stored=True, unique=True), title=TEXT(stored=True), text=text_field, year=NUMERIC(stored=True)
    )
    Path(folder).mkdir()
    index = create_in(folder, schema)
    for records in RECORDS:
        writer = index.writer()
        for record in records:
            writer.add_document(**record)
        writer.commit(merge=False)
    writer = index.writer()
    for name in DELETED:
        writer.delete_by_term("id", name)
    writer.commit(merge=False)
    return schema


def write_indexer_folder(folder, scratch):
    """The documents come from standard input, because the index would hold the absolute path of a file."""
    files = {"user-dictionary": "ほげぴよ亭,ホゲピヨテイ", "synonyms": "空港, 飛行場", "stop-words": "こと"}
    flags = ["--english", "--stop-tags", "助詞"]
    for name, content in files.items():
        (scratch / name).write_text(content, "utf-8")
        flags += [f"--{name}", scratch / name]
    for records in RECORDS:
        command("index", "-", "--index", folder, *flags, stdin="\n".join(map(json.dumps, records)))
    command("delete", *DELETED, "--index", folder)


def train_models(scratch):
    """One model has every optional part, and the other was trained for the pruning generator."""
    sentences = toy_sentences(200)
    for at, sentence in enumerate(sentences[:60]):
        words = [WORDS[at], WORDS[at + 60], *sentence.words[1:]]
        sentences.append(corpora.Sentence("".join(words), words, [sentence.tags[0], *sentence.tags], words, words))
    (scratch / "train").write_text(as_knp(sentences, {0, 2, 4}), "utf-8")
    write_loanwords(scratch)
    train = ("train", scratch / "train", "--epochs", 4, "--runs", 1)
    command(*train, "--output", "model", "--method", "shift-reduce", *loanword_flags(scratch))
    command(*train, "--output", "pruning-model", "--method", "pruning")


def field_of_the_trained_model():
    """A field holds its model's absolute path. This one is given a relative path, so that it opens on any machine."""
    field = lattice.LatticeField(stored=True, model="model", **OPTIONS | {"stop_tags": ()})
    field.__setstate__(field.__getstate__() | {"model": "model"})
    return field


def queries(schema):
    ours, stock = lattice.LatticeParser("text", schema), QueryParser("text", schema)
    return {
        "keyword": lattice.Keyword("text", "飛行場", 2.0),
        "exact-phrase": lattice.ExactPhrase("text", "京都の寺"),
        "word-prefix": lattice.WordPrefix("text", "サー"),
        "word-pattern": lattice.WordPattern("text", "*ヒー"),
        "any-words": lattice.AnyWords("text", "成田の空港はどこ"),
        "all-of": ours.parse("京都 寺^2"),
        "any-of": ours.parse("成田 OR サーバ"),
        "near-phrase": ours.parse('"成田 京都"~8'),
        "negation": ours.parse("京都 -寺 -コーヒー"),
        "only-negation": ours.parse("-猫"),
        "optional": ours.parse("成田 ANDMAYBE 寺"),
        "required": ours.parse("京都 REQUIRE 寺"),
        "range": ours.parse("京都 year:1300..1400"),
        "any-value": ours.parse("year:* 寺"),
        "nothing": ours.parse(""),
        "several-fields": lattice.LatticeParser({"title": 2, "text": 1}, schema, group=OrGroup).parse("linux 寺"),
        "stock-tree": stock.parse("(成田 OR 寺) 京* NOT 高橋"),
        "stock-phrase": stock.parse('"京都の寺"'),
    }


def objects(schema):
    analyzer, query, text = Analyzer("ja", USER_WORDS), lattice.Keyword("text", "サーバ"), "<サーバー>を見る。"
    return {
        "analyzer": analyzer,
        "analyzer-with-choices": Analyzer(method="pruning", transliteration=False),
        "morpheme": analyzer.tokenize("パンを食べた")[2],
        "edge": analyzer.lattice("成田空港", math.inf)[0],
        "lattice-analyzer": lattice.LatticeAnalyzer(0.5, 0.2, "ja", USER_WORDS),
        "lattice-field": lattice.LatticeField(True, theta=0.5, floor=0.1, variants=["kana"], field_boost=2, **OPTIONS),
        "lattice-parser": lattice.LatticeParser("text", schema, aliases={"年": "year"}),
        "fragmenter": lattice.SentenceFragmenter(50),
        "match": lattice.find_matches(query, schema, "text", text)[0],
        "snippet": lattice.snippet(text, query, schema, "text"),
        "sentence": toy_sentences(1)[0],
        "sample-document": corpora.Document("1", "題", "本文", "旅行"),
    }


def indexer_objects(folder):
    with indexer.Index(folder) as index:
        return {
            "results": index.search("成田", count=["year"], explain=True),
            "document": index.document("airport"),
            "info": index.info(),
            "summary": indexer.Summary(1, 2, 3, 4, 6, ["skipped"], ["note"]),
            "read-options": indexer.ReadOptions(include=("*.csv",), id_column="番号"),
        }


def mining_objects():
    def vectorizer():
        return mining.ExpectedCountVectorizer(user_dictionary=USER_WORDS, floor=0.1)

    aligner = mining.Aligner(theta=0.2)
    return {
        "vectorizer": vectorizer().fit(TEXTS),
        "pipeline": make_pipeline(vectorizer(), MultinomialNB()).fit(TEXTS, LABELS),
        "kernel": mining.MarginalizedCountKernel(normalize=True),
        "svm": SVC(kernel=mining.MarginalizedCountKernel(normalize=True)).fit(TEXTS, LABELS),
        "classifier": mining.TextClassifier(folds=2, vectorizer=vectorizer()).fit(TEXTS, LABELS),
        "aligner": aligner,
        "aligned-sentence": aligner.align("関空を出た。", "雨だ。関西国際空港から出発した。")[0][0],
        "alignment-score": aligner.evaluate([{"summary": "京大", "candidates": ["大阪", "京都大学"], "gold": [1]}]),
    }


def write_pickles(folder, named):
    Path(folder).mkdir()
    for name, value in named.items():
        Path(folder, f"{name}.pickle").write_bytes(pickle.dumps(value))


def make(scratch):
    kept = [record for records in RECORDS for record in records if record["id"] not in DELETED]
    Path("documents.json").write_text(json.dumps(kept, ensure_ascii=False), "utf-8")
    train_models(scratch)
    schema = write_whoosh_index("field-index", lattice.LatticeField(True, english=True, vector=True, **OPTIONS))
    write_whoosh_index("analyzer-index", TEXT(lattice.LatticeAnalyzer(user_dictionary=USER_WORDS), stored=True))
    write_whoosh_index("trained-model-index", field_of_the_trained_model())
    write_indexer_folder("indexer-index", scratch)
    subprocess.run([sys.executable, HERE / "haystack_site.py", "make", "haystack-index"], check=True)
    fitted = mining_objects()
    fitted["classifier"].save("topics.classifier")
    write_pickles("queries", queries(schema))
    write_pickles("objects", objects(schema) | indexer_objects("indexer-index") | fitted)


def write_archive(target):
    with ZipFile(target, "x", ZIP_LZMA) as archive, TemporaryDirectory() as folder, TemporaryDirectory() as scratch:
        os.chdir(folder)
        make(Path(scratch))
        for path in sorted(Path().rglob("*")):
            if path.is_file() and not path.name.lower().endswith("lock"):
                archive.write(path)


if __name__ == "__main__":
    write_archive(sys.argv[1])
