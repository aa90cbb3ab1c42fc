"""One module a section of `bench`: NAME.py defines `run(workload)`, which yields Measurements."""

from search_demo.benchmarks._measuring import OURS, Measurement, best_seconds
from search_demo.benchmarks._workload import Workload

__all__ = ["OURS", "Measurement", "Workload", "best_seconds"]
