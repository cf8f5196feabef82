"""Choose the language tag of a text from `$8`, `$7`, 100 `$a` and the script of its letters."""

import re
import unicodedata
from typing import Annotated, NamedTuple

import polars as pl
from polars import col

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.batch import Batch
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.describe.working_tables import MappedFields
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._convert.tables.rules import Problems
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.scripts import Script
from unimarc2rdf._rdf.language_tags import language_tag, usual_script

# Finds the language of cataloguing anywhere in 100 $a, by the character set code that follows it.
_SHIFTED = re.compile(r"([a-z]{3})[a-z |#]?(?:50|0[1-9]|[789]9)")
_LATIN = "Latn"
_BEYOND_LATIN = r"[^\x00-\u02af]"
_NOT_LATIN = r"([\p{L}--\p{Latin}--\p{Lm}--\p{Common}])"
# Script subtags, keyed by the first word of a letter's Unicode name.
_SCRIPTS = {
    **{"ARABIC": "Arab", "ARMENIAN": "Armn", "CJK": "Hani", "CYRILLIC": "Cyrl"},
    **{"DEVANAGARI": "Deva", "GEORGIAN": "Geor", "GREEK": "Grek", "HANGUL": "Kore"},
    **{"HEBREW": "Hebr", "HIRAGANA": "Jpan", "KATAKANA": "Jpan", "TAMIL": "Taml", "THAI": "Thai"},
}


class FieldLanguage(NamedTuple):
    language: str
    """The language tag of the field's text, such as `fr` or `sr-Latn`."""
    cataloguing_language: str
    fits_cataloguing: bool
    """True if the field's text is in the usual script of the language of cataloguing."""
    script: str
    problems: Problems


class Languages:
    def __init__(self, settings: Settings) -> None:
        self._settings, self._by_code = settings, settings.tables.scripts
        self._by_subtag = {script.subtag: script for script in self._by_code.values()}

    def _language(self, code: str) -> str | None:
        """Return the language tag for a code, or None if the code is not valid.

        The MARC list is tried first, since ISO 639-3 has reassigned some withdrawn MARC codes.
        """
        listed = self._settings.tables.code_list("language").meaning(code.strip())
        return language_tag(listed.value if listed else code)

    def of_record(self, after_date: str, language_code: str) -> Annotated[str, "record_language"]:
        """Return the language of cataloguing: from 100 `$a`, COMARC's 100 `$c` or `--language`.

        The code is also searched for, since collapsed blanks or the bibliographic layout move it.
        """
        in_place, shifted = self._language(after_date[1:4]), _SHIFTED.search(after_date)
        has_status = after_date.startswith(("a", "c", "x"))
        found = (has_status and in_place) or (shifted and self._language(shifted[1])) or in_place
        return found or self._language(language_code) or self._settings.language

    def of_fields(
        self, batch: Batch, fields: Annotated[MappedFields, "label", "record_language"]
    ) -> Annotated[MappedFields, "label", "language", "cataloguing_language"]:
        """Add the columns of `FieldLanguage`, such as the language tag, to each field."""
        cases = batch.with_subfields(
            fields, subfield_7=Use.SCRIPT, subfield_8=Use.LANGUAGE, text_language=Use.TEXT_LANGUAGE
        ).with_columns(
            has_latin=col("label").str.contains(r"\p{Latin}"),
            other_letter=_other_letters(fields["label"]),
        )
        read = ("subfield_7", "subfield_8", "text_language", "has_latin", "other_letter")
        return batch.decide(cases, self._of_field).drop(read)

    def _of_field(
        self,
        role: str,
        record_language: str,
        subfield_8: str,
        text_language: str,
        subfield_7: str,
        has_latin: bool,
        other_letter: str,
    ) -> FieldLanguage:
        """Choose a field's language: `$8`/3-5, else `$8`/0-2, else the record's language."""
        entered = subfield_8.lstrip("\n\r\t")
        language_codes = entered[:3], text_language or entered[3:6]
        of_cataloguing, stated = tags = [self._language(code.strip()) for code in language_codes]
        script = self._script(self._declared(role, subfield_7), has_latin, other_letter)
        # A 7XX is in another language, so it does not inherit the record's language.
        is_parallel = role.startswith("parallel")
        cataloguing = of_cataloguing or ("" if is_parallel else record_language)
        # `$8frefre` is often just a template default, and does not make Chinese characters French.
        if stated and (stated != cataloguing or not script or script.subtag == _LATIN):
            language = _tag(stated, script, otherwise=stated)
        elif cataloguing:
            language = _tag(cataloguing, script, otherwise="und")
        else:
            language = self._of_parallel(record_language, script)
        is_all_latin = has_latin and not other_letter
        of_letters = self._latin() if is_all_latin else self._script(None, has_latin, other_letter)
        return FieldLanguage(
            language=language,
            cataloguing_language=cataloguing,
            fits_cataloguing=bool(cataloguing)
            and _in_script(cataloguing, of_letters) == cataloguing,
            script=script.subtag if script else "",
            problems=tuple(
                Problem(codes.UNKNOWN_LANGUAGE, f"{code!r} in $8 is not a language code.")
                for code, tag in zip(language_codes, tags, strict=True)
                if tag is None
            ),
        )

    def _of_parallel(self, record_language: str, script: Script | None) -> str:
        """Return the language tag of a 7XX that has a script but states no language.

        The record's language is kept only if it has two scripts, as Serbian does (`sr-Latn`).
        """
        if not record_language or not script:
            return ""
        primary, own = record_language.partition("-")[0], _in_script(record_language, script)
        if own and any(primary in each.also_languages for each in self._by_code.values()):
            return own
        return "" if own else f"und-{script.subtag}"

    def _declared(self, role: str, subfield_7: str) -> Script | None:
        """Return the script in `$7`: positions 4-5, or 0-1 in a note or a two-letter `$7`."""
        value = subfield_7.strip().lower()
        if role == "note" or len(value) == 2:
            return self._by_code.get(value[:2])
        return self._by_code.get(value[4:6])

    def _script(self, declared: Script | None, has_latin: bool, other_letter: str) -> Script | None:
        """Return a text's script. `$7` is often a default, so it must agree with the letters."""
        if declared and (declared.subtag == _LATIN) != bool(other_letter):
            return declared if has_latin or other_letter else None
        if other_letter and not has_latin:
            name = unicodedata.name(other_letter, "").partition(" ")[0]
            return self._by_subtag.get(_SCRIPTS.get(name, ""))
        return None

    def _latin(self) -> Script:
        return self._by_subtag.get(_LATIN) or Script(_LATIN, (_LATIN,), ())


def _other_letters(labels: pl.Series) -> pl.Series:
    """Return the first non-Latin letter of each label, or an empty string if it has none."""
    rows = labels.str.contains(_BEYOND_LATIN).arg_true()
    letters = labels.gather(rows).str.extract(_NOT_LATIN).fill_null("")
    return pl.repeat("", len(labels), eager=True).scatter(rows, letters)


def _tag(language: str, script: Script | None, *, otherwise: str) -> str:
    """Return the tag of a language in a script, with `otherwise` if it never uses that script."""
    if not script:
        return language
    return _in_script(language, script) or f"{otherwise}-{script.subtag}"


def _in_script(language: str, script: Script | None) -> str:
    """Return the tag of a language in a script, or "" if the language does not use that script."""
    if not script or usual_script(language) in script.covers:
        return language
    primary = language.partition("-")[0]
    if usual_script(primary) in script.covers:
        return primary
    return f"{primary}-{script.subtag}" if primary in script.also_languages else ""
