"""The data types for a finding and for the stable code that classifies it."""

from typing import Literal, NamedTuple

# error: a record was skipped. violation: the graph's logic is broken.
# warning: something to mend. info: a decision worth knowing about.
Severity = Literal["error", "violation", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("error", "violation", "warning", "info")


class Finding(NamedTuple):
    """One thing to mend or to know about a record or a graph, and where it was found."""

    severity: Severity
    code: str
    file: str
    position: int | None
    """The position of the record in its file, counted from 1."""
    record: str
    """The identifier (field 001) of the record that the finding is about."""
    field: str
    """The field that the finding is about, in line notation. For a graph, it is the property."""
    message: str


class Code(NamedTuple):
    """A type of finding, with its meaning and remedy. Users filter on its name: never rename."""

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
        """Return a finding's message: the sentence `detail`, followed by the code's remedy."""
        return f"{detail} {self.remedy}"


class Problem(NamedTuple):
    """A finding without its location. The pipeline adds the record's file, position and 001."""

    code: Code
    detail: str
    field: str = ""
    """The text in question: a field that a reader repaired or left out, or an unknown word."""
