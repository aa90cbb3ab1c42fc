"""Checks the import contracts of pyproject.toml against both Python and Cython. Run it from the project's root.

import-linter reads only .py files. So it runs on a temporary copy of the packages, in which each compiled module is a
.py file that holds the imports and cimports of its .pyx, .pxd and .pyi files.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

PACKAGES = ("morph_analyzer", "indexer", "search_demo", "corpora")
_IMPORT = re.compile(r"^ *((?:from +[\w.]+ +)?)c?import +(\([^)]*\)|.+)", re.MULTILINE)
_RUN_LINTER = "from importlinter.cli import lint_imports_command; lint_imports_command()"


def imports_as_python(source: str) -> str:
    return "".join(f"{origin}import {names}\n" for origin, names in _IMPORT.findall(source))


def copy_as_python(package: Path, destination: Path) -> None:
    for path in sorted(package.rglob("*")):
        if path.suffix in (".py", ".pyx", ".pxd", ".pyi"):
            source = path.read_text("utf-8")
            target = destination / path.with_suffix(".py")
            target.parent.mkdir(parents=True, exist_ok=True)
            with target.open("a", encoding="utf-8") as file:
                file.write(source if path.suffix == ".py" else imports_as_python(source))


def main() -> int:
    with tempfile.TemporaryDirectory() as copy:
        for package in PACKAGES:
            copy_as_python(Path(package), Path(copy))
        shutil.copy("pyproject.toml", copy)
        return subprocess.run([sys.executable, "-c", _RUN_LINTER], cwd=copy).returncode


if __name__ == "__main__":
    sys.exit(main())
