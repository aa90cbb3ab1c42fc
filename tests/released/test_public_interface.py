"""A program written against the first release: it uses every public name, argument, flag and route.

Never change what it asks for. It checks only what every release must give, so it allows new attributes, keys and
arguments, a better model and other scores. All texts are model-written.
"""

import csv
import inspect
import io
import json
import math
import re
import subprocess
from contextlib import closing
from http.client import HTTPConnection
from importlib import import_module
from pathlib import Path

import pytest
from command_line import COMMAND, run
from toy_corpus import as_conllu, as_knp, toy_sentences
from toy_loanwords import loanword_flags, write_loanwords
from whoosh.analysis import StopFilter
from whoosh.fields import ID, NUMERIC, TEXT, Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.qparser import MultifieldParser, OrGroup, QueryParser
from whoosh.query import And, Term

import corpora
import indexer
from morph_analyzer import Analyzer, Edge, InputError, ModelError, Morpheme, files
from morph_analyzer import whoosh as lattice

# The arguments as released. Those before a star may be given by position, and those in brackets may be left out.
SIGNATURES = {
    "morph_analyzer": """
        Analyzer([model, user_dictionary, *, method, transliteration])
        Analyzer.split(self, text)
        Analyzer.tokenize(self, text)
        Analyzer.nbest(self, text, n)
        Analyzer.lattice(self, text, [theta, floor])
        Analyzer.expected_counts(self, text, [theta, content_only])
        Analyzer.bunsetsu(self, text, [method])
        Analyzer.bunsetsu_choices(self, text)
        Analyzer.english(self, word)
        Edge(surface, start, end, pos, probability)
        Morpheme(surface, start, end, pos, lemma, reading, is_unknown)
    """,
    "morph_analyzer.whoosh": """
        AnyWords(fieldname, text, [boost])
        ExactPhrase(fieldname, text, [boost])
        Keyword(fieldname, text, [boost])
        LatticeAnalyzer([theta, floor, model, user_dictionary])
        LatticeField([stored, *, theta, floor, model, user_dictionary, synonyms, stop_words, stop_tags, variants,
            english, field_boost, sortable, vector])
        LatticeParser(fieldname, schema, [*, aliases, group])
        LatticeParser.parse(self, text)
        Match(start, end, word, kind, weight)
        SentenceFragmenter([maxchars, model])
        Snippet(text, marks)
        Snippet.html(self, [tag])
        WordPattern(fieldname, text, [boost])
        WordPrefix(fieldname, text, [boost])
        complete(searcher, fieldname, prefix, [limit])
        find_matches(query, schema, fieldname, text)
        snippet(text, query, schema, fieldname, [max_chars])
    """,
    "morph_analyzer.sklearn": """
        Aligner([*, theta, idf, vectorizer])
        Aligner.align(self, summary, source, [top])
        Aligner.evaluate(self, examples)
        Aligner.fit(self, examples)
        AlignmentScore(accuracy, mean_rank, summaries)
        ExpectedCountVectorizer([*, theta, ngram_range, content_only, lemmas, floor, power, min_df, max_df,
            max_features, model, user_dictionary, n_jobs])
        ExpectedCountVectorizer.fit(self, X, [y])
        ExpectedCountVectorizer.fit_transform(self, X, [y])
        ExpectedCountVectorizer.transform(self, X)
        ExpectedCountVectorizer.get_feature_names_out(self, [input_features])
        MarginalizedCountKernel([*, theta, normalize, vectorizer])
        Match(position, sentence, score)
        TextClassifier([*, theta, smoothing, folds, vectorizer, random_state])
        TextClassifier.fit(self, X, y)
        TextClassifier.fit_validate(self, X, y)
        TextClassifier.load(path)
        TextClassifier.predict(self, X)
        TextClassifier.predict_proba(self, X)
        TextClassifier.save(self, path)
        TextClassifier.top_words(self, [count])
    """,
    "morph_analyzer.files": """
        decode(data, source, [*, encoding, max_bytes])
        read_json_lines(path, [*, encoding, max_bytes, on_error])
        read_lines(path, [*, encoding, max_bytes, eager])
        read_rows(path, [*, separator, encoding, max_bytes])
        read_table(path, columns, [*, required, separator, encoding, max_bytes, on_error])
        read_text(path, [*, encoding, max_bytes])
    """,
    "indexer": """
        Document(id, title, text, [columns])
        Hit(id, title, score, snippet, marks, title_marks, columns, [explanation])
        Index(folder)
        Index.search(self, query, [*, any_word, limit, offset, where, sort, count, explain])
        Index.document(self, id)
        Index.marks(self, query, id, [*, any_word, field])
        Index.explain(self, query, id, [*, any_word])
        Index.complete(self, prefix, [limit])
        Index.columns(self)
        Index.info(self)
        Index.close(self)
        Info(documents, deleted, segments, bytes, committed, sources, field_options, is_outdated)
        MatchedWord(text, word, kind, count, weight)
        ReadOptions([*, include, exclude, format, encoding, separator, id_column, title_column, text_columns])
        Reason(field, query, score, words)
        Results(total, hits, counts)
        Summary([added, updated, unchanged, removed, total, skipped, notes, other_types])
        check_index(folder, [*, repair])
        delete_documents(folder, [ids, *, sources])
        optimize_index(folder)
        rebuild_index(folder, [field_options, *, jobs, scheduler, progress])
        update_index(folder, sources, [*, reading, field_options, jobs, scheduler, progress])
    """,
    "corpora": """
        Document(id, title, text, category)
        Sentence(text, words, tags, lemmas, readings, [bunsetsu])
        read_sample()
        read_sentences(lines, source, [format])
    """,
    "search_demo.web": """
        create_app([index, *, allowed_hosts])
    """,
}
CSV = """ID,タイトル,本文,分類,料金
1,金閣寺,京都の北にある寺です。,寺,500
2,空港,成田空港から京都へ向かいます。,交通,3000
3,障害,鯖亭のサーバが止まった。,機械,0
"""
TEXTS = ["京都大学に合格した", "高等学校の入学試験", "関西国際空港から出発", "特別急行で空港へ行く"]
LABELS = ["学業", "学業", "交通", "交通"]
EXAMPLE = {"summary": "京都の大学", "candidates": ["大阪", "京都大学"], "gold": [1]}
FILES = {
    "guide.csv": CSV,
    "words.csv": "鯖亭,ホゲテイ",
    "synonyms.txt": "空港, 飛行場",
    "stop.txt": "こと",
    "topics.csv": "文面,種別\n" + "".join(f"{text},{label}\n" for text, label in zip(TEXTS, LABELS, strict=True)),
    "summary.txt": "空港を出た。",
    "source.txt": "雨が降っていた。関西国際空港から出発した。",
    "labelled.jsonl": json.dumps(EXAMPLE),
    "toy.conllu": as_conllu(toy_sentences(60)),
    "toy.knp": as_knp(toy_sentences(60), {0, 2, 4}),
}
FIELD_FLAGS = (
    "--theta 0.5 --floor 0.01 --model ja --user-dictionary words.csv --synonyms synonyms.txt --stop-words stop.txt "
    "--stop-tags 助詞 --variants long_vowel,reading"
)
HIT_KEYS = {"id", "title", "score", "snippet", "marks", "title_marks", "columns"}
WORD_KEYS = {"surface", "start", "end", "pos"}


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("WHOOSH_LATTICE_CORPORA", raising=False)
    for name, content in FILES.items():
        Path(name).write_text(content, "utf-8")


def command(line, *more, stdin=""):
    """Runs a command line that must succeed."""
    outcome = run(*line.split(), *more, stdin=stdin)
    assert outcome.status == 0, outcome.err
    return outcome


@pytest.mark.parametrize("module", SIGNATURES)
def test_every_argument_keeps_its_name_and_place(module):
    if extra := {"morph_analyzer.sklearn": "sklearn", "search_demo.web": "flask"}.get(module):
        pytest.importorskip(extra)
    for line in SIGNATURES[module].split(")")[:-1]:
        name, arguments = map(str.strip, line.split("("))
        target = import_module(module)
        for part in name.split("."):
            target = getattr(target, part)
        signature = inspect.signature(target)
        positional = re.findall(r"\w+", arguments.partition("*")[0])
        assert list(signature.parameters)[: len(positional)] == positional, name
        signature.bind_partial(*positional)
        signature.bind(**dict.fromkeys(re.findall(r"\w+", arguments)))
        signature.bind(**dict.fromkeys(re.findall(r"\w+", re.sub(r"\[.*?\]", "", arguments, flags=re.DOTALL))))


def test_the_analyzer():
    analyzer, text = Analyzer("ja", "words.csv", method="pipeline", transliteration=True), "ﾊﾟﾝを食べた"
    assert analyzer.split(text) == ["ﾊﾟﾝ", "を", "食べ", "た"]
    word = analyzer.tokenize(text)[2]
    surface, start, end, pos, lemma, reading, is_unknown = word
    assert (surface, start, end, pos[0], lemma, reading, is_unknown) == ("食べ", 4, 6, "動詞", "食べる", "タベ", False)
    assert word == Morpheme(*word) == Morpheme(**word._asdict()) == tuple(word) and hash(word) == hash(tuple(word))
    assert word._fields == ("surface", "start", "end", "pos", "lemma", "reading", "is_unknown")
    assert (word._replace(lemma="食う").lemma, word[-1], len(word)) == ("食う", word.is_unknown, 7)
    best, _ = analyzer.nbest(text, 2)
    assert best == analyzer.tokenize(text)
    surface, start, end, pos, probability = edge = analyzer.lattice("成田空港", math.inf, 0.5)[0]
    assert edge == Edge(surface="成田", start=0, end=2, pos=pos, probability=pytest.approx(1))
    assert (surface, start, end, probability) == (edge.surface, edge.start, edge.end, edge.probability)
    assert analyzer.expected_counts("猫の寺", math.inf, True) == pytest.approx({"猫": 1, "寺": 1})
    assert analyzer.tokenize("鯖亭へ")[0].reading == "ホゲテイ"
    assert analyzer.english("ブラック") == ["black"]
    for method in "best", "forward", "backward", "corrected":
        assert analyzer.bunsetsu("学生がパンを買う。", method) == ["学生が", "パンを", "買う。"]
    assert analyzer.bunsetsu_choices("学生が") == [[["学生が"]]]
    for method in "pruning", "shift-reduce":
        assert Analyzer(method=method).split("猫が走る") == ["猫", "が", "走る"]
    assert Analyzer("ja-juman").split("猫が走る") == ["猫", "が", "走る"]
    assert Analyzer("zh").split("我喜欢猫") == ["我", "喜欢", "猫"]


def test_the_errors():
    assert issubclass(ModelError, InputError) and issubclass(InputError, ValueError)
    assert issubclass(lattice.OutdatedIndexWarning, UserWarning)
    with pytest.raises(ModelError):
        Analyzer("missing")
    with pytest.raises(InputError):
        Analyzer().lattice("猫", -1)
    with pytest.raises(corpora.CorpusError):
        list(corpora.read_sentences(["1\t猫"], "example", "conllu"))
    with pytest.raises(InputError):
        lattice.Keyword("body", "猫" * (lattice.MAX_QUERY_CHARACTERS + 1))
    assert lattice.MAX_QUERY_CHARACTERS >= 1000


@pytest.fixture
def searcher():
    body = lattice.LatticeField(
        True,
        theta=1.0,
        floor=None,
        model="ja",
        user_dictionary=[{"surface": "鯖亭", "reading": "ホゲテイ", "pos": "名詞-固有名詞", "parts": ["鯖", "亭"]}],
        synonyms="synonyms.txt",
        stop_words=["こと"],
        stop_tags=["助詞"],
        variants=lattice.VARIANTS,
        english=True,
        field_boost=2.0,
        sortable=True,
        vector=True,
    )
    plain = TEXT(analyzer=lattice.LatticeAnalyzer(1.0, 0.05, "ja", "words.csv") | StopFilter(["の"], 1, renumber=False))
    schema = Schema(id=ID(stored=True), title=lattice.LatticeField(), body=body, plain=plain, fee=NUMERIC)
    index = RamStorage().create_index(schema)
    with index.writer() as writer:
        for number, title, text, _, fee in list(csv.reader(CSV.splitlines()))[1:]:
            writer.add_document(id=number, title=title, body=text, plain=text, fee=int(fee))
    with index.searcher() as searcher:
        yield searcher


def found(searcher, query):
    return "".join(sorted(hit["id"] for hit in searcher.search(query)))


def test_the_field_and_the_queries(searcher):
    field = searcher.schema["body"]
    assert lattice.LatticeField(**field.options) == field and not field.is_outdated
    kinds = "kanji iteration long_vowel okurigana inflection numeral reading kana separator"
    assert set(kinds.split()) <= set(lattice.VARIANTS)
    for kind, text, expected in [
        (lattice.Keyword, "サーバー", "3"),
        (lattice.ExactPhrase, "京都の北", "1"),
        (lattice.WordPrefix, "成", "2"),
        (lattice.WordPattern, "空?", "2"),
        (lattice.AnyWords, "サーバーはなぜ止まったのか", "3"),
    ]:
        query = kind("body", text, 2.0)
        assert (query.fieldname, query.text, query.boost, found(searcher, query)) == ("body", text, 2, expected)
    assert found(searcher, And([lattice.Keyword("body", "京都"), Term("id", "2")])) == "2"
    assert found(searcher, QueryParser("body", searcher.schema).parse("飛行場 OR ほげてい")) == "23"
    assert found(searcher, QueryParser("plain", searcher.schema).parse("鯖亭")) == "3"
    assert found(searcher, MultifieldParser(["title", "body"], searcher.schema).parse("金閣 京*")) == "1"
    assert lattice.complete(searcher, "body", "きょう", 1) == ["京都"]


def test_the_query_language(searcher):
    parser = lattice.LatticeParser({"title": 2, "body": 1}, searcher.schema, aliases={"料金": "fee"})
    for expected, texts in {
        "1": ["京都　－空港", "京都 NOT 空港", "「京都の北」", "title:金閣", "料金：500", "京都 REQUIRE 寺", "'寺'"],
        "2": ["成田 AND 京都", '"成田 京都"~8', "成*", "fee:>=600", "fee:600..4000", "成田 ANDMAYBE 寺", "成田空港"],
        "13": ["寺 OR サーバ", "(寺^2 | サーバ)", "-成田", "fee:[0 TO 500]"],
        "123": ["*:*", "fee:*"],
        "": ["", "大阪"],
    }.items():
        assert {text: found(searcher, parser.parse(text)) for text in texts} == dict.fromkeys(texts, expected)
    optional = lattice.LatticeParser(["title", "body"], searcher.schema, group=OrGroup)
    assert found(searcher, optional.parse("寺 サーバ")) == "13"


def test_highlighting(searcher):
    query, text = lattice.LatticeParser("body", searcher.schema).parse("サーバー"), "<サーバ>だ。"
    results = searcher.search(query)
    results.fragmenter = lattice.SentenceFragmenter(200, "ja")
    assert results[0].highlights("body") == '鯖亭の<b class="match term0">サーバ</b>が止まった。'
    shown, marks = excerpt = lattice.snippet(text, query, searcher.schema, "body", None)
    assert excerpt == lattice.Snippet(shown, marks) and (excerpt.text, excerpt.marks) == (text, ((1, 4),))
    assert (excerpt.html(), excerpt.html("em")) == ("&lt;<mark>サーバ</mark>&gt;だ。", "&lt;<em>サーバ</em>&gt;だ。")
    [match] = lattice.find_matches(query, searcher.schema, "body", text)
    *_, weight = match
    assert match == lattice.Match(1, 4, "サーバー", "long_vowel", weight) and 0.5 < match.weight < 1.001


def test_text_mining():
    pytest.importorskip("sklearn")
    from sklearn.svm import SVC

    from morph_analyzer import sklearn as mining

    vectorizer = mining.ExpectedCountVectorizer(
        theta=0.1,
        ngram_range=(1, 2),
        content_only=True,
        lemmas=True,
        floor=0.01,
        power=1.0,
        min_df=1,
        max_df=1.0,
        max_features=500,
        model="ja",
        user_dictionary="words.csv",
        n_jobs=2,
    )
    counts = vectorizer.fit_transform(TEXTS)
    assert (counts != vectorizer.fit(TEXTS, LABELS).transform(TEXTS)).nnz == 0
    assert vectorizer.get_feature_names_out()[vectorizer.vocabulary_["空港"]] == "空港"
    kernel = mining.MarginalizedCountKernel(theta=0.1, normalize=True, vectorizer=vectorizer)
    assert SVC(kernel=kernel).fit(TEXTS, LABELS).predict(["大学の試験"]).tolist() == ["学業"]

    aligner = mining.Aligner(theta="auto", idf=False, vectorizer=vectorizer).fit([EXAMPLE])
    [[match]] = aligner.align(FILES["summary.txt"], FILES["source.txt"], 1)
    position, sentence, score = match
    assert match == mining.Match(1, "関西国際空港から出発した。", score) and (position, sentence) == match[:2]
    accuracy, mean_rank, summaries = aligner.evaluate([EXAMPLE])
    assert mining.AlignmentScore(accuracy, mean_rank, summaries) == (1, 1, 1)

    classifier = mining.TextClassifier(theta=0.1, smoothing=0.1, folds=2, vectorizer=vectorizer, random_state=1)
    assert len(classifier.fit_validate(TEXTS, LABELS)) == 4
    classifier.fit(TEXTS, LABELS).save("saved")
    loaded = mining.TextClassifier.load("saved")
    assert loaded.predict(["空港"]).tolist() == ["交通"] and loaded.predict_proba(["空港"]).sum() == pytest.approx(1)
    [(word, weight)] = loaded.top_words(1)["交通"]
    assert word == "空港" and weight > 0


def test_reading_files():
    limits, errors = {"encoding": "utf-8", "max_bytes": 10_000}, []
    assert files.decode(CSV.encode("cp932"), "guide") == files.read_text("guide.csv", **limits) == CSV
    assert list(files.read_lines("guide.csv", eager=True, **limits)) == CSV.splitlines()
    assert list(files.read_rows("words.csv", separator=",", **limits)) == [(1, ["鯖亭", "ホゲテイ"])]
    rows = files.read_table("guide.csv", {"fee": ["料金"]}, required=["fee"], on_error=errors.append, **limits)
    assert [(line, row["fee"]) for line, row in rows] == [(2, "500"), (3, "3000"), (4, "0")]
    lines = files.read_json_lines(io.BytesIO(b'{"a": 1}\n{\n'), on_error=errors.append, **limits)
    assert list(lines) == [(1, {"a": 1})] and len(errors) == 1


def test_corpora():
    [sentence] = corpora.read_sentences(["猫\t名詞,一般,*,*,*,*,猫,ネコ,ネコ", "EOS"], "example", "mecab")
    text, words, tags, lemmas, readings, bunsetsu = sentence
    assert (text, words, tags, lemmas, readings, bunsetsu) == ("猫", ["猫"], [("名詞", "一般")], ["猫"], ["ネコ"], ())
    assert sentence == corpora.Sentence(text, words, tags, lemmas, readings)
    name, title, text, category = document = corpora.read_sample()[0]
    assert document == corpora.Document(id=name, title=title, text=text, category=category)
    assert name in corpora.SAMPLE_PATH.read_text("utf-8")


def test_the_indexer():
    columns = {"id_column": "ID", "title_column": "タイトル", "text_columns": ["本文"]}
    reading = indexer.ReadOptions(include=["*.csv"], exclude=["下書き"], format="csv", separator=",", **columns)
    progress = []
    shared = {"jobs": 1, "scheduler": None, "progress": lambda done, total: progress.append(done <= total)}
    summary = indexer.update_index("ix", ["guide.csv"], reading=reading, field_options={"theta": 0.5}, **shared)
    assert summary == indexer.Summary(3, 0, 0, 0, 3, [], [], summary.other_types) and set(progress) == {True}
    with indexer.Index("ix") as index:
        where = ["料金>=500", ("分類", "!=", "機械")]
        results = index.search("京都", limit=1, offset=1, where=where, sort="料金", count=["分類"], explain=True)
        [hit] = results.hits
        assert (results.total, dict(results.counts["分類"])) == (2, {"寺": 1, "交通": 1})
        assert (hit.id, hit.title, hit.marks, hit.title_marks, hit.columns["分類"]) == (
            "2",
            "空港",
            ((6, 8),),
            (),
            "交通",
        )
        assert hit.snippet == "成田空港から京都へ向かいます。" and set(hit.as_json()) >= HIT_KEYS | {"explanation"}
        [reason] = index.explain("京都", "2", any_word=False)
        [word] = reason.words
        assert word == indexer.MatchedWord("京都", "京都", "literal", 1, word.weight)
        assert (reason,) == hit.explanation == (indexer.Reason("text", reason.query, reason.score, reason.words),)
        assert reason.score == pytest.approx(hit.score)
        assert indexer.Results(2, [indexer.Hit("2", "空港", 1.0, "", (), (), {})], {}).hits[0].explanation is None
        assert index.search("サーバーはなぜ止まったのか", any_word=True).hits[0].id == "3"
        assert index.marks("空港", "2", any_word=True, field="title") == ((0, 2),)
        document = index.document("1")
        assert document == indexer.Document("1", "金閣寺", "京都の北にある寺です。", document.columns)
        assert {"path", "type", "date", "分類", "料金"} <= set(document.columns) and index.columns()["分類"] == 3
        assert index.complete("きょう", 1) == ["京都"]
        info = index.info()
        assert isinstance(info, indexer.Info) and info.bytes > 0 and info.committed and len(info.sources) == 1
        assert (info.documents, info.deleted, info.segments, info.is_outdated) == (3, 0, 1, False)
        assert info.field_options["theta"] == 0.5
    assert indexer.rebuild_index("ix", {"synonyms": "synonyms.txt"}, **shared) == 3
    assert indexer.delete_documents("ix", ["1"]) == 1
    indexer.optimize_index("ix")
    assert indexer.check_index("ix", repair=True) == []
    index = indexer.Index("ix")
    assert index.search("飛行場").total == 1
    index.close()
    assert indexer.delete_documents("ix", sources=["guide.csv"]) == 2


def test_the_routes():
    pytest.importorskip("flask")
    from search_demo.web import create_app

    indexer.update_index("ix", ["guide.csv"])
    client = create_app("ix", allowed_hosts=["search.example.com"]).test_client()
    answer = client.get("/api/search?q=京都&any=1&limit=1&page=2&where=料金>=500&sort=-料金&count=分類&explain=1").json
    [hit] = answer["hits"]
    assert (answer["total"], hit["id"], hit["marks"]) == (2, "1", [[0, 2]]) and answer["seconds"] >= 0
    assert set(hit) >= HIT_KEYS and {"value": "寺", "count": 1} in answer["counts"]["分類"]
    assert set(hit["explanation"][0]) >= {"field", "query", "score", "words"}
    answer = client.get("/api/analyze?text=猫の寺&theta=inf&floor=0.5").json
    assert (answer["text"], answer["expected_counts"]) == ("猫の寺", {"猫": 1, "の": 1, "寺": 1})
    assert set(answer["best_path"][0]) >= WORD_KEYS | {"lemma", "reading", "is_unknown"}
    assert set(answer["words"][0]) >= WORD_KEYS | {"probability"}
    assert client.get("/api/complete?q=くうこ&limit=1").json["words"] == ["空港"]
    for page, shown in {
        "/?q=寺&lang=ja": "北にある",
        "/document?id=2&q=成田": "向かいます",
        "/lattice?text=子猫&theta=0.3&floor=0.05": "<svg",
    }.items():
        response = client.get(page, headers={"Host": "search.example.com"})
        assert response.status_code == 200 and shown in response.text
    refusals = client.get("/api/search?q=寺&limit=many"), client.get("/api/missing"), client.post("/api/search")
    assert [(each.status_code, "error" in each.json) for each in refusals] == [(400, True), (404, True), (405, True)]


def test_serve():
    pytest.importorskip("waitress")
    indexer.update_index("ix", ["guide.csv"])
    line = "serve --index ix --port 0 --host 127.0.0.1 --allow-host search.example.com"
    with subprocess.Popen([*COMMAND, *line.split()], stderr=subprocess.PIPE, encoding="utf-8") as server:
        try:
            port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", server.stderr.readline())[1])
            with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
                connection.request("GET", "/api/search?count=type", headers={"Host": "search.example.com"})
                assert json.load(connection.getresponse())["total"] == 3
        finally:
            server.terminate()


def test_analyze():
    assert command("analyze 猫が走る").out.split("\t")[0] == "猫"
    line = "analyze --wakati --model ja --method pruning --no-transliteration --user-dictionary words.csv"
    assert command(line, "--encoding", "cp932", stdin="鯖亭の猫".encode("cp932")).out == "鯖亭 の 猫\n"
    [record] = command("analyze 猫の寺 --nbest 2 --transliteration --json").records
    assert (record["text"], len(record["nbest"])) == ("猫の寺", 2)
    assert set(record["words"][0]) >= WORD_KEYS | {"lemma", "reading", "is_unknown"}
    [record] = command("analyze 猫の寺 --theta inf --floor 0.5 --content-only --json").records
    assert [(word["surface"], word["probability"]) for word in record["words"]] == [("猫", 1), ("寺", 1)]
    for method in "best", "forward", "backward", "corrected", "merged":
        assert (
            command("analyze 学生がパンを買う。 --bunsetsu --bunsetsu-method", method).out == "学生が パンを 買う。\n"
        )
    assert "<svg" in command("analyze 猫 --svg").out


def test_the_commands_of_an_index():
    command(
        "index guide.csv --index ix --include *.csv --exclude 下書き --format csv --encoding utf-8 --separator , "
        f"--id-column ID --title-column タイトル --text-column 本文 {FIELD_FLAGS} --english --jobs 1"
    )
    command("index - -i ix -j 1", stdin='{"id": "4", "text": "奈良の鹿"}')
    line = "search 京都 --index ix --any --limit 1 --page 2 --where 料金>=500 --sort 料金 --explain --json"
    [hit] = command(line).records
    assert hit["id"] == "2" and set(hit) >= HIT_KEYS | {"explanation"}
    assert "交通" in command("search 飛行場 -i ix --count 分類").out
    command(f"rebuild --index ix {FIELD_FLAGS} --no-english --jobs 1")
    command("rebuild -i ix --synonyms none --variants all --english -j 1")
    assert command("search 飛行場 -i ix --json").records == []
    command("delete 4 --index ix")
    [info] = command("info --index ix --json").records
    assert set(info) >= {"deleted", "segments", "bytes", "committed", "sources", "field_options", "is_outdated"}
    assert info["documents"] == 3
    for line in "optimize --index ix", "optimize -i ix", "check --index ix", "check -i ix --repair":
        command(line)
    command("delete -i ix --source guide.csv")
    assert command("info -i ix --json").records[0]["documents"] == 0


def test_exit_statuses():
    Path("broken.jsonl").write_text('{"text": "猫"}\n{\n', "utf-8")
    lines = "--help", "info --index missing", "analyze --missing", "index broken.jsonl --index ix --no-english -j 1"
    assert [run(*line.split()).status for line in lines] == [0, 1, 2, 3]


def test_align_and_classify():
    pytest.importorskip("sklearn")
    shared = "--model ja --user-dictionary words.csv --encoding utf-8 --jobs 1"
    line = f"align summary.txt source.txt --top 1 --theta auto --dev labelled.jsonl --no-idf --json {shared}"
    assert "関西国際空港" in command(line).out
    command("align summary.txt source.txt --idf --output matches.csv")
    assert "関西国際空港" in Path("matches.csv").read_text("utf-8")
    assert command("align labelled.jsonl --json").records[0]["accuracy"] == 1
    columns = "--text-column 文面 --label-column 種別"
    train = f"classify train topics.csv --save saved {columns} --theta 0.1 --smoothing 0.1 --folds 2 {shared}"
    command(train, "--validate", "--skip-empty")
    command(train, "--no-validate")
    assert command(f"classify test saved topics.csv {columns} --json").records[0]["accuracy"] == 1
    assert "空港" in command("classify show saved --words 1").out
    command("classify predict saved topics.csv --text-column 文面 --output labelled.csv")
    rows = list(csv.DictReader(Path("labelled.csv").read_text("utf-8-sig").splitlines()))
    assert [row["predicted"] for row in rows] == LABELS and float(rows[0]["probability"]) > 0.5


def test_train_and_score(tmp_path):
    write_loanwords(tmp_path)
    Path("entries.csv").write_text("鯖亭,0,0,100,名詞,普通名詞,*,*,*,*,鯖亭,ホゲテイ,ホゲテイ\n", "utf-8")
    train = "train toy.conllu --output model --epochs 3 --runs 1 --seed 1 --format conllu --encoding utf-8"
    command(train, "--dev", "toy.conllu", "--dictionary", "entries.csv", "--prior-weight", 8, "--method", "pruning")
    command(train, "--only", "shift-reduce", "--raw", "source.txt")
    command(train, "--only", "transliteration", *loanword_flags(tmp_path))
    command("train toy.knp --output model --only bunsetsu")
    line = "score toy.conllu --model model --method pipeline --no-transliteration --format conllu --encoding utf-8"
    [report] = command(line, "--json").records
    assert report["narrow"]["word_f1"] > 90 and {"wide", "calibration_error"} <= set(report)
    assert command("score toy.knp --model model --transliteration --bunsetsu --json").records[0]["best"]["f1"] > 90


def test_evaluate():
    line = f"evaluate toy.conllu --system lattice --system Substring {FIELD_FLAGS} --queries 5 --misses 1 --json"
    ours, peer = command(line).records
    assert ours["system"].startswith("lattice") and ours["documents"] > 0 and peer["missed"] == 0
    assert set(ours) >= {"source", "measure", "split", "queries", "missed", "accidental", "other", "map", "misses"}


def test_demo_corpora_and_reproduce():
    assert "成田空港" in command("demo 成田").out
    assert "kwdlc" in {each["name"] for each in command("corpora list --corpora . --json").records}
    assert "matcha" in command("corpora show matcha").out
    assert "東京" in {row["word"] for row in command("reproduce table1 --model ja --json").records}


@pytest.mark.parametrize(
    "line",
    [
        *(
            f"reproduce {name} --corpora . --split dev --plots plots"
            for name in ("alignment", "table2", "table4", "shift-reduce", "transliteration")
        ),
        "bench analysis indexing search web --corpora . --text missing.txt --scale 0.1 --json",
        "corpora check --corpora .",
        "corpora get missing --corpora . --mirror unused",
        "evaluate missing --split dev",
        "index missing --index ix --theta -1 --scheduler=",
        "rebuild --index missing --scheduler=",
        "score missing --mecab --plot curve.svg",
        "serve -i missing",
    ],
)
def test_flags_that_need_corpora_a_cluster_or_minutes_are_still_known(line):
    """Each line fails early on a bad input, with status 1. An unknown command, flag or choice would give status 2."""
    outcome = run(*line.split())
    assert outcome.status == 1, outcome.err
