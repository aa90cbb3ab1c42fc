"""Starts real OpenSearch nodes on loopback.

Run as a script, it runs a command beside one node, whose URL it gives in WHOOSH_LATTICE_OPENSEARCH.
"""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import ExitStack, suppress
from pathlib import Path

HOME, URL = "WHOOSH_LATTICE_OPENSEARCH_HOME", "WHOOSH_LATTICE_OPENSEARCH"
VERSION = "3.5.0"
START_SECONDS = 900  # Three nodes on a busy machine have taken more than five minutes.


def ask(url, method="GET", body=None):
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(url, data, {"content-type": "application/json"}, method=method)
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as answer:
        return json.load(answer)


def installation():
    """Returns the conda environment that HOME names, or else one that is installed from conda-forge, once."""
    if given := os.environ.get(HOME):
        if not Path(given, "libexec", "opensearch").is_dir():
            sys.exit(f"{HOME} names no conda environment with OpenSearch; correct it, or unset it")
        return Path(given).resolve()
    # Not in the checkout: under root the server runs as nobody, who may be unable to read that.
    folder = Path(f"/var/tmp/whoosh-lattice-{os.geteuid()}")
    folder.mkdir(exist_ok=True)
    if folder.lstat().st_uid != os.geteuid():
        sys.exit(f"{folder} belongs to another user; remove it, or name an installation of OpenSearch in {HOME}")
    folder.chmod(0o755)
    prefix = folder / f"opensearch-{VERSION}"
    if not (done := prefix / ".installed").exists():
        if not shutil.which("micromamba"):
            sys.exit(f"needs micromamba; install it, or name a conda environment that has OpenSearch in {HOME}")
        shutil.rmtree(prefix, ignore_errors=True)
        command = ["micromamba", "create", "--yes", "--quiet", "--prefix", prefix, "--channel", "conda-forge"]
        subprocess.run([*command, f"opensearch={VERSION}"], check=True, umask=0o022)
        done.touch()
    return prefix


def free_ports(count):
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


class Cluster:
    def __init__(self, nodes=1, heap="768m"):
        self.prefix, self.heap = installation(), heap
        self.home = self.prefix / "libexec" / "opensearch"
        ports = free_ports(2 * nodes)
        self.http_ports, self.transport_ports = ports[:nodes], ports[nodes:]
        self.urls = [f"http://127.0.0.1:{port}" for port in self.http_ports]
        self.processes = {}
        # The server refuses to run as root.
        self.user = {"user": "nobody"} if os.geteuid() == 0 else {}

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="opensearch-", dir="/tmp"))
        try:
            self._prepare()
            for node in range(len(self.urls)):
                self.start(node)
            self.wait()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception):
        for node in list(self.processes):
            self.kill(node)
        shutil.rmtree(self.folder, ignore_errors=True)

    def start(self, node):
        names = ",".join(f"node{number}" for number in range(len(self.urls)))
        settings = {
            "node.name": f"node{node}",
            "network.host": "127.0.0.1",
            "http.port": self.http_ports[node],
            "transport.port": self.transport_ports[node],
            "discovery.seed_hosts": ",".join(f"127.0.0.1:{port}" for port in self.transport_ports),
            "cluster.initial_cluster_manager_nodes": names,
            "cluster.routing.allocation.disk.threshold_enabled": "false",
            "path.data": self.folder / f"data{node}",
            "path.logs": self.folder / f"logs{node}",
        }
        environment = {
            "PATH": os.environ["PATH"],
            "OPENSEARCH_JAVA_HOME": str(self.prefix / "lib" / "jvm"),
            "OPENSEARCH_PATH_CONF": str(self.folder / f"config{node}"),
            # Short runs on few cores are quicker without the optimising compiler.
            "OPENSEARCH_JAVA_OPTS": f"-Xms{self.heap} -Xmx{self.heap} -XX:TieredStopAtLevel=1",
        }
        command = [self.home / "bin" / "opensearch", *(f"-E{name}={value}" for name, value in settings.items())]
        with (self.folder / f"node{node}.log").open("w") as log:
            self.processes[node] = subprocess.Popen(
                command, env=environment, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log, **self.user
            )

    def kill(self, node):
        process = self.processes.pop(node)
        process.kill()
        process.wait()

    def wait(self):
        """Returns once every running node has joined, and all shards are in place."""
        deadline = time.monotonic() + START_SECONDS
        health = f"_cluster/health?wait_for_nodes={len(self.processes)}&wait_for_status=green&timeout=5s"
        while time.monotonic() < deadline and all(process.poll() is None for process in self.processes.values()):
            with suppress(OSError):
                return [ask(f"{self.urls[node]}/{health}") for node in self.processes]
            time.sleep(0.5)
        logs = "\n".join(log.read_text()[-3000:] for log in self.folder.glob("*.log"))
        raise RuntimeError(f"OpenSearch did not start:\n{logs}")

    def _prepare(self):
        for name in ("plugins", "extensions"):
            (self.home / name).mkdir(exist_ok=True)
        options = (self.home / "config" / "jvm.options").read_text().splitlines()
        for node in range(len(self.urls)):  # Each writes a key store there as it starts.
            config = shutil.copytree(self.home / "config", self.folder / f"config{node}")
            (config / "jvm.options").write_text("\n".join(line for line in options if "logs/" not in line))
        for path in [self.folder, *self.folder.rglob("*")] if self.user else ():
            shutil.chown(path, self.user["user"])


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # Or the node would outlive us.
    with Cluster() as cluster:
        sys.exit(subprocess.call(sys.argv[1:], env={**os.environ, URL: cluster.urls[0]}))
