"""Collect the figures and findings of a finished conversion, and write the HTML report."""

from typing import TYPE_CHECKING, BinaryIO

from unimarc2rdf._convert import finding_codes as convert_codes
from unimarc2rdf._convert.describe import finding_codes as describe_codes
from unimarc2rdf._convert.link import finding_codes as link_codes
from unimarc2rdf._convert.link.survey import Details, Survey
from unimarc2rdf._convert.pipeline import Pipeline
from unimarc2rdf._convert.read import finding_codes as read_codes
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._findings.finding import Code
from unimarc2rdf._report.facts import Checked, Converted
from unimarc2rdf._report.page import write_page

if TYPE_CHECKING:
    from unimarc2rdf._validate.validation import Validation


def record_codes() -> list[Code]:
    """Return every finding code that a conversion can report, grouped by stage."""
    stages = (read_codes, describe_codes, link_codes, convert_codes)
    return [each for stage in stages for each in vars(stage).values() if isinstance(each, Code)]


def write_report_page(
    stream: BinaryIO,
    files: list[str],
    pipeline: Pipeline,
    survey: Survey,
    details: Details,
    settings: Settings,
    validation: "Validation | None",
) -> None:
    codes, checked = record_codes(), None
    if validation:
        from unimarc2rdf._validate.finding_codes import graph_codes

        codes += graph_codes()
        checked = Checked(
            validation.conforms, validation.triples, validation.checked, validation.engine
        )
    converted = Converted(
        kinds=survey.kinds,
        skipped=pipeline.skipped,
        superseded=survey.superseded,
        triples=pipeline.triples,
        links=survey.links,
        resolutions=survey.resolutions,
        not_understood=survey.not_understood,
        unmapped=pipeline.unmapped,
        further=details.further,
        neighbourhoods=details.neighbourhoods,
        work=pipeline.work,
        tables=settings.tables,
        base=settings.base,
    )
    write_page(stream, files, pipeline.findings, codes, converted, checked)
