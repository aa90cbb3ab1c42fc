import gzip
import io
import lzma
import os
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from corpora import read_sample
from morph_analyzer.errors import InputError
from morph_analyzer.files import decode, read_lines, read_text

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932", "euc_jp", "iso2022_jp_ext"]
TEXT = "東京都庁の展望室\n\nｺｰﾋｰと、ひらがな。abc\n"
BLOCK = 1 << 18


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress])
def test_every_way_of_saving_gives_the_same_text(tmp_path, encoding, line_end, pack):
    path = tmp_path / "text"
    path.write_bytes(pack(TEXT.replace("\n", line_end).encode(encoding)))
    assert read_text(path) == TEXT
    assert list(read_lines(path)) == list(read_lines(path, eager=True)) == TEXT.splitlines()


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_title_is_enough_to_tell_the_encoding(encoding):
    titles = [document.title + "\n" for document in read_sample()]
    assert [decode(title.encode(encoding), "title") for title in titles] == titles


@pytest.mark.parametrize("word", ["龍渓", "顕教", "遣迎"])
def test_bytes_that_fit_two_encodings_are_refused_with_both_readings(word):
    with pytest.raises(InputError, match=f"could be in cp932 .* or euc_jp .*{word}"):
        decode(word.encode("euc_jp"), "word")


def test_windows_characters_are_read_in_cp932_and_euc_jp():
    assert decode("①の髙橋さん".encode("cp932"), "name") == "①の髙橋さん"
    assert decode(b"\xad\xa1" + "の".encode("euc_jp") + b"\xfc\xe2" + "橋さん".encode("euc_jp"), "x") == "①の髙橋さん"
    assert decode("①".encode("cp932"), "name", encoding="Shift_JIS") == "①"


@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "euc_jp", "iso2022_jp_ext"])
@pytest.mark.parametrize("ascii_bytes", [BLOCK - 2, BLOCK - 1, BLOCK, 2 * BLOCK + 1])
def test_japanese_may_start_anywhere_in_a_long_file(encoding, ascii_bytes):
    text = "a" * ascii_bytes + TEXT
    assert decode(text.encode(encoding), "long")[ascii_bytes - 1 :] == "a" + TEXT


def test_a_line_end_may_straddle_two_blocks():
    assert [line[:1] for line in read_lines(io.BytesIO(b"a" * (BLOCK - 1) + b"\r\nb"))] == ["a", "b"]


def test_marks_left_by_joining_files_and_by_ms_dos_are_dropped():
    assert list(read_lines(io.BytesIO("猫\n".encode("utf-8-sig") * 2 + b"\x1a"))) == ["猫", "猫"]


def test_eager_reading_does_not_wait_for_the_next_line():
    reading, writing = os.pipe()
    os.set_blocking(reading, False)  # A read that would wait ends the input instead, and fails the test.
    with os.fdopen(reading, "rb") as source, os.fdopen(writing, "wb", buffering=0) as sink:
        lines = read_lines(source, eager=True)
        for line in ["a", "東京の猫", "犬"]:
            sink.write(f"{line}\n".encode("cp932"))
            assert next(lines) == line


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (b"PK\x03\x04rest", "ZIP archive"),
        (b"%PDF-1.7", "PDF"),
        (bytes(range(256)) * 8, "binary"),
        (gzip.compress(TEXT.encode() * 99)[:-20], "truncated"),
        (lzma.compress(TEXT.encode() * 99)[:-20], "truncated"),
        (TEXT.encode() * 3 + b"\xff\n" + TEXT.encode(), "line 10: not valid utf-8"),
        (TEXT.encode() * 3 + "猫".encode()[:2], "line 10: not valid utf-8"),
        ("Le café est très bon à Genève.".encode("latin-1"), "save it as UTF-8"),
        ("今天天气很好，我们一起去公园散步吧。他说这个问题没有那么简单。".encode("gb18030"), "save it as UTF-8"),
    ],
    ids=range(9),
)
def test_what_cannot_be_read_is_named(data, problem):
    with pytest.raises(InputError, match=f"^upload.*{problem}"):
        decode(data, "upload")


def test_limits_apply_after_decompression():
    with pytest.raises(InputError, match="1,000 bytes after decompression"):
        decode(gzip.compress(b"a" * 1001), "bomb", max_bytes=1000)


def test_bad_paths_and_encodings(tmp_path):
    for path in (tmp_path, tmp_path / "missing"):
        with pytest.raises(InputError, match=re.escape(f"cannot read {path}")):
            read_text(path)
    with pytest.raises(InputError, match="no encoding 'base64'"):
        decode(b"abc", "text", encoding="base64")


@given(st.binary(max_size=60))
def test_any_bytes_give_text_or_a_one_line_message(data):
    try:
        assert "\r" not in decode(data, "noise")
    except InputError as error:
        assert str(error).startswith("noise") and "\n" not in str(error)


@given(st.text(st.characters(codec="utf-8", exclude_categories=["Cc", "Cf"])))
def test_utf8_with_any_japanese_in_it_is_never_misread(text):
    assert decode(f"{text}の".encode(), "text") == f"{text}の"
