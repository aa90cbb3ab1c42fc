"""Search engines behind one interface: ours, tantivy over MeCab's words, and Groonga with TokenMecab."""

import json
import subprocess
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from urllib.parse import quote, urlencode

from corpora import Document
from indexer import Index, update_index
from morph_analyzer.errors import InputError
from morph_analyzer.extras import MissingExtra, require_extra
from search_demo.measuring import peers
from search_demo.measuring.benchmarks._indexes import save
from search_demo.measuring.benchmarks._measuring import OURS, best_seconds, processor_time
from search_demo.measuring.benchmarks._queries import WARM_UP

# Finds the top ten for a text, and returns the number of hits. The flag says that no word of the text is required.
Ask = Callable[[str, bool], int]

_FIELDS = ("title", "text")


class Answers(NamedTuple):
    milliseconds: float  # the mean, by the wall clock
    totals: list[int]


class Engine(ABC):
    """Making one that is not installed raises MissingExtra. It may write beside the `folder` of its index."""

    @abstractmethod
    def index(self, folder: Path, documents: Sequence[Document]) -> float:
        """Indexes and stores the titles and texts, on one core. Returns processor seconds, analysis included."""

    @abstractmethod
    def opened(self, folder: Path) -> AbstractContextManager[Ask]: ...

    def answer(self, folder: Path, texts: Sequence[str], any_word: bool = False) -> Answers:
        """Asks for each text once."""
        with self.opened(folder) as ask:
            ask(WARM_UP, any_word)
            start = time.perf_counter()
            totals = [ask(text, any_word) for text in texts]
            return Answers(1000 * (time.perf_counter() - start) / len(texts), totals)


class Ours(Engine):
    def index(self, folder: Path, documents: Sequence[Document]) -> float:
        source = save(folder.with_suffix(".jsonl"), documents)
        return best_seconds(lambda: update_index(folder, source, jobs=1), 1, processor_time)

    @contextmanager
    def opened(self, folder: Path) -> Iterator[Ask]:
        with Index(folder) as index:
            yield lambda text, any_word: index.search(text, any_word=any_word, related=False).total


class Tantivy(Engine):
    """MeCab's words are indexed with their positions. A keyword is a phrase of them."""

    def __init__(self) -> None:
        require_extra("tantivy", "bench", "tantivy")
        self._words = peers.TERM_MAKERS["MeCab"]()

    def index(self, folder: Path, documents: Sequence[Document]) -> float:
        tantivy = require_extra("tantivy", "bench", "tantivy")
        schema = tantivy.SchemaBuilder()
        for name in _FIELDS:
            schema.add_text_field(name, tokenizer_name="whitespace")
        schema.add_bytes_field("stored", stored=True, indexed=False)

        def build() -> None:
            writer = tantivy.Index(schema.build(), str(folder)).writer(num_threads=1)
            for document in documents:
                row = tantivy.Document(**{name: " ".join(self._words(getattr(document, name))) for name in _FIELDS})
                row.add_bytes("stored", f"{document.title}\n{document.text}".encode())
                writer.add_document(row)
            writer.commit()
            writer.wait_merging_threads()

        folder.mkdir()
        return best_seconds(build, 1, processor_time)

    @contextmanager
    def opened(self, folder: Path) -> Iterator[Ask]:
        tantivy = require_extra("tantivy", "bench", "tantivy")
        index = tantivy.Index.open(str(folder))
        searcher, schema, queries = index.searcher(), index.schema, tantivy.Query

        def ask(text: str, any_word: bool) -> int:
            words = self._words(text)
            if any_word or len(words) < 2:
                parts = [queries.term_query(schema, name, word, "freq") for name in _FIELDS for word in set(words)]
            else:
                parts = [queries.phrase_query(schema, name, words) for name in _FIELDS]
            query = queries.boolean_query([(tantivy.Occur.Should, part) for part in parts])
            return int(searcher.search(query, 10, count=True).count)

        yield ask


class Groonga(Engine):
    """The `groonga` program, through a pipe, with its cache of results turned off."""

    def __init__(self) -> None:
        try:
            with TemporaryDirectory() as folder, _groonga("-n", Path(folder, "db")) as command:
                command("tokenize", tokenizer="TokenMecab", string=WARM_UP)
        except (OSError, InputError):
            packages = "groonga-bin, groonga-tokenizer-mecab and mecab-ipadic-utf8"
            raise MissingExtra(f"Groonga with TokenMecab does not run; install Debian's packages {packages}") from None

    def index(self, folder: Path, documents: Sequence[Document]) -> float:
        rows = json.dumps([_FIELDS, *((each.title, each.text) for each in documents)], ensure_ascii=False)

        def build() -> None:
            with _groonga("-n", folder / "db") as command:
                lexicon = {"key_type": "ShortText", "default_tokenizer": "TokenMecab", "normalizer": "NormalizerAuto"}
                command("table_create", name="Terms", flags="TABLE_PAT_KEY", **lexicon)
                command("table_create", name="Articles", flags="TABLE_NO_KEY")
                for name in _FIELDS:
                    command("column_create", table="Articles", name=name, flags="COLUMN_SCALAR", type="LongText")
                command("load", rows, table="Articles")
                # Groonga builds an index fastest when the rows are there already.
                flags = "COLUMN_INDEX|WITH_POSITION|WITH_SECTION"
                command(
                    "column_create", table="Terms", name="postings", flags=flags, type="Articles", source="title,text"
                )

        folder.mkdir()
        return best_seconds(build, 1, processor_time)

    @contextmanager
    def opened(self, folder: Path) -> Iterator[Ask]:
        with _groonga(folder / "db") as command:

            def ask(text: str, any_word: bool) -> int:
                words = [text]
                if any_word:
                    tokens = command("tokenize", tokenizer="TokenMecab", normalizer="NormalizerAuto", string=text)
                    words = [word for word in dict.fromkeys(token["value"] for token in tokens) if word.isalnum()]
                query = " OR ".join(json.dumps(word, ensure_ascii=False) for word in words or [text])
                page = {"sort_keys": "-_score", "output_columns": "_id,_score", "limit": "10", "cache": "no"}
                found = command("select", table="Articles", match_columns="title||text", query=query, **page)
                return int(found[0][0][0])

            yield ask


@contextmanager
def _groonga(*arguments: str | Path) -> Iterator[Callable[..., Any]]:
    """Starts Groonga. Yields a function that sends it a command and returns the body of the answer."""
    started = ["groonga", "--log-level", "none", *arguments]
    with subprocess.Popen(started, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as process:

        def command(verb: str, /, *body: str, **parameters: str) -> Any:
            assert process.stdin and process.stdout
            request = f"/d/{verb}?{urlencode(parameters, quote_via=quote)}"
            print(request, *body, sep="\n", file=process.stdin, flush=True)
            status, *answer = json.loads(process.stdout.readline() or '[[1, 0, 0, "it ended without an answer"]]')
            if status[0]:
                raise InputError(f"Groonga's {verb} failed in the benchmark: {status[3]}")
            return answer[0]

        yield command


ENGINES: dict[str, Callable[[], Engine]] = {OURS: Ours, "tantivy": Tantivy, "Groonga": Groonga}
