"""Changing an index on a real server. A proxy in front of it makes faults, and races between two runs."""

import os
from contextlib import contextmanager

import pytest
from collections_on_disk import changes, sample_records, save, stored
from command_line import run
from mock_server import HANG_UP, mock_server
from opensearch_cluster import ask

from indexer import Index, ReadOptions, delete_documents, rebuild_index, update_index, update_records
from indexer.opensearch import client, writer
from morph_analyzer.errors import InputError

ROWS = [{"id": "1", "text": "京都の寺"}, {"id": "2", "text": "奈良の鹿"}]
LATE = {"id": "3", "text": "大阪の城"}


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(client, "_wait", lambda seconds: None)


@pytest.fixture
def url(new_url, docs):
    """An index of ROWS."""
    update_index(made := new_url(), save(docs / "a.jsonl", ROWS))
    return made


def pairs(rows):
    return sorted((row["id"], row["text"]) for row in rows)


def indexes(url):
    """The aliases of each index whose name starts as ours do."""
    return {index: set(each["aliases"]) for index, each in ask(f"{url}-*/_alias").items()}


@contextmanager
def intercepted(url, answer):
    """Yields the index's URL behind a proxy. `answer` takes a request, and a function that passes it on."""
    server, _, name = url.rpartition("/")
    with mock_server(lambda request: answer(request, lambda: request.passed_to(server))) as (proxy, _):
        yield f"{proxy}/{name}"


def once_before(is_wanted, act):
    pending = [act]

    def answer(request, pass_on):
        if pending and is_wanted(request):
            pending.pop()()
        return pass_on()

    return answer


def overtaken():
    return pytest.raises(InputError, match="changed by another run")


def at(endpoint):
    return lambda request: request.endpoint == endpoint


def test_the_commands_work_with_a_url(new_url, docs, tmp_path):
    url = new_url()
    words, synonyms = save(tmp_path / "words.csv", "surface\n都の寺\n"), save(tmp_path / "synonyms.txt", "鹿,シカ肉\n")

    def output(*arguments):
        outcome = run(*arguments, "--index", url)
        assert outcome.status == 0, outcome.err
        return outcome.out

    assert "there is no index at" in run("info", "--index", url).error
    save(docs / "a.jsonl", ROWS)
    assert "2 added" in output("index", docs, "--user-dictionary", words, "--synonyms", synonyms)
    assert "奈良" in output("search", "シカ肉")
    save(docs / "a.jsonl", [ROWS[1], LATE])
    assert "1 added, 0 updated, 1 removed, 1 unchanged" in output("index", docs)
    assert "deleted 1 document" in output("delete", "3")
    assert "rebuilt 1 document" in output("rebuild", "--synonyms", "none")
    assert "1 segment" in output("optimize") and "ok" in output("check")
    (facts,) = run("info", "--json", "--index", url).records
    assert (facts["documents"], facts["sources"]) == (1, [str(docs)])
    assert (facts["field_options"]["user_dictionary"], facts["field_options"]["synonyms"]) == (1, 0)


def test_a_run_that_finds_no_change_writes_nothing(url, docs):
    endpoints = set()

    def watching(request, pass_on):
        endpoints.update([request.endpoint] * (request.method != "GET"))
        return pass_on()

    with intercepted(url, watching) as proxied:
        assert changes(update_index(proxied, docs / "a.jsonl")) == (0, 0, 0, 2)
    assert endpoints == {"_refresh", "_search"}


def test_what_is_longer_than_the_server_allows_for_a_term_is_indexed(url):
    row = {"id": "𠮷" * 4096, "text": "a" * 40_000 + " x|y 奈良", "名" * 12_000: "値"}
    update_records(url, [row])
    with Index(url) as index:
        assert index.search("奈良").total == 2 and index.document(row["id"]).columns["名" * 12_000] == "値"


def test_what_is_not_ours_is_never_written_to(url, new_url, opensearch, docs):
    foreign, alias, mixed = new_url(), new_url(), new_url()
    ask(f"{foreign}/_doc/1?refresh=true", "PUT", {"text": "theirs"})
    name, (ours,) = foreign.rpartition("/")[2], indexes(url)
    for index, other in ((name, alias), (name, mixed), (ours, mixed)):
        ask(f"{opensearch}/{index}/_alias/{other.rpartition('/')[2]}", "PUT")
    methods = set()
    for place in (foreign, alias, mixed):
        with intercepted(place, lambda request, pass_on: methods.add(request.method) or pass_on()) as watched:
            for command in (["index", docs], ["delete", "1"], ["rebuild"], ["optimize"], ["check", "--repair"]):
                assert "is not an index of whoosh-lattice" in run(*command, "--index", watched).error
    assert methods == {"GET"}


def test_an_index_that_is_deleted_during_a_run_is_not_made_again(url, opensearch):
    (index,) = indexes(url)
    with (
        intercepted(url, once_before(at("_bulk"), lambda: ask(f"{opensearch}/{index}", "DELETE"))) as proxied,
        overtaken(),
    ):
        update_records(proxied, [LATE])
    assert not indexes(url)


def test_what_another_run_has_just_replaced_is_not_deleted(url):
    newer = {"id": "1", "text": "新しい寺"}
    with intercepted(url, once_before(at("_bulk"), lambda: update_records(url, [newer]))) as proxied:
        delete_documents(proxied, ["1", "2"])
    assert stored(url) == pairs([newer])


def test_every_request_may_be_sent_twice(new_url, docs):
    """The answer to each is lost once, after the server has carried it out."""
    url, answered = new_url(), []

    def forgetful(request, pass_on):
        answer, is_repeated = pass_on(), answered[-1:] == [request]
        answered.append(None if is_repeated else request)
        return answer if is_repeated or request.method == "GET" else HANG_UP

    with intercepted(url, forgetful) as proxied:
        update_index(proxied, save(docs / "a.jsonl", ROWS))
        assert changes(update_index(proxied, save(docs / "a.jsonl", rows := [ROWS[0] | {"text": "庭"}, LATE]))) == (
            1,
            1,
            1,
            0,
        )
        assert rebuild_index(proxied) == 2
    assert stored(url) == pairs(rows) and len(indexes(url)) == 1


@pytest.mark.parametrize("operation", ["create", "update", "rebuild"])
def test_a_run_that_is_cut_off_at_any_write_is_finished_by_the_next(operation, new_url, docs):
    url, allowed, is_cut = new_url(), 0, True

    def cutting(request, pass_on):
        nonlocal remaining
        remaining -= request.method != "GET" and request.endpoint not in ("_search", "_refresh")
        return (401, b"") if remaining < 0 else pass_on()

    while is_cut:
        if operation == "create":
            url = new_url()
        else:
            update_index(url, save(docs / "a.jsonl", ROWS))
        rows = ROWS if operation == "rebuild" else [ROWS[0] | {"text": "庭"}, LATE]
        save(docs / "a.jsonl", rows)
        remaining, allowed = allowed, allowed + 1
        with intercepted(url, cutting) as proxied:
            is_cut = run(*(["rebuild"] if operation == "rebuild" else ["index", docs]), "--index", proxied).status != 0
        if operation == "rebuild":
            assert stored(url) == pairs(ROWS)
        update_index(url, docs)
        assert stored(url) == pairs(rows) and len(indexes(url)) == 1
    assert allowed > 3


def test_a_rebuild_swaps_all_aliases_and_an_open_index_follows(url, opensearch, docs):
    (old,), name = indexes(url), url.rpartition("/")[2]
    ask(f"{opensearch}/{old}/_alias/{name}live", "PUT")
    with Index(url) as index:
        totals = []
        rebuild_index(
            url, {"synonyms": [["寺", "テンプル堂"]]}, progress=lambda *_: totals.append(index.search("寺").total)
        )
        assert set(totals) == {1} and index.search("テンプル堂").total == 1
    ((new, aliases),) = indexes(url).items()
    assert new != old and aliases == {name, f"{name}live", f"{new}-write"}
    assert changes(update_index(url, docs)) == (0, 0, 0, 2)


def test_a_rebuild_by_the_name_of_the_index_itself_keeps_that_name(url, opensearch):
    (old,) = indexes(url)
    rebuild_index(f"{opensearch}/{old}")
    assert stored(f"{opensearch}/{old}") == stored(url) == pairs(ROWS)


def test_an_interrupted_rebuild_leaves_no_draft_and_no_cursor(url, monkeypatch):
    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    monkeypatch.setattr(writer, "_READ_AT_ONCE", 1)
    monkeypatch.setattr("indexer.steps.BATCH_CHARACTERS", 1)
    before, cursors = indexes(url), []

    def watching(request, pass_on):
        cursors.extend([request.method] * (request.endpoint == "point_in_time"))
        return pass_on()

    with intercepted(url, watching) as proxied, pytest.raises(KeyboardInterrupt):
        rebuild_index(proxied, progress=interrupt)
    assert indexes(url) == before and stored(url) == pairs(ROWS) and cursors == ["POST", "DELETE"]


@pytest.mark.parametrize("endpoint", ["_bulk", "_mapping", "_aliases"])
def test_a_commit_during_a_rebuild_is_kept_and_the_rebuild_fails(url, endpoint):
    with intercepted(url, once_before(at(endpoint), lambda: update_records(url, [LATE]))) as proxied, overtaken():
        rebuild_index(proxied)
    assert stored(url) == pairs([*ROWS, LATE]) and len(indexes(url)) == 1


@pytest.mark.parametrize("endpoint", ["_bulk", "_mapping"])
def test_a_run_that_a_rebuild_overtakes_fails(url, endpoint):
    with intercepted(url, once_before(at(endpoint), lambda: rebuild_index(url))) as proxied, overtaken():
        update_records(proxied, [LATE])
    assert set(stored(url)) >= set(pairs(ROWS))


def test_a_draft_that_has_just_been_swapped_in_is_not_discarded(url):
    with writer.writing(writer.Address.parse(url)) as first:
        documents = list(first.start_over(first.schema))
        (draft,) = (index for index, aliases in indexes(url).items() if any("+" in alias for alias in aliases))
        with intercepted(url, once_before(at("_aliases"), first.commit)) as proxied, overtaken():
            rebuild_index(proxied)
    assert len(documents) == 2 and list(indexes(url)) == [draft]


def test_two_runs_that_create_one_index_at_once_share_it(new_url):
    url = new_url()
    with intercepted(url, once_before(at("_aliases"), lambda: update_records(url, [LATE]))) as proxied:
        update_records(proxied, ROWS)
    assert stored(url) == pairs([*ROWS, LATE]) and len(indexes(url)) == 1


def test_more_documents_and_files_than_one_answer_holds(new_url, docs, monkeypatch):
    monkeypatch.setattr(client, "_HITS_AN_ANSWER", 3)
    for number in range(7):
        save(docs / f"{number}.txt", "京都")
    update_index(url := new_url(), docs)
    (docs / "6.txt").unlink()
    assert changes(update_index(url, docs)) == (0, 0, 1, 6)


def test_other_processes_send_their_own_batches(new_url, docs, small_batches, monkeypatch):
    monkeypatch.setattr(writer, "to_source", None)
    update_index(url := new_url(), save(docs / "a.jsonl", rows := sample_records(12)), jobs=2)
    assert stored(url) == pairs(rows)


def test_dasks_workers_send_straight_to_the_server_with_their_own_credentials(new_url, docs, small_batches):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    url, rows, senders = new_url(), sample_records(12), set()

    def watching(request, pass_on):
        if b'"kind":"document"' in request.body and request.endpoint == "_bulk":
            senders.add(request.headers.get("authorization"))
        return pass_on()

    with (
        distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster,
        cluster.get_client() as dask,
        intercepted(url, watching) as proxied,
    ):
        dask.run(lambda: os.environ.update(OPENSEARCH_USERNAME="worker", OPENSEARCH_PASSWORD=""))
        update_index(proxied, save(docs / "a.jsonl", rows), scheduler=cluster.scheduler_address)
        rebuild_index(proxied, scheduler=cluster.scheduler_address)
    assert stored(url) == pairs(rows) and senders == {"Basic d29ya2VyOg=="}


def test_a_run_with_other_options_that_dies_is_undone_by_the_next(new_url, docs, monkeypatch):
    url, source = new_url(), save(docs / "a.jsonl", [{"id": "1", "text": "京都", "note": "奈良"}])
    monkeypatch.setattr("indexer.file_state._is_settled", lambda status: True)
    update_index(url, source)
    with monkeypatch.context() as dying, pytest.raises(ZeroDivisionError):
        dying.setattr("indexer.opensearch.writer.ServerWriter.commit", lambda *_: 1 / 0)
        update_index(url, source, reading=ReadOptions(text_columns="note"))
    update_index(url, source)
    assert stored(url) == [("1", "京都")]
