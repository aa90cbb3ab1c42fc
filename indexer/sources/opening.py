"""Guards around the libraries that open office files."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from morph_analyzer.errors import InputError

MAX_UNPACKED_BYTES = 512 << 20


def refuse_huge_archive(file: IO[bytes], source: str) -> None:
    with zipfile.ZipFile(file) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source} is over the limit of {MAX_UNPACKED_BYTES:,} bytes after decompression; split it"
            )


@contextmanager
def opening(source: str, kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # about styles and extensions, which we do not read
            yield
    except InputError:
        raise
    except Exception as error:  # These libraries meet a damaged file with any kind of exception.
        cure = "if it is damaged or has a password, save it again without one"
        raise InputError(f"{source} does not open in the {kind} format; {cure}") from error
