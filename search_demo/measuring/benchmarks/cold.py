"""A keyword through Whoosh's stock parser and searcher, with our caches cold, beside Whoosh with MeCab."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from whoosh.index import open_dir
from whoosh.qparser import QueryParser

from morph_analyzer.whoosh import LatticeField, LatticeWriter
from search_demo.measuring.benchmarks import Measurement, Workload
from search_demo.measuring.benchmarks._indexes import LATTICE_WRITER, STOCK_WRITER, build_whoosh_index, mecab_fields
from search_demo.measuring.benchmarks._measuring import in_new_process
from search_demo.measuring.benchmarks._queries import WARM_UP, draw_keywords
from search_demo.measuring.benchmarks._workload import ALL_ARTICLES


def run(workload: Workload) -> Iterator[Measurement]:
    documents = workload.documents(ALL_ARTICLES)[::10]
    keywords = draw_keywords(documents)
    stock_fields = {STOCK_WRITER: LatticeField(stored=True), **mecab_fields()}
    with TemporaryDirectory() as temporary:
        build_whoosh_index(Path(temporary, LATTICE_WRITER), documents, LatticeField(stored=True), LatticeWriter)
        for name, field in stock_fields.items():
            build_whoosh_index(Path(temporary, name), documents, field)
        for work, batches in (
            ("keyword, never asked before", [keywords]),
            ("keyword, on a new searcher", [[keyword] for keyword in keywords]),
        ):
            for name in LATTICE_WRITER, *stock_fields:
                seconds = in_new_process(partial(_seconds, Path(temporary, name), batches))
                yield Measurement(work, name, 1000 * seconds / len(keywords), "ms", False)


def _seconds(folder: Path, batches: Sequence[Sequence[str]]) -> float:
    """The processor time to parse each keyword and get its top ten. Each batch has a new searcher, opened untimed."""
    index = open_dir(folder)
    parse = QueryParser("text", index.schema).parse
    seconds = []
    for batch in [WARM_UP], *batches:
        with index.searcher() as searcher:
            start = time.process_time()
            for keyword in batch:
                searcher.search(parse(keyword), limit=10)
            seconds.append(time.process_time() - start)
    return sum(seconds[1:])
