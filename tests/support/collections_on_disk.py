"""Source files for the indexer's tests, and what an index holds as Whoosh or the server itself reads it."""

import json
import os
import time

from opensearch_cluster import ask
from whoosh.index import open_dir

from corpora import read_sample


def save(path, content, *, age=3600):
    """Text, bytes, or a list of records as JSON Lines. An old file is one that the indexer trusts not to change."""
    if isinstance(content, list):
        content = "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in content)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    os.utime(path, (time.time() - age,) * 2)
    return path


def sample_records(count=None):
    return [document._asdict() for document in read_sample()[:count]]


def stored(folder):
    """The id and the text of each document, with any that is doubled twice."""
    if str(folder).startswith("http://"):
        body = {"query": {"term": {"kind": "document"}}, "_source": ["id", "text"], "size": 10_000}
        hits = ask(f"{folder}/_search?allow_partial_search_results=false", "POST", body)["hits"]["hits"]
        return sorted((hit["_source"]["id"], hit["_source"]["text"]) for hit in hits)
    with open_dir(folder).reader() as reader:
        return sorted((fields["id"], fields["text"]) for _, fields in reader.iter_docs())


def texts(folder):
    return sorted(text for _, text in stored(folder))


def ranking(index, query, **options):
    return [(hit.id, round(hit.score, 9)) for hit in index.search(query, limit=None, **options).hits]


def changes(summary):
    return summary.added, summary.updated, summary.removed, summary.unchanged
