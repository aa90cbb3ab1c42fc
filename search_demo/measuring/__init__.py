"""Measures us beside our peers: `benchmarks` for speed, `evaluation` for search quality, `experiments` from papers."""
