"""What a field says of its link's properties, as one short text for the database."""

from typing import NamedTuple

from unimarc2rdf._read.record import DELIMITER


class Coding(NamedTuple):
    tag: str
    indicator_2: str
    control: str
    phrase: str
    """Its key, if the phrase table knows it."""
    lrm_class: str
    """What the field takes its target for."""

    def text(self) -> str:
        return DELIMITER.join(self)

    @classmethod
    def read(cls, text: str) -> "Coding":
        return cls(*text.split(DELIMITER))
