import pytest
from hypothesis import given
from hypothesis import strategies as st

from morph_analyzer.text.sentences import MAX_QUOTATION, sentence_spans, split_sentences


@pytest.mark.parametrize(
    "divided",
    [
        "雨が降る。|傘はない。",
        "本当に！？|信じられない!|そうか?|うん",
        "見出し\n|本文です。\r\n\r\n|　次の段落。",
        "彼は「行く。すぐ行く。」と言った。|私は残った。",
        "「行く。」と言った。",
        "「行くの？」|「行くよ。」|二人は出かけた。",
        "「彼は『だめだ。』と言った。」|それだけだ。",
        "法人（以下「甲」という。）は届け出る。|以上。",
        "閉じない「括弧がある。|次の文。",
        "開かない括弧だ。」|次の文。",
        "本当？と聞いた。|え？|ところで何時？",
        "円周率は3.14だ。|Ｖｅｒ２．０が出た．|次に進む．",
        "Yahoo!ニュースを https://example.com/a?b=1 で読む。",
        "1. はじめに",
        "Dr. Sato lives in the U.S. now. |He is well! |Is he?",
        "それは...どうかな｡|ﾊﾝｶｸ｡",
    ],
)
def test_sentences_end_where_a_reader_would_end_them(divided):
    assert split_sentences(divided.replace("|", "")) == [part.strip() for part in divided.split("|")]


def test_a_long_quotation_is_divided():
    assert len(split_sentences("「" + "雨が降る。" * MAX_QUOTATION + "」")) == MAX_QUOTATION


@given(st.text("あとa1。．.！?「」（）()\n\r 　\x1f") | st.text())
def test_sentences_cover_the_text_in_order(text):
    spans = list(sentence_spans(text))
    edges = [edge for span in spans for edge in span]
    assert edges == sorted(edges)
    sentences = [text[start:end] for start, end in spans]
    assert all(sentence.splitlines() == [sentence.strip()] for sentence in sentences)
    assert "".join("".join(sentences).split()) == "".join(text.split())
