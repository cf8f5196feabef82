"""Turn UNIMARC Authorities dumps into IFLA LRM and SKOS linked data.

The names in `__all__` are the whole public API. Each is imported when it is first used, so that
the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from unimarc2rdf._convert.conversion import Conversion, convert
    from unimarc2rdf._convert.draft import draft_mappings
    from unimarc2rdf._explain.explanation import explain
    from unimarc2rdf._findings.finding import Finding
    from unimarc2rdf._findings.log import Findings
    from unimarc2rdf._harvest.harvesting import Harvest, harvest
    from unimarc2rdf._mapping.own_files import own_mappings
    from unimarc2rdf._mapping.tables import check_mappings, export_mappings
    from unimarc2rdf._publish.publication import Publication, ValidationError, publish
    from unimarc2rdf._query.answer import Answer, query
    from unimarc2rdf._serve.site import site
    from unimarc2rdf._system.errors import (
        Error,
        HarvestError,
        InputError,
        MappingError,
        OptionError,
        OutputError,
        PublishError,
    )
    from unimarc2rdf._validate.validation import Validation, validate

__all__ = [
    "Answer",
    "Conversion",
    "Error",
    "Finding",
    "Findings",
    "Harvest",
    "HarvestError",
    "InputError",
    "MappingError",
    "OptionError",
    "OutputError",
    "Publication",
    "PublishError",
    "Validation",
    "ValidationError",
    "check_mappings",
    "convert",
    "draft_mappings",
    "explain",
    "export_mappings",
    "harvest",
    "own_mappings",
    "publish",
    "query",
    "site",
    "validate",
]

_MODULES = {
    "_system.errors": (
        "Error HarvestError InputError MappingError OptionError OutputError PublishError"
    ),
    "_findings.finding": "Finding",
    "_findings.log": "Findings",
    "_mapping.tables": "check_mappings export_mappings",
    "_harvest.harvesting": "Harvest harvest",
    "_convert.conversion": "Conversion convert",
    "_convert.draft": "draft_mappings",
    "_mapping.own_files": "own_mappings",
    "_explain.explanation": "explain",
    "_validate.validation": "Validation validate",
    "_publish.publication": "Publication ValidationError publish",
    "_query.answer": "Answer query",
    "_serve.site": "site",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names.split():
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
