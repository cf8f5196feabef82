"""Turn a record's identifiers in other systems into `owl:sameAs` or matches, by matches.csv."""

import re
from typing import NamedTuple

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.agency_numbers import without_source
from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.tables.columns import SAME_AS, SEE_ALSO, About, RecordRows
from unimarc2rdf._convert.tables.rules import Problems
from unimarc2rdf._convert.tables.statements import statements
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.addresses import PAGE, SITE, Address
from unimarc2rdf._mapping.check_characters import ark, has_valid_check
from unimarc2rdf._mapping.matches import Match
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._mapping.wording import phrase_key, romanized

# These properties are transitive, so the link stage checks them against the other records.
_IDENTITIES = (SAME_AS, "skos:exactMatch")
_LONGEST_PARTICLE = 3  # A host name may omit short words of a name, such as "de" or "the".
_ROLES = ("match", "other identifier", "variant")


class Matched(NamedTuple):
    iri: str = ""
    predicate: str = ""
    system: str = ""
    origin: str = ""
    left_out: str = ""
    """The code of the subfield to count as unmapped, if its value gave no statement."""
    problems: Problems = ()


class Matches:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._rows = {
            tag: [row for row in tables.matches if rule.closeness(row.tags)]
            for tag, rule in tables.fields.items()
            if rule.role in _ROLES
        }
        self._citing = [tag for tag in self._rows if self._address_code(tag)]

    def add(self, batch: Batch, records: RecordRows) -> None:
        found = batch.texts(Use.VALUE, *_ROLES).drop("predicate", "origin")
        if found.is_empty():
            return
        found = batch.with_texts(
            found, source=Use.NUMBER_SOURCE, control=Use.RELATIONSHIP, note=Use.PHRASE
        )
        of_record = ("concept", "entity", "lrm_class", "heading")
        found = with_columns_of(found, records, "record", *of_record)
        found = batch.decide_each(found, self._matched)
        left_out = found.filter(col("left_out") != "")
        batch.add("omissions", left_out.with_columns(subfield="left_out"))
        iri = col("iri")
        found = found.filter(iri != "", iri != col("concept"), iri != col("entity"))
        # If 856 has several addresses in one system, such as VIAF, some must be of other things.
        is_one_of_several = (
            col("tag").is_in(self._citing)
            & (col("predicate") == SAME_AS)
            & (col("iri").n_unique().over("record", "origin", "system") > 1)
        )
        predicate = pl.when(is_one_of_several).then(lit(SEE_ALSO)).otherwise("predicate")
        found = found.with_columns(predicate=predicate)
        is_identity = col("predicate").is_in(_IDENTITIES)
        own = found.filter(is_identity).with_columns(
            link=lit(None), namespace=lit(""), lookup="iri", is_page=False
        )
        batch.add("identities", own)
        is_skos = col("predicate").str.starts_with("skos:")
        about = pl.when(is_skos).then(lit(About.CONCEPT)).otherwise(lit(About.ENTITY))
        others = found.filter(~is_identity)
        batch.add("statements", statements(others, about, col("predicate"), iri=col("iri")))

    def _matched(
        self,
        tag: str,
        text: str,
        source: str,
        control: str,
        lrm_class: str,
        heading: str,
        note: str,
    ) -> Matched:
        """Convert an identifier or address by the first row of matches.csv that applies to it."""
        in_brackets, number = without_source(text)
        source, lrm = (in_brackets or source).lower(), self._tables.lrm
        address = None
        for row in self._rows[tag]:
            is_of_source = not row.sources or source in row.sources
            is_of_class = lrm.is_any(lrm_class, row.classes)
            if not (is_of_source and is_of_class and control.startswith(row.code)):
                continue
            if row.pattern:
                if found := row.pattern.fullmatch(text) or row.pattern.fullmatch(number):
                    numbered = self._numbered(row, found, lrm_class)
                    return self._of(row, numbered, tag, text, lrm_class)
                continue
            if not address:
                address = self._address(self._tables.systems.iri(source, number) or text, lrm_class)
            may_be_cited = row.property == SAME_AS and tag in self._citing
            if may_be_cited and _is_cited(address, heading, note):
                continue
            if address.names in row.address_names and (
                not row.only_own_site or self._is_own_site(address, heading, note)
            ):
                return self._of(row, address, tag, text, lrm_class)
        return self._unknown(tag, text)

    def _address(self, text: str, lrm_class: str) -> Address:
        """Look a value up in addresses.csv, unless it is only letters and digits, as most are."""
        text = f"http://{text}" if text.lower().startswith("www.") else text
        return Address() if text.isalnum() else self._tables.addresses.read(text, lrm_class)

    def _is_own_site(self, address: Address, heading: str, note: str) -> bool:
        """True if a site is the entity's home page: its note says so, or its host is the name."""
        if note and self._tables.code_list("home page").meaning(note):
            return not address.system
        host = re.sub(r"^\w+://(?:www\.)?([^./]*).*", r"\1", address.iri.lower()).replace("-", "")
        words = romanized(phrase_key(re.split("[(<]", heading)[0])).split()
        has_all = all(word in host for word in words if len(word) > _LONGEST_PARTICLE)
        for word in sorted(words, key=len, reverse=True):
            host = host.replace(word, "", 1)
        return address.names == SITE and has_all and not host

    def _numbered(self, row: Match, found: re.Match[str], lrm_class: str) -> Address:
        iri = found.expand(row.iri)
        if "{ark_check}" in iri:
            iri = iri.replace("{ark_check}", ark(found[1]))
        address = self._tables.addresses.read(iri, lrm_class)
        is_wrong = any(self._tables.lrm.is_a(lrm_class, name) for name in row.wrong_classes)
        is_mistyped = bool(row.check) and not has_valid_check(row.check, "".join(found.groups("")))
        is_misplaced = is_wrong or address.is_misplaced
        return address._replace(is_mistyped=is_mistyped, is_misplaced=is_misplaced)

    def _of(self, row: Match, address: Address, tag: str, text: str, lrm_class: str) -> Matched:
        """Check an address and return its match. A web page is only `rdfs:seeAlso`, not a match."""
        predicate = row.property
        if address.names in (PAGE, SITE) and (predicate == SAME_AS or predicate.endswith("Match")):
            predicate = SEE_ALSO
        if predicate == SEE_ALSO:
            address = address._replace(is_misplaced=False)
        if problems := address_faults(address, text, self._tables.lrm.terms[lrm_class].label):
            return Matched(problems=problems)
        if not address.iri:
            return self._unknown(tag, text)
        return Matched(address.iri, predicate, address.system, row.origin)

    def _unknown(self, tag: str, text: str) -> Matched:
        """Handle a value that no row of matches.csv fits. In 010, 033 or 822 it is a finding."""
        if self._tables.fields[tag].role == "match":
            detail = f"{text!r} is neither a web address nor a number that {tag} can hold."
            return Matched(problems=(Problem(codes.BAD_URI, detail),))
        return Matched(left_out=self._address_code(tag))

    def _address_code(self, tag: str) -> str:
        """Return the code of a subfield, like 856 `$u`, whose address may be of something else."""
        field = self._tables.fields[tag]
        found = (code for code, rule in field.subfields.items() if rule.role == "match")
        return "" if field.role == "match" else next(found, "")


def _is_cited(address: Address, heading: str, note: str) -> bool:
    """True if an address in 856 may be of something that the record only cites.

    That is so if it cannot identify this class of entity, or if its note has any word that is in
    neither the heading nor the name of the address's system.
    """
    own_words = phrase_key(f"{address.system} {heading}").split()
    return address.is_misplaced or not set(phrase_key(note).split()) <= set(own_words)


def address_faults(address: Address, entered: str, class_label: str) -> Problems:
    system = address.system or "identifier"
    if address.is_misplaced:
        detail = f"The {system} {entered} cannot identify an entity of the class {class_label}."
        return (Problem(codes.MISPLACED_IDENTIFIER, detail),)
    if address.is_mistyped:
        detail = f"{entered} is not a valid {system} number, and is left out."
        return (Problem(codes.WRONG_CHECK_CHARACTER, detail),)
    return ()
