"""The graph checks that compare nodes with each other, or look at the namespace of a term."""

from itertools import combinations

from unimarc2rdf._system.database import quoted
from unimarc2rdf._validate import finding_codes as codes
from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph.loading import address_of
from unimarc2rdf._validate.graph.tables import Relation, union, union_all
from unimarc2rdf._validate.graph.terms import NAMESPACES, TRUE, iri, iris
from unimarc2rdf._validate.lrm_terms import lrm_terms, rivals
from unimarc2rdf._validate.shacl.results import Results
from unimarc2rdf._validate.shipped_shapes import shipped_codes

_ROLES = ("prefLabel", "altLabel", "hiddenLabel")
_LIFESPANS = (
    ("schema:birthDate", "schema:deathDate"),
    ("schema:foundingDate", "schema:dissolutionDate"),
)
# The LRM namespace without its final slash, so that a prefix that lacks the slash is caught too.
_LRM = "<" + NAMESPACES["lrmer"].rstrip("/")
_YEAR = rf'^"(-?\d{{4}})(-\d\d){{0,2}}"\^\^<{NAMESPACES["xsd"]}'


def shared_preferred_labels(graph: DataGraph, results: Results) -> None:
    labels = union([graph.links(iri("skos:prefLabel")), _xl_labels(graph, "prefLabel")])
    schemes = graph.both_ways(iris("skos:inScheme skos:topConceptOf"), [iri("skos:hasTopConcept")])
    concepts = graph.instances([iri("skos:Concept")])
    if not (labels and schemes and concepts):
        return
    if deprecated := graph.links(iri("owl:deprecated")):
        gone = f"(SELECT s FROM {deprecated} WHERE o = {graph.number(TRUE)})"
        concepts = f"(FROM {concepts} WHERE node NOT IN {gone})"
    repeated = f"(SELECT o FROM {labels} GROUP BY o HAVING count(*) > 1)"
    namesakes = graph.tables.keep(f"""
        SELECT s AS node, label.o AS value, scheme.o AS scheme
        FROM (FROM {labels} WHERE o IN {repeated}) label
        JOIN {schemes} scheme USING (s) WHERE s IN (FROM {concepts})
        QUALIFY count(*) OVER (PARTITION BY label.o, scheme.o) > 1""")
    groups = namesakes and graph.tables.keep(f"""
        SELECT focus, value, node,
            row_number() OVER (PARTITION BY focus, value ORDER BY term) AS place
        FROM (
            SELECT DISTINCT first(node) OVER (PARTITION BY value, scheme ORDER BY term) AS focus,
                value, node, term
            FROM {namesakes} JOIN terms USING (node)
        )""")
    results.add_groups(codes.rule(codes.SHARED_LABEL, iri("skos:prefLabel")), groups)


def xl_labels_in_two_roles(graph: DataGraph, results: Results) -> None:
    """Report a SKOS-XL label whose text is also a label in another role (SKOS S13, S55-S57)."""
    for role, other in combinations(_ROLES, 2):
        plain, other_plain = (graph.links(iri(f"skos:{name}")) for name in (role, other))
        xl, other_xl = _xl_labels(graph, role), _xl_labels(graph, other)
        clashes = union(
            f"(SELECT s AS focus, o AS value FROM {one} SEMI JOIN {two} USING (s, o))"
            for one, two in ((xl, other_xl), (xl, other_plain), (plain, other_xl))
            if one and two
        )
        if clashes:
            code = shipped_codes()["skos-label-in-two-roles"]
            results.add(codes.rule(code, iri(f"skos:{other}")), clashes)


def unasserted_statements(graph: DataGraph, results: Results) -> None:
    """Report each well-formed statement node whose triple is not in the graph."""
    parts = [graph.links(part) for part in iris("rdf:subject rdf:predicate rdf:object")]
    if not all(parts):
        return
    subjects, predicates, objects = (
        f"(SELECT s AS focus, min(o) AS node FROM {links} GROUP BY s HAVING count(*) = 1)"
        for links in parts
    )
    statements = graph.tables.keep(f"""
        SELECT focus, subject.node AS s, predicate.node AS node, object.node AS o
        FROM {subjects} subject JOIN {predicates} predicate USING (focus)
        JOIN {objects} object USING (focus)""")
    names = statements and graph.tables.keep(f"""
        SELECT node, term, p FROM terms SEMI JOIN {statements} USING (node)
        LEFT JOIN properties USING (term) WHERE kind = 'IRI'""")
    made = names and graph.tables.keep(f"""
        SELECT focus FROM (FROM {statements} JOIN {names} USING (node))
        JOIN triples USING (s, p, o)""")
    unmade = f"(FROM {statements} ANTI JOIN {made} USING (focus))" if made else statements
    rows = names and graph.tables.keep(f"""
        SELECT focus, o AS value, term AS path FROM {unmade} JOIN {names} USING (node)
        SEMI JOIN (SELECT node AS s FROM terms WHERE kind != 'Literal') USING (s)""")
    results.add(codes.rule(codes.UNASSERTED), rows)


def unknown_lrm_terms(graph: DataGraph, results: Results) -> None:
    is_class = {iri(f"lrmer:{name}"): term.type == "class" for name, term in lrm_terms().items()}
    nodes = graph.nodes(name for name in _types_in_lrm_namespace(graph) if not is_class.get(name))
    rule = codes.rule(codes.UNKNOWN_TERM, shape=codes.KNOWN_CLASS, fault="LRM has no such class.")
    results.add(rule, nodes and f"(SELECT node AS focus, node AS value FROM {nodes})")

    rule = codes.rule(
        codes.UNKNOWN_TERM, shape=codes.KNOWN_PROPERTY, fault="LRM has no such property."
    )
    for name in graph.properties:
        if name.startswith(_LRM) and is_class.get(name, True):
            results.add(rule, f"(SELECT {graph.number(name)} AS focus, {quoted(name)} AS path)")


def relators(graph: DataGraph, results: Results) -> None:
    """Report relators that lead to text or a non-agent. Places pass, as in place of publication."""
    names = [name for name in graph.properties if name.startswith(iri("marcrel:")[:-1])]
    no_agents = [iri(f"lrmer:{name}") for name in rivals("E6") if name != "E10"]
    if not names:
        return
    wrong = union_all(
        [graph.instances(no_agents), "(SELECT node FROM terms WHERE kind = 'Literal')"]
    )
    rows = f"""(SELECT s AS focus, o AS value, term AS path FROM {graph.statements(*names)}
        JOIN properties USING (p) WHERE o IN (FROM {wrong}))"""
    results.add(codes.rule(codes.RELATOR), rows)


def lifespans(graph: DataGraph, results: Results) -> None:
    """Report a death or dissolution before the birth or founding, by the years of XSD dates."""
    for names in _LIFESPANS:
        starts, ends = (_years(graph, iri(name)) for name in names)
        rows = f"""(SELECT s AS focus, o AS value FROM {ends} ends
            JOIN (SELECT s, min(year) AS start FROM {starts} GROUP BY s) USING (s)
            WHERE ends.year < start)"""
        results.add(codes.rule(codes.DATES_REVERSED, iri(names[1])), starts and ends and rows)


def relative_iris(graph: DataGraph, results: Results) -> None:
    """Report relative IRIs, which the parser has turned into `file:` IRIs, in one finding."""
    local = graph.tables.keep("SELECT node, term FROM terms WHERE starts_with(term, '<file:')")
    # A `file:` object counts only if it is in the graph's folder. Others may be deliberate.
    folders = (
        quoted("<" + address_of(name).rpartition("/")[0] + "/") for name in graph.sources if name
    )
    is_beside = "".join(f" OR starts_with(term, {folder})" for folder in folders)
    first = f"""(SELECT node AS focus FROM {local}
        WHERE node IN (SELECT s FROM triples){is_beside} ORDER BY term LIMIT 1)"""
    results.add(codes.rule(codes.RELATIVE_IRI), local and first)


def _types_in_lrm_namespace(graph: DataGraph) -> list[str]:
    if not (typing := graph.statements(iri("rdf:type"), iri("dcterms:type"))):
        return []
    rows = graph.tables.rows(f"""SELECT term FROM terms
        WHERE node IN (SELECT o FROM {typing}) AND starts_with(term, {quoted(_LRM)})""")
    return [name for (name,) in rows]


def _xl_labels(graph: DataGraph, role: str) -> Relation:
    """Return each resource `s` with the text `o` of its SKOS-XL labels in the given role."""
    labels, forms = graph.links(iri(f"skosxl:{role}")), graph.links(iri("skosxl:literalForm"))
    if not (labels and forms):
        return ""
    return f"""(SELECT DISTINCT label.s, form.o
        FROM {labels} label JOIN {forms} form ON form.s = label.o)"""


def _years(graph: DataGraph, name: str) -> Relation:
    """Return a date property's links `s`, `o`, with a `year` where `o` is an XSD date or year."""
    dates = graph.links(name)
    year = f"try_cast(regexp_extract(term, {quoted(_YEAR)}, 1) AS INTEGER)"
    return dates and f"(SELECT s, o, {year} AS year FROM {dates} JOIN terms ON node = o)"
