"""Indexes that earlier releases wrote still work. Never change one; add the next with `python THIS_FILE FOLDER`."""

import json
import shutil
import subprocess
import sys
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from indexer import Index, check_index, delete_documents, optimize_index, rebuild_index, update_index
from indexer.storage.commits import read_commit
from indexer.storage.folder import FORMAT, LOCK, require_index

STORED = Path(__file__).with_name("stored")
COMMAND = [sys.executable, "-m", "search_demo"]
RUNS = [
    [
        {"id": "airport", "title": "空港案内", "text": "成田空港から京都へ行った。", "year": 1978},
        {"id": "temple", "title": "京都", "text": "髙橋さんは二十五の寺を見た。", "year": 1397},
        {"id": "deleted", "title": "京都", "text": "成田の寺。"},
    ],
    [{"id": "server", "title": "Linux", "text": "サーバーを引っ越す。ほげぴよ亭で会う。", "year": 2024}],
]
FILES = {"--user-dictionary": "ほげぴよ亭,ホゲピヨテイ", "--synonyms": "空港, 飛行場"}
HITS = {
    "京都": ["temple", "airport"],
    "成田": ["airport"],
    "「空港から」": ["airport"],
    "飛行場": ["airport"],
    "行く": ["airport"],
    "なりた": ["airport"],
    "高橋 25": ["temple"],
    "サーバ 引越す": ["server"],
    "ほげぴよてい": ["server"],
    "title:lin*": ["server"],
    "大阪": [],
}

pytestmark = pytest.mark.filterwarnings("ignore:the index was built with another version")


@pytest.fixture(params=range(1, FORMAT + 1))
def old_index(request, tmp_path):
    return shutil.copytree(STORED / f"indexer-format-{request.param}", tmp_path / "index")


def hits(folder):
    with Index(folder) as index:
        return {query: [hit.id for hit in index.search(query).hits] for query in HITS}


def test_it_opens_and_gives_the_same_hits(old_index):
    assert check_index(old_index) == [] and hits(old_index) == HITS
    (hit,) = Index(old_index).search("京都", where="year>1900").hits
    assert (hit.title, hit.snippet, hit.marks) == ("空港案内", "成田空港から京都へ行った。", ((6, 8),))


def test_it_can_be_added_to_and_merged(old_index, tmp_path):
    (tmp_path / "new.txt").write_text("奈良の鹿", "utf-8")
    assert update_index(old_index, tmp_path / "new.txt").total == 4
    optimize_index(old_index)
    assert hits(old_index) == HITS and Index(old_index).search("奈良").total == 1


def test_format_1_stays_until_a_segment_is_written_and_optimize_converts_it(tmp_path):
    def formats():
        segments = read_commit(folder).segments
        return require_index(folder), [type(segment).__name__ for segment in segments]

    folder = shutil.copytree(STORED / "indexer-format-1", tmp_path / "index")
    delete_documents(folder, ["server"])
    assert formats() == (1, ["W3Segment"])
    before = Index(folder).search("京都 OR 寺")
    optimize_index(folder)
    assert formats() == (2, ["LatticeSegment"]) and Index(folder).search("京都 OR 寺") == before


def test_it_warns_once_if_the_model_has_changed_since_until_it_is_rebuilt(old_index):
    is_outdated = Index(old_index).info().is_outdated
    outcome = subprocess.run([*COMMAND, "search", "京都", "--index", old_index], capture_output=True, check=True)
    assert outcome.stderr.count(b"rebuild") == is_outdated
    rebuild_index(old_index)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert hits(old_index) == HITS


def make(folder):
    """From standard input, so that it holds no path."""

    def command(*arguments, stdin=""):
        subprocess.run([*COMMAND, *arguments, "--index", folder], input=stdin.encode(), check=True)

    with TemporaryDirectory() as temporary:
        flags = []
        for flag, content in FILES.items():
            flags += [flag, Path(temporary, flag[2:] + ".txt")]
            flags[-1].write_text(content, "utf-8")
        for records in RUNS:
            command("index", "-", *flags, stdin="\n".join(map(json.dumps, records)))
    command("delete", "deleted")
    Path(folder, LOCK).unlink()


if __name__ == "__main__":
    make(sys.argv[1])
