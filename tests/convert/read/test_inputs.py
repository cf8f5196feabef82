import gzip
import io
import pickle
import sys
import zipfile

import pytest

from convert.read.dumps import Reading, fields_of, french, iso2709
from unimarc2rdf._convert.read.chunks import read_chunks
from unimarc2rdf._convert.read.inputs import find_inputs
from unimarc2rdf._system.errors import InputError


def test_folders_are_sorted_and_each_file_is_read_once(tmp_path):
    for name in ("b", "a/z", "a/y", ".git/config", "a/.DS_Store"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    found = find_inputs([tmp_path / "b", "-", tmp_path, f"{tmp_path}/a/../b", "-"])
    assert found == [str(tmp_path / "b"), "-", str(tmp_path / "a/y"), str(tmp_path / "a/z")]


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
def test_a_folder_that_links_to_itself(tmp_path):
    (tmp_path / "dump").touch()
    (tmp_path / "loop").symlink_to(tmp_path)
    assert find_inputs([tmp_path]) == [str(tmp_path / "dump")]


def test_a_missing_file_and_an_empty_folder(tmp_path):
    with pytest.raises(InputError, match=r"absent\.mrc: "):
        find_inputs([tmp_path / "absent.mrc"])
    with pytest.raises(InputError, match="the folder has no files"):
        find_inputs([tmp_path])


def test_members_are_named_after_their_archive(tmp_path):
    with zipfile.ZipFile(tmp_path / "dump.zip", "w") as archive:
        archive.writestr("2024/part.mrc", iso2709(french()))
    assert Reading(tmp_path / "dump.zip").chunks[0].file == f"{tmp_path / 'dump.zip'}/2024/part.mrc"


class Trickle(io.RawIOBase):
    """A pipe that gives a few bytes at a time."""

    def __init__(self, data):
        self.data = io.BytesIO(data)

    def readable(self):
        return True

    def readinto(self, buffer):
        return self.data.readinto(memoryview(buffer)[:3])


def test_standard_input_may_be_a_slow_pipe_and_a_zip(monkeypatch):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("part", iso2709(french()))
    for data in (iso2709(french()), gzip.compress(iso2709(french())), packed.getvalue()):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(Trickle(data))))
        assert Reading("-").fields == fields_of(french())


def test_chunks_are_small_picklable_and_show_progress(tmp_path):
    data = iso2709(french()) * 10_000
    path = tmp_path / "dump.gz"
    path.write_bytes(gzip.compress(data, 0))
    chunks = [pickle.loads(pickle.dumps(chunk)) for chunk in read_chunks(str(path), None)]
    assert b"".join(chunk.data for chunk in chunks) == data
    assert max(len(chunk.data) for chunk in chunks) < 2 << 20
    progress = [chunk.consumed for chunk in chunks]
    assert progress == sorted(progress)
    assert progress[0] < progress[-1] == path.stat().st_size
