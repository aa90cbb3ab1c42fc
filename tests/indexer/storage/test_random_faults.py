"""Damage at random places, and kills at random moments. `make check-faults` runs 1,000 of each."""

import os
import random
import shutil
import signal
import time
from collections import Counter
from pathlib import Path

import pytest
from collections_on_disk import sample_records, save
from whoosh.index import open_dir

from indexer import Index, check_index, optimize_index, steps, update_index
from morph_analyzer.errors import DamagedIndex

TRIALS = int(os.environ.get("WHOOSH_LATTICE_FAULT_TRIALS", "20"))
FORMAT_1 = Path(__file__).parents[2] / "released" / "stored" / "indexer-format-1"
BLOCK = 4096

pytestmark = pytest.mark.filterwarnings("ignore:the index was built with another", "ignore:This process .* is multi")


def answers(folder):
    with Index(folder) as index:
        queries = "京都", "雨 OR 猫", "「です」", "走る"
        return [index.search(query, limit=3, count="type", related=False) for query in queries], index.complete("京")


def harmed(content, chance):
    place = chance.randrange(len(content))
    block = slice(place - place % BLOCK, place - place % BLOCK + BLOCK)
    result = bytearray(content)
    match chance.choice(["zeroed", "zeroed", "flipped", "noise", "cut"]):
        case "zeroed":
            result[block] = bytes(len(content[block]))
        case "flipped":
            result[place] ^= 1 << chance.randrange(8)
        case "noise":
            result[block] = chance.randbytes(len(content[block]))
        case "cut":
            del result[place:]
    return bytes(result) if result != content else harmed(content, chance)


@pytest.mark.parametrize("format_", [1, 2])
def test_damage_gives_an_error_or_changes_no_answer(docs, folder, format_):
    if format_ == 1:
        shutil.copytree(FORMAT_1, folder)
    else:
        update_index(folder, save(docs / "a.jsonl", sample_records()))
    expected, chance, outcomes = answers(folder), random.Random(0), Counter()
    files = {path: path.read_bytes() for path in sorted(folder.glob("*MAIN_*.*"), key=lambda path: path.stat().st_size)}
    for _ in range(TRIALS):
        (path,) = chance.choices(list(files), [len(content) ** 0.5 for content in files.values()])
        path.unlink()  # A new file, so that nothing is known of it from the trial before.
        path.write_bytes(harmed(files[path], chance))
        try:
            assert answers(folder) == expected
            outcomes["same answers"] += 1
        except DamagedIndex as error:
            assert "check --repair" in str(error)
            outcomes["error"] += 1
        assert check_index(folder)
        if path.suffix == ".seg":
            with pytest.raises(DamagedIndex, match=f"{path.name} is damaged.*check --repair"):
                update_index(folder, docs)
        path.write_bytes(files[path])
    print(outcomes)
    assert outcomes["error"] and outcomes["same answers"]


def test_a_kill_loses_and_doubles_nothing(docs, folder, small_batches, monkeypatch):
    monkeypatch.setattr(steps, "BATCH_CHARACTERS", 500)
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)  # Only a power cut would tell.
    records, chance = sample_records(12), random.Random(0)
    versions = {record["id"]: 0 for record in records}

    def is_killed_after(seconds):
        """Gives a third of the documents a new version, and runs the indexer in a child that a timer kills."""
        versions.update(dict.fromkeys(chance.sample(list(versions), 4), max(versions.values()) + 1))
        rows = [{"id": each["id"], "title": str(versions[each["id"]]), "text": each["text"][:40]} for each in records]
        source, optimizes = save(docs / "a.jsonl", rows), chance.random() < 0.3
        if not (child := os.fork()):
            try:
                signal.signal(signal.SIGALRM, signal.SIG_DFL)  # It then ends the process as abruptly as SIGKILL.
                signal.setitimer(signal.ITIMER_REAL, seconds)
                update_index(folder, source)
                if optimizes:
                    optimize_index(folder)
                os._exit(0)
            finally:
                os._exit(1)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert status in (0, -signal.SIGALRM)
        return status != 0

    def indexed():
        with open_dir(folder).reader() as reader:
            found = [(fields["id"], int(fields["title"])) for _, fields in reader.iter_docs()]
        assert len(found) == len(dict(found)) == len(records) and check_index(folder) == []
        return dict(found)

    update_index(folder, save(docs / "a.jsonl", [{**record, "title": "0"} for record in records]))
    started = time.monotonic()
    assert not is_killed_after(0)
    duration, committed, kills = time.monotonic() - started, indexed(), 0
    while kills < TRIALS:
        is_killed = is_killed_after(chance.uniform(0, duration))
        # The range follows the length of a run, so that kills reach every stage of it however busy the machine is.
        duration *= 1.03 if is_killed else 0.9
        kills += is_killed
        found = indexed()
        assert all(committed[id_] <= found[id_] <= versions[id_] for id_ in versions)
        assert is_killed or found == versions
        committed = found
    assert not is_killed_after(0) and indexed() == versions
