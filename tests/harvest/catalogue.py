"""A simulated catalogue whose records and clock the tests can change."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from xml.sax.saxutils import escape

import unimarc2rdf

BASE = "https://example.org/auth/"
SLIM = "http://www.loc.gov/MARC21/slim"


class Held(NamedTuple):
    xml: str | None
    """The record's MARCXML, or None if the record has been deleted."""
    datestamp: datetime
    sets: tuple[str, ...] = ()


def topic(number, heading=None, broader=None, replaced_by=None):
    """Return a UNIMARC topic record in MARCXML. With `replaced_by` it is marked as deleted."""

    def field(tag, **subfields):
        inner = "".join(
            f'<subfield code="{code.strip("_")}">{escape(text)}</subfield>'
            for code, text in subfields.items()
        )
        return f'<datafield tag="{tag}" ind1=" " ind2=" ">{inner}</datafield>'

    fields = field("100", a="20240101afrey50      ba0") + field("250", a=heading or f"Été {number}")
    if broader is not None:
        fields += field("550", _5="g", _3=f"T{broader}", a=f"Été {broader}")
    if replaced_by is not None:
        fields += field("835", a="Remplacé par", b=f"Été {replaced_by}", _9=f"T{replaced_by}")
    leader = f"00000{'n' if replaced_by is None else 'd'}x  j2200000   450 "
    return (
        f'<record xmlns="{SLIM}"><leader>{leader}</leader>'
        f'<controlfield tag="001">T{number}</controlfield>{fields}</record>'
    )


class Catalogue:
    """A set of topic records whose OAI-PMH identifiers are deliberately unrelated to their 001."""

    def __init__(self, size=0):
        self.now = datetime(2024, 3, 1, 9, tzinfo=UTC)
        self.held = {}
        for number in range(size):
            self.put(number)
        self.wait(days=3)

    def wait(self, **duration):
        self.now += timedelta(**duration)

    def put(self, number, xml=None, sets=()):
        self.held[self.identifier(number)] = Held(xml or topic(number), self.now, sets)

    def delete(self, number):
        name = self.identifier(number)
        self.held[name] = self.held[name]._replace(xml=None, datestamp=self.now)

    def identifier(self, number):
        return f"oai:example.org:ark:/99999/x{number * 7919:012x}"

    def dump(self):
        records = "\n".join(held.xml for held in self.held.values() if held.xml)
        return f'<collection xmlns="{SLIM}">\n{records}\n</collection>\n'

    def converted(self, folder):
        """Return the triples of a direct export of the catalogue, to compare a harvest with."""
        (folder / "export.xml").write_text(self.dump(), encoding="utf-8")
        return converted(folder / "export.xml")


def converted(path):
    return set(unimarc2rdf.convert(path, base=BASE, jobs=1).graph)
