"""Nothing is lost: to a kill at any moment, a full disk, a second writer or a wrong folder."""

import errno
import itertools
import os
import shutil
import signal
import stat
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from collections_on_disk import sample_records, save, stored
from whoosh.fields import TEXT, Schema
from whoosh.index import LockError, create_in, open_dir

from indexer import Index, check_index, optimize_index, rebuild_index, steps, update_index
from indexer.storage.writer import writing
from morph_analyzer.errors import InputError

OLD = [{**record, "text": record["text"][:30]} for record in sample_records(8)]
MORE = [{"id": f"new-{number}", "text": "京都の寺"} for number in range(5)]
NEW = [*OLD[2:4], *({**record, "text": record["text"] + "追記"} for record in OLD[4:]), *MORE]
OPERATIONS = {
    "first run": update_index,
    "later run": update_index,
    "optimize": lambda folder, docs: optimize_index(folder),
    "rebuild": lambda folder, docs: rebuild_index(folder, {"theta": 0.5}),
}


def pairs(records):
    return sorted((record["id"], record["text"]) for record in records)


def before_nth_disk_call(patch, nth, act):
    """Every change to the folder is followed by a sync or is a removal, so these reach every state that it has."""
    calls = itertools.count()

    def call(real, *arguments, **options):
        if next(calls) == nth:
            act()
        return real(*arguments, **options)

    for name in ("fsync", "unlink"):
        patch.setattr(os, name, partial(call, getattr(os, name)))


def is_killed(nth, operation):
    if not (child := os.fork()):
        try:
            before_nth_disk_call(pytest.MonkeyPatch(), nth, lambda: os.kill(os.getpid(), signal.SIGKILL))
            operation()
            os._exit(0)
        finally:
            os._exit(1)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert status in (0, -signal.SIGKILL)
    return status != 0


def meets_full_disk(nth, operation):
    struck = []

    def fail():
        struck.append(True)
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with pytest.MonkeyPatch.context() as patch:
        before_nth_disk_call(patch, nth, fail)
        try:
            operation()
        except InputError as error:
            assert "No space left" in str(error)
    return bool(struck)


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
@pytest.mark.parametrize(
    ("name", "is_stopped"), [*((name, is_killed) for name in OPERATIONS), ("later run", meets_full_disk)]
)
def test_the_last_commit_survives_and_the_next_run_finishes(
    docs, folder, tmp_path, small_batches, monkeypatch, name, is_stopped
):
    monkeypatch.setattr(steps, "BATCH_CHARACTERS", 900)
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)  # Only a power cut would tell.
    start = tmp_path / "start"
    update_index(start, save(docs / "a.jsonl", OLD))
    save(docs / "a.jsonl", NEW)
    if name in ("optimize", "rebuild"):
        update_index(start, docs)
    committed = set() if name == "first run" else {id_ for id_, _ in stored(start)} & dict(pairs(NEW)).keys()
    for nth in itertools.count():
        shutil.rmtree(folder, ignore_errors=True)
        if name != "first run":
            shutil.copytree(start, folder)
        if not is_stopped(nth, lambda: OPERATIONS[name](folder, docs)):
            break
        if committed or list(folder.glob("*.toc")):
            found = stored(folder)
            assert len(dict(found)) == len(found) and set(found) <= {*pairs(OLD), *pairs(NEW)}
            assert committed <= dict(found).keys() and check_index(folder) == []
            if is_stopped is is_killed:  # What an earlier kill left, a later one must leave too.
                committed |= dict(found).keys() & dict(pairs(NEW)).keys()
        update_index(folder, docs)
        assert stored(folder) == pairs(NEW)
        assert len(list(folder.glob("*.seg"))) == Index(folder).info().segments and not list(folder.glob("*.part"))
    assert nth > 5


def test_every_file_is_on_the_disk_before_a_commit_names_it(docs, folder, monkeypatch):
    synced, unsynced_names = set(), []
    fsync, replace = os.fsync, os.replace

    def noting_sync(descriptor):
        status = os.fstat(descriptor)
        synced.add((status.st_ino, status.st_size))
        if stat.S_ISDIR(status.st_mode):
            unsynced_names.clear()
        fsync(descriptor)

    def checking_replace(old, new):
        assert (os.lstat(old).st_ino, os.lstat(old).st_size) in synced and not unsynced_names
        unsynced_names.append(new)
        replace(old, new)

    monkeypatch.setattr(os, "fsync", noting_sync)
    monkeypatch.setattr(os, "replace", checking_replace)
    update_index(folder, save(docs / "a.txt", "京都"))
    assert not unsynced_names
    assert all((path.stat().st_ino, path.stat().st_size) in synced for path in folder.glob("*.*"))


def test_a_second_writer_is_told_and_readers_are_not_held_up(docs, folder):
    update_index(folder, save(docs / "a.txt", "京都"))
    with writing(folder):
        with pytest.raises(InputError, match="another writer"):
            update_index(folder, docs)
        with pytest.raises(LockError):
            open_dir(folder).writer()
        assert Index(folder).search("京都").total == 1
    assert update_index(folder, docs).total == 1


def test_searches_always_see_one_whole_commit(docs, folder):
    def version(number):
        return save(docs / "a.jsonl", [{"id": id_, "title": str(number), "text": "京都の寺"} for id_ in "abcde"])

    update_index(folder, version(0))
    shared, seen, is_done = Index(folder), [], threading.Event()

    def search(open_index):
        while not is_done.wait(0.002):
            results = open_index().search("京都", count=["type"])
            seen.append((results.counts["type"], len({hit.title for hit in results.hits}), check_index(folder)))

    with ThreadPoolExecutor(3) as pool:
        searches = [pool.submit(search, opener) for opener in (lambda: shared, lambda: shared, lambda: Index(folder))]
        try:
            for number in range(1, 13):
                update_index(folder, version(number))
                rebuild_index(folder)
        finally:
            is_done.set()
    assert [each.result() for each in searches] == [None] * 3
    assert seen and all(each == ([("jsonl", 5)], 1, []) for each in seen)
    assert shared.search("京都").hits[0].title == "12"


@pytest.mark.parametrize("kind", ["documents", "whoosh index", "file"])
def test_what_is_not_our_index_is_left_alone(docs, folder, kind):
    save(folder if kind == "file" else folder / "大事.txt", "大事")
    if kind == "whoosh index":
        create_in(folder, Schema(text=TEXT))
    before = sorted(folder.parent.glob("index/*"))
    for operation in OPERATIONS.values():
        with pytest.raises(InputError, match="not a whoosh-lattice index"):
            operation(folder, save(docs / "a.txt", "京都"))
    assert sorted(folder.parent.glob("index/*")) == before


def test_a_run_that_cannot_start_leaves_no_folder(docs, folder):
    with pytest.raises(InputError, match="No such file"):
        update_index(folder, docs / "gone")
    with pytest.raises(InputError, match="theta"):
        update_index(folder, save(docs / "a.txt", "京都"), field_options={"theta": -1})
    assert not folder.exists()
