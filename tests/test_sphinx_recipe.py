"""The manual's recipe for Sphinx, taken from the page and built by Sphinx."""

import json
import re
import subprocess
import sys
from pathlib import Path

MANUAL = Path(__file__).resolve().parents[1] / "docs/integrations.md"


def test_the_search_index_has_words_and_compounds(tmp_path):
    section = MANUAL.read_text("utf-8").partition("\n## Sphinx\n")[2].partition("\n## ")[0]
    splitter, settings = re.findall(r"```python\n(.*?)```", section, re.DOTALL)
    page = "案内\n====\n\n成田空港から東京都へ、USBを運ぶ。\n"
    for name, text in {"lattice_splitter.py": splitter, "conf.py": settings, "index.rst": page}.items():
        (tmp_path / name).write_text(text, "utf-8")
    subprocess.run([sys.executable, "-m", "sphinx", "-q", "-b", "html", tmp_path, tmp_path / "html"], check=True)
    script = (tmp_path / "html/searchindex.js").read_text("utf-8")
    terms = json.loads(script.removeprefix("Search.setIndex(").removesuffix(")"))["terms"]
    assert {"成田", "空港", "成田空港", "東京", "東京都", "usb"} <= set(terms)
    assert "京都" not in terms
