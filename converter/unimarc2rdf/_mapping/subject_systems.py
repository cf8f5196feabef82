"""The table of vocabularies that a `$2` or 152 `$b` may name, with the IRIs of their numbers."""

import re
from collections import defaultdict

from unimarc2rdf._mapping.own_rows import Sheet
from unimarc2rdf._rdf.iris import is_iri


class SubjectSystems:
    def __init__(self, sheet: Sheet) -> None:
        self._names: dict[str, str] = {}
        self._numbers: dict[str, list[tuple[re.Pattern[str], str]]] = defaultdict(list)
        for row in sheet.rows(("codes", "name", "pattern", "iri")):
            codes = list(map(_key, row.required("codes").split()))
            for code in codes:
                self._names.setdefault(code, codes[0])
                if row["iri"]:
                    pattern = row.pattern("pattern")
                    self._numbers[code].append((pattern, row.template("iri", pattern)))

    def knows(self, code: str) -> bool:
        return _key(code) in self._names

    def name(self, code: str) -> str:
        """One name for all of a vocabulary's codes."""
        return self._names.get(_key(code), _key(code))

    def has_own_numbers(self, code: str) -> bool:
        """Those of a row without an IRI are the catalogue's, as Rameau's are BnF's or IdRef's."""
        return _key(code) in self._numbers or not self.knows(code)

    def iri(self, code: str, number: str) -> str:
        for pattern, template in self._numbers.get(_key(code), ()):
            if (found := pattern.fullmatch(number)) and is_iri(iri := found.expand(template)):
                return iri
        return ""


def _key(code: str) -> str:
    """Apart from case and punctuation: `nlr_sh` and `NLR-SH.` are one."""
    return "".join(filter(str.isalnum, code.lower()))
