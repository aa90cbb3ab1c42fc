"""Whoosh's own functions and queries on a LatticeField. In English, a stock TEXT field is the oracle."""

import math
import pickle

import pytest
from whoosh import highlight, query
from whoosh.analysis import SimpleAnalyzer
from whoosh.fields import TEXT, Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.qparser import PhrasePlugin, QueryParser, SequencePlugin

from morph_analyzer.whoosh import AllWords, Keyword, LatticeField, LatticeParser, LatticeWriter, find_matches

ENGLISH = ["old temple garden", "garden of the old Temple", "a bell rang", "zen temple bell", "internal tempo", "zoo"]
JAPANESE = ["京都の寺を見た", "寺の多い京都", "成田空港で窓を閉めた", "京都から遠く離れた山の寺", "サーバが止まった"]


def searcher_of(texts, writer_of, **options):
    """Two segments, so that a segment's numbers differ from the index's."""
    field = LatticeField(stored=True, **options)
    schema = Schema(body=field, title=field, stock=TEXT(SimpleAnalyzer()))
    index = RamStorage().create_index(schema)
    for part in texts[:2], texts[2:]:
        writer = writer_of(index)
        for text in part:
            writer.add_document(body=text, title=text[:2], stock=text)
        writer.commit(merge=False)
    return index.searcher()


@pytest.fixture(scope="module", params=[lambda index: index.writer(), LatticeWriter], ids=["stock", "ours"])
def writer_of(request):
    return request.param


@pytest.fixture(scope="module")
def english(writer_of):
    """The best path alone has the words of a TEXT field. The whole lattice also has temp, in temple."""
    with searcher_of(ENGLISH, writer_of, theta=math.inf) as searcher:
        yield searcher


@pytest.fixture(scope="module")
def japanese(writer_of):
    with searcher_of(JAPANESE, writer_of) as searcher:
        yield searcher


def found(searcher, sought):
    return sorted(hit.docnum for hit in searcher.search(sought, limit=None))


def words(terms):
    return {term.decode() for _, term in terms}


def marked(text, terms, analyzer, **options):
    formatter = highlight.HtmlFormatter(tagname="b", classname="", termclass="")
    html = highlight.highlight(text, terms, analyzer, highlight.WholeFragmenter(), formatter, **options)
    return html.replace(' class=" 0"', "").replace(' class=" 1"', "")


@pytest.mark.parametrize("mode", ["query", "index"])
@pytest.mark.parametrize("terms", [["temple"], ["garden", "temple", ""], ["absent"], []])
def test_highlight_marks_what_it_marks_in_a_text_field(terms, mode):
    ours, stock = (marked(ENGLISH[1], terms, each, mode=mode) for each in (LatticeField().analyzer, SimpleAnalyzer()))
    assert ours == stock


def test_highlight_takes_keywords_or_a_querys_terms():
    schema, text = Schema(body=LatticeField()), JAPANESE[2]
    assert marked(text, ["成田空港", "閉める"], schema["body"].analyzer).startswith("<b>成田空港</b>で窓を<b>閉め")
    for typed in ("成田空*", '"成田空"'):
        terms = [term for _, term in QueryParser("body", schema).parse(typed).all_terms()]
        assert marked(text, terms, schema["body"].analyzer).startswith("<b>成田空")
        assert "".join(terms).isprintable()


@pytest.mark.parametrize("typed", ["temple", "old OR absent", "temp*", "*nal", "t?mple", "[TO c]", "{temple TO]"])
def test_hits_and_expanded_terms_are_those_of_a_text_field(english, typed):
    ours, stock = (QueryParser(name, english.schema).parse(typed) for name in ("body", "stock"))
    assert found(english, ours) == found(english, stock) != []
    expected = words(english.search(stock).query_terms(expand=True))
    assert words(english.search(ours).query_terms(expand=True)) == expected


@pytest.mark.parametrize(
    "make",
    [
        lambda name: query.TermRange(name, None, "c"),
        lambda name: query.TermRange(name, "", "0"),
        lambda name: query.Wildcard(name, "*nal*"),
        lambda name: query.Wildcard(name, "?ell*"),
        lambda name: query.Regex(name, ".*tern"),
        lambda name: query.Regex(name, "[^a-y]"),
        lambda name: query.Prefix(name, "te"),
        lambda name: query.FuzzyTerm(name, "ell", prefixlength=0),
        lambda name: query.Variations(name, "bells"),
    ],
)
def test_queries_that_scan_the_terms_see_only_words(english, make):
    ours, stock = (english.search(make(name), limit=None, terms=True) for name in ("body", "stock"))
    assert ours.docs() == stock.docs()
    assert words(ours.matched_terms()) == words(stock.matched_terms())
    assert words(ours.query_terms(expand=True)) == words(stock.query_terms(expand=True))


def test_a_scan_of_many_internal_terms_alone_finds_nothing():
    with searcher_of(["".join(map(chr, range(0x4E00, 0x5300))), "寺", "庭"], LatticeWriter) as searcher:
        assert found(searcher, query.TermRange("body", None, "c")) == []


def test_expanded_terms_are_the_words_of_a_compound(japanese):
    for sought, expected in (Keyword("body", "窓を"), {"窓", "を"}), (AllWords("body", "京都の寺"), {"京都", "寺"}):
        assert words(japanese.search(sought).query_terms(expand=True)) == expected


@pytest.mark.parametrize(("typed", "expected"), [("京都", {"京都"}), ('"京都"', {"京", "都"})])
def test_terms_read_back_as_plain_text(japanese, typed, expected):
    parsed = pickle.loads(pickle.dumps(QueryParser("body", japanese.schema).parse(typed)))
    results = japanese.search(parsed, terms=True)
    for terms in results.matched_terms(), results.query_terms(), results.query_terms(expand=True):
        assert {japanese.schema[name].from_bytes(term) for name, term in terms} == expected


def test_a_query_on_several_fields_is_highlighted_and_names_those_that_match(japanese):
    sought = Keyword(["title", "body"], "京都")
    assert all("京都</b>" in hit.highlights("body") for hit in japanese.search(sought))
    fields = {hit.docnum: {name for name, _ in hit.matched_terms()} for hit in japanese.search(sought, terms=True)}
    assert fields == {0: {"title", "body"}, 1: {"body"}, 3: {"title", "body"}}


@pytest.mark.parametrize(
    "make",
    [
        lambda word: query.SpanNear(word("old"), word("temple")),
        lambda word: query.SpanNear(word("garden"), word("temple"), slop=4),
        lambda word: query.SpanNear(word("garden"), word("old"), slop=2, ordered=False),
        lambda word: query.SpanNear2([word("old"), word("temple"), word("garden")]),
        lambda word: query.SpanNear(word("old OR zen"), word("temp*")),
        lambda word: query.SpanFirst(word("temple"), limit=1),
        lambda word: query.SpanOr([word("zoo"), word("garden")]),
        lambda word: query.SpanBefore(word("garden"), word("temple")),
        lambda word: query.SpanContains(query.SpanNear(word("old"), word("garden"), slop=2), word("temple")),
        lambda word: query.SpanCondition(word("temple"), word("bell")),
    ],
)
@pytest.mark.parametrize("parser", [QueryParser, LatticeParser])
def test_span_queries_find_what_they_find_in_a_text_field(english, parser, make):
    expected = found(english, make(QueryParser("stock", english.schema).parse))
    assert found(english, make(parser("body", english.schema).parse)) == expected != []


def test_spans_count_characters_in_any_spelling(japanese):
    kyoto, temple = Keyword("body", "きょうと"), Keyword("body", "寺")
    near = query.SpanNear(kyoto, temple, slop=2)
    assert found(japanese, near) == [0]
    assert found(japanese, query.SpanNear(kyoto, temple, slop=10)) == [0, 3]
    assert found(japanese, query.SpanNot(temple, Keyword("body", "京都の寺"))) == [1, 3]
    assert [match.start for match in find_matches(near, japanese.schema, "body", JAPANESE[0])] == [0, 3]


def test_the_sequence_plugin_works(japanese):
    parser = QueryParser("body", japanese.schema)
    parser.remove_plugin_class(PhrasePlugin)
    parser.add_plugin(SequencePlugin())
    assert found(japanese, parser.parse('"京都 の (寺 OR 庭)"')) == [0]


def test_a_first_page_holds_no_document_that_fails_the_span(writer_of):
    with searcher_of(
        ["寺と庭と池", "寺と庭と池", "寺と庭と池と山と川", "古い寺の寺の寺", "庭の寺"], writer_of
    ) as searcher:
        assert searcher.search(query.SpanFirst(Keyword("body", "寺")), limit=1)[0].docnum == 0
