import random
from itertools import accumulate

import pytest
from command_line import run

from corpora import read_sample
from morph_analyzer import Analyzer
from morph_analyzer.models.storage import folder_of, load_model
from morph_analyzer.training.corrections.passages import Correction
from morph_analyzer.training.corrections.trainer import correct
from morph_analyzer.training.partial import Partial
from morph_analyzer.worker import Worker
from search_demo.inputs.corrections import read_corrections

# No model cuts these so by itself.
ODD = "図 書館 で 量子猫 を 借りる"


def train(tmp_path, text, base="ja", output="model"):
    (tmp_path / "fixes.txt").write_text(text, "utf-8")
    return run("train", "--from", base, tmp_path / "fixes.txt", "--output", tmp_path / output)


@pytest.mark.parametrize(
    "option", ["--epochs 3", "--seed 0", "--runs 2", "--prior-weight 1", "--method pipeline", "--sudachi"]
)
def test_an_option_for_training_on_a_corpus_is_refused(tmp_path, option):
    (tmp_path / "fixes.txt").write_text(ODD, "utf-8")
    outcome = run("train", "--from", "ja", tmp_path / "fixes.txt", "--output", tmp_path / "model", *option.split())
    assert outcome.error.endswith(f"leave out {option.split()[0]}")
    assert not (tmp_path / "model").exists()


def test_without_output_the_model_goes_into_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fixes.txt").write_text(ODD, "utf-8")
    (tmp_path / "ja-corrected").mkdir()
    assert "Wrote ja-corrected-2:" in run("train", "--from", "ja", "fixes.txt").err
    assert Analyzer(tmp_path / "ja-corrected-2").split(ODD.replace(" ", "")) == ODD.split()
    assert not any((tmp_path / "ja-corrected").iterdir())
    assert "--output" in run("train", "fixes.txt").error


@pytest.mark.parametrize("base", ["ja", "ja-juman"])
def test_one_sentence_makes_a_whole_model_that_obeys_it_elsewhere(tmp_path, base):
    assert train(tmp_path, ODD, base).status == 0
    before, after = Analyzer(base), Analyzer(tmp_path / "model")
    assert after.split(ODD.replace(" ", "")) == ODD.split()
    assert {"図", "書館", "量子猫"} <= set(after.split("量子猫が駅前の図書館にいる"))
    assert after.expected_counts("あの量子猫だ")["量子猫"] > 0.9

    other = "東京でブラックコーヒーを三杯飲んだ。"
    assert (after.tokenize(other), after.lattice(other)) == (before.tokenize(other), before.lattice(other))
    assert after.bunsetsu(other) == before.bunsetsu(other)
    original, corrected = load_model(base), load_model(tmp_path / "model")
    assert {file.name for file in folder_of(corrected).iterdir()} == {
        file.name for file in folder_of(original).iterdir()
    }
    assert original.settings.items() <= corrected.settings.items()
    assert original.fingerprint != corrected.fingerprint


def test_a_corrected_model_serves_an_index_and_every_method(tmp_path):
    train(tmp_path, "[量子猫]を見た")
    (tmp_path / "cat.txt").write_text("駅で量子猫に会った。", "utf-8")
    index = ("--index", tmp_path / "index")
    assert run("index", tmp_path / "cat.txt", *index, "--model", tmp_path / "model", "--jobs", 1).status == 0
    assert len(run("search", "量子猫", *index, "--json").records) == 1
    for method in ("pruning", "shift-reduce"):
        assert "量子猫" in Analyzer(tmp_path / "model", method=method).split("駅で量子猫に会った。")


def test_a_line_that_cuts_a_phrase_in_two_ways_is_named_once():
    text, cuts, warnings = "すもももももももものうち", [3, 4, 6, 7, 9, 10, 12], []
    marked = Partial(text, cuts, [at for at in range(1, len(text)) if at not in cuts])
    correct(load_model("ja"), [Correction(marked, "line 1")], warnings.append)
    assert [warning.split(",")[0] for warning in warnings] == ["line 1 cuts ももも in two ways"]


def test_a_model_is_corrected_again_and_the_newer_correction_wins(tmp_path):
    train(tmp_path, "図|書館で借りる\n[量子猫]を見た")
    again = train(tmp_path, "図書|館で借りる\n[図書]館で借りる\n[電子犬]が鳴く", tmp_path / "model")
    assert "replaces the earlier correction '図書館で借りる'" in again.err
    assert Analyzer(tmp_path / "model").split("図書館の量子猫と電子犬") == [
        "図書",
        "館",
        "の",
        "量子猫",
        "と",
        "電子犬",
    ]


def test_context_decides_between_two_cuts_of_one_phrase(tmp_path):
    lines = ["米原 発 の 電車", "米 原発 事故 の 調査", "米 原子 力 空母"]
    assert train(tmp_path, "\n".join(lines)).status == 0
    for line in lines:
        assert Analyzer(tmp_path / "model").split(line.replace(" ", "")) == line.split()


def test_a_compound_that_was_right_in_its_sentence_is_made_to_hold_elsewhere(tmp_path):
    assert [Analyzer().split(text)[1] for text in ("1日中、寝る", "1日中")] == ["日", "日中"]
    train(tmp_path, "1 日 中 、 寝る")
    assert Analyzer(tmp_path / "model").split("1日中") == ["1", "日", "中"]


def test_a_short_phrase_does_not_break_the_words_that_it_is_in_by_accident(tmp_path):
    train(tmp_path, "[済成]を見た")
    assert Analyzer(tmp_path / "model").split("経済成長と済成") == ["経済", "成長", "と", "済成"]


@pytest.mark.parametrize("method", ["pipeline", "pruning", "shift-reduce"])
def test_a_correction_overrides_the_rules_for_latin_runs_numbers_and_emoji(tmp_path, method):
    assert (
        "warning" not in train(tmp_path, "i|Phoneを買う\n30cmLP盤,30 cm LP 盤\n[2024][0401]版\n[らき☆すた]を見た").err
    )
    split = Analyzer(tmp_path / "model", method=method).split
    assert split("ＩＰｈｏｎｅと25cmLP") == ["Ｉ", "Ｐｈｏｎｅ", "と", "25", "cm", "LP"]
    assert split("らき☆すたの20240401号") == ["らき☆すた", "の", "2024", "0401", "号"]
    # Only a whole run is the phrase.
    assert split("iPhones 120240401 星☆印") == ["iPhones", "120240401", "星", "☆", "印"]


def test_a_latin_run_that_a_correction_cuts_is_still_found_whole(tmp_path):
    train(tmp_path, "i|Phoneを買う")
    (tmp_path / "shop.txt").write_text("新しいiPhoneが届いた。", "utf-8")
    index = ("--index", tmp_path / "index")
    run("index", tmp_path / "shop.txt", *index, "--model", tmp_path / "model", "--jobs", 1)
    for query in ("iphone", "新しいiPhone", "iPhoneが届く"):
        assert len(run("search", query, *index, "--json").records) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[娘。たち]が歌う", "always cuts at 娘。|たちが歌う, and only a user dictionary"),
        ("New Yorkへ\tNewYork へ", "always cuts at New| York, since no word holds a space"),
        ("ｶ|ﾞｽを買う", "never cuts at ｶ|ﾞｽを買う, inside one character"),
    ],
)
def test_a_mark_that_cannot_hold_is_reported(tmp_path, text, message):
    assert f"fixes.txt, line 1: the analyzer {message}" in train(tmp_path, text).err


@pytest.mark.parametrize("seed", range(3))
def test_any_cuts_of_real_sentences_are_learnt(seed):
    chance = random.Random(seed)
    texts = sorted({each for document in read_sample() for each in document.text.split("。") if each.isalpha()})
    marked = []
    for text in chance.sample([text for text in texts if min(text) > "ー" or min(text) >= "ぁ" > "z"], 10):
        cuts = {*accumulate(map(len, Analyzer().split(text)))} ^ set(chance.sample(range(1, len(text)), 2))
        marked.append(Partial(text, sorted(cuts), [at for at in range(1, len(text)) if at not in cuts]))
    worker = Worker(correct(load_model("ja"), [Correction(each, "") for each in marked], lambda warning: None))
    assert [list(accumulate(map(len, worker.split(each.text)))) for each in marked] == [each.cuts for each in marked]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("猫 が 鳴く\n犬が鳴く\t犬 は 鳴く", "line 2: the words '犬 は 鳴く' do not spell"),
        ("犬が鳴く,犬 は 鳴く", "line 1: the words '犬 は 鳴く' do not spell"),
        ("東京 都 に 行く\n\n東京都 に 行く", "line 3: 東京都|に|行く contradicts 東京|都|に|行く in"),
        ("東京|都に行く\n今日は[東京都]に行く。", "line 2: 東京都|に行く contradicts"),
        ("i|Phoneを買う\n[iPhone]を買う", "line 2: iphone|を買う contradicts i|phoneを買う"),
        ("犬が鳴く → 犬 は 鳴く", "line 1: the words '犬 は 鳴く' do not spell"),
        ("猫/名詞 が/助詞", "line 1: each word has a tag"),
        ("猫が鳴く", "line 1: '猫が鳴く' marks no cut"),
        ("[猫が鳴く", "line 1: a [ is not closed"),
        ("猫]が鳴く", "line 1: a ] closes no word"),
        ("[ 注 ] を 見る", "line 1: [ ] must hold one word"),
        ("猫 " * 600, "line 1: it has 1,199 characters"),
        ("# nothing yet", "holds no corrections"),
    ],
)
def test_a_bad_correction_is_named_and_no_model_is_written(tmp_path, text, message):
    assert message in train(tmp_path, text).error
    assert not (tmp_path / "model").exists()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("猫　が  鳴く ", Partial("猫が鳴く", [0, 1, 2, 4], [3])),
        ("猫｜が［鳴く］", Partial("猫が鳴く", [1, 2, 4], [3])),
        ("修正の一覧\n番号;文;分割\n1;猫が鳴く;猫 が 鳴く\n;;", Partial("猫が鳴く", [0, 1, 2, 4], [3])),
        ("猫が鳴く => 猫 が 鳴く", Partial("猫が鳴く", [0, 1, 2, 4], [3])),
        ("猫が鳴く　猫 が 鳴く", Partial("猫が鳴く", [0, 1, 2, 4], [3])),
        ("東京 → 京都", Partial("東京→京都", [0, 2, 3, 5], [1, 4])),
        ("cmLP,cm LP", Partial("cmLP", [0, 2, 4], [1, 3])),
        ("1,000 円", Partial("1,000円", [0, 5, 6], [1, 2, 3, 4])),
        ("\\[ 注 \\]", Partial("[注]", [0, 1, 2, 3], [])),
        ("to be 説", Partial("to be説", [0, 2, 3, 5, 6], [1, 4])),
    ],
)
def test_the_ways_to_write_a_correction(tmp_path, text, expected):
    (tmp_path / "fixes.txt").write_text(text, "cp932")
    assert [correction.marked for correction in read_corrections([tmp_path / "fixes.txt"])] == [expected]
