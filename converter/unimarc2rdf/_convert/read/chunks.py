"""Cut a file into chunks of whole records in the main process, for workers to parse."""

import codecs
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.forms import FORMS
from unimarc2rdf._convert.read.forms.recognition import NotRecords, recognise, wide_encoding
from unimarc2rdf._convert.read.record import Chunk, Record, Rejected
from unimarc2rdf._convert.read.replies.envelope import tells_of_failure
from unimarc2rdf._convert.read.replies.xml_documents import Documents
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system import limits
from unimarc2rdf._system.errors import InputError
from unimarc2rdf._system.packing import Source, unpack

__all__ = ["Chunk", "parse_chunk", "read_chunks"]

CHUNK_BYTES = 1 << 20
_RECOGNITION_BYTES = 1 << 20
_HEAD_BYTES = 1 << 16
_WEB_PAGE = re.compile(rb"(?i)<html")
_CLOSING_TAG = re.compile(rb"</|/>")
_PADDING = b" \t\r\n\x00\x1a\x1d"


def read_chunks(name: str, encoding: str | None, opened: object = None) -> Iterator[Chunk]:
    """Yield the chunks of a file or archive. `encoding` is a name from `check_encoding`."""
    passed_over: list[Chunk] = []
    refusal, found = "the archive has no files", False
    for source, member in unpack(name, opened):
        try:
            yield from _with_documents(_cut(source, encoding), Documents(source.name))
            found = True
        except NotRecords as error:
            if source.cut_short:
                raise InputError(f"cannot read {source.name}: the file is truncated") from None
            if not member:
                raise InputError(f"cannot read {source.name}: {error}") from None
            if not passed_over:
                refusal = f"the archive has no records. As for {source.name}, {error}"
            code = codes.FAILED_REPLY if _is_failed_page(source) else codes.SKIPPED_MEMBER
            problem = Problem(code, f"The file was skipped: {error}.")
            passed_over.append(Chunk(source.name, source.consumed, problems=(problem,)))
        if found:
            yield from (chunk._replace(consumed=source.consumed) for chunk in passed_over)
            passed_over.clear()
    if not found:
        raise InputError(f"cannot read {'standard input' if name == '-' else name}: {refusal}")


def parse_chunk(chunk: Chunk) -> Iterable[Record | Rejected | Problem]:
    """Return a chunk's records in order, and a Problem for each fault of the file as a whole."""
    return chain(FORMS[chunk.form].parse(chunk) if chunk.form else (), chunk.problems)


def _with_documents(chunks: Iterator[Chunk], documents: Documents) -> Iterator[Chunk]:
    """Add to the chunks of an XML file the faults that span chunks, such as an unclosed root."""
    for chunk in chunks:
        if chunk.form == "xml":
            problems = (*documents.problems(chunk.data, last=chunk.last), *chunk.problems)
            replies = tuple(documents.replies) if chunk.last else ()
            chunk = chunk._replace(problems=problems, replies=replies)
        yield chunk


def _is_failed_page(member: Source) -> bool:
    """True if an archive member without records looks like a failed download, not a README."""
    start, name = member.peek(_HEAD_BYTES), member.name.lower()
    if _WEB_PAGE.search(start[:1000]):
        return tells_of_failure(start) or not name.endswith((".html", ".htm"))
    return name.endswith(".xml") and (tells_of_failure(start) or not _CLOSING_TAG.search(start))


def _cut(source: Source, encoding: str | None) -> Iterator[Chunk]:
    start = source.peek(_RECOGNITION_BYTES)
    blocks: Iterator[bytes] = iter(partial(source.read, CHUNK_BYTES), b"")
    if wide := wide_encoding(start):
        start = b"".join(_as_utf8([start], wide))
        blocks, encoding = _as_utf8(blocks, wide), "utf-8"
    elif encoding == "utf-16":
        encoding = None
    start = start.removeprefix(codecs.BOM_UTF8)
    form, head = recognise(start), start[:_HEAD_BYTES]
    pending, done = bytearray(), 0
    for block in blocks:
        # Cut before adding the newest block, so that a small file is a single chunk.
        end = FORMS[form].last_boundary(pending, head) if pending else 0
        data = bytes(pending[:end])
        if data.lstrip(_PADDING):  # Padding alone stays pending, and counts towards the limit.
            yield Chunk(source.name, source.consumed, form, data, encoding, head)
            del pending[:end]
            done += end
        elif len(pending) > limits.RECORD_BYTES or _lines(pending) > limits.RECORD_LINES:
            raise InputError(
                f"cannot read {source.name}: no record ends within the limit of "
                f"{limits.RECORD_BYTES >> 20} MiB or {limits.RECORD_LINES:,} lines after byte "
                f"{done:,}; the file is damaged, or is not the {FORMS[form].title} that it "
                "seems to be"
            )
        pending += block
    last = Chunk(source.name, source.consumed, form, bytes(pending), encoding, head, last=True)
    if source.cut_short:
        broken = Problem(codes.TRUNCATED_FILE, "The compressed file is truncated.")
        last = last._replace(cut_short=True, problems=(broken,))
    yield last


def _lines(data: bytearray) -> int:
    return max(data.count(b"\n"), data.count(b"\r"))


def _as_utf8(blocks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    """Recode blocks as UTF-8. An invalid character becomes U+FFFD, which is reported later."""
    return (text.encode() for text in codecs.iterdecode(blocks, encoding, "replace"))
