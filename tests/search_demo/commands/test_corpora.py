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


def test_mistakes(tmp_path):
    assert "choose from" in run("corpora", "show", "nothing").error
    assert "--corpora" in run("corpora", "check").error
    assert "none of the known sets" in run("corpora", "check", "--corpora", tmp_path).error
