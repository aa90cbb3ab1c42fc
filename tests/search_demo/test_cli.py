import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from command_line import COMMAND, run, run_process

from morph_analyzer.extras import MissingExtra, require_extra
from search_demo import commands

NAMES = sorted(path.stem for path in Path(commands.__path__[0]).glob("[a-z]*.py"))


@pytest.fixture
def run_body(tmp_path, monkeypatch):
    """Runs a command whose function has the given body."""
    monkeypatch.setattr(commands, "__path__", [str(tmp_path)])
    monkeypatch.setitem(commands.SUMMARIES, "trial", "")

    def run_body(body):
        imports = "import typer, warnings, corpora, morph_analyzer.errors as errors"
        (tmp_path / "trial.py").write_text(f"{imports}\ndef trial():\n{textwrap.indent(body, '    ')}\n", "utf-8")
        return run("trial")

    yield run_body
    sys.modules.pop(f"{commands.__name__}.trial", None)


@pytest.mark.parametrize(
    ("body", "status", "err"),
    [
        ("raise errors.InputError('悪い\\n\\x1b[2J入力')", 1, "error: 悪い ␛[2J入力\n"),
        ("raise corpora.CorpusError('a.knp, line 3: bad')", 1, "error: a.knp, line 3: bad\n"),
        ("open('no/such/file')", 1, "error: no/such/file: No such file or directory\n"),
        ("raise MemoryError", 1, "error: out of memory; give less input at a time\n"),
        ("raise KeyboardInterrupt", 130, ""),
        ("raise typer.Exit(3)", 3, ""),
        ("warnings.warn('an old model')", 0, "warning: an old model\n"),
        ("warnings.warn('is with a literal', SyntaxWarning)", 0, ""),
    ],
)
def test_how_a_command_ends(run_body, body, status, err):
    assert run_body(body) == (status, "", err)


@pytest.mark.parametrize("arguments", [["serach"], ["--nope"], ["bench", "--nope"], ["bench", "--scale", "much"]])
def test_a_usage_error_points_to_the_help(arguments):
    outcome = run(*arguments)
    assert outcome.status == 2 and outcome.error.endswith("--help`")


def test_the_bare_command_lists_every_command_with_a_summary():
    rows = run().out.partition("Commands:")[2].strip().splitlines()
    assert [row.split()[0] for row in rows if len(row.split()) > 2] == NAMES


@pytest.mark.parametrize("name", NAMES)
def test_every_command_has_help_that_opens_with_its_summary(name):
    outcome = run(name, "--help")
    assert outcome.status == 0 and outcome.out.startswith(f"Usage: whoosh-lattice {name}")
    assert " ".join(outcome.out.split("\n\n")[1].split()) == commands.SUMMARIES[name]


def test_version():
    assert run("--version").out.startswith("whoosh-lattice ")


def test_help_imports_no_command():
    script = "import sys, search_demo.cli as cli; cli.main([]); print([m for m in sys.modules if '.commands.' in m])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).endswith("[]\n")


def test_japanese_passes_through_an_ascii_locale():
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert run_process("analyze", "猫が", "--wakati", env=ascii_only) == (0, "猫 が\n", "")
    assert "cannot read 辞書.csv" in run_process("analyze", "猫", "--user-dictionary", "辞書.csv", env=ascii_only).error


def test_output_is_utf8_where_python_would_choose_otherwise():
    assert run_process("analyze", "猫", "--wakati", env={"PYTHONIOENCODING": "cp1252"}).out == "猫\n"


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_is_one_line():
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run([*COMMAND, "--version"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and "No space left" in done.stderr


def test_a_closed_pipe_is_silent():
    with subprocess.Popen([*COMMAND, "--help"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_a_missing_extra_says_how_to_install_it():
    assert require_extra("os.path", "ml", "joining").sep
    with pytest.raises(MissingExtra, match=r'^plotting needs no_such_plots, .* pip install "\.\[ml\]"$'):
        require_extra("no_such_plots.pyplot", "ml", "plotting")
