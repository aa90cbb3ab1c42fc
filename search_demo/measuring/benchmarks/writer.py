"""`LatticeWriter` on a user's own schema, beside Whoosh's stock writer with MeCab, on a tenth of the articles."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from morph_analyzer.whoosh import LatticeField, LatticeWriter
from search_demo.measuring.benchmarks import Measurement, Workload, best_seconds
from search_demo.measuring.benchmarks._indexes import LATTICE_WRITER, build_whoosh_index, count_characters, mecab_fields
from search_demo.measuring.benchmarks._measuring import in_new_process, processor_time
from search_demo.measuring.benchmarks._workload import ALL_ARTICLES


def run(workload: Workload) -> Iterator[Measurement]:
    documents = workload.documents(ALL_ARTICLES)[::10]
    builds = {LATTICE_WRITER: partial(build_whoosh_index, field=LatticeField(stored=True), open_writer=LatticeWriter)}
    builds |= {name: partial(build_whoosh_index, field=field) for name, field in mecab_fields().items()}
    with TemporaryDirectory() as temporary:
        for name, build in builds.items():
            timed = partial(best_seconds, partial(build, Path(temporary, name), documents), 1, processor_time)
            yield Measurement(
                "write a tenth", name, count_characters(documents) / in_new_process(timed), "characters/s"
            )
