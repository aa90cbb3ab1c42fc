import shutil

import pytest
from command_line import run
from mirror import serve_mirror

from corpora.catalogue import CATALOGUE


@pytest.fixture(autouse=True)
def no_default_folder(monkeypatch):
    monkeypatch.delenv("WHOOSH_LATTICE_CORPORA", raising=False)
    monkeypatch.setenv("no_proxy", "*")


def test_the_list_gives_every_licence():
    lines = run("corpora").out.splitlines()
    for name, corpus in CATALOGUE.items():
        assert any(line.startswith(name + " ") and corpus.licence in line for line in lines)


def test_show_gives_directions_or_the_command():
    assert "libreoffice-help-ja" in run("corpora", "show", "libreoffice-help").out
    assert "corpora get matcha" in run("corpora", "show", "matcha").out


def test_get_then_check(tmp_path):
    folder, name = tmp_path / "new", "ud-chinese-pud"
    with serve_mirror() as mirror:
        mirror.publish(CATALOGUE[name], {"zh_pud-ud-test.conllu": "1\t猫\t猫\tNOUN\tNN\t_\t0\troot\t_\t_\n\n" * 1000})
        got = run("corpora", "get", name, "--corpora", folder, "--mirror", mirror.url)
        assert "corpora show knbc" in run("corpora", "get", "knbc", "--corpora", folder, "--mirror", mirror.url).error
    assert got.status == 0 and "CC BY-SA 3.0" in got.err
    assert run("corpora", "check", "--corpora", folder).out == f"{name}: 1,000 records, as in our copy\n"
    listed = run("corpora", "--json", "--corpora", folder).records
    assert [corpus["name"] for corpus in listed if corpus["present"]] == [name]


def test_sudachis_synonyms_are_found_by_name_once_downloaded(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    (tmp_path / "slides.txt").write_text("PowerPointで資料を作る", "utf-8")
    index = ("index", "slides.txt", "--index", "index", "--synonyms", "sudachi")
    assert "corpora get sudachi-synonyms" in run(*index).error

    corpus = CATALOGUE["sudachi-synonyms"]._replace(files={"lexicons/sudachi-synonyms.txt.xz": 2})
    monkeypatch.setitem(CATALOGUE, corpus.name, corpus)
    with serve_mirror() as mirror:
        mirror.publish(
            corpus, {"src/main/text/synonyms.txt": "\n1,1,0,1,0,2,0,(),パワポ,,\n1,1,0,1,0,0,1,(),PowerPoint,,\n"}
        )
        assert "--synonyms sudachi" in run("corpora", "get", corpus.name, "--mirror", mirror.url).err
    assert run(*index).status == 0
    shutil.rmtree(tmp_path / ".whoosh-lattice")  # The index keeps its own copy.
    assert len(run("search", "パワポ", "--index", "index", "--json").records) == 1


def test_mistakes(tmp_path):
    assert "choose from" in run("corpora", "show", "nothing").error
    assert "--corpora" in run("corpora", "check").error
    assert "none of the known sets" in run("corpora", "check", "--corpora", tmp_path).error
