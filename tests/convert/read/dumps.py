"""Write the same records in every form, and read them back. A record is (leader, fields)."""

import io
import json
import re
import tarfile
import unicodedata
from xml.sax.saxutils import escape

from unimarc2rdf._convert.inputs import Inputs
from unimarc2rdf._convert.read.chunks import parse_chunk
from unimarc2rdf._convert.read.record import Record, Rejected

LEADER = "00000nx  j2200000   450 "


def parsed(line):
    """Return the tag and field of a line such as `250   $aText`. `＄` is a literal dollar."""
    return line[:3], line[4:].replace("$", "\x1f").replace("＄", "$")


def record(identifier, *lines, charset="50  ", leader=LEADER):
    lines = (f"001 {identifier}", f"100   $a20200101afrey{charset:8}ba0", *lines)
    return leader, [parsed(line) for line in lines]


def french(charset="50"):
    return [
        record("A1", "250   $aThéâtre$xCritique", "550   $5g$3A2$aCinéma", charset=charset),
        record("A2", "250   $aCinéma", "300 0 $aÀ côté du théâtre & <ailleurs>", charset=charset),
        record("A3", "200  1$aLefèvre$bZoé", "550   $5z$3A1$aThéâtre", charset=charset),
    ]


def russian(charset="50"):
    return [record("R\\1", "250   $aРусские летописи$yМосква", charset=charset)]


def accents_first(text, table):
    """Encode text for an ISO 2022 set. `table` has the bytes of its non-ASCII characters."""
    text = re.sub("(.)([\u0300-\u036f]+)", r"\2\1", unicodedata.normalize("NFD", text))
    return b"".join(table.get(character) or character.encode("ascii") for character in text)


def iso5426(text):
    accents = {"\u0300": b"\xc1", "\u0301": b"\xc2", "\u0302": b"\xc3", "\u0308": b"\xc8"}
    return accents_first(text, accents)


def iso2709(records, encode=str.encode, measure=len, numbers=b"%04d%05d".__mod__):
    data = b""
    for leader, fields in records:
        directory, body, start = b"", b"", 0
        for tag, field in fields:
            part = encode(field) + b"\x1e"
            directory += tag.encode() + numbers((measure(part), start))
            body, start = body + part, start + measure(part)
        base = 25 + len(directory)
        head = f"{min(base + start + 1, 99999):05}{leader[5:12]}{base:05}{leader[17:]}"
        data += head.encode() + directory + b"\x1e" + body + b"\x1d"
    return data


def _is_control(tag, field):
    return tag < "010" and "\x1f" not in field


def _subfields(field):
    return [(part[0], part[1:]) for part in field.split("\x1f")[1:]]


def xml_element(one, prefix="", attributes=""):
    leader, fields = one
    text = f"<record{attributes}>\n <leader>{leader}</leader>\n"
    for tag, field in fields:
        if _is_control(tag, field):
            text += f' <controlfield tag="{tag}">{escape(field)}</controlfield>\n'
            continue
        text += f' <datafield tag="{tag}" ind1="{field[0]}" ind2="{field[1]}">\n'
        for code, value in _subfields(field):
            text += f'  <subfield code="{code}">{escape(value)}</subfield>\n'
        text += " </datafield>\n"
    return re.sub("<(/?)", rf"<\1{prefix}", text + "</record>") + "\n"


def xml(records, prefix="", namespace="http://www.loc.gov/MARC21/slim", encoding="UTF-8"):
    binding = f' xmlns{":" + prefix[:-1] if prefix else ""}="{namespace}"' if namespace else ""
    body = "".join(xml_element(one, prefix) for one in records)
    root = f"<{prefix}collection{binding}>\n{body}</{prefix}collection>\n"
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{root}'.encode(encoding)


def sru(contents, extra="", first=1):
    body = "".join(
        f"<s:record><s:recordData>{content}</s:recordData>"
        f"<s:recordPosition>{number}</s:recordPosition></s:record>"
        for number, content in enumerate(contents, first)
    )
    return (
        '<s:searchRetrieveResponse xmlns:s="http://www.loc.gov/zing/srw/">'
        f"<s:records>{body}</s:records>{extra}</s:searchRetrieveResponse>"
    ).encode()


def oai(records, extra="", request=""):
    body = "".join(
        "<record><header><identifier>oai:example.org:x</identifier></header>"
        f"<metadata>{xml_element(one)}</metadata></record>"
        for one in records
    )
    return f"<OAI-PMH>{request}<ListRecords>{body}{extra}</ListRecords></OAI-PMH>".encode()


def json_object(one):
    def content(tag, field):
        subfields = [{code: value} for code, value in _subfields(field)]
        return (
            field
            if _is_control(tag, field)
            else {"ind1": field[0], "ind2": field[1], "subfields": subfields}
        )

    return {"leader": one[0], "fields": [{tag: content(tag, field)} for tag, field in one[1]]}


def json_array(records, **options):
    return json.dumps([json_object(one) for one in records], indent=1, **options).encode()


def json_lines(records):
    lines = [json.dumps(json_object(one), ensure_ascii=False) + "\n" for one in records]
    return "".join(lines).encode()


def _text(records, leader_line, line):
    blocks = (
        [leader_line(leader), *(line(*field) for field in fields)] for leader, fields in records
    )
    return "".join("\n".join(block) + "\n\n" for block in blocks).encode()


def _compact(tag, field, blank):
    text = field.replace("$", "{dollar}").replace("\x1f", "$")
    return text if _is_control(tag, field) else text[:2].replace(" ", blank) + text[2:]


def mrk(records):
    return _text(
        records,
        lambda leader: "=LDR  " + leader.replace(" ", "\\"),
        lambda tag, field: f"={tag}  " + _compact(tag, field, "\\"),
    )


def manual(records):
    return _text(
        records,
        lambda leader: "LDR " + leader.replace(" ", "#"),
        lambda tag, field: f"{tag} {_compact(tag, field, '#')}",
    )


def spaced(records):
    return _text(records, str, lambda tag, field: f"{tag} " + re.sub("\x1f(.)", r" $\1 ", field))


def aleph(records):
    text = ""
    for number, (leader, fields) in enumerate(records, 1):
        text += f"{number:09} FMT   L AU\n{number:09} LDR   L {leader.replace(' ', '^')}\n"
        for tag, field in fields:
            marks, value = ("  ", field) if _is_control(tag, field) else (field[:2], field[2:])
            value = value.replace(" ", "^") if tag == "100" else value
            text += f"{number:09} {tag}{marks} L " + value.replace("\x1f", "$$") + "\n"
    return text.encode()


def koha(records):
    def line(tag, field):
        if _is_control(tag, field):
            return f"{tag}     {field}"
        return f"{tag} {field[:2]} " + "\n       ".join(f"_{c}{v}" for c, v in _subfields(field))

    return _text(records, "LDR {}".format, line)


def bars(records):
    def line(tag, field):
        if _is_control(tag, field):
            return f"{tag} {field}"
        return f"{tag} {field[:2].replace(' ', '_')}" + re.sub("\x1f(.)", r" |\1 ", field[2:])

    return _text(records, "000 {}".format, line)


def pmb_element(one):
    leader, fields = one
    text = f"<notice>\n <rs>{leader[5]}</rs><dt>{leader[6]}</dt><bl>{leader[7]}</bl>\n"
    text = text.replace("> <", ">*<")
    for tag, field in fields:
        parts = "".join(f'\n  <s c="{c}">{escape(value)}</s>' for c, value in _subfields(field))
        content = f' ind="{field[:2]}">{parts}\n ' if parts else f">{escape(field)}"
        text += f' <f c="{tag}"{content}</f>\n'
    return text + "</notice>\n"


def pmb(records):
    body = "".join(map(pmb_element, records))
    return f'<?xml version="1.0" encoding="utf-8" ?>\n<unimarc>\n{body}</unimarc>\n'.encode()


def catmandu(records):
    def row(tag, field):
        if _is_control(tag, field):
            return [tag, None, None, "_", field]
        return [tag, *field[:2], *(item for pair in _subfields(field) for item in pair)]

    objects = (
        {"_id": "1", "record": [["LDR", " ", " ", "_", leader], *(row(*each) for each in fields)]}
        for leader, fields in records
    )
    return "".join(json.dumps(one, ensure_ascii=False) + "\n" for one in objects).encode()


CLOSED_FORMS = [iso2709, xml, oai, pmb, json_array, json_lines, catmandu]
"""The writers of the forms that mark the end of a record, so that truncation shows."""
TEXT_FORMS = [mrk, manual, spaced, bars, koha, aleph]
FORMS = [*CLOSED_FORMS, *TEXT_FORMS]


def tar(**members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


class Reading:
    """The records, rejections and problems that result from reading a file or a folder."""

    def __init__(self, path, encoding=None):
        self.chunks = [piece.content for piece in Inputs(path).pieces(encoding)]
        self.items = [item for chunk in self.chunks for item in parse_chunk(chunk)]
        self.kept = [item for item in self.items if isinstance(item, Record)]
        self.rejected = [item for item in self.items if isinstance(item, Rejected)]
        self.problems = []
        for item in self.items:
            if isinstance(item, Record):
                self.problems += item.problems
            else:
                self.problems.append(item.problem if isinstance(item, Rejected) else item)
        self.codes = {problem.code.name for problem in self.problems}
        self.fields = [list(zip(one.tags, one.fields, strict=True)) for one in self.kept]


def fields_of(records):
    return [fields for _, fields in records]
