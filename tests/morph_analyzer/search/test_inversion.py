"""The compiled inversion against the rules in Python, and a model's file of terms against both."""

import shutil
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest
from collections_on_disk import sample_records
from command_line import run
from hypothesis import given, settings
from hypothesis import strategies as st
from texts import awkward
from toy_corpus import as_conllu, toy_sentences
from whoosh.fields import Schema
from whoosh.filedb.filestore import RamStorage

from morph_analyzer import ModelError
from morph_analyzer.engine import load_engine
from morph_analyzer.models.container import read_container, write_container
from morph_analyzer.models.storage import folder_of, load_model, shipped_models
from morph_analyzer.search.indexing.floors import Floors
from morph_analyzer.search.indexing.inversion import Inverter
from morph_analyzer.search.indexing.stored_terms import TERMS_FILE, entries_of, load_terms
from morph_analyzer.search.indexing.vocabulary import Vocabulary
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.units import Units
from morph_analyzer.text.folding import FoldedText
from morph_analyzer.text.numerals import NUMBER_CHARACTERS, find_numbers
from morph_analyzer.whoosh import LatticeField, LatticeWriter

EVERY_KNOWN_WORD = Floors(word=0, unknown=0.4)


@cache
def prose():
    return [record["text"][:150] for record in sample_records(30)]


def rows_of(model, text, uses_file):
    engine = load_engine(model)
    vocabulary = Vocabulary(engine, (), (), english=False)
    vocabulary.is_plain = uses_file
    return Inverter(engine, 1, EVERY_KNOWN_WORD, vocabulary).invert(text).rows()


def weights_by_the_rules(language, text):
    """Returns the weight of each term of a word or a unit."""
    folded, words = language.engine.weighted_words(text, 1, language.floors.word)
    weights = defaultdict(float)
    for probability, start, end, _, _, entry, tag in words.tolist():
        (listed, _), _, narrowed = language.vocabulary.learn(entry, tag, folded[start:end])
        if narrowed and narrowed[0](folded, end):
            listed = narrowed[1][0]
        for rank, term in enumerate(listed):
            weights[term] += 0 if rank else probability
    for unit in Units(FoldedText(text)).texts():
        weights[terms.unit(unit)] += 1
    return {term: weight or 2**-10 for term, weight in weights.items()}


def check_against_the_rules(field, text):
    rows = [row for row in field.index(text) if not row[0].startswith((terms.LENGTH, terms.number("")))]
    weights = {term: weight for term, _, weight, _ in rows}
    assert weights == pytest.approx(weights_by_the_rules(field.language, text), rel=1e-3)
    assert all((value == terms.BORROWED) == bool(terms.lender(term)) for term, _, _, value in rows)


@pytest.mark.parametrize(
    "options", [{}, {"stop_words": ["する", "日本"]}, {"user_dictionary": ["電車を"]}, {"english": True}], ids=str
)
def test_prose_gets_the_terms_of_the_rules(options):
    for text in [*prose()[:8], "電車を降りた。雨が降り、ファイルを開けば髙橋さんの𠮷野家"]:
        check_against_the_rules(LatticeField(floor=0.05, **options), text)


@settings(deadline=None, derandomize=True)
@given(awkward)
def test_any_text_gets_the_terms_of_the_rules(text):
    check_against_the_rules(LatticeField(floor=0.05), text)


@settings(deadline=None, derandomize=True)
@given(st.text(NUMBER_CHARACTERS + "年a ", max_size=12))
def test_numbers_are_those_of_the_whole_text(text):
    found = {term for term, *_ in LatticeField().index(text) if term.startswith(terms.number(""))}
    sure = {terms.number(digits) for _, _, digits in find_numbers(text)}
    assert sure <= found <= {terms.number(digits) for _, _, digits in find_numbers(text, lambda at: False)}


def test_threads_get_the_postings_that_one_thread_does():
    field = LatticeField(theta=0.9)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(field.index, prose() * 3)) == list(map(field.index, prose())) * 3


class Shouting(LatticeField):
    def index(self, value, **kwargs):
        return super().index(value + "わっ", **kwargs)


def test_our_writer_obeys_a_subclass_that_indexes_in_its_own_way():
    index = RamStorage().create_index(Schema(body=Shouting()))
    with LatticeWriter(index) as writer:
        writer.add_document(body="京都")
    with index.reader() as reader:
        assert terms.unit("わ") in set(reader.lexicon("body"))


@pytest.mark.parametrize("name", shipped_models())
def test_a_shipped_file_of_terms_says_what_the_rules_do(name):
    model = load_model(name)
    if not (folder_of(model) / TERMS_FILE).exists():
        pytest.skip(f"{name} ships no file of terms")
    text = "\n".join(prose())
    assert load_terms(model) is not None, "run `make terms`"
    assert rows_of(name, text, uses_file=True) == rows_of(name, text, uses_file=False), "run `make terms`"


def trained(folder, sentences):
    corpus = folder / "corpus.conllu"
    corpus.write_text(as_conllu(sentences), "utf-8")
    assert run("train", corpus, "--output", folder / "model", "--runs", 1, "--epochs", 1).status == 0
    return folder / "model"


@pytest.fixture
def model(tmp_path):
    return trained(tmp_path, toy_sentences(60))


def every_word(folder):
    return " ".join(surface for _, _, surface in entries_of(load_model(folder)))


def test_train_stores_the_terms_of_every_entry(model, monkeypatch):
    loaded, text = load_model(model), every_word(model)
    assert [entry for entry, _, _ in entries_of(loaded)] == list(range(len(loaded.lexicon.table)))
    expected, learn = rows_of(model, text, uses_file=False), Vocabulary.learn

    def learn_unknown(self, entry, tag, surface):
        assert entry < 0
        return learn(self, entry, tag, surface)

    monkeypatch.setattr(Vocabulary, "learn", learn_unknown)
    assert rows_of(model, text, uses_file=True) == expected


def test_a_missing_or_foreign_file_is_ignored_and_can_be_made_again(model, tmp_path):
    text, fingerprint = every_word(model), load_model(model).fingerprint
    expected = rows_of(model, text, uses_file=True)
    (model / TERMS_FILE).unlink()
    assert (rows_of(model, text, uses_file=True), load_model(model).fingerprint) == (expected, fingerprint)

    (tmp_path / "other").mkdir()
    shutil.copy(trained(tmp_path / "other", toy_sentences(1) * 60) / TERMS_FILE, model)
    assert load_terms(load_model(model)) is None
    assert rows_of(model, text, uses_file=True) == expected

    assert run("train", tmp_path / "corpus.conllu", "--output", model, "--only", "terms").status == 0
    assert load_terms(load_model(model)) is not None


@pytest.mark.parametrize("part", ["patterns", "pattern_starts", "items", "block_starts"])
def test_a_file_whose_offsets_lead_astray_is_refused(model, part):
    header, arrays = read_container(model / TERMS_FILE)
    wrong = np.full_like(arrays[part], np.iinfo(arrays[part].dtype).max)
    write_container(model / TERMS_FILE, header, {**arrays, part: wrong})
    with pytest.raises(ModelError, match=r"terms\.bin is damaged"):
        rows_of(model, every_word(model), uses_file=True)


def test_packed_postings_make_the_index_that_rows_do_even_when_the_table_is_begun_afresh():
    def postings(make_writer):
        index = RamStorage().create_index(Schema(body=LatticeField(field_boost=2.5)))
        with make_writer(index) as writer:
            for number, text in enumerate(prose()[:6]):
                if number == 3:
                    index.schema["body"].language._idle.clear()
                writer.add_document(body=text, _boost=0.5)
        with index.reader() as reader:
            return list(reader.iter_postings())

    assert postings(LatticeWriter) == postings(lambda index: index.writer())
