"""The sections of `bench`: NAME.py defines `run(workload)`, which yields Measurements."""

from search_demo.measuring.benchmarks._measuring import OURS, Measurement, best_seconds
from search_demo.measuring.benchmarks._workload import Workload

SECTIONS = ("analysis", "indexing", "search", "engines", "writer", "cold", "rows", "growth", "web", "opensearch")

__all__ = ["OURS", "SECTIONS", "Measurement", "Workload", "best_seconds"]
