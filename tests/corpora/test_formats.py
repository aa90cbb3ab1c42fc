import lzma

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corpora import CorpusError, Sentence, read_sample, read_sentences


def conllu(number, form, xpos="名詞", lemma="_", misc="_"):
    return f"{number}\t{form}\t{lemma}\tX\t{xpos}\t_\t_\t_\t_\t{misc}\n"


CONLLU = (
    "# text = 猫 走っ\n"
    + conllu(1, "猫", "名詞-一般", "猫", "Reading=ねこ")
    + conllu(2, "走っ", "動詞-一般-五段-ラ行", "走る", "Reading=はしっ")
    + "\n"
)
KNP = """# S-ID:1
* 1D
+ 1D
猫 ねこ 猫 名詞 6 一般 1 * 0 * 0 NIL
\\␣ \\␣ \\␣ 特殊 1 空白 6 * 0 * 0
走っ はしっ 走る 動詞 2 一般 0 子音動詞ラ行 10 タ形 10 "代表表記:走る/はしる"
EOS
"""
MECAB = "猫\t名詞,一般,*,*,*,*,猫,ネコ,ネコ\n \t記号,空白\n走っ\t動詞,一般,*,*,五段,連用形,走る,ハシッ,ハシッ\nEOS\n"
SENTENCE = Sentence("猫 走っ", ["猫", "走っ"], [("名詞", "一般"), ("動詞", "一般")], ["猫", "走る"], ["ネコ", "ハシッ"])


def read(text, format=None):
    return list(read_sentences(text.splitlines(keepends=True), "corpus", format))


@pytest.mark.parametrize(("text", "format"), [(CONLLU, "conllu"), (KNP, "knp"), (MECAB, "mecab")], ids=range(3))
def test_the_formats_agree_and_are_detected(text, format):
    expected = SENTENCE._replace(bunsetsu=("猫走っ",)) if format == "knp" else SENTENCE
    assert read(text * 2) == read(text * 2, format) == [expected] * 2
    assert read("\ufeff\r\n" + text.replace("\n", "\r\n").removesuffix("EOS\r\n")) == [expected]


def test_a_multiword_range_gives_way_only_to_parts_that_spell_it():
    rows = [("1-2", "猫が"), (1, "猫"), (2, "が"), ("2.1", "空"), ("3-4", "du"), (3, "de"), (4, "le")]
    assert read("".join(conllu(*row) for row in rows))[0].words == ["猫", "が", "du"]


def test_spaces_are_rebuilt_where_the_text_is_missing():
    assert read(conllu(1, "猫", misc="SpaceAfter=No") + conllu(2, "と") + conllu(3, "犬"))[0].text == "猫と 犬"
    assert read(conllu(1, "New") + conllu(2, "York") + conllu(3, "市"))[0].text == "New York市"


@pytest.mark.parametrize("options", ["", "-O ''"])
def test_what_mecab_prints(options):
    pytest.importorskip("unidic_lite")
    [sentence] = read(pytest.importorskip("fugashi").Tagger(options).parse("東京へ行った"))
    assert sentence.words == ["東京", "へ", "行っ", "た"]
    assert sentence.tags[0] == ("名詞", "固有名詞", "地名", "一般")
    assert (sentence.lemmas[2], sentence.readings) == ("行く", ["トウキョウ", "ヘ", "イッ", "タ"])


def test_what_sudachi_prints():
    rows = [
        "附属\t名詞,普通名詞,サ変可能,*,*,*\t付属\t附属\tフゾク\t0\t[]",
        "し\t動詞,非自立可能,*,*,サ行変格,連用形-一般\t為る\tする\tシ\t0\t[]",
        "ｘｑ\t名詞,普通名詞,一般,*,*,*\txq\txq\txq\t-1\t[]\t(OOV)",
    ]
    tags = [("名詞", "普通名詞", "サ変可能"), ("動詞", "非自立可能"), ("名詞", "普通名詞", "一般")]
    expected = Sentence("附属しｘｑ", ["附属", "し", "ｘｑ"], tags, ["附属", "する", "xq"], ["フゾク", "シ", ""])
    assert read("\n".join(rows)) == [expected]
    without_all = "\n".join("\t".join(row.split("\t")[:3]) for row in rows)
    assert read(without_all) == [expected._replace(lemmas=[""] * 3, readings=[""] * 3)]


@pytest.mark.parametrize("extra", [1, 4, 20])
@pytest.mark.parametrize(
    ("row", "lemma", "reading"),
    [
        ("猫\t名詞,一般,*,*,*,*,猫,ネコ,ネコ", "猫", "ネコ"),
        ("ネコ\t名詞,一般,*,*,*,*,ネコ,ネコ,ネコ", "ネコ", "ネコ"),
        ("走っ\t動詞,*,子音動詞ラ行,タ形,走る,はしっ,*", "走る", "ハシッ"),
    ],
)
def test_a_users_extra_columns_are_ignored(row, lemma, reading, extra):
    [sentence] = read(row + ",備考" * extra)
    assert (sentence.lemmas, sentence.readings) == ([lemma], [reading])


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("\nただの文章です。", "line 2: not a line of CoNLL-U"),
        (conllu(1, "猫") + "2\t犬", "line 2: a CoNLL-U word needs 10"),
        (conllu(1, "猫") * 2, "line 2: expected word 2, not 1"),
        (KNP.replace("EOS\n", "") + KNP, "line 7: .*missing EOS"),
        (KNP + "猫 ねこ", "line 8: a KNP word needs"),
        (MECAB + "猫", "line 5: a MeCab word needs"),
    ],
    ids=range(6),
)
def test_a_malformed_line_is_named(text, problem):
    with pytest.raises(CorpusError, match=f"^corpus, {problem}"):
        read(text)


@given(
    st.sampled_from([CONLLU, KNP, MECAB]), st.integers(0, 150), st.integers(0, 9), st.text('\t\n ,"#*1-', max_size=3)
)
def test_a_damaged_corpus_gives_whole_sentences_or_a_message(text, at, removed, inserted):
    try:
        for sentence in read(text[:at] + inserted + text[at + removed :]):
            assert_words_cover_the_text(sentence)
    except CorpusError as error:
        assert str(error).startswith("corpus, line ")


@pytest.mark.parametrize("name", ["ud-japanese-gsd/dev.conllu", "ud-chinese-pud/test.conllu", "kwdlc/dev.knp"])
def test_real_corpora(shared_corpora, name):
    lines = lzma.decompress((shared_corpora / "annotated" / f"{name}.xz").read_bytes()).decode().split("\n")
    sentences = list(read_sentences(lines, name))
    assert len(sentences) == sum(line.startswith(("# sent_id", "# S-ID")) for line in lines)
    for sentence in sentences:
        assert_words_cover_the_text(sentence)


def assert_words_cover_the_text(sentence):
    assert "".join("".join(sentence.words).split()) == "".join(sentence.text.split())
    assert len(sentence.words) == len(sentence.tags) == len(sentence.lemmas) == len(sentence.readings)
    assert "".join(sentence.bunsetsu) in ("", "".join(sentence.words))


def test_the_sample_has_distinct_ids_and_no_empty_field():
    documents = read_sample()
    assert len({document.id for document in documents}) == len(documents) == 60
    assert all(all(document) for document in documents)
