"""Replays the fuzzer's seeds, and every input with which it has found a fault."""

from pathlib import Path

import pytest
from fuzz_targets import TARGETS

FOUND = sorted(Path(__file__).parent.glob("found/*/*"))


@pytest.mark.parametrize("name", TARGETS)
def test_a_seed_is_sound_enough_to_be_parsed(name):
    target, parsed = TARGETS[name], []
    for seed in target.seeds():
        target._replace(parse=lambda data: parsed.append(target.parse(data)))(seed)
    assert len(parsed) > len(target.seeds()) / 2


@pytest.mark.parametrize("path", FOUND, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_an_input_that_found_a_fault_now_gives_a_result_or_a_clear_error(path):
    TARGETS[path.parent.name](path.read_bytes())
