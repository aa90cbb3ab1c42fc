import pytest
from command_line import run
from toy_corpus import as_conllu, toy_sentences

from morph_analyzer import Analyzer

QUICK = ("--epochs", 3, "--runs", 1)


def as_mecab(sentences):
    rows = ([*zip(each.words, each.tags, strict=True)] for each in sentences)
    return "".join("".join(f"{word}\t{tag[0]},*,*,*,*,*,{word}\n" for word, tag in row) + "EOS\n" for row in rows)


def as_knp(sentences):
    rows = ([*zip(each.words, each.tags, strict=True)] for each in sentences)
    return "".join(
        "# S-ID:1\n* -1D\n" + "".join(f"{word} {word} {word} {tag[0]} 1 * 0 * 0 * 0\n" for word, tag in row) + "EOS\n"
        for row in rows
    )


@pytest.mark.parametrize(("write", "encoding"), [(as_conllu, "utf-8"), (as_mecab, "cp932"), (as_knp, "euc_jp")])
def test_train_then_score(tmp_path, write, encoding):
    (tmp_path / "train").write_text(write(toy_sentences(80)), encoding)
    (tmp_path / "test").write_text(write(toy_sentences(20, seed=5)), encoding)
    (tmp_path / "words.csv").write_text("量子猫,0,0,100,名詞,*,*,*,*,*,量子猫,リョウシネコ,リョーシネコ\n", encoding)
    model = tmp_path / "model"
    trained = run("train", tmp_path / "train", "--dictionary", tmp_path / "words.csv", "--output", model, *QUICK)
    assert (trained.status, trained.out) == (0, "")
    assert "jackknife" in trained.err
    assert Analyzer(model).tokenize("量子猫がパンを見る。")[0].reading == "リョウシネコ"

    (report,) = run("score", tmp_path / "test", "--model", model, "--json").records
    assert (report["words"], report["narrow"]["word_f1"], report["wide"]["word_coverage"]) == (120, 100, 100)
    assert report["wide"]["edges_per_character"] > report["narrow"]["edges_per_character"]
    assert "Word-and-tag F1" in run("score", tmp_path / "test", "--model", model).out


def test_a_malformed_line_is_named(tmp_path):
    lines = as_conllu(toy_sentences(30)).splitlines()
    lines[10] = "2\tbroken"
    (tmp_path / "bad.conllu").write_text("\n".join(lines), "utf-8")
    assert "bad.conllu, line 11" in run("train", tmp_path / "bad.conllu", "--output", tmp_path / "model").error
    assert not (tmp_path / "model").exists()


def test_too_small_a_corpus_leaves_no_folder(tmp_path):
    (tmp_path / "corpus").write_text(as_conllu(toy_sentences(3)), "utf-8")
    assert "at least 20" in run("train", tmp_path / "corpus", "--output", tmp_path / "model").error
    assert not (tmp_path / "model").exists()


@pytest.mark.parametrize("more", [("other",), ("--dev", "other"), ("--dictionary", "other.csv")])
def test_a_second_standard_gets_a_warning(tmp_path, monkeypatch, more):
    monkeypatch.chdir(tmp_path)
    sentences = toy_sentences(30)
    (tmp_path / "corpus").write_text(as_mecab(sentences), "utf-8")
    (tmp_path / "other").write_text(as_mecab(sentences).replace(",*,*,*,*,*,", ",一般,*,*,*,*,"), "utf-8")
    (tmp_path / "other.csv").write_text("量子猫,0,0,100,名詞,一般,*,*,*,*,量子猫,リョウシネコ,リョーシネコ\n", "utf-8")
    assert "warning" not in run("train", "corpus", "corpus", "--dev", "corpus", "--output", "model", *QUICK).err
    outcome = run("train", "corpus", *more, "--output", "model", *QUICK)
    assert outcome.status == 0 and f"100% of the words in {more[-1]} have tags" in outcome.err


def test_an_output_that_cannot_be_written_is_refused_before_training(tmp_path):
    (tmp_path / "corpus").write_text(as_conllu(toy_sentences(30)), "utf-8")
    outcome = run("train", tmp_path / "corpus", "--output", tmp_path / "corpus")
    assert "cannot write a model" in outcome.error
    assert "Training" not in outcome.err


def test_the_shipped_model_meets_its_targets(shared_corpora, tmp_path):
    pytest.importorskip("fugashi")
    corpus = shared_corpora / "annotated" / "ud-japanese-gsd" / "dev.conllu.xz"
    (report,) = run("score", corpus, "--mecab", "--json", "--plot", tmp_path / "curve.svg").records
    assert report["MeCab"]["word_f1"] == pytest.approx(98.69, abs=0.005)
    assert report["narrow"]["word_f1"] > report["MeCab"]["word_f1"]
    assert report["calibration_error"] < 0.08
    assert "Share that are gold words" in (tmp_path / "curve.svg").read_text("utf-8")
