"""What a document and a query cost in OpenSearch, beside a folder."""

import secrets
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from indexer import Index, optimize_index, update_index
from indexer.opensearch.address import Address
from search_demo import terminal
from search_demo.measuring.benchmarks import Measurement, Workload, best_seconds
from search_demo.measuring.benchmarks._indexes import count_characters, save
from search_demo.measuring.benchmarks._queries import WARM_UP, draw_keywords, draw_questions
from search_demo.measuring.benchmarks._workload import ALL_ARTICLES

# Until its replicas have reported, the server keeps a whole copy of each request. Only a later merge drops it.
_RECOVERY_SECONDS = 65


def run(workload: Workload) -> Iterator[Measurement]:
    if not workload.server:
        terminal.message("skipped: opensearch, which needs a server; give its URL as --server")
        return
    from indexer.opensearch.layout import drop

    documents = workload.documents(ALL_ARTICLES)
    asked = {"keyword": draw_keywords(documents), "question": draw_questions(workload, documents)}
    yield Measurement("length", "the text", count_characters(documents) / len(documents), "characters/document")
    with TemporaryDirectory() as temporary, ExitStack() as afterwards:
        source = save(Path(temporary, "articles.jsonl"), documents)
        url = f"{workload.server.rstrip('/')}/whoosh-lattice-bench-{secrets.token_hex(8)}"
        afterwards.callback(drop, Address.parse(url))
        for name, place in ("a folder", str(Path(temporary, "index"))), ("OpenSearch", url):
            start, processor_start = time.perf_counter(), time.process_time()
            update_index(place, source)
            spent = {"wall clock": time.perf_counter() - start, "our processor": time.process_time() - processor_start}
            for clock, seconds in spent.items():
                yield Measurement(f"index, {clock}", name, 1000 * seconds / len(documents), "ms/document", False)
            with Index(place) as index:
                yield Measurement(
                    "size, as indexed", name, index.info().bytes / len(documents), "bytes/document", False
                )
                time.sleep(_RECOVERY_SECONDS * (place == url))
                optimize_index(place)
                yield Measurement("size, optimized", name, index.info().bytes / len(documents), "bytes/document", False)
                for work, texts in asked.items():
                    times = [_seconds(index, text, work == "question") for text in (WARM_UP, *texts)]
                    yield Measurement(work, name, 1000 * median(times[1:]), "ms, median", False)


def _seconds(index: Index, text: str, any_word: bool) -> float:
    return best_seconds(lambda: index.search(text, any_word=any_word, related=False), 1)
