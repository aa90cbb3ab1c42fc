"""A script that loads one analyzer, gives it standard input, and prints the time and the peak memory that this took.

It imports nothing of ours beforehand. NumPy is imported before the clock starts, but its memory counts.
"""

import importlib
import json
import re
import sys
import time
from pathlib import Path


def analyse(task: str, text: str) -> object:
    if task == "mecab":
        return importlib.import_module("fugashi").Tagger("-Owakati").parse(text)
    if task == "sudachi":
        return importlib.import_module("sudachipy").Dictionary(dict="core").tokenizer("A").tokenize(text)
    analyzer = importlib.import_module("morph_analyzer").Analyzer()
    return analyzer.split(text) if task == "split" else analyzer.expected_counts(text)


def main(task: str) -> None:
    text = sys.stdin.buffer.read().decode()
    if task in ("split", "marginals"):
        importlib.import_module("numpy")
    start = time.perf_counter()
    analyse(task, text)
    figures = {"s": time.perf_counter() - start}
    # Only Linux is asked. The portable getrusage would count the memory of the parent process.
    status = Path("/proc/self/status")
    if status.exists() and (peak := re.search(rb"VmHWM:\s*(\d+) kB", status.read_bytes())):
        figures["MB"] = int(peak[1]) * 1024 / 1e6
    print(json.dumps(figures))


if __name__ == "__main__":
    main(sys.argv[1])
