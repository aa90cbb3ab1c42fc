import collections
import datetime
import enum
import io
import pickle
import random
import zoneinfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from morph_analyzer.errors import DamagedIndex, InputError
from morph_analyzer.whoosh.codec import pickles
from morph_analyzer.whoosh.codec.records import Records, write_records
from morph_analyzer.whoosh.codec.segment_file import SegmentFile, SegmentFileWriter
from morph_analyzer.whoosh.codec.values import MAX_NESTING, pack, unpack

keys = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(),
    st.floats(allow_nan=False),
    st.text(st.characters()),
    st.binary(),
    st.decimals(allow_nan=False),
    st.dates(),
    st.times().map(lambda time: time.replace(fold=0)),
    st.datetimes().map(lambda moment: moment.replace(fold=0)),
    st.timedeltas(),
    st.uuids(),
)
values = st.recursive(
    keys, lambda inner: st.lists(inner) | st.tuples(inner, inner) | st.dictionaries(keys | st.tuples(keys), inner)
)


@given(values)
def test_a_value_comes_back_with_its_type(value):
    assert repr(unpack(pack(value))) == repr(value)


def test_sets_zones_and_subclasses():
    tokyo = datetime.datetime(2024, 4, 1, tzinfo=zoneinfo.ZoneInfo("Asia/Tokyo"))
    fixed = datetime.datetime(2024, 4, 1, tzinfo=datetime.timezone(datetime.timedelta(hours=9)))
    same = [tokyo, fixed, {1}, frozenset({(2,)}), (), -(2**200), "\udc80"]
    same += ["\ufeff京都😀" * 50, "京都" * 50 + "\ud83d\ude00", "café " * 50]
    assert repr(unpack(pack(same))) == repr(same)
    size = enum.IntEnum("Size", "SMALL")
    subclassed = [size.SMALL, np.int64(2), np.float32(0.5), np.True_, collections.OrderedDict(a=bytearray(b"x"))]
    assert repr(unpack(pack(subclassed))) == repr([1, 2, 0.5, True, {"a": b"x"}])


def test_what_cannot_be_stored_is_named():
    endless = []
    endless.append(endless)
    with pytest.raises(InputError, match=f"over {MAX_NESTING} levels"):
        pack(endless)
    with pytest.raises(InputError, match="type complex cannot be stored; convert it"):
        pack({"a": [1j]})


@pytest.mark.parametrize("data", [b"", b"\xc1", b"\x92\x01", b"\xd4\x63\x00", b"\x91" * 5000, b"\xc7\x00\x00"])
def test_bad_bytes_are_damage(data):
    with pytest.raises(DamagedIndex):
        unpack(data)


@pytest.mark.parametrize("count", [1, 3, 400])
def test_each_record_is_fetched_alone(count):
    chance = random.Random(count)
    records = ["".join(chance.choices(["京都の", "寺を", "見た。"], k=200 * (n % 3))).encode() for n in range(count)]
    file = io.BytesIO()
    out = SegmentFileWriter(file)
    write_records(out, "_text", count, records.__getitem__)
    out.finish({})
    opened = SegmentFile(file.getvalue(), "test")
    assert [Records(opened, "_text")[number] for number in range(count)] == records
    assert bool(opened.size("_text/dictionary")) == (count == 400)


@pytest.mark.parametrize("protocol", [2, 5])
def test_a_pickle_may_name_only_what_is_allowed(protocol):
    plain = [b"", b"\xff", {1}, {"a": (0.5, None)}]
    assert pickles.loads(pickle.dumps(plain, protocol)) == plain
    day = pickle.dumps(datetime.date(2024, 4, 1), protocol)
    assert pickles.loads(day, {"datetime.date"}) == datetime.date(2024, 4, 1)
    with pytest.raises(InputError, match=r"datetime\.date.*does not belong"):
        pickles.loads(day)
