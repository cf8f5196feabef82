"""Read the real-world URIs (`$R`) of links, and class each as a thing, a concept or a web page."""

from typing import Annotated, NamedTuple

import polars as pl
from polars import col

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.agency_numbers import Agencies
from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.matches import address_faults
from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.describe.working_tables import FieldRows
from unimarc2rdf._convert.tables.columns import SAME_AS, Table
from unimarc2rdf._convert.tables.rules import Problems
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.addresses import PAGE, SITE, UNKNOWN, Address, UriProperty, host_of
from unimarc2rdf._mapping.tables import Tables


class Uri(NamedTuple):
    iri: str = ""
    predicate: str = ""
    """The property that real-world-uris.csv gives the URI. Empty if that row is switched off."""
    origin: str = ""
    is_page: bool = False
    system: str = ""
    hashed_address: str = ""
    """The URI to hash into minted IRIs: as entered if that is valid, so that they never change."""
    namespace: str = ""
    lookup: str = ""
    """The identifier under which, within `namespace`, a record with this URI would be found."""
    unknown_host: str = ""
    problems: Problems = ()


class RealWorld:
    def __init__(self, tables: Tables, minter: Minter, agencies: Agencies) -> None:
        self._tables, self._minter, self._agencies = tables, minter, agencies

    def with_uris(
        self, batch: Batch, links: Annotated[FieldRows, "author", "link", "lrm_class"]
    ) -> Annotated[Table, "address", "hashed_address", "thing", "unknown_host"]:
        """Add each link's first `$R` to its row, and make a row of `identities` for every `$R`."""
        owners = links.select("field", "author", "link", "lrm_class")
        self._add_identifiers(batch, owners)
        uris = things = unknown = batch.subfields(Use.REAL_WORLD)
        if len(uris):
            uris = uris.drop("predicate", "origin").join(owners, on="field", maintain_order="left")
            uris = batch.decide(uris, self._uri).filter(col("iri") != "")
            batch.add("identities", uris)
            batch.add("omissions", uris.filter(predicate="").with_columns(subfield=pl.lit("R")))
            is_first = col("link").is_first_distinct()
            things = uris.filter(col("predicate") == SAME_AS).filter(is_first)
            unknown = uris.filter(col("unknown_host") != "").filter(is_first)
            uris = uris.filter(is_first)
        links = with_columns_of(links, uris, "link", "hashed_address", address="iri")
        links = with_columns_of(links, unknown, "link", "unknown_host")
        return with_columns_of(links, things, "link", thing="iri")

    def _add_identifiers(
        self, batch: Batch, owners: Annotated[Table, "field", "author", "link", "lrm_class"]
    ) -> None:
        """Add each `$o`, such as an ISNI, to `identities`. It never affects the target's IRI."""

        def identifier(value: str, lrm_class: str) -> Uri:
            is_known = self._tables.addresses.read(value, lrm_class).system
            return self._uri(value, lrm_class) if is_known else Uri()

        if len(found := batch.subfields(Use.SAME_AS)):
            found = found.drop("predicate", "origin")
            found = found.join(owners, on=("field", "author"), maintain_order="left")
            found = batch.decide(found, identifier)
            batch.add("identities", found.filter(col("iri") != ""))
            batch.add("omissions", found.filter(predicate="").with_columns(subfield=pl.lit("o")))

    def _uri(self, value: str, lrm_class: str) -> Uri:
        entered = value.strip().strip("\u200e\u200f\u202c")
        address = Address(entered, UNKNOWN)
        if not self._minter.is_ours(entered):
            address = self._tables.addresses.read(entered, lrm_class)
        if not self._minter.can_be_target(address.iri):
            return Uri(problems=(Problem(codes.BAD_URI, f"{entered!r} is not a usable URI."),))
        if problems := address_faults(address, entered, self._tables.lrm.terms[lrm_class].label):
            return Uri(problems=problems)
        row = self._tables.uri_properties.get(address.names, UriProperty())
        number, is_page = self._agencies.in_url(address.iri), address.names in (PAGE, SITE)
        is_unknown = address.names == UNKNOWN and not self._minter.is_ours(entered)
        if is_page:
            problems = (Problem(codes.URI_OF_PAGE, f"<{address.iri}> in $R is a web page."),)
        return Uri(
            iri=address.iri,
            predicate=row.property,
            origin=row.origin,
            is_page=is_page,
            system=address.system,
            hashed_address=entered if self._minter.can_be_target(entered) else address.iri,
            namespace=number.profile.name if number else "",
            lookup=number.id if number else self._minter.concept_of(address.iri),
            unknown_host=host_of(address.iri) if is_unknown else "",
            problems=problems,
        )
