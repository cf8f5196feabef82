"""Assemble the HTML report as one file that loads nothing and runs only its own script."""

import base64
import hashlib
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, BinaryIO

import jinja2
from markupsafe import Markup

from unimarc2rdf._findings.finding import SEVERITIES, Code
from unimarc2rdf._findings.log import Findings
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._report import text
from unimarc2rdf._report.charts import chart_of, named_chart, unknown_chart, unmapped_charts
from unimarc2rdf._report.drawings import hierarchies, work_maps
from unimarc2rdf._report.facts import MOST_NEIGHBOURS, Checked, Converted, WorkList
from unimarc2rdf._report.findings import listing_of, shown_field
from unimarc2rdf._report.links import links_of
from unimarc2rdf._report.verdict import verdict_of
from unimarc2rdf._system.plain_text import counted, printable

_MOST_FILES = 4


def write_page(
    stream: BinaryIO,
    files: Sequence[str],
    findings: Findings,
    codes: Iterable[Code],
    converted: Converted | None = None,
    checked: Checked | None = None,
) -> None:
    """Write the report on converting or validating `files`. `codes` give meanings and remedies."""
    tables = converted.tables if converted else Tables()
    work = (converted and converted.work) or WorkList({})
    listing = listing_of(findings, codes, tables.labels, work)
    named = [example.file for group in listing.groups for example in group.examples]
    names = text.file_names([*files, *named])
    if "-" in names:
        names["-"] = "standard input"
    templates = templates_in("unimarc2rdf._report")
    style = templates.get_template("style.css").render(most_rows=MOST_NEIGHBOURS)
    script = templates.get_template("search.js").render()
    page = templates.get_template("page.html").render(
        policy=_policy(style, script),
        style=Markup(style),
        script=Markup(script),
        files=[names[file] for file in files[:_MOST_FILES]],
        more_files=len(files[_MOST_FILES:]),
        # With a single input file, the findings do not name it.
        file_names=names if len({*files, *named} - {""}) > 1 else {},
        verdict=verdict_of(findings, converted, checked),
        severities={severity: findings.count(severity) for severity in SEVERITIES},
        listing=listing,
        work=work,
        unknown_chart=unknown_chart,
        converted=converted,
        checked=checked,
        **(_of_conversion(converted) if converted else {}),
    )
    stream.write(page.encode())


def _of_conversion(converted: Converted) -> dict[str, Any]:
    survey, tables = converted.survey, converted.tables
    return {
        "base": text.clipped(converted.base, 120),
        "kinds": named_chart(survey.kinds),
        "resolutions": named_chart(survey.resolutions),
        "links": links_of(survey.links, tables),
        "understood": survey.resolutions.total() - survey.not_understood,
        "not_understood": survey.not_understood,
        "further": chart_of(survey.further, lambda name: (name, tables.labels.in_words(name))),
        "unmapped": unmapped_charts(converted.unmapped, tables),
        "works": work_maps(converted),
        "hierarchies": hierarchies(converted),
    }


@cache
def templates_in(*packages: str) -> jinja2.Environment:
    """Return the Jinja environment, cached because compiling templates is slower than rendering."""
    templates = jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(each) for each in packages]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "clipped": text.clipped,
        "counted": counted,
        "field": shown_field,
        "number": "{:,}".format,
        "quotations": text.quotations,
        "subfields": text.subfields,
    }
    return templates


def _policy(style: str, script: str) -> str:
    """Return a Content-Security-Policy under which injected markup could run or fetch nothing."""
    return (
        f"default-src 'none'; style-src {source_hash(style)}; script-src {source_hash(script)}; "
        "base-uri 'none'; form-action 'none'"
    )


def source_hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
