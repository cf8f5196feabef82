"""Open a file and undo its compression or archiving, which is recognised from the content."""

import bz2
import gzip
import io
import lzma
import os
import re
import stat
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any, cast

from unimarc2rdf._system import limits
from unimarc2rdf._system.errors import InputError

_BZIP2 = re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P)")
_OFFICE_MEMBERS = frozenset({"[Content_Types].xml", "mimetype"})
_SYSTEM_FILES = frozenset({"__MACOSX", "Thumbs.db", "desktop.ini"})
_DAMAGE = (OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
_STEP = 1 << 16
_TAR_READ_BYTES = 1 << 19


class Source:
    """A byte stream with look-ahead. If its input is truncated, it ends and sets `cut_short`."""

    def __init__(
        self, name: str, stream: Any, outer: "Source | None" = None, step: int = _STEP
    ) -> None:
        self.name = name
        self._stream = stream
        self._outer = outer
        self._step = step
        self._on_disk = outer is None and _is_regular(stream)
        self._ahead = bytearray()
        self._broke_off = False
        self._position = 0

    @property
    def cut_short(self) -> bool:
        return self._broke_off or (self._outer is not None and self._outer.cut_short)

    @property
    def consumed(self) -> int:
        """How many bytes of the outermost file have been read, for showing progress."""
        if self._outer is not None:
            return self._outer.consumed
        return int(self._stream.tell()) if self._on_disk else self._position

    def peek(self, size: int) -> bytes:
        while len(self._ahead) < size and not self._broke_off:
            try:
                # Read in small steps, so that all the data before a truncation is delivered.
                piece = self._stream.read1(self._step)
            except (EOFError, tarfile.ReadError):
                self._broke_off = True
                break
            except _DAMAGE as error:
                raise _damaged(self.name, error) from error
            if not piece:
                break
            self._position += len(piece)
            self._ahead += piece
        return bytes(self._ahead[:size])

    def read(self, size: int) -> bytes:
        """Return exactly `size` bytes, or fewer at the end of the stream."""
        data = self.peek(size)
        del self._ahead[:size]
        return data

    @contextmanager
    def seekable(self) -> Iterator[IO[bytes]]:
        """Yield a seekable file with this content: the file on disk, or a temporary copy."""
        if self._on_disk:
            yield self._stream
            return
        with tempfile.TemporaryFile() as copy:
            while block := self.read(_STEP):
                copy.write(block)
                if self._outer is not None and copy.tell() > limits.INNER_ZIP_BYTES:
                    raise InputError(
                        f"cannot read {self.name}: a zip inside a packed file is limited to "
                        f"{limits.INNER_ZIP_BYTES >> 30} GiB; unpack the outer file first"
                    )
            yield copy


class _Opened:
    """Reads bytes from a file object that the caller opened in text or binary mode."""

    def __init__(self, file: Any) -> None:
        self._file = file

    def read1(self, size: int) -> bytes:
        try:
            data = self._file.read(size)
        except ValueError as error:  # It is closed, or not in the encoding that it was opened with.
            raise OSError(f"{error}; open it in binary mode") from error
        return data.encode(errors="surrogateescape") if isinstance(data, str) else bytes(data)


def unpack(name: str, opened: Any = None) -> Iterator[tuple[Source, bool]]:
    """Yield each uncompressed stream in a file, and whether it is a member of an archive."""
    if opened is not None:
        yield from _layers(Source(name, _Opened(opened)), 0, member=False)
        return
    shown = "standard input" if name == "-" else name
    with ExitStack() as stack:
        try:
            if name != "-":
                stream: Any = stack.enter_context(io.BufferedReader(io.FileIO(name)))
            elif sys.stdin is None:
                raise InputError("cannot read standard input: it is closed")
            else:
                stream = sys.stdin.buffer
        except OSError as error:
            raise _damaged(shown, error) from error
        yield from _layers(Source(shown, stream), 0, member=False)


def _layers(source: Source, depth: int, *, member: bool) -> Iterator[tuple[Source, bool]]:
    if depth > limits.PACKING:
        raise InputError(
            f"cannot read {source.name}: it is packed more than {limits.PACKING} times over"
        )
    start, packed = source.peek(512), cast(IO[bytes], source)
    inner: Any = None
    if start.startswith(b"\x1f\x8b"):
        inner = gzip.GzipFile(fileobj=packed, mode="rb")
    elif _BZIP2.match(start):
        inner = bz2.BZ2File(packed)
    elif start.startswith(b"\xfd7zXZ\x00"):
        inner = lzma.LZMAFile(packed)  # noqa: SIM115
    if inner is not None:
        with inner:
            yield from _layers(Source(source.name, inner, source), depth + 1, member=member)
    elif start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        for file in _zip_members(source):
            yield from _layers(file, depth + 1, member=True)
    elif start[257:263] in (b"ustar\x00", b"ustar "):
        for file in _tar_members(source):
            yield from _layers(file, depth + 1, member=True)
    else:
        yield source, member


def _zip_members(source: Source) -> Iterator[Source]:
    try:
        with source.seekable() as stream, zipfile.ZipFile(stream) as archive:
            if _OFFICE_MEMBERS.intersection(archive.namelist()):
                raise InputError(
                    f"cannot read {source.name}: it seems to be an office document or spreadsheet"
                )
            for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
                if entry.filename.endswith("/") or is_hidden(entry.filename):
                    continue
                name = f"{source.name}/{entry.filename}"
                if entry.flag_bits & 1:
                    raise InputError(f"cannot read {name}: it is protected by a password")
                # zipfile bounds what one read may expand to only for the deflate method.
                if entry.compress_type == zipfile.ZIP_BZIP2:
                    _leave_packed(entry)
                step = 4096 if entry.compress_type == zipfile.ZIP_LZMA else _STEP
                with archive.open(entry) as file:
                    yield Source(name, file, source, step)
    except (*_DAMAGE, EOFError, NotImplementedError, ValueError, OverflowError) as error:
        raise _damaged(source.name, error) from error


def _leave_packed(entry: zipfile.ZipInfo) -> None:
    """Make zipfile return a member's bzip2 stream undecompressed. It has its own checksums."""
    entry.compress_type, entry.file_size = zipfile.ZIP_STORED, entry.compress_size
    del entry.CRC


class _TarStream:
    """Adapts a Source for tarfile. It seeks only forwards, and remembers the last bytes read."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._position = 0
        self.last_read = b""

    def read(self, size: int) -> bytes:
        if not 0 <= size <= _TAR_READ_BYTES:  # Extended headers are read into memory whole.
            raise tarfile.ReadError("oversized header")
        self.last_read = self._source.read(size)
        self._position += len(self.last_read)
        return self.last_read

    def seek(self, position: int) -> None:
        if position < self._position:
            raise tarfile.ReadError("a member has a wrong size")
        while self._position < position and self.read(min(_STEP, position - self._position)):
            pass

    def tell(self) -> int:
        return self._position

    def seekable(self) -> bool:
        return False


def _tar_members(source: Source) -> Iterator[Source]:
    """Yield the files in a tar archive, and in any further archives concatenated to it."""
    try:
        while source.peek(1):
            stream = _TarStream(source)
            with tarfile.TarFile(fileobj=cast(IO[bytes], stream)) as archive:
                for entry in archive:
                    if entry.isfile() and not is_hidden(entry.name):
                        name = f"{source.name}/{entry.name.removeprefix('./')}"
                        yield Source(name, archive.extractfile(entry), source)
            # tarfile takes a damaged or missing header for the end, which is a block of zeros.
            if stream.last_read != bytes(tarfile.BLOCKSIZE):
                raise tarfile.ReadError("a header is damaged or missing")
            while (block := source.peek(_STEP)).startswith(b"\0"):
                source.read(len(block) - len(block.lstrip(b"\0")))
    except (*_DAMAGE, ValueError, RecursionError) as error:
        raise _damaged(source.name, error) from error


def _is_regular(stream: Any) -> bool:
    """True if the stream is a regular file. `seekable()` is true even of a pipe on Windows."""
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except (AttributeError, OSError, ValueError):
        return False


def is_hidden(path: str) -> bool:
    """True if a file, or a folder on its path, is one that file managers hide, such as `.git`."""
    names = set(path.split("/")) - {".", ".."}
    return any(name in _SYSTEM_FILES or name.startswith(".") for name in names)


def _damaged(name: str, error: Exception) -> InputError:
    if isinstance(error, OSError) and error.strerror:
        return InputError(f"cannot read {name}: {error.strerror}")
    if isinstance(error, NotImplementedError):
        return InputError(f"cannot read {name}: {error}; unpack it first")
    return InputError(
        f"cannot read {name}: the packed data is damaged or truncated ({error}); download it again"
    )
