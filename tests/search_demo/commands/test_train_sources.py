from command_line import run
from toy_corpus import toy_sentences

from morph_analyzer import Analyzer
from morph_analyzer.models.storage import load_model


def write_corpus(path, sentences):
    lines = ("".join(f"{word}\t{','.join(tag)}\n" for word, tag in words) + "EOS\n" for words in sentences)
    path.write_text("".join(lines), "utf-8")
    return path


def test_another_standard_teaches_its_cuts_and_the_floor_is_stored(tmp_path):
    ours = write_corpus(tmp_path / "ours", (zip(each.words, each.tags, strict=True) for each in toy_sentences(120)))
    name, particle = ("名詞", "人名"), ("助詞", "格助詞")
    other = write_corpus(tmp_path / "other", [[("ゾゴ", name), ("ヅヂ", name), ("を", particle)]] * 20)
    train = ("train", ours, "--runs", 1, "--output", tmp_path / "model")

    assert run(*train).status == 0
    assert Analyzer(tmp_path / "model").split("ゾゴヅヂを") == ["ゾゴヅヂ", "を"]
    assert run(*train, "--other-standard", other, "--short-floor", 0.25).status == 0
    assert Analyzer(tmp_path / "model").split("ゾゴヅヂを") == ["ゾゴ", "ヅヂ", "を"]
    assert load_model(tmp_path / "model").settings["search_floors"] == {"short": 0.25}
    assert run(*train, "--only", "bunsetsu", "--other-standard", other).status != 0
