"""Write shapes/lrm.ttl from mappings/lrm.csv: `python -m unimarc2rdf._check.lrm_shapes`."""

import textwrap
from collections.abc import Iterable, Iterator

from unimarc2rdf._check.lrm_terms import IRREFLEXIVE, Term, lrm_terms
from unimarc2rdf._namespaces import PREFIXES
from unimarc2rdf._shipped import SHAPES

_HEAD = f"""\
# IFLA LRM. Do not edit: `python -m unimarc2rdf._check.lrm_shapes` writes it from mappings/lrm.csv.
#
# A node whose class excludes a domain or range is a Violation. A node with no class, or with only a
# wider one, contradicts nothing and gets a Warning.

@prefix dcterms: <{PREFIXES["dcterms"]}> .
@prefix lrmer: <{PREFIXES["lrmer"]}> .
@prefix rdf: <{PREFIXES["rdf"]}> .
@prefix rdfs: <{PREFIXES["rdfs"]}> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix shape: <urn:unimarc2rdf:shape:> .
"""
_CLASSES = "sh:path ( rdf:type [ sh:zeroOrMorePath rdfs:subClassOf ] )"
_CHECK_LINK = "Check the field's tag, its $3 and its relationship code."
# Severity, meaning and remedy of each code.
_CODES = {
    "lrm-domain": (
        "Violation",
        "An entity has a relationship or an attribute that its class cannot have.",
        _CHECK_LINK,
    ),
    "lrm-range": (
        "Violation",
        "A relationship leads to text or to an entity of the wrong class.",
        _CHECK_LINK,
    ),
    "lrm-class-not-stated": (
        "Warning",
        "A relationship or an attribute implies a class that the graph does not state.",
        "Add the class, or validate it together with the file that has it.",
    ),
    "lrm-disjoint-classes": (
        "Violation",
        "An entity has two classes that exclude each other.",
        "Look for records that share an identifier, and for links whose tags disagree.",
    ),
    "lrm-link-to-itself": (
        "Violation",
        "An entity is its own part, source, successor, complement or member.",
        "Remove the link or correct its $3.",
    ),
    "lrm-unknown-term": (
        "Violation",
        "A class or property is in the LRM namespace, but LRM does not define it.",
        "Correct its spelling; mappings/lrm.csv lists the terms.",
    ),
}


def lrm_shapes() -> str:
    terms = list(lrm_terms().values())
    classes = [term for term in terms if term.type == "class"]
    properties = [term for term in terms if term.type != "class"]
    blocks = [
        _HEAD,
        "# Classes\n",
        *(block for term in classes for block in _class_shapes(term, properties)),
        "# Attributes and relationships\n",
        *(block for term in properties for block in _property_shapes(term)),
        "# Terms that LRM does not define\n",
        *_unknown_term_shapes(classes, properties),
    ]
    text = "\n".join(blocks)
    for code, (_, meaning, _) in _CODES.items():
        identifier = f'    dcterms:identifier "{code}" ;\n'
        text = text.replace(identifier, f'{identifier}    rdfs:comment "{meaning}" ;\n', 1)
    return text


def _class_shapes(own: Term, properties: list[Term]) -> Iterator[str]:
    name, family, rivals = own.term, _family(own.term), _rivals(own.term)
    yield _shape(
        f"could-be-{name}",
        "sh:nodeKind sh:BlankNodeOrIRI",
        rivals and f"sh:property [\n        {_CLASSES} ;\n        {_none_of(rivals)}\n    ]",
    )
    if not own.parent:
        return
    siblings = [term.term for term in lrm_terms().values() if term.parent == own.parent]
    if later := [kind for other in siblings[siblings.index(name) + 1 :] for kind in _family(other)]:
        yield _constraint(
            f"{name}-disjoint",
            "lrm-disjoint-classes",
            f"Nothing of this class can be {_a(name)} as well.",
            f"sh:targetClass {_names(family, ', ')}",
            _CLASSES,
            _none_of(later),
        )
    subjects = [term.term for term in properties if term.domain == name]
    objects = [term.term for term in properties if term.range == name]
    stated = " ".join(f"[ sh:class lrmer:{kind} ]" for kind in family)
    yield _constraint(
        f"{name}-stated",
        "lrm-class-not-stated",
        f"This is used as {_a(name)}, but the graph does not say that it is one.",
        subjects and f"sh:targetSubjectsOf {_names(subjects, ', ')}",
        objects and f"sh:targetObjectsOf {_names(objects, ', ')}",
        f"sh:or ( {stated} [ sh:not shape:could-be-{name} ] )",
    )


def _property_shapes(own: Term) -> Iterator[str]:
    name, target = own.term, f"sh:targetSubjectsOf lrmer:{own.term}"
    if _rivals(own.domain):
        yield _constraint(
            f"{name}-domain",
            "lrm-domain",
            f"“{own.label}” ({name}) can only be said of {_a(own.domain)}.",
            target,
            f"sh:node shape:could-be-{own.domain}",
        )
    if own.range:
        yield _constraint(
            f"{name}-range",
            "lrm-range",
            f"“{own.label}” ({name}) must lead to {_a(own.range)}.",
            target,
            f"sh:path lrmer:{name}",
            f"sh:node shape:could-be-{own.range}",
        )
    if name in IRREFLEXIVE or own.inverse in IRREFLEXIVE:
        yield _constraint(
            f"{name}-not-itself",
            "lrm-link-to-itself",
            f"“{own.label}” ({name}) leads back to the entity itself.",
            target,
            f"sh:disjoint lrmer:{name}",
        )


def _unknown_term_shapes(classes: list[Term], properties: list[Term]) -> Iterator[str]:
    # Without its final slash, so as to catch the terms of a prefix that lacks it.
    stem = PREFIXES["lrmer"].rstrip("/")
    pattern = "^" + stem.replace(".", "[.]")
    yield _constraint(
        "known-class",
        "lrm-unknown-term",
        "LRM has no such class.",
        "sh:targetObjectsOf rdf:type, dcterms:type",
        f'sh:or (\n        [ sh:not [ sh:pattern "{pattern}" ] ]\n'
        f"        [ sh:in ( {_names((term.term for term in classes), ' ')} ) ]\n    )",
    )
    yield _constraint(
        "known-property",
        "lrm-unknown-term",
        "LRM has no such property.",
        "# SHACL Core cannot select properties by namespace. The query runs once for the graph.\n"
        "    sh:targetNode lrmer:",
        f'''sh:sparql [ sh:select """
        PREFIX lrmer: <{PREFIXES["lrmer"]}>
        SELECT $this ?value WHERE {{
            {{ SELECT DISTINCT $this ?value WHERE {{ ?subject ?value ?object }} }}
            FILTER (STRSTARTS(STR(?value), "{stem}"))
            FILTER (?value NOT IN ({_names((term.term for term in properties), ", ", 16)}))
        }}""" ]''',
    )


def _constraint(name: str, code: str, fault: str, *lines: str | list[str]) -> str:
    severity, _, remedy = _CODES[code]
    about = (f'dcterms:identifier "{code}"', f"sh:severity sh:{severity}")
    return _shape(name, *about, f'sh:message "{fault} {remedy}"', *lines)


def _shape(name: str, *lines: str | list[str]) -> str:
    written = [str(line) for line in lines if line]
    kind = "Property" if any(line.startswith("sh:path") for line in written) else "Node"
    return " ;\n    ".join([f"shape:{name} a sh:{kind}Shape", *written]) + " .\n"


def _family(name: str) -> list[str]:
    """The class and its subclasses."""
    children = (term.term for term in lrm_terms().values() if term.parent == name)
    return [name, *(kind for child in children for kind in _family(child))]


def _rivals(name: str) -> list[str]:
    """The classes that exclude this one. In LRM, the subclasses of one class all do."""
    classes = [term.term for term in lrm_terms().values() if term.type == "class"]
    return [other for other in classes if other not in _family(name) and name not in _family(other)]


def _none_of(classes: list[str]) -> str:
    return f"sh:not [ sh:in ( {_names(classes, ' ', 12)} ) ]"


def _names(terms: Iterable[str], separator: str, indent: int = 8) -> str:
    text = separator.join(f"lrmer:{term}" for term in terms)
    return ("\n" + " " * indent).join(textwrap.wrap(text, 70))


def _a(name: str) -> str:
    label = lrm_terms()[name].label
    return f"{'an' if label[0] in 'AEIOU' else 'a'} {label}"


if __name__ == "__main__":
    (SHAPES / "lrm.ttl").write_text(lrm_shapes(), encoding="utf-8", newline="\n")
