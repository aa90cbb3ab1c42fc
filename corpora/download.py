"""Fetching a set from its pinned commit. Nothing reaches the user's folder until all of it has been checked."""

import lzma
import re
import tarfile
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from corpora.catalogue import Corpus
from corpora.conversions import CONVERSIONS
from corpora.sentence import CorpusError
from corpora.tasks import check_counts

HOST = "https://github.com"
MAX_DOWNLOAD_BYTES = 2 << 30
MAX_TEXT_BYTES = 2 << 30  # of what is read from one archive
_TIMEOUT_SECONDS = 60
_BLOCK_BYTES = 1 << 16

# Takes a description and the size in bytes, if known; yields a function that is told of each block's size.
Progress = Callable[[str, int | None], AbstractContextManager[Callable[[int], None]]]


def download(corpus: Corpus, folder: Path, host: str = HOST, progress: Progress | None = None) -> None:
    """Downloads a set, converts it and moves it into `folder`. `host` may be a mirror that has GitHub's paths."""
    if corpus.directions:
        raise CorpusError(f"{corpus.name} cannot be downloaded; see `whoosh-lattice corpora show {corpus.name}`")
    if not re.fullmatch(r"https?://[!-~]+", host):
        raise CorpusError(f"{host[:80]!r} is not a web address; give one that starts with https://")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".download-", dir=folder) as name:
        staging = Path(name)
        repository = _Repository(corpus, host, staging / "download", progress)
        try:
            for file, lines in zip(corpus.files, CONVERSIONS[corpus.name](repository), strict=True):
                _write(staging / file, "".join(line + "\n" for line in lines).encode())
        except CorpusError:
            raise
        except (ValueError, LookupError, TypeError, tarfile.TarError, EOFError, zlib.error):
            cure = "try again, and check that no proxy or mirror changes it"
            raise CorpusError(f"what {host} sent for {corpus.name} is not what the makers published; {cure}") from None
        check_counts(corpus, staging)
        for file in corpus.files:
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (staging / file).replace(folder / file)


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(lzma.compress(data, preset=1) if path.suffix == ".xz" else data)


class _Repository:
    def __init__(self, corpus: Corpus, host: str, scratch: Path, progress: Progress | None) -> None:
        self._address = f"{host.rstrip('/')}/{corpus.repository}"
        self._commit = corpus.commit
        self._scratch = scratch
        self._progress = progress or (lambda description, size: nullcontext(lambda amount: None))

    def text(self, path: str) -> str:
        self._fetch(f"{self._address}/raw/{self._commit}/{path}")
        return self._scratch.read_text("utf-8-sig")

    def texts(self, pattern: str) -> Iterator[tuple[str, str]]:
        """Yields the path and text of each matching file. Nothing is unpacked, so no name can reach the disk."""
        self._fetch(f"{self._address}/archive/{self._commit}.tar.gz")
        size = 0
        with tarfile.open(self._scratch, "r|gz") as archive:
            for member in archive:
                path = member.name.partition("/")[2]
                if member.isfile() and re.fullmatch(pattern, path) and (file := archive.extractfile(member)):
                    size += member.size
                    if size > MAX_TEXT_BYTES:
                        raise ValueError
                    yield path, file.read().decode("utf-8-sig").replace("\r\n", "\n")

    def _fetch(self, address: str) -> None:
        try:
            with urlopen(address, timeout=_TIMEOUT_SECONDS) as response, self._scratch.open("wb") as file:
                expected = response.length
                with self._progress(address.rpartition("/")[2], expected) as advance:
                    while block := response.read(_BLOCK_BYTES):
                        file.write(block)
                        advance(len(block))
                        if max(file.tell(), expected or 0) > MAX_DOWNLOAD_BYTES:
                            raise CorpusError(f"{address} is over {MAX_DOWNLOAD_BYTES:,} bytes; check the mirror")
                if expected is not None and file.tell() < expected:
                    raise ConnectionError("the connection closed early")
        except (OSError, HTTPException) as error:
            reason = getattr(error, "reason", None) or error
            raise CorpusError(f"cannot download {address}: {reason}; check the network and try again") from None
