"""Convert a few records written in line notation, and ask plain questions of the result."""

import tempfile
from functools import cached_property
from pathlib import Path
from textwrap import dedent

import pytest
from rdflib import Namespace, URIRef
from rdflib.namespace import FOAF, SKOS

import unimarc2rdf

BASE = "https://example.org/auth/"
LRM = Namespace("http://iflastandards.info/ns/lrm/lrmer/")
EXAMPLE = Path(__file__).parents[1] / "examples" / "authorities.txt"


class Converted:
    def __init__(self, inputs, **options):
        self.conversion = unimarc2rdf.convert(inputs, **{"base": BASE, **options})
        self.graph = self.conversion.graph
        self.findings = list(self.conversion.findings)
        self.codes = sorted(finding.code for finding in self.findings)

    def codes_of(self, *names):
        """Of the findings about the records with these 001."""
        return sorted(finding.code for finding in self.findings if finding.record in names)

    def concept(self, name):
        """By IRI, by 001 under the base, or by `=` and a preferred label."""
        if isinstance(name, URIRef) or "://" in name:
            return URIRef(name)
        if not name.startswith("="):
            return URIRef(BASE + name)
        labels = self.graph.subject_objects(SKOS.prefLabel)
        (concept,) = {subject for subject, label in labels if str(label) == name[1:]}
        return concept

    def entity(self, name):
        return self.graph.value(self.concept(name), FOAF.focus, any=False) or self.concept(name)

    def skos(self, source, target):
        return local_names(self.graph.predicates(self.concept(source), self.concept(target)))

    def lrm(self, source, target):
        return local_names(self.graph.predicates(self.entity(source), self.entity(target)))

    def values(self, node, predicate):
        """As Turtle spells them, sorted."""
        names = self.graph.namespace_manager
        return sorted(value.n3(names) for value in self.graph.objects(node, predicate))


def local_names(iris):
    return sorted(iri.replace("#", "/").rpartition("/")[2] for iri in iris)


def converted(text, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "records.txt")
        path.write_text(dedent(text).strip() + "\n", encoding="utf-8")
        return Converted(path, **options)


def records(*lines):
    """Records from one line each, with ` / ` between the fields."""
    return "\n\n".join(line.replace(" / ", "\n") for line in lines)


class Cases(list):
    """Cases that share one conversion. A test takes `number`, and finds its records by that."""

    def __init__(self, records_of, cases, **options):
        """`records_of` gives the lines of a case's records from its number and its values."""
        super().__init__(cases)
        self._records_of, self._options = records_of, options
        self.each = pytest.mark.parametrize("number", range(len(self)), ids=[*map(str, self)])

    @cached_property
    def result(self):
        lines = (line for n, case in enumerate(self) for line in self._records_of(n, *case))
        return converted(records(*lines), **self._options)
