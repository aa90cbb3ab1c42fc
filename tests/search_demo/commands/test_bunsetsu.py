import numpy as np
import pytest
from command_line import run
from toy_corpus import as_conllu, as_knp, toy_sentences

from morph_analyzer import Analyzer, InputError, ModelError
from morph_analyzer.bunsetsu.model import load_bunsetsu, save_bunsetsu

TEXT = "学生がパンを買う。"


@pytest.fixture
def model(tmp_path):
    """Trained on a corpus that marks no bunsetsu."""
    (tmp_path / "plain").write_text(as_conllu(toy_sentences(120)), "utf-8")
    assert run("train", tmp_path / "plain", "--output", tmp_path / "model", "--epochs", 3, "--runs", 1).status == 0
    return tmp_path / "model"


def test_analyze():
    assert run("analyze", "--bunsetsu", stdin=f"{TEXT}\n\n猫だ\n").out == "学生が パンを 買う。\n\n猫だ\n"
    assert run("analyze", "今度旅行しよう", "--bunsetsu-method", "merged").out == "{今度 旅行しよう | 今度旅行しよう}\n"
    assert run("analyze", "今度旅行しよう", "--bunsetsu-method", "forward", "--json").records == [
        {"text": "今度旅行しよう", "bunsetsu": ["今度旅行しよう"]}
    ]
    assert "--theta" in run("analyze", TEXT, "--bunsetsu", "--theta", 1).error


def test_a_corpus_without_bunsetsu_learns_them_from_the_shipped_model(model, tmp_path):
    for method in "best", "forward", "backward", "corrected":
        assert Analyzer(model).bunsetsu(TEXT, method) == ["学生が", "パンを", "買う。"]
    assert "marks no bunsetsu" in run("score", tmp_path / "plain", "--bunsetsu", "--model", model).error


def test_a_model_learns_its_corpus_own_standard(model, tmp_path):
    (tmp_path / "train").write_text(as_knp(toy_sentences(120), {0, 2}), "utf-8")
    (tmp_path / "test").write_text(as_knp(toy_sentences(20, seed=5), {0, 2}), "utf-8")
    score = ("score", tmp_path / "test", "--bunsetsu", "--model", model)
    # One bunsetsu in common, of three found and two right.
    assert run(*score, "--json").records[0]["best"] == {"f1": 40, "sentences_right": 0}

    assert run("train", tmp_path / "train", "--only", "bunsetsu", "--output", model).status == 0
    assert Analyzer(model).bunsetsu(TEXT) == ["学生が", "パンを買う。"]
    (report,) = run(*score, "--json").records
    assert (report["best"]["f1"], report["merged"]["holds_right"]) == (100, 100)
    assert "Forward longest match" in run(*score).out


def test_a_model_without_the_file_borrows_the_best_division(model):
    (model / "bunsetsu.bin").unlink()
    assert Analyzer(model).bunsetsu(TEXT) == ["学生が", "パンを", "買う。"]
    with pytest.raises(InputError, match="--only bunsetsu"):
        Analyzer(model).bunsetsu(TEXT, "forward")


def test_a_file_whose_parts_do_not_fit_is_refused(model):
    sound = load_bunsetsu(model)
    for change in (
        {"weights": sound.weights[:-1]},
        {"connections": np.ones(8, np.int32)},
        {"templates": sound.templates + 5},
        {"compounds": [*sound.compounds, "ために"]},
    ):
        save_bunsetsu(sound._replace(**change), model)
        with pytest.raises(ModelError, match=r"bunsetsu\.bin is damaged"):
            Analyzer(model).bunsetsu(TEXT)


def test_the_shipped_model_meets_its_target(shared_corpora):
    corpus = shared_corpora / "annotated" / "ud-japanese-gsd" / "dev.conllu.xz"
    (report,) = run("score", corpus, "--bunsetsu", "--json").records
    assert report["best"]["f1"] >= 95
    assert report["merged"]["holds_right"] > max(report[way]["sentences_right"] for way in ("forward", "backward"))
