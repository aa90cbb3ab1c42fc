"""Converts published data sets to our layout. Each conversion returns its files' lines, in the catalogue's order."""

import hashlib
import html
import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import PurePosixPath
from typing import Any, Protocol

Files = Sequence[Iterable[str]]

_DEV_SHARE = 0.3
_MATCHA_CANDIDATES = 98
_KYOTO_OPENING, _KYOTO_FIRST_SENTENCE = 100, 120
_KYOTO_LABELS = {
    "BDS": "buddhism",
    "BLD": "building",
    "CLT": "culture",
    "EPR": "emperor",
    "FML": "family",
    "GNM": "geographical-name",
    "HST": "history",
    "LTT": "literature",
    "PNM": "person-name",
    "RLW": "railway",
    "ROD": "road",
    "SAT": "shrines-and-temples",
    "SCL": "school",
    "SNT": "shinto",
    "TTL": "title",
}
# Only the Japanese text is needed, with the element that holds it; a stray & in the English must not stop us.
_KYOTO_TEXT = re.compile(r"<(tit|sen)\b[^<>]*>\s*<j>([^<]*(?:<(?!/j>)[^<]*)*)</j>")


class Repository(Protocol):
    def text(self, path: str) -> str: ...

    def texts(self, pattern: str) -> Iterator[tuple[str, str]]:
        """The path and text of each file whose path matches."""


def _copy(path: str, repository: Repository) -> Files:
    return [_lines(repository.text(path))]


def _knp(id_lists: Sequence[str], repository: Repository) -> Files:
    files = dict(repository.texts(r"knp/.*\.knp|id/.*\.id"))
    documents = {PurePosixPath(path).stem: text for path, text in files.items() if path.endswith(".knp")}
    return [[line for name in sorted(files[ids].split()) for line in _lines(documents[name])] for ids in id_lists]


def _jsut(repository: Repository) -> Files:
    # The file is YAML, but so regular that it needs no parser. Its level 2 has the text and the kana that agree.
    labels = repository.text("text_kana/basic5000.yaml")
    texts, kana = (re.findall(rf"^ +{key}_level2: *(.*\S)", labels, re.MULTILINE) for key in ("text", "kana"))
    return [[_json(text=text, pronunciation=spoken) for text, spoken in zip(texts, kana, strict=True)]]


def _jsquad(repository: Repository) -> Files:
    documents: dict[tuple[str, str], str] = {}
    questions = []
    for split in ("valid", "test"):
        for article in json.loads(repository.text(f"datasets/jsquad-v1.3/{split}-v1.3.json"))["data"]:
            title = article["title"]
            for paragraph in article["paragraphs"]:
                text = paragraph["context"].split(" [SEP] ", 1)[-1].strip()
                document = documents.setdefault((title, text), f"d{len(documents):05}")
                questions += [(each["id"], each["question"].strip(), title, document) for each in paragraph["qas"]]
    dev = _dev_groups(title for title, _ in documents)
    judgements = {is_dev: ["query-id\tcorpus-id\tscore"] for is_dev in (True, False)}
    for name, _, title, document in questions:
        judgements[title in dev].append(f"{name}\t{document}\t1")
    return [
        [_json(_id=name, title=title, text=text) for (title, text), name in documents.items()],
        [_json(_id=name, text=text) for name, text, _, _ in questions],
        *judgements.values(),
    ]


def _matcha(repository: Repository) -> Files:
    rows = zip(*(_lines(repository.text(f"matcha.{kind}")) for kind in ("comp", "simp", "tag")), strict=True)
    row_of: dict[tuple[str, str], int] = {}
    for row, (original, simple, tags) in enumerate(rows):
        if tags.split() == ["Partial", "1-1", "[body]"] and original.strip() != simple.strip():
            row_of.setdefault((original.strip(), simple.strip()), row)
    originals = list(dict.fromkeys(original for original, _ in row_of))
    run_of = {}
    for start in range(0, len(originals), _MATCHA_CANDIDATES):
        # The last run reaches back, to be as long as the others.
        run = originals[: start + _MATCHA_CANDIDATES][-_MATCHA_CANDIDATES:]
        run_of.update(dict.fromkeys(originals[start : start + _MATCHA_CANDIDATES], run))
    dev = _dev_groups(run[0] for run in run_of.values())
    splits: dict[bool, list[str]] = {True: [], False: []}
    for (original, simple), row in row_of.items():
        run = run_of[original]
        example = _json(id=f"row{row:05}", summary=simple, candidates=run, gold=[run.index(original)])
        splits[run[0] in dev].append(example)
    return list(splits.values())


def _livedoor_titles(repository: Repository) -> Files:
    records = []
    for name, article in sorted(repository.texts(r"experiments/text/[^/]+/[^/]+-\d+\.txt")):
        path, title = PurePosixPath(name), _lines(article)[2]
        # A tag in these brackets gives the channel away.
        text = re.sub("【[^】]*】", "", title).strip() or re.sub("[【】]", "", title).strip()
        records.append(_json(id=path.stem, label=path.parent.name, text=text))
    return [records]


def _kyoto_wiki(repository: Repository) -> Files:
    openings, articles = {}, {}
    for path, article in repository.texts(r"wiki_corpus_2\.01/[A-Z]{3}/[^/]+\.xml"):
        name = PurePosixPath(path).stem
        label = _KYOTO_LABELS[name[:3]]
        (_, title), *body = ((tag, html.unescape(text).strip()) for tag, text in _KYOTO_TEXT.findall(article))
        opening = _opening([text for tag, text in body if tag == "sen" and text])
        openings[name] = _json(id=name, label=label, text=opening)
        articles[name] = _json(id=name, title=title, label=label, text="\n".join(text for _, text in body if text))
    return [[records[name] for name in sorted(records)] for records in (openings, articles)]


def _opening(sentences: list[str]) -> str:
    opening = "".join(sentences[:1])[:_KYOTO_FIRST_SENTENCE]
    for sentence in sentences[1:]:
        longer = opening + ("" if opening.endswith("。") else " ") + sentence
        if len(longer) > _KYOTO_OPENING:
            break
        opening = longer
    return opening


def _dev_groups(groups: Iterable[str]) -> set[str]:
    ordered = sorted(set(groups), key=lambda group: hashlib.sha1(group.encode(), usedforsecurity=False).digest())
    return set(ordered[: round(_DEV_SHARE * len(ordered))])


def _lines(text: str) -> list[str]:
    return text.removesuffix("\n").split("\n")


def _json(**record: Any) -> str:
    return json.dumps(record, ensure_ascii=False)


CONVERSIONS: dict[str, Callable[[Repository], Files]] = {
    "wikipedia-annotated": partial(_knp, ("id/train.id", "id/dev.id", "id/test.id")),
    "kwdlc": partial(_knp, ("id/split_for_pas/dev.id", "id/split_for_pas/test.id")),
    "ud-chinese-gsd-r1.4": partial(_copy, "zh-ud-train.conllu"),
    "ud-chinese-pud": partial(_copy, "zh_pud-ud-test.conllu"),
    "jsut": _jsut,
    "jsquad": _jsquad,
    "matcha": _matcha,
    "livedoor-titles": _livedoor_titles,
    "kyoto-wiki": _kyoto_wiki,
    "sudachi-synonyms": partial(_copy, "src/main/text/synonyms.txt"),
}
