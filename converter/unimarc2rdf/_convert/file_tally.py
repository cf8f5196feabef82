"""Count each file's records, and refuse an input that has no usable authority record."""

from unimarc2rdf._convert.batch_work import Described
from unimarc2rdf._convert.read.finding_codes import FOREIGN_RECORD, UNREADABLE_HEADING
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._findings.log import Findings
from unimarc2rdf._system.errors import InputError

# A file is refused if all its records are skipped, and at least one for one of these reasons.
_REFUSALS = {
    FOREIGN_RECORD: "there is no UNIMARC authority record",
    UNREADABLE_HEADING: "no record is readable",
}


class FileTally:
    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._file = self._first_fault = ""
        self._records = self._skipped = self._usable = 0
        self._refusal: Problem | None = None
        self._problems: set[Problem] = set()

    def add(self, file: str, chunk: Described) -> int:
        """Count a chunk, and return the number of records before it in its file."""
        if file != self._file:
            self._end_file()
            self._file, self._records, self._skipped, self._problems = file, 0, 0, set()
        before = self._records
        self._records += chunk.count
        self._skipped += len(chunk.rejected)
        self._usable += chunk.count - len(chunk.rejected)
        faults = [rejected.problem for rejected in chunk.rejected]
        self._refusal = self._refusal or next((p for p in faults if p.code in _REFUSALS), None)
        for problem in chunk.file_problems:
            if problem not in self._problems:
                self._problems.add(problem)
                self._findings.extend([problem.code.finding(problem.detail, file=file)])
        for problem in (faults + chunk.file_problems)[:1]:
            fault = f" {problem.code.message(problem.detail)}"
            self._first_fault = self._first_fault or f"{file}:{fault}"
        return before

    def close(self) -> None:
        self._end_file()
        if not self._usable:
            reason = self._first_fault or f"{self._file} holds none"
            raise InputError(f"there is no record to convert. {reason}")

    def _end_file(self) -> None:
        if self._refusal and self._skipped == self._records:
            raise InputError(
                f"cannot convert {self._file or 'the records'}: "
                f"{_REFUSALS[self._refusal.code]}. {self._refusal.detail}"
            )
        self._refusal = None
