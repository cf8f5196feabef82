"""Where text gets its language: UNIMARC language and script codes as BCP 47 tags."""

import re
from functools import lru_cache
from typing import NamedTuple

import langcodes
import polars as pl

from unimarc2rdf._describe import codes
from unimarc2rdf._describe.batch import Batch
from unimarc2rdf._mapping.scripts import Script
from unimarc2rdf._read.record import Problem
from unimarc2rdf._settings import Settings
from unimarc2rdf._tables.cases import Problems

# The language of cataloguing, then the transliteration and a character set, wherever they stand.
_SHIFTED = re.compile(r"([a-z]{3})[a-z |#]?(?:50|0[1-9]|[789]9)")


class RecordLanguage(NamedTuple):
    record_language: str


class FieldLanguage(NamedTuple):
    language: str
    """The tag of the field's own text."""
    cataloguing_language: str
    script: str
    problems: Problems


class Languages:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def of_record(self, after_date: str) -> RecordLanguage:
        """From what follows the date in 100 `$a`; else `--language`.

        Collapsed blanks and the bibliographic layout move the code from its place.
        """
        shifted = _SHIFTED.search(after_date)
        found = (shifted and language_tag(shifted[1])) or language_tag(after_date[1:4])
        return RecordLanguage(found or self._settings.language)

    def of_fields(self, batch: Batch, fields: pl.DataFrame) -> pl.DataFrame:
        """Fields that have a `label` and a `record_language`, with their `FieldLanguage`."""
        fields = batch.with_subfields(fields, subfield_7="script", subfield_8="language")
        # $7 is often a keyed default, so "Latin" is believed only of text with such letters.
        fields = fields.with_columns(has_latin=pl.col("label").str.contains(r"\p{Latin}"))
        return batch.decide(fields, self._of_field).drop("subfield_7", "subfield_8", "has_latin")

    def _of_field(
        self, role: str, record_language: str, subfield_8: str, subfield_7: str, has_latin: bool
    ) -> FieldLanguage:
        """`$8`/3-5, else `$8`/0-2, else the record's language; `$7` adds the script."""
        keyed = subfield_8.lstrip("\n\r\t")
        tags = {code: language_tag(code.strip()) for code in (keyed[:3], keyed[3:6])}
        # A form in another language must not pass for one in the record's own.
        fallback = "" if role.startswith("parallel") else record_language
        cataloguing = tags[keyed[:3]] or fallback
        own = tags[keyed[3:6]] or cataloguing
        script = self._settings.tables.scripts.get(_script_code(role, subfield_7))
        if script and script.subtag == "Latn" and not has_latin and role != "note":
            script = None
        unknown = [code for code in (keyed[:3], keyed[3:6]) if tags[code] is None]
        return FieldLanguage(
            language=_with_script(own, script),
            cataloguing_language=cataloguing,
            script=script.subtag if script else "",
            problems=tuple(
                Problem(codes.UNKNOWN_LANGUAGE, f"{code!r} in $8 is no language.")
                for code in unknown
            ),
        )


@lru_cache(maxsize=4096)
def language_tag(code: str) -> str | None:
    """The tag for an ISO 639 code: nothing if no language is given, None if it is unknown."""
    code = code.strip(" #|_-").lower()
    if code in ("", "und", "xxx"):
        return ""
    if not (code.isascii() and code.isalpha() and langcodes.tag_is_valid(code)):
        return None
    return str(langcodes.Language.get(code).language or "")


def _script_code(role: str, subfield_7: str) -> str:
    """A note is in the script of cataloguing. An access point's follows that, or stands alone."""
    value = subfield_7.strip().lower()
    if role == "note":
        return value[:2]
    return value[4:6] if len(value) >= 6 else value if len(value) == 2 else ""


def _with_script(language: str, script: Script | None) -> str:
    """The tag, with a script subtag where the script is not the language's usual one."""
    if not language or not script or "-" in language:
        return language
    usual = langcodes.Language.get(language).maximize().script
    return language if usual in script.covers else f"{language}-{script.subtag}"
