"""What ten times the collection costs: the time of a rare keyword, and the memory of indexing."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from search_demo.measuring.benchmarks import Measurement, Workload
from search_demo.measuring.benchmarks._engines import Ours
from search_demo.measuring.benchmarks._indexes import command_cost, save
from search_demo.measuring.benchmarks._measuring import in_new_process
from search_demo.measuring.benchmarks._queries import KEYWORDS, draw_keywords
from search_demo.measuring.benchmarks._workload import ALL_ARTICLES

SIZES = {"the collection": 1, "ten times": 10}


def run(workload: Workload) -> Iterator[Measurement]:
    documents = workload.documents(ALL_ARTICLES)
    whole = "\n".join(document.text for document in documents)
    rare = sorted(draw_keywords(documents, 3 * KEYWORDS), key=whole.count)[: KEYWORDS // 3]
    with TemporaryDirectory() as temporary:
        for name, copies in SIZES.items():
            copied = (each._replace(id=f"{copy}-{each.id}") for copy in range(copies) for each in documents)
            source = save(Path(temporary, "articles.jsonl"), copied)
            cost = command_cost("index", source, "--index", Path(temporary, name), "--jobs", 1)
            yield Measurement("index, peak memory", name, cost.megabytes, "MB", False)
        answers = {name: in_new_process(partial(Ours().answer, Path(temporary, name), rare)) for name in SIZES}
    for name, each in answers.items():
        yield Measurement("rare keyword", name, each.milliseconds, "ms", False)
    for name, each in answers.items():
        yield Measurement(f"rare keyword, mean hits in {name}", name, sum(each.totals) / len(rare), "documents")
