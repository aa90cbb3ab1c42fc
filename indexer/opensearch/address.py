"""The URL of an index in OpenSearch."""

import re
from typing import NamedTuple

from morph_analyzer.errors import InputError

USERNAME, PASSWORD, CA_FILE = "OPENSEARCH_USERNAME", "OPENSEARCH_PASSWORD", "OPENSEARCH_CA_CERTS"

_URL = re.compile(r"\s*(https?)://", re.IGNORECASE)
_HOST = re.compile(r"(\[[0-9a-f:.]+\]|[\w.-]+)(?::([0-9]{1,5}))?")
# OpenSearch allows more, but gives *, commas and a leading - or _ meanings of their own.
_NAME = re.compile(r"[^\W_][\w.-]*")
_MOST_NAME_BYTES = 200
_EXAMPLE = "as in http://127.0.0.1:9200/articles"


def is_url(location: str) -> bool:
    return bool(_URL.match(location))


class Address(NamedTuple):
    """It holds no credentials, so it may be printed, and sent to workers."""

    scheme: str
    nodes: tuple[tuple[str, int], ...]  # the host and the port of each
    prefix: str  # the path under which a proxy serves the cluster, if one does
    name: str

    @classmethod
    def parse(cls, url: str) -> "Address":
        if not is_url(url):
            raise InputError(f"the server's URL does not start with http:// or https://; write it {_EXAMPLE}")
        scheme, _, rest = url.strip().partition("://")
        if "@" in rest:
            raise InputError(f"the index's URL holds credentials; put them in {USERNAME} and {PASSWORD} instead")
        authority, *path = rest.rstrip("/").split("/")
        hosts = [_HOST.fullmatch(host) for host in authority.lower().split(",")]
        usual_port = 443 if scheme.lower() == "https" else 80
        nodes = tuple((host[1].strip("[]"), int(host[2] or usual_port)) for host in hosts if host)
        if len(nodes) < len(hosts) or not all(0 < port < 1 << 16 for _, port in nodes):
            raise InputError(f"the index's URL has no valid host and port; write them {_EXAMPLE}")
        if not path:
            raise InputError(f"the index's URL names only a server; add the index's name, {_EXAMPLE}")
        if (
            not all(map(_NAME.fullmatch, path))
            or path[-1] != path[-1].lower()
            or len(path[-1].encode()) > _MOST_NAME_BYTES
        ):
            cure = f"use up to {_MOST_NAME_BYTES} bytes of lower-case letters, digits, - and _, and start with a letter"
            raise InputError(f"the index's URL does not end in a name that an index can have; {cure}")
        return cls(scheme.lower(), nodes, "".join(f"/{part}" for part in path[:-1]), path[-1])

    @property
    def server(self) -> str:
        nodes = (f"[{host}]:{port}" if ":" in host else f"{host}:{port}" for host, port in self.nodes)
        return f"{self.scheme}://{','.join(nodes)}{self.prefix}"

    def __str__(self) -> str:
        return f"{self.server}/{self.name}"
