"""Every command lets go of a file before it deletes, renames or replaces it, as Windows requires."""

import gc
import json
import mmap
import shlex
import signal
import sys
from pathlib import Path

import pytest
from command_line import run
from toy_corpus import as_conllu, toy_sentences
from windows_rule import windows_rule

from search_demo.commands import SUMMARIES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the rule is simulated through /proc")

INDEX = "index texts --index index --jobs 1"
TRAIN = "train corpus.conllu --output model --epochs 1 --runs 1"
CORRECT = "train --from model fixes.txt --output model"
# The command lines that exercise each command. Where it can, a later line replaces what an earlier one wrote.
SESSIONS = {
    "align": 2 * ["align texts/a.txt texts/b.txt --output aligned.csv"],
    "analyze": ["analyze 京都の寺"],
    "bench": ["bench search --text texts/b.txt --scale 0.0002"],
    "check": [INDEX, "check --index index"],
    "classify": 2 * ["classify train labelled.csv --save saved --folds 2"],
    "corpora": ["corpora"],
    "delete": [INDEX, "delete --source texts/a.txt --index index"],
    "demo": ["demo"],
    "discover": ["discover texts --output words.csv"],
    "evaluate": [
        "evaluate corpus.conllu --system lattice",
        "evaluate questions --system lattice",
        "evaluate questions --box",
    ],
    "index": [INDEX, "index labelled.csv --index index --jobs 1", "index texts questions --index index --jobs 1"],
    "info": [INDEX, "info --index index"],
    "optimize": [INDEX, "index labelled.csv --index index --jobs 1", "optimize --index index"],
    "rebuild": [INDEX, "rebuild --index index --theta 2 --jobs 1"],
    "reproduce": ["reproduce table1"],
    "score": ["score corpus.conllu"],
    "search": [INDEX, "search 京都 --index index"],
    "serve": ["serve --port 0 --workers 1"],
    "train": [TRAIN, CORRECT],
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    files = {
        "texts/a.txt": "京都の寺を見た。",
        "texts/b.txt": "東京都の人口は多い。京都には寺が多い。",
        "labelled.csv": "text,label\n京都の寺,旅\n奈良の鹿,旅\n猫が走る,動物\n犬が鳴く,動物\n",
        "corpus.conllu": as_conllu(toy_sentences(40)),
        "fixes.txt": "[量子猫]を見る",
        "questions/corpus.jsonl": json.dumps({"_id": "1", "text": "明日は雨だ。"}),
        "questions/queries.jsonl": json.dumps({"_id": "a", "text": "雨"}),
        "questions/qrels/dev.tsv": "query-id\tcorpus-id\tscore\na\t1\t1\n",
    }
    monkeypatch.chdir(tmp_path)
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, "utf-8")


@pytest.fixture
def one_request(monkeypatch):
    """Makes `serve` answer one search and stop."""
    pytest.importorskip("waitress", reason="needs the extra `web`")

    def answer(app, listener, workers):
        assert app.test_client().get("/api/search?q=成田").json["hits"]

    monkeypatch.setattr("search_demo.web.server.run", answer)
    monkeypatch.setattr(signal, "signal", lambda *_: None)


@pytest.mark.parametrize("command", SUMMARIES)
def test_no_file_in_use_is_deleted_or_replaced(command, request):
    if command == "serve":
        request.getfixturevalue("one_request")
    for line in SESSIONS[command]:
        with windows_rule() as refused:
            outcome = run(*shlex.split(line))
            gc.collect()  # What is left for the end of the process happens now.
        assert (refused, outcome.status) == ([], 0), (line, outcome.err)


def test_the_rule_refuses_what_windows_does():
    opened, mapped, free = Path("texts/a.txt"), Path("fixes.txt"), Path("labelled.csv")
    with mapped.open("rb") as file:
        memory = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    with windows_rule() as refused:
        with opened.open(), memory:
            for action in opened.unlink, mapped.unlink, lambda: free.replace(mapped), lambda: opened.parent.rename("x"):
                with pytest.raises(PermissionError):
                    action()
        opened.unlink()
        free.replace(mapped)
    assert [path.name for path in refused] == ["a.txt", "fixes.txt", "fixes.txt", "texts"]
