"""Each parser that we wrote, as a function of any bytes. It must give a result or one of our own errors."""

import json
import struct
import tempfile
import warnings
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import fuzzed_office as office
import fuzzed_segments as segments
import numpy as np
from command_line import run
from read_source import read_records
from toy_corpus import as_conllu, as_knp, toy_sentences
from toy_loanwords import WORDS, loanword_flags, write_loanwords
from whoosh.fields import DATETIME, ID, NUMERIC, Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.qparser import QueryParser

from corpora import CorpusError, read_sample, read_sentences
from indexer.sources.aozora import without_notation
from indexer.sources.layout.glyphs import Glyph
from indexer.sources.layout.text import rearranged_text
from morph_analyzer import Analyzer, InputError
from morph_analyzer.files import read_lines
from morph_analyzer.generators.method import METHODS
from morph_analyzer.lexicon.mecab import read_mecab_dictionary
from morph_analyzer.lexicon.synonym_format import read_synonyms
from morph_analyzer.models.container import read_container, write_container
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.passages import add_best_passages
from morph_analyzer.training.gold import align
from morph_analyzer.whoosh import AnyWords, LatticeField, LatticeParser, complete, find_matches
from morph_analyzer.whoosh.codec.posting_lists import read_list
from morph_analyzer.whoosh.compat.private import stored_postings

TEXT = f"ラキスが図書館を探す。 ブラックパン㍿ abc 12😀東京スカイツリーへ{WORDS[0]}{WORDS[1]}の{WORDS[-1]}{WORDS[2]}"
_FOLDER = tempfile.TemporaryDirectory(prefix="fuzz-")


class Target(NamedTuple):
    parse: Callable[[bytes], None]
    seeds: Callable[[], list[bytes]]

    def __call__(self, data):
        with warnings.catch_warnings(), suppress(InputError, CorpusError):
            warnings.simplefilter("ignore", UserWarning)
            self.parse(data)


def saved(name, data):
    path = Path(_FOLDER.name, name)
    path.write_bytes(data)
    return path


def in_each_encoding(*texts):
    return lambda: [text.encode(name) for text in texts for name in ("utf-8", "utf-16", "cp932", "iso2022_jp")]


def analyse(analyzer, text):
    assert "".join(word.surface for word in analyzer.tokenize(text)) == "".join(text.split())
    assert all(0 <= edge.probability <= 1 for edge in analyzer.lattice(text, 0.3))


# Model files. Random bytes would never pass the checksum, so the input is a list of edits to a sound model.

EDIT = struct.Struct("<BBHi")  # the file, its part, a place in that, and a value
ODD_VALUES = [None, True, -1, 0, 2**31, 2**63, 1e308, float("nan"), 0.5, "", "語", [], [[]], [0], {}]


@cache
def toy_model():
    """With every optional file."""
    corpus, folder = saved("toy.knp", as_knp(toy_sentences(60), (0, 2, 4)).encode()), Path(_FOLDER.name, "sound")
    write_loanwords(corpus.parent)
    flags = "--epochs", 2, "--runs", 1, "--method", "shift-reduce", *loanword_flags(corpus.parent)
    assert run("train", corpus, "--output", folder, *flags).status == 0
    return {path.name: read_container(path) for path in sorted(folder.glob("*.bin"))}


def slots_of(value):
    """Every (container, key) in a JSON value."""
    for key in value.keys() if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from slots_of(value[key])


def edit(header, arrays, part, place, value):
    names = list(arrays)
    if part % (len(names) + 1) == len(names):
        slots = [slot for slot in slots_of(header) if slot[1] != "arrays"]
        container, key = slots[place % len(slots)]
        container[key] = json.loads(json.dumps(ODD_VALUES[value % len(ODD_VALUES)])) if value < 0 else value
        return
    name = names[part % (len(names) + 1)]
    array = arrays[name] = arrays[name].copy()
    if place >= 0xFFFC:
        arrays[name] = [array[: value % (len(array) + 1)], array[..., 1:], array.ravel(), array[None]][place % 4]
    elif array.size:
        # Most of a table is blank, and what is not is what the engine follows.
        places = np.flatnonzero(array > 0) if place % 2 and array.max() > 0 else range(array.size)
        array.flat[places[place // 2 % len(places)]] = np.int32(value).astype(array.dtype)


def model_file(data):
    files = {
        name: (json.loads(json.dumps({**header, "arrays": None})), dict(arrays))
        for name, (header, arrays) in toy_model().items()
    }
    is_whole_file = data.startswith(b"{")
    for number, *change in () if is_whole_file else EDIT.iter_unpack(data[: min(len(data) // 8, 12) * 8]):
        edit(*list(files.values())[number % len(files)], *change)
    folder = Path(_FOLDER.name, "edited")
    folder.mkdir(exist_ok=True)
    for name, parts in files.items():
        write_container(folder / name, *parts)
    if is_whole_file:
        preamble = struct.pack("<IIQQ", 1, zlib.crc32(data), 32 + len(data), len(data.partition(b"\0")[0]))
        saved("whole", b"WLATTICE" + preamble + data).replace(folder / "weights.bin")
    for method in METHODS:
        with suppress(InputError):
            analyzer = Analyzer(folder, [{"surface": "図書"}], method=method)
            analyse(analyzer, TEXT)
            analyzer.nbest(TEXT[:6], 2)
    with suppress(InputError):
        Analyzer(folder).english(WORDS[0])
    Analyzer(folder).bunsetsu(TEXT), Analyzer(folder).bunsetsu_choices(TEXT)


def model_seeds():
    edits = [
        EDIT.pack(number, part, 1, 1)
        for number, (_, arrays) in enumerate(toy_model().values())
        for part in range(len(arrays) + 1)
    ]
    return [b"", b'{"arrays": [["rows", "<i4", [2, 2]]], "lexicon": ""}' + bytes(96), *edits]


# User dictionaries and synonyms.


def user_dictionary(data):
    path = saved("words.csv", data)
    with suppress(InputError):
        read_synonyms(path)
    analyse(Analyzer("ja", path), TEXT + data.decode(errors="ignore")[:200])


USER_DICTIONARIES = in_each_encoding(
    "surface,reading,pos,parts\n東京スカイツリー,トウキョウスカイツリー,名詞-固有名詞,東京 スカイ ツリー\n",
    "# Kuromoji\n関西国際空港,関西 国際 空港,カンサイ コクサイ クウコウ,カスタム名詞\n",
    "図書館,1288,1288,500,名詞,固有名詞,一般,*,*,*,図書館,トショカン,トショカン\n",
    "図書館,4786,4786,5000,図書館,名詞,固有名詞,一般,*,*,*,トショカン,図書館,*,*,*,*,*\n",
    '単語一覧\r\n\r\n単語\t読み\r\n"東京"\tとうきょう\r\n',
    "高校, 高等学校\nテレビ, TV => テレビジョン\na\\,b, c\n",
)


# Corpora and MeCab's dictionaries.


def corpus(data):
    with suppress(InputError):
        list(read_mecab_dictionary(saved("words.csv", data)))
    with suppress(InputError):
        list(read_mecab_dictionary(saved("sys.dic", as_compiled_dictionary(data))))
    if sentences := list(read_sentences(read_lines(saved("corpus", data)), "corpus")):
        align(sentences)


def as_compiled_dictionary(data):
    """Under a header that fits. The first two bytes say how much of the rest is the trie and the tokens."""
    body = data[2:]
    trie = min(8 * sum(data[:1]), len(body))
    tokens = min(16 * sum(data[1:2]), len(body) - trie)
    sizes = trie, tokens, len(body) - trie - tokens
    return struct.pack("<II16xIII4x32s", (72 + len(body)) ^ 0xEF718F77, 102, *sizes, b"utf-8") + body


def corpus_seeds():
    texts = in_each_encoding(
        as_conllu(toy_sentences(2)),
        "# S-ID:1\n* 1D\n+ 1D\n猫 ねこ 猫 名詞 6 普通名詞 1 * 0 * 0\nだ だ だ 判定詞 4 * 0 判定詞 25 基本形 2\nEOS\n",
        "猫\t名詞,一般,*,*,*,*,猫,ネコ,ネコ\nだ\t助動詞,*,*,*,特殊・ダ,基本形,だ,ダ,ダ\nEOS\n",
        "走っ,1,1,700,動詞,自立,*,*,五段・ラ行,連用タ接続,走る,ハシッ,ハシッ\n",
    )
    trie = np.zeros((100, 2), "<i4")
    trie[0], trie[1 + ord("a") + 1], trie[2] = (1, 0), (2, 1), (~1, 2)
    return [*texts(), bytes([100, 1]) + trie.tobytes() + bytes(16) + "名詞,一般,*,*,*,*,a,エー\0".encode()]


# The files that are indexed.

SOURCE_TYPES = ["txt", "md", "html", "csv", "tsv", "jsonl", "json"]


def source_file(data):
    read_records(saved(f"source.{SOURCE_TYPES[sum(data[:1]) % len(SOURCE_TYPES)]}", data[1:]), errors=[])


def source_seeds():
    texts = [
        "成田空\n港へ行く。\n\n・一つ\n",
        "---\ntitle: 題\n---\n# 見出し\n*本文*と**「注」**を\n\n- a\n  - b\n\n|a|\n|-|\n|b|c|\n",
        '<meta charset="sjis"><title>題</title><ruby>京<rt>きょう</rt></ruby><br><pre>都\n</pre>',
        '一覧\n\nID,タイトル,本文,日付\n1,題,"本""文\n",2024/4/1\n',
        "id\ttext\n1\t本文\n",
        '{"id": 1, "text": ["本文"], "a": {"b": [1, null]}}\n',
        '{"rows": [{"title": "題", "text": "本文"}]}',
    ]
    return [bytes([number]) + data for number, text in enumerate(texts) for data in in_each_encoding(text)()]


def aozora(data):
    text = data.decode(errors="ignore")
    assert len(without_notation(text).encode()) <= len(text.encode())


def aozora_seeds():
    return [
        text.encode()
        for text in ("｜柱時計《はしらどけい》と頷《うなず》く", "※［＃「牛」、第3水準1-87-71］《かん》［＃U+9DD7］")
    ]


GLYPH = struct.Struct("<BBbb")  # the character, its size and turns, and a step from the last glyph


def page_layout(data):
    """Wherever the glyphs are, each comes out once, unless it is kana, which may be ruby."""
    glyphs, x, y = [], 0, 0
    for character, shape, right, down in GLYPH.iter_unpack(data[: len(data) // 4 * 4]):
        size, x, y = (10, 5, 20, 0.01)[shape % 4], x + right, y + down
        box = x, y, x + size, y + size
        glyphs.append(Glyph(len(glyphs), "東京あい、「1a"[character % 8], "", size, *box, max(shape // 32 - 4, 0)))
    if (text := rearranged_text(glyphs)) is not None:
        assert all(text.count(kept) == sum(glyph.text == kept for glyph in glyphs) for kept in "東京、「1a")


def page_layout_seeds():
    down, across = (b"".join(GLYPH.pack(number, 0, *step) for number in range(8)) for step in ((0, 10), (10, 0)))
    return [down + GLYPH.pack(0, 0, -16, -80) + down + GLYPH.pack(2, 1, 10, -70), across + GLYPH.pack(2, 1, -70, -5)]


# Queries.


@cache
def searcher():
    body = LatticeField(stored=True, synonyms=[["高校", "高等学校"]], stop_words=["こと"])
    index = RamStorage().create_index(Schema(body=body, id=ID, price=NUMERIC, date=DATETIME))
    with index.writer() as writer:
        for number, document in enumerate(read_sample()[:8]):
            writer.add_document(body=document.text[:60], id=document.id, price=number)
    return index.searcher()


def query(data):
    text, schema = data.decode(errors="ignore"), searcher().schema
    parsed = LatticeParser("body", schema).parse(text)
    for hit in searcher().search(parsed, limit=1, terms=True):
        hit.highlights("body")
        find_matches(parsed, schema, "body", hit["body"])
    searcher().search(AnyWords("body", text))
    complete(searcher(), "body", text)
    # The stock parser has faults of its own, so it gets only what it hands to the field.
    for word in text.split()[:2]:
        if word.isalnum() and word not in ("AND", "OR", "NOT", "ANDNOT", "ANDMAYBE", "REQUIRE"):
            searcher().search(QueryParser("body", schema).parse(word))


def query_seeds():
    queries = [
        "京都 (寺 OR 神社) AND NOT 雨 -駅",
        '「成田 空港」^2 “東京” "秋の京都"~3',
        "body:まちづ* 研?所 *空港 id：travel-01 京都~",
        "price:[1 TO 5} price:>=3 date:2024年4月〜2025 二十五 1,000",
        "ｻｰﾊﾞｰ 髙橋 こゝろ C++ ジョン・スミス 申し込み 😀",
    ]
    return [text.encode() for text in queries]


# Postings.


def postings(data):
    listed, single = Occurrences(), Occurrences()
    if not read_list(data, 0, listed, []):
        single.read(0, data)
    for found in listed, single:
        joined = (found | single).followed_by(found).within(found).widened(2).likely(0.01, 0.5).marked(1, True, True)
        joined.rows(), found.rows_in(0), found.tally(0.5), found.places()
        if (last := found.places()[0].max(initial=0)) < 1 << 16:
            add_best_passages(np.zeros(last + 1), [found, joined], [1.0, 0.5], 50, 0.5)


def posting_seeds():
    reader = searcher().reader()
    lists = (stored_postings(reader, "body", term) for term in [terms.LENGTH, *list(reader.lexicon("body"))[::40]])
    return [reader.postings("body", terms.LENGTH).value(), *filter(None, lists)]


TARGETS = {
    "model": Target(model_file, model_seeds),
    "user-dictionary": Target(user_dictionary, USER_DICTIONARIES),
    "corpus": Target(corpus, corpus_seeds),
    "source": Target(source_file, source_seeds),
    "office-code": Target(office.office_code, office.office_code_seeds),
    "sheet-layout": Target(office.sheet_layout, office.sheet_layout_seeds),
    "word": Target(office.word, office.word_seeds),
    "powerpoint": Target(office.powerpoint, office.powerpoint_seeds),
    "workbook": Target(office.workbook, office.workbook_seeds),
    "opendocument": Target(office.opendocument, office.opendocument_seeds),
    "mail": Target(lambda data: read_records(saved("source.mbox", data), errors=[]), office.mail_seeds),
    "archive": Target(lambda data: read_records(saved("source.zip", data), errors=[]), office.archive_seeds),
    "aozora": Target(aozora, aozora_seeds),
    "page-layout": Target(page_layout, page_layout_seeds),
    "query": Target(query, query_seeds),
    "postings": Target(postings, posting_seeds),
    "segment": Target(segments.segment, segments.segment_seeds),
    "index": Target(segments.index, segments.index_seeds),
    "stored-value": Target(segments.stored_value, segments.stored_value_seeds),
}
