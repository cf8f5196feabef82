"""One finding, and the stable code that classes it."""

from typing import Literal, NamedTuple

# error: a record was skipped. violation: the graph's logic is broken.
# warning: something to mend. info: a decision worth knowing about.
Severity = Literal["error", "violation", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "violation", "warning", "info")


class Finding(NamedTuple):
    """Something to mend or to know, and where it is."""

    severity: Severity
    code: str
    file: str
    position: int | None
    """The record's number in its file, from 1."""
    record: str
    """The record's 001."""
    field: str
    """The field as catalogued, in line notation; for a graph, the property."""
    message: str


class Code(NamedTuple):
    """A kind of finding. Users filter on the name, so it never changes."""

    name: str
    severity: Severity
    meaning: str
    remedy: str

    def finding(
        self,
        detail: str,
        *,
        file: str = "",
        position: int | None = None,
        record: str = "",
        field: str = "",
    ) -> Finding:
        message = self.message(detail)
        return Finding(self.severity, self.name, file, position, record, field, message)

    def message(self, detail: str) -> str:
        """`detail`, a full sentence, and then what to do."""
        return f"{detail} {self.remedy}"


class Problem(NamedTuple):
    """A finding that does not know its place yet. The pipeline adds the file, position and 001."""

    code: Code
    detail: str
    field: str = ""
    """A field that a reader mended or left out, as it came."""
