"""Read subject-systems.csv: the vocabularies named in `$2` or 152 `$b`, and their numbers' IRIs."""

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
        """Return the preferred code of a vocabulary that has several: `ram` gives `rameau`."""
        return self._names.get(_key(code), _key(code))

    def has_own_numbers(self, code: str) -> bool:
        """True if a vocabulary is unknown, or has numbers and IRIs of its own.

        Rameau has not: its numbers are those of the catalogue, which is the BnF or IdRef.
        """
        return _key(code) in self._numbers or not self.knows(code)

    def iri(self, code: str, number: str) -> str:
        for pattern, template in self._numbers.get(_key(code), ()):
            if (found := pattern.fullmatch(number)) and is_iri(iri := found.expand(template)):
                return iri
        return ""


def _key(code: str) -> str:
    """Normalize a vocabulary's code, ignoring case and punctuation: `nlr_sh` equals `NLR-SH.`."""
    return "".join(filter(str.isalnum, code.lower()))
