import pytest

from morph_analyzer import InputError
from morph_analyzer.lexicon.cedict import read_cedict

# Model-written, in the dictionary's format.
LINES = """# A comment
馬 马 [Ma3] /surname Ma/
馬 马 [ma3] /horse/
學習 学习 [xue2 xi2] /to study/
了 了 [liao3] /to end/to grasp/
了 了 [le5] /(completed action marker)/
"""


def test_each_spelling_has_its_main_sense(tmp_path):
    (tmp_path / "cedict").write_text(LINES, "utf-8")
    assert {(each.surface, *each.pos, each.reading, each.standard) for each in read_cedict(tmp_path / "cedict")} == {
        ("馬", "X", "ma3", "马"),
        ("马", "X", "ma3", "马"),
        ("學習", "VERB", "xue2xi2", "学习"),
        ("学习", "VERB", "xue2xi2", "学习"),
        ("了", "PART", "le5", "了"),
    }


def test_a_bad_line_is_named(tmp_path):
    (tmp_path / "cedict").write_text(LINES + "猫 cat\n", "utf-8")
    with pytest.raises(InputError, match="line 7"):
        list(read_cedict(tmp_path / "cedict"))
