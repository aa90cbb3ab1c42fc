"""Office files are read in child processes, and one that ends its process costs only itself."""

import subprocess
import sys

import pytest
from collections_on_disk import save, stored

from indexer import update_index
from indexer.sources import isolation

# A real child, whose parser obeys the file's content.
OBEDIENT = """
import os, sys, time
sys.path[:] = sys.argv[1:]
from indexer.sources import isolation, pdf, records

def from_pdf(file, source):
    content = file.read().decode()
    print("noise", flush=True)
    if content == "crash":
        os.kill(os.getpid(), 9)
    while content == "hang":
        time.sleep(1)
    return records.Record("", content)

pdf.from_pdf = from_pdf
isolation.serve()
"""


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_file_that_hangs_or_crashes_its_parser_is_skipped_and_named(docs, folder, monkeypatch, jobs):
    monkeypatch.setattr(isolation, "_PROGRAM", OBEDIENT)
    monkeypatch.setattr(isolation, "LEAST_SECONDS", 4)
    for name, content in {"a.pdf": "crash", "b.pdf": "一", "c.txt": "二", "d.pdf": "hang", "e.pdf": "三"}.items():
        save(docs / name, content)
    crashed, hung = update_index(folder, docs, jobs=jobs).skipped
    assert "a.pdf: its parser crashed" in crashed and "d.pdf: its parser was stuck for 4 s" in hung
    assert [text[0] for _, text in stored(folder)] == ["一", "二", "三"]


def test_a_script_with_one_job_needs_no_main_guard(docs, folder, tmp_path):
    program = "import sys, indexer\nprint(indexer.update_index(*sys.argv[1:]).skipped)"
    command = [sys.executable, save(tmp_path / "script.py", program), folder, save(docs / "a.pdf", "damaged")]
    (line,) = subprocess.run(command, capture_output=True, check=True, text=True).stdout.splitlines()
    assert "does not open in the PDF format" in line


def test_text_files_start_no_process(docs, folder, monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", None)
    assert update_index(folder, save(docs / "a.txt", "一"), jobs=2).total == 1


def test_where_no_child_starts_the_file_is_read_in_this_process(docs, folder, monkeypatch):
    monkeypatch.setattr(isolation, "_PROGRAM", "print('not our program')")
    assert "does not open in the PDF format" in update_index(folder, save(docs / "a.pdf", "damaged")).skipped[0]
