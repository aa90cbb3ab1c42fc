import json
import signal
import subprocess
import sys
from collections import Counter

import pytest
from command_line import COMMAND, run

from corpora import read_sentences
from morph_analyzer import Analyzer, Morpheme

TEXT = "ｺｰﾋｰを 東京都庁で飲んだ"


def words(*arguments):
    [record] = run("analyze", *arguments, "--json").records
    return record["words"]


def test_the_best_path_is_tab_separated_in_a_pipe():
    assert run("analyze", "猫が").out == "猫\t名詞-普通名詞-一般\t猫\tネコ\t\nが\t助詞-格助詞\tが\tガ\t\n\n"


def test_a_terminal_gets_a_table(capsys, monkeypatch):
    from search_demo.cli import main

    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert main(["analyze", "[b]猫\x1b"]) == main(["analyze", "猫", "--theta", "1"]) == 0
    out = capsys.readouterr().out
    assert "lemma" in out and "␛" in out and "█" in out


def test_json_holds_what_the_library_gives():
    names = (*Morpheme._fields, "normalized", "conjugation_type", "conjugation_form")
    expected = [{name: getattr(word, name) for name in names} for word in Analyzer().tokenize(TEXT)]
    assert words(TEXT) == json.loads(json.dumps(expected))


def test_a_word_is_listed_once_with_all_its_tags_probability():
    totals = Counter()
    for edge in Analyzer().lattice(TEXT, 0.3):
        totals[edge.start, edge.end] += edge.probability
    listed = [
        ((word["start"], word["end"]), word["probability"]) for word in words(TEXT, "--theta", 0.3, "--floor", 0.02)
    ]
    assert len(dict(listed)) == len(listed) > len(words(TEXT))
    assert dict(listed) == pytest.approx({span: total for span, total in totals.items() if total >= 0.02}, abs=1e-5)


@pytest.mark.parametrize("options", [[], ["--theta", "inf"], ["--floor", "0.5"]])
def test_content_only(options):
    assert [word["surface"] for word in words("猫が魚を食べる。", "--content-only", *options)] == ["猫", "魚", "食べる"]


def test_nbest():
    [record] = run("analyze", TEXT, "--nbest", 3, "--json").records
    assert record["nbest"][0] == record["words"] == words(TEXT)
    assert len({json.dumps(analysis) for analysis in record["nbest"]}) == 3


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932", "euc_jp", "iso2022_jp"])
def test_each_line_of_standard_input_gets_one_answer(encoding):
    outcome = run("analyze", "--wakati", stdin="猫が走る\r\n\r\n犬も走る".encode(encoding))
    assert outcome == (0, "猫 が 走る\n\n犬 も 走る\n", "")


def test_a_user_dictionary(tmp_path):
    (tmp_path / "words.csv").write_text("進撃の巨人,シンゲキノキョジン", "cp932")
    outcome = run("analyze", "進撃の巨人を読む", "--wakati", "--user-dictionary", tmp_path / "words.csv")
    assert outcome.out == "進撃の巨人 を 読む\n"


def test_a_file_name_is_analysed_with_a_hint():
    assert f"analyze < {__file__}" in run("analyze", __file__).err


@pytest.mark.parametrize("text", ["", " ", "\0\ud800👩‍👩‍👧", "東." * 5000], ids=range(4))
@pytest.mark.parametrize("options", [[], ["--theta", "0"], ["--nbest", "2"]])
def test_any_text(text, options):
    assert all(text[word["start"] : word["end"]] == word["surface"] for word in words(text, *options))


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        (["--theta", "-1"], "theta is -1"),
        (["--theta", "nan"], "theta is nan"),
        (["--floor", "2"], "floor is 2"),
        (["--nbest", "0"], "--nbest"),
        (["--nbest", "2", "--theta", "1"], "leave out --nbest"),
        (["--wakati", "--json"], "choose one"),
        (["--model", "klingon"], "no model 'klingon'"),
        (["--user-dictionary", "missing.csv"], "cannot read missing.csv"),
        (["--encoding", "ascii"], "line 1: not valid ascii"),
    ],
)
def test_mistakes(options, problem):
    assert problem in run("analyze", *options, stdin="猫").error


def test_it_answers_while_the_pipe_is_open_and_stops_quietly_on_ctrl_c():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)

    def heed_ctrl_c():  # A shell has its background jobs ignore it.
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen([*COMMAND, "analyze", "--wakati"], bufsize=0, preexec_fn=heed_ctrl_c, **pipes) as process:
        process.stdin.write("猫が\n".encode())
        assert process.stdout.readline().decode() == "猫 が\n"
        process.send_signal(signal.SIGINT)
        assert (process.wait(), process.stderr.read()) == (130, b"")


def test_mecab_s_format_is_read_back_as_a_corpus():
    text = "東京へ行った,"
    out = run("analyze", text, "--mecab").out
    [sentence] = read_sentences(out.splitlines(), "the output")
    words = Analyzer().tokenize(text)
    assert list(zip(*sentence[1:5], strict=True)) == [(w.surface, w.pos, w.lemma, w.reading) for w in words]
    assert out.splitlines()[1::4] == ["へ\t助詞,格助詞,*,*,*,*,へ,ヘ,ヘ", "EOS"]
    assert "--mecab" in run("analyze", text, "--mecab", "--theta", 1).error
