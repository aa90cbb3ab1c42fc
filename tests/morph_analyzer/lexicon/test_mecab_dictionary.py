import subprocess
import sys
from pathlib import Path

import pytest

from morph_analyzer.errors import InputError
from morph_analyzer.lexicon.mecab import DictionaryEntry, read_mecab_dictionary
from morph_analyzer.lexicon.mecab_features import Features, parse_features

SOURCE = """\
走っ,1,1,700,動詞,自立,*,*,五段・ラ行,連用タ接続,走る,ハシッ,ハシッ
東京,2,3,-20,名詞,固有名詞,地域,一般,*,*,東京,トウキョウ,トーキョー
東京,3,2,900,名詞,固有名詞,組織,*,*,*,東京,トウキョウ,トーキョー
東,2,2,500,名詞,一般,*,*,*,*,東,ヒガシ,ヒガシ
",",1,1,0,記号,読点,*,*,*,*,",",",",","
"""


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    """SOURCE as MeCab's own compiler writes it."""
    pytest.importorskip("fugashi")
    dictionary = pytest.importorskip("unidic_lite").DICDIR
    folder = tmp_path_factory.mktemp("mecab")
    (folder / "words.csv").write_text(SOURCE, "utf-8")
    arguments = f"mecab-dict-index -d {dictionary} -u sys.dic -f utf8 -t utf8 words.csv"
    script = f"from fugashi.fugashi import build_dictionary; build_dictionary({arguments!r})"
    subprocess.run([sys.executable, "-c", script], cwd=folder, check=True, capture_output=True)
    return folder / "sys.dic"


@pytest.mark.parametrize("separator", [",", ", ", "\t"])
def test_csv(tmp_path, separator):
    (tmp_path / "Verb.csv").write_text(SOURCE.splitlines()[0].replace(",", separator), "euc_jp")
    entry = DictionaryEntry("走っ", ("動詞", "自立"), 700, "連用タ接続", "走る", "ハシッ", "走る", 1, 1, "五段・ラ行")
    assert list(read_mecab_dictionary(tmp_path)) == [entry]


def test_a_compiled_dictionary_holds_what_its_source_does(compiled):
    entries = sorted(read_mecab_dictionary(compiled))
    assert len(entries) == 5
    assert entries == sorted(read_mecab_dictionary(compiled.with_name("words.csv")))


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        (lambda data: data[:-9], "truncated"),
        (lambda data: b"", "not a compiled MeCab dictionary"),
        (lambda data: data[:4] + b"\x67" + data[5:], "format 103"),
        (lambda data: data[:-9] + b"\xff" * 9, "damaged"),
    ],
)
def test_a_damaged_dictionary(compiled, tmp_path, damage, problem):
    (tmp_path / "sys.dic").write_bytes(damage(compiled.read_bytes()))
    with pytest.raises(InputError, match=problem):
        list(read_mecab_dictionary(tmp_path))


@pytest.mark.parametrize("row", ["猫,1,1,高い,名詞", "猫,1,1,1", "猫,1,1,1,,,", ",1,1,1,名詞"])
def test_a_bad_row_is_reported_with_its_line(tmp_path, row):
    (tmp_path / "words.csv").write_text(SOURCE + row, "utf-8")
    with pytest.raises(InputError, match=r"words\.csv, line 6: a MeCab entry needs"):
        list(read_mecab_dictionary(tmp_path))


def test_a_folder_without_a_dictionary():
    with pytest.raises(InputError, match="holds no CSV files"):
        list(read_mecab_dictionary(Path(__file__).parent))


@pytest.mark.parametrize(
    ("text", "lemma", "reading", "standard"),
    [
        ("引越し", "引越し", "ヒッコシ", "引っ越し"),
        ("ブラック", "ブラック", "ブラック", "ブラック"),
        ("東京", "東京", "トウキョウ", "東京"),
        ("走った", "走る", "ハシッ", "走る"),
    ],
)
def test_unidic_features_as_mecab_prints_them(text, lemma, reading, standard):
    pytest.importorskip("unidic_lite")
    word = pytest.importorskip("fugashi").Tagger()(text)[0]
    assert parse_features(word.surface, list(word.feature))[2:5] == (lemma, reading, standard)


def test_juman_features():
    columns = ["動詞", "*", "子音動詞ラ行", "タ形", "はしる", "はしった", "代表表記:走る/はしる"]
    expected = Features(("動詞",), "タ形", "はしる", "ハシッタ", "走る", "子音動詞ラ行")
    assert parse_features("はしった", columns) == expected
