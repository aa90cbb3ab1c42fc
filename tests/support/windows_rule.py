"""Windows' rule on Linux: a file that this process has open or mapped cannot be deleted, renamed or replaced."""

import errno
import gc
import os
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

_refusals = []  # A list for each block that is under the rule.


@contextmanager
def windows_rule():
    """Refuses as Windows does, and yields the list of refused paths, since a program may swallow the error."""
    gc.collect()
    gc.disable()  # A file that only the cycle collector would close is open for as long as luck has it.
    _refusals.append(refused := [])
    try:
        yield refused
    finally:
        _refusals.pop()
        gc.enable()


def _files_in_use():
    used = {line.split(maxsplit=5)[-1] for line in os.fsdecode(Path("/proc/self/maps").read_bytes()).splitlines()}
    for descriptor in Path("/proc/self/fd").iterdir():
        with suppress(FileNotFoundError):
            # Without a folder's own descriptor, which Windows never has, shutil.rmtree could not work here.
            if descriptor.is_file():
                used.add(str(descriptor.readlink()))
    return used


def _audit(event, arguments):
    if not _refusals or event not in ("os.remove", "os.rename"):
        return
    count, used = len(arguments) // 2, _files_in_use()
    for name, folder in zip(arguments[:count], arguments[count:], strict=True):
        path = Path(f"/proc/self/fd/{folder}" if folder >= 0 else ".", os.fsdecode(name)).resolve()
        if any(each == str(path) or each.startswith(f"{path}/") for each in used):
            _refusals[-1].append(path)
            raise PermissionError(errno.EACCES, "the file is being used by another process", str(path))


sys.addaudithook(_audit)
