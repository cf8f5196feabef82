"""The uses to which the subfields of a field are put.

subfields.csv gives each subfield a role, and `field_layout.py` turns the roles into uses. Each step
of describing then asks the batch for the subfields of one use, as in `batch.texts(Use.NOTE)`.
"""

from enum import StrEnum
from typing import NamedTuple


class Use(StrEnum):
    """What a subfield is used for. A use that is also a role in subfields.csv has its name."""

    # The value of a field that is not an access point.
    CONTROL_VALUE = "control value"
    VALUE = "value"
    NOTE = "note"
    CODED = "coded"
    CODED_TOGETHER = "coded together"  # Several subfields make one value, as in field 123.
    # The text of an access point.
    TEXT = "text"
    OTHER_TEXT = "other text"  # Text that subfields.csv leaves out of the label.
    ATTRIBUTE = "attribute"
    DATES = "dates"
    # Control subfields.
    RELATIONSHIP = "relationship"
    SCRIPT = "script"
    LANGUAGE = "language"
    TEXT_LANGUAGE = "text language"
    # The parts of a link.
    LINK_NUMBER = "link number"
    LOCAL_LINK_NUMBER = "local link number"  # Such as Koha's $9, which may hold other data.
    AGENCY_NUMBER = "agency number"  # Such as IdRef's $Q, whose prefix names another agency.
    SYSTEM = "system"
    PRECISION = "precision"
    PHRASE = "phrase"
    RELATOR = "relator"
    REAL_WORLD = "real world"
    SAME_AS = "same as"
    ANNOTATION = "annotation"
    # The links inside a heading, to its authors or to its work.
    HEADING_LINK_NUMBER = "heading link number"
    HEADING_LINK_TEXT = "heading link text"
    AUTHOR = "author"  # The name of an author who has no identifier.
    # Other identifiers of the record, and the records that it replaces or is replaced by.
    NUMBER = "number"
    CANCELLED_NUMBER = "cancelled number"
    NUMBER_SOURCE = "number source"
    MERGED_BY = "merged by"
    SUCCESSOR = "successor"
    SUCCESSOR_NUMBER = "successor number"
    PREDECESSOR = "predecessor"


class SubfieldUse(NamedTuple):
    """One use of one subfield. Positions count from 1, and 0 is the value of a control field."""

    use: Use
    position: int
    punctuation: str = ""
    predicate: str = ""
    tagged: bool = False
    """True if the text gets the language of cataloguing as its language tag."""
    origin: str = ""
    note_number: int = 0
    """The number of the note that the subfield belongs to, in a field with several notes."""
    author: int = 0
    """The number of the author in a heading that the subfield belongs to, counted from 1."""
    preference: int = 0
    """The rank of a subfield that may hold a link's identifier. The lowest is tried first."""
    coded_row: int = 0
    """The index of the row of coded-data.csv that reads the subfield."""
    is_local: bool = False
    """True for a date that holds for only one place, as a film's release in France does."""
