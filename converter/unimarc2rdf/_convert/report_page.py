"""Write the HTML report of a finished conversion, with the finding codes of all its stages."""

from typing import TYPE_CHECKING, BinaryIO

from unimarc2rdf._convert import finding_codes as convert_codes
from unimarc2rdf._convert.describe import finding_codes as describe_codes
from unimarc2rdf._convert.link import finding_codes as link_codes
from unimarc2rdf._convert.read import finding_codes as read_codes
from unimarc2rdf._findings.finding import Code
from unimarc2rdf._findings.log import Findings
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
    findings: Findings,
    converted: Converted,
    validation: "Validation | None",
) -> None:
    codes, checked = record_codes(), None
    if validation:
        from unimarc2rdf._validate.finding_codes import graph_codes

        codes += graph_codes()
        checked = Checked(
            validation.conforms, validation.triples, validation.checked, validation.engine
        )
    write_page(stream, files, findings, codes, converted, checked)
