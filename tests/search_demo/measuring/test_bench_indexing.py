from command_line import run

from search_demo.measuring.benchmarks import indexing


def test_the_indexing_section_runs_and_loses_nothing_to_a_kill(monkeypatch):
    monkeypatch.setattr(indexing, "QUERIES", ["京都"])
    records = run("bench", "indexing", "--scale", 0.0002, "--json").records
    *figures, kills = records
    assert all(record["value"] > 0 for record in figures)
    for unit in ("characters/s", "bytes/character"):
        systems = {record["system"] for record in figures if record["unit"] == unit}
        assert {"whoosh-lattice", "LatticeField, stock writer", "Bigrams"} <= systems
    assert (kills["work"], kills["value"]) == ("documents lost or doubled, killed 1×", 0)
