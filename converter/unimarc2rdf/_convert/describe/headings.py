"""Derive a record's kind, labels, attributes and nomens from its 2XX, 4XX and 7XX fields."""

from typing import Annotated, NamedTuple

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.describe import finding_codes as codes
from unimarc2rdf._convert.describe.access_points import HEADING_ROLES
from unimarc2rdf._convert.describe.batch import Batch, with_columns_of
from unimarc2rdf._convert.describe.labels import Labels
from unimarc2rdf._convert.describe.minting import Minter
from unimarc2rdf._convert.describe.punctuation import bare
from unimarc2rdf._convert.describe.text import hashed_key, heading_keys, sorting_part
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.describe.working_tables import AccessPoints, IdentifiedRecords
from unimarc2rdf._convert.tables.columns import About, RecordRows, Role, Table
from unimarc2rdf._convert.tables.rules import Problems, answers, joined
from unimarc2rdf._convert.tables.statements import statements
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._mapping.lrm import RES

_CATEGORIES = {
    "heading": "authorized access point",
    "parallel": "authorized access point in another language or script",
    "variant": "variant access point",
}


class Hashed(NamedTuple):
    concept: str
    entity: str
    problems: Problems


def forms_of_heading(points: AccessPoints) -> AccessPoints:
    """Return the access points in 2XX, 7XX and 4XX that have a label, in that order."""
    found = points.filter(col("role").is_in(HEADING_ROLES), col("label") != "")
    return found.sort(col("role").cast(pl.Enum(HEADING_ROLES)), maintain_order=True)


def _with_iris(
    records: IdentifiedRecords, minted: Annotated[Table, "record", "concept", "entity"]
) -> IdentifiedRecords:
    """Return the records, with the concept and entity IRIs replaced for those in `minted`."""
    iris = joined(records.select("record"), minted.select("record", "concept", "entity"), "record")
    return records.with_columns(
        iris[column].fill_null(records[column]) for column in ("concept", "entity")
    )


def with_headings(
    batch: Batch, records: IdentifiedRecords, forms: AccessPoints, minter: Minter
) -> RecordRows:
    """Give each record the kind and class of its first heading, and an IRI if it has no 001."""

    def hashed(kind: str, label: str, hashed_label: str, other_text: str) -> Hashed:
        node = minter.heading(kind, hashed_key((hashed_label or label) + other_text))
        problem = Problem(codes.NO_IDENTIFIER, "There is no 001.")
        return Hashed(node.concept, node.entity, (problem,))

    firsts = forms.filter(col("role") == "heading").filter(col("record").is_first_distinct())
    nameless = firsts.join(records.filter(col("concept") == ""), on="record", how="semi")
    if len(nameless):
        records = _with_iris(records, batch.decide_each(nameless, hashed))
    # A deletion exported from Aleph has only a system number, so the IRI is minted from that.
    numbered = records.filter("deleted", col("concept") == "", col("system_number") != "")
    if len(numbered):
        minted = answers(numbered.select("record", identifier="system_number"), minter.local)
        records = _with_iris(records, minted)
    wanted = firsts.select(
        "record", "kind", "lrm_class", "class_origin", heading="label", heading_field="field"
    )
    records = joined(records, wanted, "record")
    return records.with_columns(
        col("kind", "heading", "class_origin").fill_null(""), col("lrm_class").fill_null(RES)
    )


def add_lookups(batch: Batch, records: RecordRows, forms: AccessPoints) -> None:
    """Index each record under its headings and variants, and the headings in its 835 and 836."""
    role = pl.when(col("role") == "heading").then(lit(Role.HEADING)).otherwise(lit(Role.VARIANT))
    text = col("label") + col("other_text")
    texts = [forms.select("record", "label", "language", role=role, text=text)]
    for use, name in ((Use.SUCCESSOR, Role.SUCCESSOR), (Use.PREDECESSOR, Role.FORMER_HEADING)):
        found = batch.texts(use).with_columns(label="text", language=lit(""), role=lit(name))
        texts.append(found.select("record", "label", "language", "role", "text"))
    names = with_columns_of(pl.concat(texts), records, "record", namespace="kind")
    keys = heading_keys(names["text"])
    batch.add_lookups(names.with_columns(keys["key"], lookup=keys["loose"]))


def filing_forms(batch: Batch, forms: AccessPoints, labels: Labels) -> AccessPoints:
    """Return the forms that have non-sorting text, without it: `<<L'>>aurore` gives "aurore"."""
    subfields = batch.subfields(Use.TEXT, *HEADING_ROLES)
    with_marks = labels.with_marks(subfields)
    marked = subfields.join(with_marks, on="field", how="semi", maintain_order="left")
    if marked.is_empty():
        return forms.clear()
    filed = labels.of(marked, sorting_part).select("field", "label").filter(col("label") != "")
    return forms.drop("label").join(filed, on="field", maintain_order="left").select(forms.columns)


def add_labels(batch: Batch, forms: AccessPoints, filed: AccessPoints) -> None:
    """Add the SKOS labels. A text is used once, and a language's first heading is preferred.

    A heading in another language is also the preferred label in the language of cataloguing, if
    that has none and uses the same script: `$8freeng$aJaws` gives "Jaws"@en and "Jaws"@fr.
    """
    borrowed = forms.filter(
        col("role") == "heading", "fits_cataloguing", col("language") != col("cataloguing_language")
    )
    if len(borrowed):
        borrowed = borrowed.with_columns(language="cataloguing_language")
        leading = forms.filter(col("role") != "variant")
        keys = ("record", "language")
        borrowed = borrowed.join(leading, on=keys, how="anti", maintain_order="left")
        borrowed = borrowed.filter(pl.struct(keys).is_first_distinct())
        forms = pl.concat([leading, borrowed, forms.filter(col("role") == "variant")])
    hidden = filed.with_columns(role=lit("variant"), suppressed=lit(True))
    is_new = pl.struct("record", "language", "label").is_first_distinct()
    distinct = pl.concat([forms, hidden]).filter(is_new)
    may_lead = (col("role") == "heading") | ((col("role") == "parallel") & (col("language") != ""))
    is_first = pl.struct("record", "language", may_lead.alias("may")).is_first_distinct()
    other = pl.when("suppressed").then(lit("skos:hiddenLabel")).otherwise(lit("skos:altLabel"))
    predicate = pl.when(may_lead & is_first).then(lit("skos:prefLabel")).otherwise(other)
    distinct = distinct.with_columns(predicate=predicate)
    preferred = distinct.filter(col("predicate") == "skos:prefLabel")
    text, language = col("label"), col("language")
    batch.add(
        "statements",
        statements(distinct, About.CONCEPT, col("predicate"), text=text, language=language),
        statements(preferred, About.ENTITY, "rdfs:label", text=text, language=language),
    )


def add_attributes(batch: Batch, records: RecordRows, forms: AccessPoints, labels: Labels) -> None:
    """Add attributes, such as a work's form, from each heading that has the record's class."""

    def without_punctuation(text: str) -> Annotated[str, "attribute"]:
        return bare(text)

    found = batch.subfields(Use.ATTRIBUTE, "heading")
    if found.is_empty():
        return
    headings = forms.select("record", "field", "lrm_class", "cataloguing_language")
    headings = headings.join(records, on=("record", "lrm_class"), how="semi")
    found = found.join(headings.drop("record"), on="field", maintain_order="left")
    found = batch.decide(found.with_columns(text=labels.texts(found)), without_punctuation)
    language = pl.when("tagged").then("cataloguing_language").otherwise(lit(""))
    text = col("attribute")
    rows = statements(found, About.ENTITY, col("predicate"), text=text, language=language)
    batch.add("statements", rows)


def add_nomens(batch: Batch, forms: AccessPoints, filed: AccessPoints) -> None:
    nomens = with_columns_of(forms, filed, "field", sorting_form="label")
    batch.add("nomens", nomens.with_columns(category=col("role").replace(_CATEGORIES)))
