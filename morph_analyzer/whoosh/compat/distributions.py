"""Notices that one distribution of Whoosh has overwritten another.

Whoosh's forks all install as `whoosh`, and pip lets one replace another's files without a word. This package requires
`Whoosh`, so installing it does that to a fork, and the fork's indexes may then fail to open.
"""

import os
import warnings
from base64 import urlsafe_b64encode
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

_FIRST_FILE = "whoosh/__init__.py"
_REINSTALL = "pip install --force-reinstall --no-deps"


def warn_of_overwritten_forks() -> None:
    """Imports nothing of Whoosh, since a mixture of its files may fail to import."""
    spec = find_spec("whoosh")
    if spec and spec.origin:
        for problem in overwritten_forks(Path(spec.origin).parents[1]):
            warnings.warn(problem, RuntimeWarning, stacklevel=2)


def overwritten_forks(site: Path) -> list[str]:
    """Returns the cause and the cure for each fork in that folder of packages whose files have been replaced.

    A fork that has replaced `Whoosh` is no problem: that is how one is chosen.
    """
    try:
        # importlib.metadata would take longer to import than all this takes to run.
        names = [name for name in os.listdir(site) if "whoosh" in name.lower() and name.endswith(".dist-info")]  # noqa: PTH208
        digests = {name: digest for name in sorted(names) if (digest := _recorded_digest(site / name))}
        if len(digests) < 2:
            return []
        found = urlsafe_b64encode(sha256((site / _FIRST_FILE).read_bytes()).digest()).decode().rstrip("=")
    except OSError:  # as in a zipped or frozen application
        return []
    pins = {"==".join(name.removesuffix(".dist-info").split("-")).replace("_", "-"): digests[name] for name in digests}
    present = next((pin for pin, digest in pins.items() if digest == found), None)
    return [
        f"{present} has overwritten {pin}, whose indexes may no longer open. To restore it, run `{_REINSTALL} {pin}`; "
        f"to drop it, `pip uninstall -y {pin.partition('==')[0]}` and then `{_REINSTALL} {present}`"
        for pin, digest in pins.items()
        if present and digest != found and not pin.lower().startswith("whoosh==")
    ]


def _recorded_digest(metadata: Path) -> str:
    """Returns the digest of Whoosh's first file as a distribution installed it; nothing if it has no such file."""
    record = metadata / "RECORD"
    lines = record.read_text("utf-8", "replace").splitlines() if record.is_file() else []
    prefix = f"{_FIRST_FILE},sha256="
    return next((line.removeprefix(prefix).partition(",")[0] for line in lines if line.startswith(prefix)), "")
