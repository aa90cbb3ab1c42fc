import io
import json
import sys
import unicodedata
from contextlib import redirect_stdout

from hypothesis import given
from hypothesis import strategies as st

from search_demo import terminal

TRICKY = "[bold]猫[/oops] :smile: \x1b[2J\x9b\r\u202e"
SHOWN = "[bold]猫[/oops] :smile: ␛[2J\ufffd␍\ufffd"
ANY_TEXT = st.text(st.characters(exclude_categories=[]) | st.sampled_from(TRICKY + "\ud800\u2028\x85"))


def test_text_is_never_markup_or_an_escape(capsys):
    terminal.result(TRICKY)
    terminal.show(TRICKY, terminal.styled(TRICKY, "bold", marks=[(6, 7)]))
    terminal.table([TRICKY], [[TRICKY]], title=TRICKY)
    terminal.warning(TRICKY.replace("\r", ""))
    out, err = capsys.readouterr()
    assert out.count(SHOWN) == 6
    assert err == f"warning: {SHOWN.replace('␍', '')}\n"


@given(ANY_TEXT)
def test_printable_keeps_offsets_and_leaves_no_control_code(text):
    shown = terminal.printable(text)
    assert len(shown) == len(text)
    assert not any(unicodedata.category(character) in ("Cc", "Cs") for character in set(shown) - set("\t\n"))


@given(ANY_TEXT)
def test_a_json_line_is_one_safe_line_that_loses_nothing(text):
    with redirect_stdout(io.StringIO()) as out:
        terminal.json_line([text])
    [line] = out.getvalue().splitlines()
    assert terminal.printable(line) == line
    assert json.loads(line) == json.loads(json.dumps([text]))


def test_progress_shows_only_on_a_terminal_and_leaves_results_alone(capsys, monkeypatch):
    assert list(terminal.track("ab", "Reading")) == ["a", "b"]
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    for letter in terminal.track("ab", "Reading [/x]", unit="files"):
        terminal.result(letter)
    out, err = capsys.readouterr()
    assert out == "a\nb\n" and "Reading [/x]" in err and "2/2 files" in err
