import pytest

from morph_analyzer.errors import InputError
from morph_analyzer.lexicon.synonym_format import SynonymRule, read_synonyms

SAME = SynonymRule(("パソコン", "personal computer"), ("パソコン", "personal computer"))
ONE_WAY = SynonymRule(("スマホ", "携帯"), ("スマートフォン",))


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "synonyms.txt").write_bytes(text.encode("cp932"))
        return read_synonyms(tmp_path / "synonyms.txt")

    return read


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("パソコン, personal  computer", SAME),
        ("# 機器\n\nパソコン、personal computer,, # 英語\r\n,,", SAME),
        ('"パソコン"\t"personal computer"', SAME),
        ("スマホ,携帯 => スマートフォン", ONE_WAY),
        ("スマホ，携帯＝＞スマートフォン", ONE_WAY),
        (r"1\,000円, C#, a\=>b", SynonymRule(*[("1,000円", "C#", "a=>b")] * 2)),
    ],
)
def test_rules(read, text, rule):
    assert read(text) == [rule]


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("パソコン PC", "has no synonym"),
        ("車 =>", "one side of => is empty"),
        ("車 => 自動車 => 乗用車", "only one =>"),
        ("車, 自動車\\", "ends in a backslash"),
        ("車, 自動車\a", "control code"),
        ("車," + "車" * 256, "256 characters"),
        (",".join(map(str, range(1001))), "1,001 words"),
    ],
    ids=range(7),
)
def test_a_bad_rule_is_reported_with_its_line(read, line, problem):
    with pytest.raises(InputError, match=rf"synonyms\.txt, line 2: .*{problem}"):
        read(f"ねこ, キャット, にゃんこ\n{line}\nいぬ, ドッグ, わんこ")


def test_lists():
    assert read_synonyms([["パソコン", "personal computer"], ONE_WAY, []]) == [SAME, ONE_WAY]
    with pytest.raises(InputError, match="entry 1: expected a list of words"):
        read_synonyms(["パソコン", "PC"])
    with pytest.raises(InputError, match="not dict"):
        read_synonyms({"パソコン": "PC"})
