import json
import lzma

import pytest

from corpora import CorpusError
from corpora.catalogue import CATALOGUE
from corpora.tasks import check_counts, read_alignment, read_classification


def write_set(folder, data):
    path = folder / "tasks/classification/massive-ja.jsonl.xz"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)


def packed(texts):
    return lzma.compress("".join(json.dumps({"text": text, "label": "a"}) + "\n" for text in texts).encode())


def test_the_split_depends_on_nothing_but_the_text(tmp_path):
    texts = [f"文{number}" for number in range(2000)]
    write_set(tmp_path, packed(texts + texts[:50]))
    dev, test = (read_classification(tmp_path, "massive-ja", split)[0] for split in ("dev", "test"))
    assert sorted(dev + test) == sorted(texts)
    assert 450 < len(dev) < 550
    write_set(tmp_path, packed(texts[:1000][::-1]))
    assert set(read_classification(tmp_path, "massive-ja", "dev")[0]) == set(dev) & set(texts[:1000])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (packed("ab")[:-9], "damaged"),
        (b"text", "damaged"),
        (lzma.compress(b"[]"), "line 1"),
        (packed("ab"), "2 records"),
    ],
)
def test_a_wrong_file_is_named(tmp_path, data, message):
    write_set(tmp_path, data)
    with pytest.raises(CorpusError, match=message):
        check_counts(CATALOGUE["massive-ja"], tmp_path)


def test_a_missing_set_says_how_to_get_it(tmp_path):
    with pytest.raises(CorpusError, match="corpora get matcha"):
        read_alignment(tmp_path, "matcha", "dev")


@pytest.mark.parametrize("name", [name for name, corpus in CATALOGUE.items() if corpus.task != "segmentation"])
def test_the_counts_are_those_of_our_copy(shared_corpora, name):
    check_counts(CATALOGUE[name], shared_corpora)
