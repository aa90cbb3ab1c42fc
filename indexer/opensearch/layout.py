"""What an index of ours looks like on the server, and how it is told from others. Stored format.

The name in the URL is an alias of one index, so that `rebuild` can swap in another. Beside the documents, that index
holds the field's options and a record of each source file. A new index is a draft until the name stands for it.
"""

import base64
import secrets
from contextlib import closing
from typing import Any, NamedTuple

import msgpack
from whoosh.fields import Schema

from indexer.columns import keys
from indexer.opensearch import clauses
from indexer.opensearch.address import Address
from indexer.opensearch.client import Json, Server, ServerError
from indexer.schema import schema_of
from morph_analyzer.errors import InputError
from morph_analyzer.search import SparseEncoder
from morph_analyzer.whoosh import LatticeField

FORMAT = 1
# Frequencies are whole numbers there. BM25 is unchanged if they and k1 are multiplied alike.
FREQUENCY_SCALE = 16
DOCUMENTS, FILES = (clauses.one_of("kind", [kind]) for kind in ("document", "file"))
TEXT_FIELDS = ("title", "text")
# The versions of what documents are sent with. After a change, `rebuild` brings an index up to date.
VERSIONS = {"terms": SparseEncoder.VERSION, "keys": keys.VERSION}

_MARK = "whoosh-lattice"
_MOST_FIELDS = 10_000
_KEYWORD = {"type": "keyword"}
_KEPT = {"type": "keyword", "index": False, "doc_values": False}
_LONGEST_TOKEN = 1000
# Lucene refuses a document with a term of more than 32,766 bytes.
_LONGEST_KEYWORD = 32_766 // 3
_FOR_EACH_TEXT = {
    "tokens": {"type": "keyword", "doc_values": False, "ignore_above": _LONGEST_TOKEN},
    "words": {"type": "keyword", "index": False, "ignore_above": _LONGEST_TOKEN},
    "bag": {"type": "text", "analyzer": "weighted", "index_options": "freqs", "similarity": "expected"},
    "length": {"type": "float"},
}


class State(NamedTuple):
    """What the last commit has noted in the index's mapping."""

    concrete: str  # the name of the index itself
    name: str
    generation: str
    committed: str
    versions: dict[str, int]

    @property
    def alias(self) -> str:
        """All writes go through this alias, which only this very index has."""
        return f"{self.concrete}-write"

    def as_meta(self) -> Json:
        return {"_meta": {_MARK: FORMAT, **{key: value for key, value in self._asdict().items() if key != "concrete"}}}


def read_state(server: Server) -> State | None:
    """Returns None if the name is free. Raises InputError if it is taken by anything that is not ours."""
    try:
        found = _states(server, server.address.name)
    except ServerError as error:
        if error.kind == "index_not_found_exception":
            return None
        raise
    state = next(iter(found.values()), None)
    if not found:
        raise server.not_opensearch()
    if len(found) != 1 or state is None:
        raise InputError(
            f"{server.address} is not an index of whoosh-lattice, so it is left alone; choose another name"
        )
    return state


def require_state(server: Server) -> State:
    if (state := read_state(server)) is None:
        raise InputError(f"there is no index at {server.address}; make one with `whoosh-lattice index`")
    return state


def is_vacant(address: Address) -> bool:
    with closing(Server(address)) as server:
        return read_state(server) is None


def drop(address: Address) -> None:
    """Deletes an index of ours, if it is there."""
    with closing(Server(address)) as server:
        if state := read_state(server):
            server.request("DELETE", state.concrete)


def draft_alias(replaced: str) -> str:
    """Marks the drafts that are to replace an index, or to take a free name. No URL of ours can hold a plus sign."""
    return f"{replaced}+draft"


def drafts(server: Server, replaced: str) -> list[str]:
    found = _states(server, draft_alias(replaced), ignore_unavailable=True)
    return [index for index, state in found.items() if state]


def discard(server: Server, doomed: list[str], current: State) -> None:
    """Deletes drafts, in one step that fails if `current` is gone: one of them may have just taken its place."""
    if doomed:
        still_there = {"add": {"index": current.concrete, "alias": current.alias}}
        change_aliases(server, still_there, *({"remove_index": {"index": index}} for index in doomed))


def change_aliases(server: Server, *actions: Json) -> None:
    """The server carries out all of the actions, or none."""
    server.request("POST", "_aliases", body={"actions": actions})


def create(server: Server, name: str, schema: Schema, replaced: str) -> State:
    """Makes an empty draft. Index templates may set its shards and replicas."""
    state = State(f"{name}-{secrets.token_hex(4)}", name, "", "", VERSIONS)
    analyzer = {"tokenizer": "whitespace", "filter": ["delimited_term_freq"]}
    own = {f"{field}_{part}": mapping for field in TEXT_FIELDS for part, mapping in _FOR_EACH_TEXT.items()}
    body = {
        "settings": {
            **_placement(server, state.concrete),
            "codec": "best_compression",
            "mapping.total_fields.limit": _MOST_FIELDS,
            "analysis": {"analyzer": {"weighted": analyzer}},
            "similarity": {"expected": {"type": "BM25", "k1": 1.2 * FREQUENCY_SCALE, "b": 0.75}},
        },
        "mappings": {
            **state.as_meta(),
            "_source": {"excludes": [*own, "column_*"]},
            "dynamic_templates": [{"columns": {"match": "column_*", "mapping": _KEYWORD}}],
            "date_detection": False,
            "properties": {
                **dict.fromkeys(("kind", "id", "path", "digest", "layout"), _KEYWORD),
                "names": {**_KEYWORD, "ignore_above": _LONGEST_KEYWORD},
                **dict.fromkeys(("title", "text", "card", "file"), _KEPT),
                **{name: {"type": "binary"} for name in ("postings", "options")},
                "order": {"type": "long"},
                **own,
            },
        },
        "aliases": {state.alias: {}, draft_alias(replaced): {}},
    }
    try:
        server.request("PUT", state.concrete, body=body)
    except ServerError as error:
        if error.kind != "resource_already_exists_exception":  # The name is random, so that was our own first try.
            raise
    options = base64.b64encode(msgpack.packb(schema["text"].__getstate__())).decode()
    server.request(
        "PUT", state.alias, "_doc", "options", body={"kind": "options", "options": options}, require_alias=True
    )
    return state


def read_schema(server: Server, state: State) -> Schema:
    """The options are plain values, so no server can make us run its code."""
    packed = server.request("GET", state.concrete, "_doc", "options")["_source"]["options"]
    field = LatticeField.__new__(LatticeField)
    field.__setstate__(msgpack.unpackb(base64.b64decode(packed), use_list=False))
    return schema_of(field)


def _states(server: Server, name: str, **parameters: Any) -> dict[str, State | None]:
    # Every index has a uuid, so none is left out of the answer.
    found = server.request("GET", name, filter_path="*.mappings._meta,*.settings.index.uuid,error", **parameters)
    if not all(isinstance(each, dict) and "settings" in each for each in found.values()):
        raise server.not_opensearch()
    return {index: _state(server, index, each.get("mappings", {}).get("_meta", {})) for index, each in found.items()}


def _state(server: Server, index: str, meta: dict[str, Any]) -> State | None:
    if not isinstance(meta.get(_MARK), int):
        return None
    if meta[_MARK] > FORMAT:
        raise InputError(f"{server.address} was written by a later whoosh-lattice; upgrade to open it")
    return State(index, meta["name"], meta["generation"], meta["committed"], meta["versions"])


def _placement(server: Server, index: str) -> Json:
    """Returns a shard for each data node, and a replica if there are two; but nothing that a template sets."""
    template = server.request("POST", "_index_template", "_simulate_index", index).get("template", {})
    given = template.get("settings", {}).get("index", {})
    placement: Json = {}
    if "number_of_shards" not in given:
        placement["number_of_shards"] = server.request("GET", "_cluster", "health")["number_of_data_nodes"]
    if "number_of_replicas" not in given and "auto_expand_replicas" not in given:
        placement["auto_expand_replicas"] = "0-1"
    return placement
