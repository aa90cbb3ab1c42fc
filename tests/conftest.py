import itertools
import os
import secrets
import tempfile
from pathlib import Path

import opensearch_cluster
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def private_temporary_folder(tmp_path_factory):
    """Whoosh's RamStorage writes to MAIN.tmp in the temporary folder, where parallel test runs would collide."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tempfile, "tempdir", str(tmp_path_factory.mktemp("temporary")))
        yield


@pytest.fixture(scope="session")
def shared_corpora():
    """The folder that holds annotated/ and tasks/."""
    beside_checkout = Path(__file__).resolve().parents[2] / "shared" / "corpora"
    folder = Path(os.environ.get("WHOOSH_LATTICE_CORPORA", beside_checkout))
    if not folder.is_dir():
        pytest.skip(f"needs the corpora: none in {folder}; set WHOOSH_LATTICE_CORPORA")
    return folder


@pytest.fixture(scope="session")
def opensearch():
    """The URL of a server on loopback."""
    if not (url := os.environ.get(opensearch_cluster.URL)):
        pytest.skip("needs an OpenSearch server: run `make test-opensearch`")
    return url


@pytest.fixture(scope="module")
def new_url(opensearch):
    """Gives the URL of an index that does not exist yet, and deletes the module's indexes afterwards."""
    stem, numbers = f"test{secrets.token_hex(4)}", itertools.count()
    yield lambda: f"{opensearch}/{stem}x{next(numbers)}"
    opensearch_cluster.ask(f"{opensearch}/{stem}*", "DELETE")
