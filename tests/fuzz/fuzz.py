"""Fuzzes one parser: `fuzz.py TARGET FOLDER [libFuzzer's options]`. `make check-fuzz` runs it on each of them.

The folder collects inputs that reach new code. One that causes a fault is written to found/TARGET, where it is a test.
"""

import os
import sys
from pathlib import Path

import atheris

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "support"))
OURS = ["morph_analyzer", "indexer", "corpora"]


def abort(unraisable):
    """A failed bounds check in code that runs without the GIL can only be reported this way."""
    sys.__unraisablehook__(unraisable)
    os.abort()


def main(name, folder, *options):
    with atheris.instrument_imports(include=OURS, enable_loader_override=False):
        from fuzz_targets import TARGETS

        target, found = TARGETS[name], HERE / "found" / name
        for path in Path(folder), found:
            path.mkdir(parents=True, exist_ok=True)
        # Running the seeds here also instruments the modules that are imported late.
        for number, seed in enumerate(target.seeds()):
            Path(folder, f"seed-{number}").write_bytes(seed)
            target(seed)
    sys.unraisablehook = abort
    # libFuzzer would keep inputs as short as the seeds for thousands of runs: one edit of a segment or a model.
    usual = [f"-artifact_prefix={found}/", "-timeout=20", "-detect_leaks=0", "-len_control=0"]
    atheris.Setup([sys.argv[0], folder, *usual, *options], target)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
