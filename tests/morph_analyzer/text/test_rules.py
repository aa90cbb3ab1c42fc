import subprocess
import sys

from morph_analyzer.text import rules


def answers():
    characters = map(chr, range(0x10000))
    return [(rules.script_of(c), rules.joins_previous(c), rules.fold_cluster.__wrapped__(c)) for c in characters]


def test_the_common_ranges_agree_with_unicode_properties(monkeypatch):
    quick = answers()
    monkeypatch.setattr(rules, "_COMMON_RANGES", ())
    assert quick == answers()


def test_white_space_and_full_width_forms_join_nothing():
    from morph_analyzer.text.properties import JOINS_PREVIOUS

    characters = [each for each in map(chr, range(0x10000)) if each.isspace() or "！" <= each <= "～"]
    assert not any(map(JOINS_PREVIOUS.match, characters))


def test_splitting_common_text_does_not_import_regex():
    program = (
        "import sys, morph_analyzer;"
        f"morph_analyzer.Analyzer().split({'「人々」は　ＵＳＢメモリー（2GB）を買った。'!a});"
        "sys.exit('regex' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
