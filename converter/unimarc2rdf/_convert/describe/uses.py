"""The uses to which the subfields of a field are put.

subfields.csv gives each subfield a role, and `field_layout.py` turns the roles into uses. Each step
of describing then asks the batch for the subfields of one use, as in `batch.texts(Use.NOTE)`.
"""

from enum import StrEnum
from typing import NamedTuple


class Use(StrEnum):
    """A use that follows directly from a role in subfields.csv has that role as its value."""

    # The value of a field that is no access point.
    CONTROL_VALUE = "control value"
    VALUE = "value"
    NOTE = "note"
    CODED = "coded"
    CODED_TOGETHER = "coded together"  # One of several that make one value, as in 123.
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
    # Other identifiers of the record, and the records before and after it.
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
    note: int = 0
    """Which of the field's notes the subfield belongs to."""
    author: int = 0
    """Which of the authors in a heading the subfield belongs to, counted from 1."""
    preference: int = 0
    """Of several subfields that may hold a link's identifier, the lowest is tried first."""
    coded_row: int = 0
    """The index of the row of coded-data.csv that reads the subfield."""
