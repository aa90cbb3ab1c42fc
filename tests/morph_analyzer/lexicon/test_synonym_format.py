import pytest

from morph_analyzer.errors import InputError
from morph_analyzer.lexicon.synonym_format import SynonymRule, read_synonyms
from morph_analyzer.search.language.synonyms import Synonyms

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


SUDACHI = """000001,1,0,1,0,0,0,(),支払い,,
1.0,1.0,1.0,2.0,0.0,0.0,0.0,(),勘定,,
000002,,,,,,,,パソコン,,

000001,1,2,3,0,0,0,(),おあいそ,,
000001,2,0,1/4,0,0,0,(ビジネス),"1,000円払う",,
000002,,,,,,,,personal\\u0020computer,,
000003,1,0,1,0,0,0,(),独り,,
"""


@pytest.mark.parametrize("separator", [",", "\t", ";"])
def test_sudachis_groups_follow_their_flags_for_expansion(read, separator):
    text = SUDACHI.replace(",", separator).replace(f"1{separator}000円", "1,000円").replace("000002", "2", 1)
    paying = SynonymRule(("支払い", "1,000円払う"), ("支払い", "勘定", "1,000円払う"))
    assert read(text) == [paying, SAME]
    assert read(text + "スマホ,携帯 => スマートフォン") == [ONE_WAY, paying, SAME]


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("1,1,3,1,0,0,0,(),猫,,", "write 0, 1 or 2"),
        ("1,1,#N/A,1,0,0,0,(),猫,,", "write 0, 1 or 2"),
        ("1,1,0,1,0,0,0,猫", "ninth cell"),
        ("1,,,,,,,,,,", "is empty"),
    ],
)
def test_a_bad_row_of_sudachis(read, line, problem):
    with pytest.raises(InputError, match=f"line 9: .*{problem}"):
        read(SUDACHI + line)


def test_sudachis_own_list(shared_corpora, monkeypatch):
    monkeypatch.setenv("WHOOSH_LATTICE_CORPORA", str(shared_corpora))
    rules = read_synonyms("sudachi")

    def found_by(word):
        return {found for rule in rules if word in rule.words for found in rule.replacements}

    assert found_by("曖昧") == {"曖昧", "あいまい", "不明確", "あやふや", "不明瞭", "不確か"}
    assert found_by("パワポ") == {"パワポ", "パワーポイント", "PowerPoint"}
    assert "あらまし" in found_by("概要") and not found_by("あらまし")


def test_a_word_of_several_rules_finds_them_all_in_any_width():
    synonyms = Synonyms([[["ＰＣ", "コンピューター"]], [["p c"], ["政治的正しさ"]], [["キー", "鍵"]]])
    assert synonyms.of("pc") == (["コンピューター", "政治的正しさ"], True)
    assert synonyms.of("ｺﾝﾋﾟｭｰﾀ") == (["ＰＣ"], True)
    assert synonyms.of("キ") == Synonyms([]).of("キー") == ([], False)


def test_a_file_called_sudachi_is_still_read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sudachi").write_text("パソコン, personal computer", "utf-8")
    assert read_synonyms("sudachi") == [SAME]


def test_lists():
    assert read_synonyms([["パソコン", "personal computer"], ONE_WAY, []]) == [SAME, ONE_WAY]
    with pytest.raises(InputError, match="entry 1: expected a list of words"):
        read_synonyms(["パソコン", "PC"])
    with pytest.raises(InputError, match="not dict"):
        read_synonyms({"パソコン": "PC"})
