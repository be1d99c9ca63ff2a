"""Expected values are the members that each test packs, or the fault that it plants."""

import gzip
import os
import random
import struct
import zipfile
import zlib
from hashlib import sha256

import inflate64
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mssp.errors import InputError
from mssp.readers.files import archives, limits
from mssp.readers.files.discovery import discover
from support.saved import workbook, zipped

NOISE = random.Random(1).randbytes(200_000)
# Where a zip's directory keeps a member's flags, method, CRC and size.
FLAGS, METHOD, CRC, SIZE = 8, 10, 16, 24


@pytest.fixture
def found(tmp_path):
    def found(content):
        (tmp_path / "d").write_bytes(content)
        return discover(tmp_path)

    return found


def contents(discovery):
    read = {}
    for source in discovery.sources:
        with source.open() as stream:
            read[source.name] = stream.read()
    return read


def patched(content, offset, layout, value):
    data = bytearray(content)
    struct.pack_into(layout, data, content.rindex(b"PK\x01\x02") + offset, value)
    return bytes(data)


@pytest.mark.parametrize("held_in_memory", [0, limits.MIB])
def test_nested_zips_are_found_by_content_and_never_extracted(found, tmp_path, monkeypatch, held_in_memory):
    monkeypatch.setattr(archives, "_IN_MEMORY_BYTES", held_in_memory)
    inner = zipped({"b.csv": "b", "noise": NOISE + bytes(held_in_memory > 0)})
    discovery = found(zipped({"in": inner, "x\\a.csv": "a", "../../up": "u", "__MACOSX/._a": "", "dir/": ""}))
    read = contents(discovery)
    assert list(read) == ["d/in/b.csv", "d/in/noise", "d/up", "d/x/a.csv"]
    assert read["d/in/b.csv"] == b"b" and read["d/in/noise"].startswith(NOISE)
    assert discovery.sources[0].members == ("in", "b.csv")
    assert len({source.digest for source in discovery.sources}) == 4
    assert list(tmp_path.iterdir()) == [tmp_path / "d"]


def test_a_single_file_is_an_input(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"x")
    (file,) = discover(tmp_path / "a.csv").files
    assert (file.name, file.size, file.sha256) == ("a.csv", 1, sha256(b"x").hexdigest())


def test_a_missing_input_is_a_problem(tmp_path):
    assert "cannot be read (No such file" in discover(tmp_path / "nowhere").problems[0]


def test_a_name_that_is_not_utf8_can_be_printed(tmp_path):
    (tmp_path / os.fsdecode(b"caf\xe9")).write_bytes(b"x")
    assert contents(discover(tmp_path)) == {"caf\\udce9": b"x"}


def test_a_workbook_is_not_a_delivery(found):
    assert list(contents(found(zipped({"t.xlsx": workbook(a=[[1]])})))) == ["d/t.xlsx"]


def test_a_gzip_file_is_read_as_the_file_inside_it(found):
    discovery = found(zipped({"a.csv.gz": gzip.compress(NOISE) + gzip.compress(b"more")}))
    assert contents(discovery) == {"d/a.csv.gz": NOISE + b"more"}
    assert discovery.sources[0].file_name == "a.csv"
    assert contents(found(gzip.compress(zipped({"a": "x"})))) == {"d/a": b"x"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(NOISE)[:-5], "gzip file is damaged"),
        (gzip.compress(bytes(40 * limits.MIB)), "500 times"),
    ],
    ids=["cut", "huge"],
)
def test_a_bad_gzip_file_is_an_error_while_streaming(found, content, cause):
    with pytest.raises(InputError, match=cause):
        contents(found(content))


def test_a_deflate64_member_is_read(found):
    content, deflater = NOISE[:20_000] + b" " * 70_000, inflate64.Deflater()
    packed = deflater.deflate(content) + deflater.flush()
    with pytest.raises((zlib.error, AssertionError)):
        assert zlib.decompress(packed, -15) == content
    archive = patched(zipped({"a": packed}, zipfile.ZIP_STORED), METHOD, "<H", 9)
    archive = patched(patched(archive, CRC, "<I", zlib.crc32(content)), SIZE, "<I", len(content))
    assert contents(found(archive)) == {"d/a": content}


def test_an_empty_zip_gets_a_warning(found):
    assert found(zipped({})).warnings == ["d: the zip holds no files."]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a": NOISE})[:-500], "d: the zip is damaged or cut short"),
        (zipped({"in": zipped({"a": "x"})[:20]}), "d/in: the zip is damaged or cut short"),
        (patched(zipped({"a": "x"}), FLAGS, "<H", 1), "d/a: the zip is encrypted"),
        (zipped({"a": "x"}, zipfile.ZIP_BZIP2), "compression method is not supported"),
        (zipped({"a/b": "x", "a\\b": "y"}), "2 different files named a/b"),
        (patched(zipped({"a": "x"}), SIZE, "<I", 2**31), "more than the limit of 500 times"),
        (zipped({"a": bytes(40 * limits.MIB)}), "more than the limit of 500 times"),
    ],
    ids=["cut", "cut inside", "encrypted", "bzip2", "twins", "claims to be huge", "is huge"],
)
def test_a_bad_zip_is_refused_with_its_cause(found, content, cause):
    discovery = found(content)
    assert cause in discovery.problems[0] and not discovery.sources


@pytest.mark.parametrize(("field", "value"), [(CRC, 7), (SIZE, 150_000), (SIZE, 250_000)])
def test_a_header_that_lies_is_an_error_while_streaming(found, field, value):
    discovery = found(patched(zipped({"a": NOISE}), field, "<I", value))
    with pytest.raises(InputError, match="d/a: the zip is damaged"):
        contents(discovery)


def test_the_ratio_counts_what_nested_zips_hold_together(found):
    part = zipped({"a": bytes(9 * limits.MIB)})
    assert "500 times" in found(zipped(dict.fromkeys("abcd", part))).problems[0]


def test_nesting_is_allowed_up_to_the_limit(found):
    content = b"x"
    for _ in range(limits.ZIP_DEPTH):
        content = zipped({"z": content})
    assert contents(found(content)) == {"d/z/z/z/z/z": b"x"}
    assert "nested deeper than the limit of 5" in found(zipped({"z": content})).problems[0]


@pytest.mark.parametrize(("limit", "value"), [("ZIP_MEMBERS", 9), ("ZIP_DIRECTORY_BYTES", 100)])
def test_too_many_members_are_refused(found, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    assert "holds more than the limit" in found(zipped(dict.fromkeys("0123456789", limit))).problems[0]


@given(st.integers(4, 10_000), st.integers(1, 255))
def test_a_changed_byte_gives_the_true_content_or_an_input_error(tmp_path_factory, position, change):
    content = bytearray(zipped({"in": zipped({"a": "claims " * 20})}, zipfile.ZIP_STORED))
    content[4 + position % (len(content) - 4)] ^= change
    path = tmp_path_factory.mktemp("zip") / "d"
    path.write_bytes(content)
    discovery = discover(path)
    assert discovery.problems or discovery.warnings or list(contents(discovery).values()) == [b"claims " * 20]
