"""What the database noticed about a record or a link, in a cataloguer's words."""

import re
import unicodedata

from unimarc2rdf._link import codes
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._read.record import Problem


def superseded(version: str, kept_version: str, kept_deleted: str, same: str) -> Problem:
    if version == kept_version and same == "1":
        reason = "an identical one is converted"
    elif kept_deleted == "1":
        reason = "the record is deleted elsewhere in the input"
    elif version == kept_version:
        reason = "another differs, and 005 does not tell which is later"
    else:
        reason = f"another has the later 005 {kept_version}"
    return Problem(codes.REPEATED_RECORD, f"This copy is left out: {reason}.")


def shared_identity(identity: str, records: str, other: str) -> Problem:
    detail = f"{records} records give {identity}; another is {other or 'without 001'}."
    return Problem(codes.SHARED_IDENTITY, detail)


def ambiguous(answers: str, *identifiers: str) -> Problem:
    some = " and ".join(sorted(identifier or "one without 001" for identifier in identifiers))
    among = ":" if answers == "2" else ", among them"
    return Problem(codes.AMBIGUOUS_TARGET, f"{answers} records answer to it{among} {some}.")


def difference(details: list[str], tables: Tables) -> list[Problem]:
    """How the record that a `$3` names differs from the field, if in more than punctuation."""
    label, kind, own_kind, own_class, identifier, *headings = details
    if not own_kind:
        return []
    wanted, found = tables.kinds[kind], tables.kinds[own_kind]
    # A kind that no heading has, such as "agent", asks only for its class.
    alike = kind == own_kind or (
        tables.lrm.is_a(tables.lrm.class_of(int(own_class)), wanted.lrm_class)
        and kind not in tables.headings
    )
    if not alike:
        detail = f"{identifier} ({headings[0]}) is of the kind {found.name}, not {wanted.name}."
        return [Problem(codes.OTHER_KIND, detail)]
    if label and _words(label) not in map(_words, headings):
        return [Problem(codes.OTHER_HEADING, f"The heading of {identifier} is “{headings[0]}”.")]
    return []


def other_labels(label: str, *others: str) -> list[Problem]:
    """Whether links to one outside record give it headings with no word in common."""
    unlike = [other for other in others if set(_words(label)).isdisjoint(_words(other))]
    detail = "Another field gives the same number to “{}”."
    return [Problem(codes.OTHER_HEADING, detail.format(other)) for other in unlike[:1]]


def _words(label: str) -> list[str]:
    return sorted(re.findall(r"\w+", unicodedata.normalize("NFC", label.casefold())))
