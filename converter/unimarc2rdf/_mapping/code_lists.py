"""Read code-lists.csv, which gives values to codes and fixed words, such as those for languages."""

from collections import defaultdict
from typing import NamedTuple

from unimarc2rdf._mapping.own_rows import Sheet
from unimarc2rdf._mapping.wording import listed_texts, phrase_key
from unimarc2rdf._rdf.language_tags import standard_tag


class Meaning(NamedTuple):
    value: str
    """The value that a code stands for. It is empty for a code such as "unknown"."""
    language: str


class CodeList:
    def __init__(self) -> None:
        self.codes: dict[str, Meaning] = {}
        self.words: dict[str, Meaning] = {}

    def meaning(self, text: str) -> Meaning | None:
        return self.codes.get(_code_key(text)) or self.words.get(phrase_key(text))


def read_code_lists(sheet: Sheet) -> dict[str, CodeList]:
    lists: dict[str, CodeList] = defaultdict(CodeList)
    for row in sheet.rows(("list", "codes", "value")):
        try:
            meaning = Meaning(row["value"], row["language"] and standard_tag(row["language"]))
        except ValueError as error:
            raise row.error("language", str(error)) from error
        found = lists[row.required("list")]
        if row["words"]:
            keys = filter(None, map(phrase_key, listed_texts(row, "words")))
            found.words = dict.fromkeys(keys, meaning) | found.words
        for code in map(
            _code_key, (row["codes"] if row["words"] else row.required("codes")).split()
        ):
            if found.codes.setdefault(code, meaning) is not meaning:
                raise row.error("codes", f"{code} is in the list {row['list']} already")
    return dict(lists)


def _code_key(code: str) -> str:
    """Normalize a code for look-up, ignoring case and the leading zeros that spreadsheets drop."""
    return code.lstrip("0") or "0" if code.isdigit() else code.lower()
