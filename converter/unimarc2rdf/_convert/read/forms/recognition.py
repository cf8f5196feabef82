"""Recognise the form of a file from its first bytes, or say why it holds no records."""

import codecs
import re

from unimarc2rdf._convert.read.forms import FORMS, iso2709, marc_json, marcxml


class NotRecords(Exception):
    """Raised for a file that is in no readable form. The message says what it seems to be."""


_OTHER_FILES = (
    (rb"%PDF-", "a PDF document"),
    (rb"\xd0\xcf\x11\xe0|\{\\rtf", "an office document or spreadsheet"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*", "an image"),
    (rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "a 7z, RAR or Zstandard archive; unpack it first"),
    (rb"SQLite format", "a database"),
    (rb"version https://git-lfs", "a Git LFS pointer, not the file that it stands for"),
    (
        rb"(?>(?:#[^\n]*\n\s*){0,200})(?:@prefix|@base|(?i:prefix [\w-]*: *|base )<|_:\w+ +<"
        rb"|<[a-z]+:[^\s<>]*/[^\s<>]*>\s+(?:<[a-z]+:[^\s<>]*/|a ))",
        "RDF (Turtle or N-Triples), not catalogue records",
    ),
    (rb'\[?\s*\{\s*"@(?:context|graph|id)"', "RDF (JSON-LD), not catalogue records"),
)
_WEB_PAGE = re.compile(rb"(?i)<!doctype html|<html")
_XML = re.compile(rb"<[?!A-Za-z_]")
_JSON = re.compile(rb'\[\s*[\[{\]]|\{\s*["}]')
_TEXT_FORMS = {name: form.field_line for name, form in FORMS.items() if form.field_line}
_SAMPLE = 1 << 17


def wide_encoding(start: bytes) -> str | None:
    """Return the codec of a UTF-16 or UTF-32 file, or None. UTF-16 needs no byte-order mark."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = start[0:2000:2].count(0), start[1:2000:2].count(0)
    if max(even, odd) > min(len(start), 2000) // 16 + 8 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def recognise(start: bytes) -> str:
    """Return the key in FORMS for a file that starts with these bytes, or raise NotRecords."""
    text = start.lstrip(b" \t\r\n\x00\x1a")
    _refuse_other_files(text)
    sample = text[:_SAMPLE]
    if iso2709.recognise(start):
        return "iso2709"
    counts = {form: len(field.findall(b"\n" + sample)) for form, field in _TEXT_FORMS.items()}
    likeliest = max(counts, key=counts.__getitem__)
    has_lines = counts[likeliest] > 0
    # The first character is the best evidence, but it may belong to a title, or be damaged.
    if _JSON.match(text) and not (has_lines and marc_json.objection(text)):
        return _checked("json", marc_json.objection(text))
    if _XML.match(text) and (not has_lines or marcxml.has_fields(text)):
        return _checked("xml", marcxml.objection(text))
    if not has_lines and marc_json.has_fields(sample):
        return _checked("json", marc_json.objection(text))
    if not has_lines and marcxml.has_fields(sample):
        return _checked("xml", marcxml.objection(text))
    binary = sample.rstrip(b"\x00").count(0) * 1000 > len(sample) + 4000
    if has_lines and not binary:
        return likeliest
    titles = ", ".join(form.title for form in FORMS.values())
    kind = "binary data" if binary else "text without MARC fields"
    raise NotRecords(f"it seems to be {kind}; the forms that can be read are {titles}")


def _refuse_other_files(text: bytes) -> None:
    if not text:
        raise NotRecords("it is empty")
    for pattern, kind in _OTHER_FILES:
        if re.match(pattern, text):
            raise NotRecords(f"it seems to be {kind}")
    # A web page that is followed by records is only one failed page of a harvest.
    if _WEB_PAGE.match(text) and not marcxml.has_fields(text):
        raise NotRecords("it seems to be a web page (HTML)")


def _checked(form: str, objection: str) -> str:
    if objection:
        raise NotRecords(objection)
    return form
