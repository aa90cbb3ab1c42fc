"""Mail and ZIP archives."""

import base64
import io
import mailbox
import zipfile
from email.message import EmailMessage
from pathlib import Path

import pytest
from read_source import read_page, read_records

from indexer import Index, update_index
from indexer.sources import containers
from morph_analyzer.errors import InputError

SAMPLES = Path(__file__).parent / "samples"


def message(subject="見積の件", text="見積書を送ります。", charset="utf-8"):
    mail = EmailMessage()
    mail["From"], mail["To"] = "山田 太郎 <yamada@example.com>", "a@example.com, b@example.com"
    mail["Subject"], mail["Date"] = subject, "Mon, 15 Apr 2024 08:30:00 +0900"
    mail.set_content(text, charset=charset)
    return mail


def zipped(files, encoding=None):
    """With an `encoding`, names are written in it and not marked, as Windows does."""
    stand_ins = {name: chr(65 + n) * len(name.encode(encoding)) if encoding else name for n, name in enumerate(files)}
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(stand_ins[name], content)
    data = buffer.getvalue()
    for name, stand_in in stand_ins.items() if encoding else ():
        data = data.replace(stand_in.encode(), name.encode(encoding))
    return data


@pytest.mark.parametrize("charset", ["utf-8", "iso-2022-jp", "shift_jis", "euc-jp"])
def test_a_message_has_its_sender_and_date_as_columns(docs, charset):
    (record,) = read_records(docs / "a.eml", message(charset=charset).as_bytes())
    assert (record.title, record.text) == ("見積の件", "見積書を送ります。")
    assert record.columns == {
        "from": "yamada@example.com",
        "sender": "山田 太郎",
        "to": ["a@example.com", "b@example.com"],
        "date": "2024-04-15T08:30:00",
    }


@pytest.mark.parametrize("actual", ["iso-2022-jp", "cp932", "utf-8"])
@pytest.mark.parametrize("declared", ["", "iso-2022-jp", "iso-8859-1", "x-sjis", "utf-8"])
def test_raw_headers_and_a_wrong_charset(docs, actual, declared):
    text = f"Subject: 会議のお知らせ\r\nContent-Type: text/plain; charset={declared}\r\n\r\n明日は休みです。\r\n"
    assert read_page(docs / "a.eml", text.encode(actual)) == ("会議のお知らせ", "明日は休みです。")


def test_windows_characters_and_one_split_between_encoded_words(docs):
    halves = (base64.b64encode(half) for half in ("空港".encode()[:4], "空港".encode()[4:]))
    subject = b"\n ".join(b"=?UTF-8?B?%s?=" % half for half in halves)
    data = b"Subject: %s\nContent-Type: text/plain; charset=ISO-2022-JP\n\n\x1b$B-!\x1b(B\n" % subject
    assert read_page(docs / "a.eml", data) == ("空港", "①")


def test_attachments_are_documents_with_the_columns_of_their_message(docs):
    mail = message(text="HTML版へ")
    mail.add_alternative("<p>資料を<b>添付</b>します。</p>", subtype="html")
    mail.add_attachment((SAMPLES / "report.odt").read_bytes(), "application", "octet-stream", filename="報告.odt")
    mail.add_attachment(b"?", "application", "octet-stream", filename="図面.dwg")
    mail.add_attachment(message("転送", "元の文です。", "iso-2022-jp"))
    body, report, forwarded = read_records(docs / "a.eml", mail.as_bytes())
    assert body.text.startswith("資料を添付します。\n報告.odt\n図面.dwg") and "not read: 図面.dwg" in body.note
    assert (report.title, report.columns["member"], report.columns["sender"]) == ("報告", "報告.odt", "山田 太郎")
    assert (forwarded.title, forwarded.text) == ("転送", "元の文です。")


def test_a_message_keeps_its_id_when_its_mbox_changes(docs, folder):
    box = mailbox.mbox(docs / "a.mbox")
    first = box.add(message("一通目"))
    box.add(message("二通目", "Hello\n\nFrom Narita\n"))
    box.flush()
    assert update_index(folder, [docs]).added == 2
    box.remove(first)
    box.close()
    summary = update_index(folder, [docs])
    assert (summary.unchanged, summary.removed, summary.added) == (1, 1, 0)
    index = Index(folder)
    (hit,) = index.search("", where=["date=2024-04-15", "from=yamada@example.com"]).hits
    assert index.document(hit.id).text == "Hello\n\nFrom Narita"
    index.close()


@pytest.mark.parametrize("encoding", [None, "cp932", "utf-8", "euc-jp"])
def test_names_in_an_archive(docs, encoding):
    files = {"総務の資料/予定表.txt": "会議", "__MACOSX/._a.txt": "?", "../../外.txt": "外出"}
    records = read_records(docs / "a.zip", zipped(files, encoding))
    assert [(each.title, each.part, each.text) for each in records] == [
        ("予定表", "総務の資料/予定表.txt", "会議"),
        ("外", "../../外.txt", "外出"),
    ]


def test_a_bad_member_is_named_and_the_others_are_read(docs):
    inner = zipped({"b.csv": "id,text\n1,猫\n"})
    records = read_records(docs / "a.zip", zipped({"壊れた.docx": "?", "in.zip": inner}), errors := [])
    assert [(each.text, each.columns["member"]) for each in records] == [("猫", "in.zip/b.csv")]
    assert len(errors) == 1 and "a.zip, 壊れた.docx does not open" in errors[0]


def test_a_password_is_named(docs):
    data = bytearray(zipped({"a.txt": "秘密"}))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    assert not read_records(docs / "a.zip", bytes(data), errors := []) and "a.txt has a password" in errors[0]


def test_nesting_has_a_limit(docs):
    data = zipped({"a.txt": "底"})
    for _ in range(containers.MAX_DEPTH - 1):
        data = zipped({"in.zip": data})
    assert read_page(docs / "a.zip", data) == ("a", "底")
    assert not read_records(docs / "a.zip", zipped({"in.zip": data}), errors := []) and "the limit" in errors[0]


def test_all_depths_share_one_allowance(docs, monkeypatch):
    monkeypatch.setattr(containers, "LEAST_ALLOWANCE", 250_000)
    inner = zipped({"a.txt": " " * 100_000})
    with pytest.raises(InputError, match="unpacks to over the limit of 250,000 bytes"):
        read_records(docs / "a.zip", zipped({f"{number}.zip": inner for number in range(3)}))


@pytest.mark.parametrize(("name", "content"), [("a.zip", zipped({})), ("a.zip", b"?"), ("a.eml", b"404 Not Found")])
def test_what_holds_nothing_is_named(docs, name, content):
    with pytest.raises(InputError, match=name):
        read_records(docs / name, content)
