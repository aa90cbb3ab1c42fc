import pytest
from hypothesis import given
from hypothesis import strategies as st

from morph_analyzer.context.numbers import read_number
from morph_analyzer.text.numerals import find_numbers


@pytest.mark.parametrize(
    ("counter", "reading", "one_to_ten"),
    [
        ("本", "ボン", "イッポン ニホン サンボン ヨンホン ゴホン ロッポン ナナホン ハッポン キュウホン ジュッポン"),
        ("分", "フン", "イップン ニフン サンプン ヨンプン ゴフン ロップン ナナフン ハップン キュウフン ジュップン"),
        ("冊", "サツ", "イッサツ ニサツ サンサツ ヨンサツ ゴサツ ロクサツ ナナサツ ハッサツ キュウサツ ジュッサツ"),
        ("キロ", "キロ", "イチキロ ニキロ サンキロ ヨンキロ ゴキロ ロッキロ ナナキロ ハチキロ キュウキロ ジュッキロ"),
        ("日", "カ", "イチニチ フツカ ミッカ ヨッカ イツカ ムイカ ナノカ ヨウカ ココノカ トオカ"),
        ("月", "ゲツ", "イチガツ ニガツ サンガツ シガツ ゴガツ ロクガツ シチガツ ハチガツ クガツ ジュウガツ"),
        ("時", "トキ", "イチジ ニジ サンジ ヨジ ゴジ ロクジ シチジ ハチジ クジ ジュウジ"),
        ("人", "ジン", "ヒトリ フタリ サンニン ヨニン ゴニン ロクニン ナナニン ハチニン キュウニン ジュウニン"),
    ],
)
def test_counting_to_ten(counter, reading, one_to_ten):
    for numerals in ("一二三四五六七八九十", map(str, range(1, 11))):
        assert ["".join(read_number((each,), counter, reading)) for each in numerals] == one_to_ten.split()


@pytest.mark.parametrize(
    ("words", "counter", "reading", "expected"),
    [
        ("三百", "", "", "サンビャク|"),
        ("8600", "", "", "ハッセンロッピャク|"),
        ("二〇二五", "年", "ネン", "ニセンニジュウゴ|ネン"),
        ("1 , 200", "円", "エン", "セン||ニヒャク|エン"),
        ("2 万 3000", "匹", "ヒキ", "ニ|マン|サンゼン|ビキ"),
        ("100010000", "", "", "イチオクイチマン|"),
        ("0 . 05", "", "", "レイ|テン|ゼロゴ|"),
        ("007", "", "", "ゼロゼロナナ|"),
        ("二十", "日", "ニチ", "ハツ|カ"),
        ("二十 四", "日", "ニチ", "ニジュウ|ヨッ|カ"),
        ("何", "杯", "ハイ", "ナン|バイ"),
        ("1", "番", "バン", "イチ|バン"),
        ("一", "晩", "バン", "ヒト|バン"),
        ("一", "粒", "ツブ", "ヒト|ツブ"),
    ],
)
def test_each_word_gets_its_share_of_the_reading(words, counter, reading, expected):
    assert "|".join(read_number(tuple(words.split()), counter, reading)) == expected


def test_the_first_of_a_month():
    assert read_number(("1",), "日", "ニチ", before="月") == ("ツイ", "タチ")


def in_kanji(number):
    for place, size in (("兆", 10**12), ("億", 10**8), ("万", 10**4), ("千", 1000), ("百", 100), ("十", 10)):
        if number >= size:
            count, rest = divmod(number, size)
            return ("" if count == 1 and size <= 1000 else in_kanji(count)) + place + in_kanji(rest)
    return " 一二三四五六七八九"[number].strip()


@given(st.integers(1, 10**16 - 1))
def test_a_number_sounds_the_same_in_digits_and_in_kanji(number):
    assert next(find_numbers(in_kanji(number)))[2] == str(number)
    assert read_number((in_kanji(number),)) == read_number((str(number),)) == read_number((f"{number:,}",))


@given(
    st.lists(st.text("019〇一八十百千万兆何,.", min_size=1, max_size=20), min_size=1, max_size=4),
    st.sampled_from("本日月人"),
)
def test_any_run_of_numerals_has_a_reading_for_each_word(words, counter):
    assert len(read_number(tuple(words), counter, "ホン")) == len(words) + 1
