import pickle
import shutil
from dataclasses import replace

import pytest
from toy_corpus import toy_sentences

from morph_analyzer import Analyzer, ModelError
from morph_analyzer.engine import Engine
from morph_analyzer.models.container import read_container, write_container
from morph_analyzer.models.storage import load_model, save_model
from morph_analyzer.training.recipe import Recipe
from morph_analyzer.training.trainer import train

FILES = ("lexicon.bin", "weights.bin")
TEXT = "ラキスが図書館を探す。"


@pytest.fixture(scope="module")
def model():
    return train(toy_sentences(60), recipe=Recipe(epochs=3, runs=1))


@pytest.fixture
def folder(model, tmp_path):
    save_model(model, tmp_path / "模型")
    return tmp_path / "模型"


def test_a_saved_model_analyses_as_it_did(model, folder):
    saved = Engine(load_model(folder)).weighted_words(TEXT, 0.5)[1]
    assert saved.tolist() == Engine(model).weighted_words(TEXT, 0.5)[1].tolist()
    assert pickle.loads(pickle.dumps(Analyzer(folder))).split(TEXT) == ["ラキス", "が", "図書館", "を", "探す", "。"]


def test_a_model_trained_again_is_loaded_again(model, folder):
    before = load_model(folder)
    assert load_model(str(folder / "weights.bin")) is before
    save_model(replace(model, calibration=model.calibration * 2), folder)
    assert load_model(folder).fingerprint != before.fingerprint


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: b"", "truncated to 0 bytes"),
        (lambda data: data[:20], "truncated to 20 bytes"),
        (lambda data: data[:-1], "truncated"),
        (lambda data: data + b"\n", "altered"),
        (lambda data: data[:-9] + bytes([data[-9] ^ 1]) + data[-8:], "altered"),
        (lambda data: data[:8] + b"\2" + data[9:], "format 2, newer .* upgrade"),
        (lambda data: b"version 1 of a pointer file" * 5, "not a whoosh-lattice model file"),
    ],
)
def test_a_damaged_file_is_named(folder, name, damage, message):
    (folder / name).write_bytes(damage((folder / name).read_bytes()))
    with pytest.raises(ModelError, match=f"{name}.*{message}"):
        Analyzer(folder)


def test_no_byte_of_the_preamble_or_header_can_change_unnoticed(folder):
    data = (folder / "weights.bin").read_bytes()
    for at in range(48):
        (folder / "changed.bin").write_bytes(data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :])
        with pytest.raises(ModelError):
            read_container(folder / "changed.bin")


@pytest.mark.parametrize("name", FILES)
def test_a_missing_file_is_named(folder, name):
    (folder / name).unlink()
    with pytest.raises(ModelError, match=f"cannot read .*{name}"):
        Analyzer(folder)


@pytest.mark.parametrize("name", ["jp", "", "no/such/folder", "\0", None, b"ja"])
def test_a_missing_model_names_a_shipped_one(name):
    with pytest.raises(ModelError, match=r"\bja\b"):
        Analyzer(name)


def test_the_files_of_two_models_do_not_mix(folder, tmp_path):
    save_model(train(toy_sentences(30, seed=1), recipe=Recipe(epochs=1, runs=1)), tmp_path / "other")
    shutil.copy(tmp_path / "other" / "weights.bin", folder)
    with pytest.raises(ModelError, match="not trained for this"):
        Analyzer(folder)


@pytest.mark.parametrize(
    ("name", "array"),
    [("lexicon.bin", "nodes"), ("lexicon.bin", "entries")]
    + [("weights.bin", array) for array in ("nodes", "rows", "open_tags", "tag_classes")],
)
def test_an_index_out_of_range_never_reaches_the_engine(folder, name, array):
    header, arrays = read_container(folder / name)
    wrong = arrays[array].copy()
    wrong[:] = {1: 255, 2: 30_000, 4: 2**30}[wrong.itemsize]
    write_container(folder / name, header, {**arrays, array: wrong})
    with pytest.raises(ModelError, match="do not fit together"):
        Analyzer(folder)
