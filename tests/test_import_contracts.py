"""`make lint` must notice an import that runs backwards, in whichever kind of source file it stands."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("importlinter")

ROOT = Path(__file__).resolve().parents[1]
BACKWARDS = {
    "lattice/nbest.py": ("from morph_analyzer.worker import Worker", "lattice.nbest -> morph_analyzer.worker"),
    "lexicon/trie.pxd": (
        "from morph_analyzer.features.chunk cimport (\n    PAD,\n)",
        "lexicon.trie -> morph_analyzer.features.chunk",
    ),
    "text/chunks.pyx": ("def late():\n    import morph_analyzer.engine", "text.chunks -> morph_analyzer.engine"),
}


def test_backward_imports_are_reported(tmp_path):
    unwanted = shutil.ignore_patterns("*.bin", "*.so", "__pycache__")
    for package in ("morph_analyzer", "indexer", "search_demo", "corpora"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=unwanted)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    for name, (statement, _) in BACKWARDS.items():
        with (tmp_path / "morph_analyzer" / name).open("a", encoding="utf-8") as file:
            file.write(f"\n{statement}\n")
    done = subprocess.run([sys.executable, ROOT / "tools/check_imports.py"], cwd=tmp_path, capture_output=True)
    report = " ".join(done.stdout.decode(errors="replace").split())
    assert done.returncode == 1
    assert [chain for _, chain in BACKWARDS.values() if chain not in report] == []
