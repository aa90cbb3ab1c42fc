"""Three real nodes on loopback. Only `make check-opensearch` runs this, since it takes minutes."""

import os
import signal
import subprocess
import sys

import pytest
from collections_on_disk import changes, sample_records, save, stored
from opensearch_cluster import Cluster, ask

from indexer import Index, check_index, update_index

pytestmark = pytest.mark.skipif(
    not os.environ.get("WHOOSH_LATTICE_THREE_NODES"), reason="takes minutes: run `make check-opensearch`"
)

FILES, ROWS = 12, 100
SENTENCES = [part for record in sample_records() for part in record["text"].split("。") if len(part) > 8]
# It dies within a batch: some of that has been sent, and none of it committed.
KILLED_RUN = """
import os, sys
from indexer import steps, update_index
from indexer.opensearch import client
steps.BATCH_CHARACTERS, client.BULK_ACTIONS = 20_000, 10
update_index(*sys.argv[1:], progress=lambda done, total: done > total / 2 and os.kill(os.getpid(), 9))
"""


def export(docs, edition):
    """Each edition drops some ids, adds others, moves rows to other files and changes two texts in three."""
    numbers = range(50 * edition, 50 * edition + FILES * ROWS)
    rows = [{"id": str(at), "text": f"{SENTENCES[at % len(SENTENCES)]} {at % 3 * edition}"} for at in numbers]
    for file in range(FILES):
        save(docs / f"{file:02}.jsonl", rows[file * ROWS : (file + 1) * ROWS])
    return sorted((row["id"], row["text"]) for row in rows)


def test_nothing_is_lost_or_doubled_when_a_node_and_then_the_indexer_are_killed(docs, monkeypatch):
    monkeypatch.setattr("indexer.steps.BATCH_CHARACTERS", 20_000)
    monkeypatch.setattr("indexer.opensearch.client.BULK_ACTIONS", 10)
    with Cluster(nodes=3, heap="512m") as cluster:
        url = f"http://{','.join(node.removeprefix('http://') for node in cluster.urls)}/articles"
        export(docs, 0)
        update_index(url, docs)
        cluster.wait()
        shards = ask(f"{cluster.urls[0]}/_cat/shards/articles?format=json")
        assert len(shards) == 6 and len({shard["node"] for shard in shards}) == 3

        # The cluster manager is the worst to lose, as the others must elect one before they can promote a replica.
        (manager,) = ask(f"{cluster.urls[0]}/_cat/cluster_manager?format=json")
        victim = int(manager["node"].removeprefix("node"))
        survivor = f"{cluster.urls[victim - 1]}/articles"

        def kill_midway(done, total):
            if done > total / 3 and victim in cluster.processes:
                cluster.kill(victim)

        second = export(docs, 1)
        update_index(url, docs, progress=kill_midway)
        assert victim not in cluster.processes and stored(survivor) == second

        third = export(docs, 2)
        assert subprocess.run([sys.executable, "-c", KILLED_RUN, url, docs], timeout=600).returncode == -signal.SIGKILL
        ask(f"{survivor}/_refresh", "POST")
        assert stored(survivor) not in (second, third)
        assert not update_index(url, docs).skipped and stored(survivor) == third

        cluster.start(victim)
        cluster.wait()
        assert changes(update_index(url, docs)) == (0, 0, 0, len(third)) and check_index(url) == []
        for node in cluster.urls:
            assert stored(f"{node}/articles") == third
        with Index(url) as index:
            assert sorted(hit.id for hit in index.search("*:*", limit=None).hits) == [id_ for id_, _ in third]
