import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from morph_analyzer import Analyzer
from morph_analyzer.errors import InputError
from morph_analyzer.lexicon import user_formats
from morph_analyzer.lexicon.user_formats import read_user_words
from morph_analyzer.lexicon.user_word import UserWord

POS = ("名詞", "固有名詞")
WHOLE = UserWord("成田空港", "ナリタクウコウ", POS)
SPLIT = WHOLE._replace(parts=("成田", "空港"))


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("dictionary") / "words.csv"

    def read(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return read_user_words(path)

    return read


def sudachi_row(surface, reading, split="*", left_id=4786):
    return f"{surface},{left_id},4786,5000,{surface},名詞,固有名詞,*,*,*,*,{reading},{surface},*,C,{split},*,*\n"


@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "utf-16"])
@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("成田空港", UserWord("成田空港")),
        ("成田空港,なりた くうこう,名詞-固有名詞", WHOLE),
        ("成田空港，ﾅﾘﾀｸｳｺｳ，名詞-固有名詞", WHOLE),
        ("# 空港\n成田空港;ナリタクウコウ;名詞-固有名詞;成田　空港", SPLIT),
        ("社内辞書\n\n品詞\t表記\t備考\t読み\n名詞,固有名詞\t成田空港\t千葉\tなりたくうこう", WHOLE),
        ("社内辞書\nsurface\n成田空港", UserWord("成田空港")),
        ("```\n,成田空港,ナリタクウコウ,名詞-固有名詞,,\n```", WHOLE),
        ("成田空港,成田 空港,ナリタ クウコウ,名詞-固有名詞 # Kuromoji", SPLIT),
        ("成田空港,成田空港,ナリタクウコウ,名詞-固有名詞", WHOLE),
        ("成田空港,名詞-固有名詞,ナリタクウコウ", WHOLE),
        ("成田空港,,,10,名詞,固有名詞,*,*,*,*,成田空港,ナリタクウコウ,ナリタクーコー", WHOLE),
        ('成田空港,"1,288",1288.0,-10,名詞,固有名詞,*,*,*,*,成田空港,ナリタクウコウ,ナリタクーコー', WHOLE),
        (sudachi_row("成田空港", "ナリタクウコウ"), WHOLE),
        (sudachi_row("成田空港", "ナリタクウコウ", "1234/5678"), WHOLE),
        (sudachi_row("成田空港", "ナリタクウコウ", '"成田,名詞,*,*,*,*,*,ナリタ/空港,名詞,*,*,*,*,*,クウコウ"'), SPLIT),
        ("Cost,IndexForm,POS1,POS2,ReadingForm\n5000,成田空港,名詞,固有名詞,ナリタクウコウ", WHOLE),
    ],
)
def test_each_format(read, text, word, encoding):
    assert read(text, encoding) == [word]


def test_sudachi_splits_count_only_sudachi_rows_and_may_use_rows_that_are_no_words(read):
    parts = sudachi_row("成田", "ナリタ", left_id=-1) + sudachi_row("空港", "クウコウ", left_id=-1)
    assert read("羽田\n" + sudachi_row("成田空港", "ナリタクウコウ", "U1/U2") + parts) == [UserWord("羽田"), SPLIT]


@pytest.mark.parametrize("extra", ["", ",備考", ",a,b,c,d", ",メモ" * 20])
@pytest.mark.parametrize(
    ("row", "word"),
    [
        ("成田空港,成田 空港,ナリタ クウコウ,名詞-固有名詞", SPLIT),
        ("成田空港,,,10,名詞,固有名詞,*,*,*,*,成田空港,ナリタクウコウ,ナリタクーコー", WHOLE),
        ("ナリタ,,,10,名詞,固有名詞,*,*,*,*,ナリタ,ナリタ,ナリタ", UserWord("ナリタ", "ナリタ", POS)),
        ("成田空港,,,10,名詞,固有名詞,*,*,成田空港,なりたくうこう,*", WHOLE),
        (
            "拙僧,,,10,名詞,代名詞,一般,*,*,*,拙僧,セッソウ,セッソー",
            UserWord("拙僧", "セッソウ", ("名詞", "代名詞", "一般")),
        ),
        ("AKB48,,,10,名詞,固有名詞,*,*,*,*,AKB48,エーケービー48,*", UserWord("AKB48", "エーケービー48", POS)),
    ],
)
def test_extra_columns_are_ignored(read, row, word, extra):
    assert read(row + extra) == [word]


def test_janomes_short_form_may_have_any_reading(read, tmp_path):
    text = "AKB48,カスタム名詞,エーケービー48\n乃木坂46,名詞,*\n欅坂,固有名詞,Keyakizaka\nももクロ,人名,モモクロ\n"
    words = read(text)
    assert [word.reading for word in words] == ["エーケービー48", "", "", "モモクロ"]
    assert read_user_words(words) == words  # as `rebuild` passes them on
    assert Analyzer(user_dictionary=words).tokenize("AKB48の歌")[0].reading == "エーケービー48"
    entry_of = pytest.importorskip("janome.dic").UserDictionary.line_to_entry_simpledic
    theirs = [(entry[0], entry[4].removesuffix(",*,*,*")) for entry in map(entry_of, text.splitlines())]
    assert [(word.surface, *word.pos) for word in words] == theirs


MICROSOFT = "!Microsoft IME Dictionary Tool\r\n!Version:\r\n!Format:WORDLIST\r\n!DateTime: 2024年1月1日\r\n\r\n"
NOUN, NAME, VERB = ("名詞", "普通名詞", "一般"), ("名詞", "固有名詞", "一般"), ("動詞", "一般")
EXPORTED = [
    ("たんご\t単語\t名詞", UserWord("単語", "タンゴ", NOUN)),
    ("ぐーぐる\tグーグル\t固有名詞\t検索,メモ", UserWord("グーグル", "グーグル", NAME)),
    ("すもも\tスモモ\t名詞\t", UserWord("スモモ", "スモモ", NOUN)),
    ("あいふぉん\tiPhone\t固有名詞:en\t", UserWord("iPhone", "アイフォン", NAME)),
    ("たかなし\t小鳥遊\t姓*", UserWord("小鳥遊", "タカナシ", ("名詞", "固有名詞", "人名", "姓"))),
    ("りぶーと\tリブート\tさ変名詞", UserWord("リブート", "リブート", ("名詞", "普通名詞", "サ変可能"))),
    ("ぐぐる\tググる\t動詞ラ行五段\t", UserWord("ググる", "ググル", VERB, conjugation_type="五段-ラ行")),
    ("ばず\tバズ\tら行五段", UserWord("バズる", "バズル", VERB, conjugation_type="五段-ラ行")),
    ("えも\tエモ\t形容詞\t", UserWord("エモい", "エモイ", ("形容詞", "一般"))),
    ("めあど\ttaro@example.com\t短縮よみ", UserWord("taro@example.com")),
]


@pytest.mark.parametrize(
    ("header", "encoding"), [(MICROSOFT, "utf-16"), (MICROSOFT, "cp932"), ("", "utf-8"), ("# 社内\n", "utf-8")]
)
def test_the_exports_of_input_methods(read, header, encoding):
    rows, words = zip(*EXPORTED, strict=True)
    assert read(header + "\r\n".join([*rows, "だめ\t駄目\t抑制単語"]), encoding) == list(words)
    for row, word in EXPORTED:
        assert read(header + row, encoding) == [word]


def test_an_exported_verb_inflects(read):
    analyzer = Analyzer(user_dictionary=read(MICROSOFT + "ぽち\tポチ\tら行五段", "utf-16"))
    assert analyzer.tokenize("ポチった")[0].lemma == "ポチる"


@pytest.mark.parametrize(
    "text", ["すもも,スモモ,名詞", "すもも\tスモモ\t名詞", "すもも\tスモモ\t人名\n成田\tナリタ\t地名"]
)
def test_our_own_word_in_hiragana_is_not_taken_for_a_reading(read, text):
    assert read(text)[0][:2] == ("すもも", "スモモ")


def test_sudachi_escapes(read):
    assert read(sudachi_row(r"\u{20BB7}野\u002c家", "ヨシノヤ"))[0].surface == "𠮷野,家"


def test_a_kana_word_is_told_apart_in_our_format_and_kuromojis(read):
    word = UserWord("スカイツリー", "スカイツリー", ("名詞",), ("スカイ", "ツリー"))
    assert (
        read("スカイツリー,スカイツリー,名詞,スカイ ツリー\nスカイツリー,スカイ ツリー,スカイ ツリー,名詞")
        == [word] * 2
    )


def test_decomposed_readings_are_composed(read):
    row = unicodedata.normalize("NFD", "工藤,1,1,1,名詞,固有名詞,*,*,*,*,工藤,クドウ,クドー")
    assert read(row) == [UserWord("工藤", "クドウ", POS)]


@pytest.mark.parametrize(
    ("text", "surfaces"),
    [
        ("単語,タンゴ\n表記,ヒョウキ", ["単語", "表記"]),
        ("羽田,ハネダ\nsurface,reading\n成田,ナリタ", ["羽田", "成田"]),
        ("Steins;Gate\nC#\n涼宮ハルヒ", ["Steins;Gate", "C#", "涼宮ハルヒ"]),
        ("#タグ,1,1,1,名詞,一般,*,*,*,*,#タグ,タグ,タグ", ["#タグ"]),
        ("", []),
    ],
)
def test_no_entry_is_taken_for_a_header_a_title_or_a_comment(read, text, surfaces):
    assert [word.surface for word in read(text)] == surfaces


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        (",ナリタ", "the surface is empty"),
        ("成田,Narita", "the reading 'Narita' is not kana"),
        ("成田，ナリタ", "full-width comma"),
        ("成田空港,成田 国際,ナリタ コクサイ,名詞", "do not spell '成田空港'"),
        ("成田,ナリタ,名詞,成田,千葉", "5 cells fits no known format"),
        ('"成\n田",ナリタ', "control code"),
        ("成" * 256, "256 characters"),
        (sudachi_row("成田空港", "ナリタクウコウ", "U7/U8"), "refers to U7"),
    ],
    ids=range(8),
)
def test_a_bad_row_is_reported_with_its_line(read, row, problem):
    with pytest.raises(InputError, match=rf"words\.csv, line 3: .*{problem}"):
        read(f"羽田,ハネダ\n\n{row}")


def test_lists():
    as_dict = {"surface": "成田空港", "reading": "なりたくうこう", "pos": POS, "parts": ["成田", "空港"]}
    assert read_user_words([as_dict, SPLIT, " 羽田 "]) == [SPLIT, SPLIT, UserWord("羽田")]


@pytest.mark.parametrize(
    ("source", "problem"),
    [
        ({"surface": "成田"}, "a path or a list of words, not dict"),
        (["羽田", {"word": "成田"}], "entry 2: unknown key 'word'"),
        ([{"surface": 7}], "surface must be a string"),
        ([None], "not NoneType"),
    ],
)
def test_a_bad_list(source, problem):
    with pytest.raises(InputError, match=problem):
        read_user_words(source)


def test_the_number_of_entries_is_limited(read, monkeypatch):
    monkeypatch.setattr(user_formats, "MAX_ENTRIES", 2)
    assert len(read("猫\n犬")) == len(read_user_words(["猫", "犬"])) == 2
    with pytest.raises(InputError, match="line 3: a user dictionary holds at most"):
        read("猫\n犬\n鳥")
    with pytest.raises(InputError, match="entry 3: a user dictionary holds at most"):
        read_user_words(["猫", "犬", "鳥"])


CELLS = st.sampled_from(["", " ", "*", "猫", "ネコ", "名詞", "-1", "U0", "#", '"', "surface", "Cost", "IndexForm", "²"])


@given(st.lists(st.lists(CELLS, max_size=19).map(",".join), max_size=3).map("\n".join))
def test_any_rows_give_words_or_a_message_with_the_line(read, text):
    try:
        assert all(word.surface.strip() for word in read(text, "utf-8-sig"))
    except InputError as error:
        assert ", line " in str(error)
