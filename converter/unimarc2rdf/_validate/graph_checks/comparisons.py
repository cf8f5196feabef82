"""The graph checks that compare nodes with each other, or look at the namespace of a term."""

from itertools import combinations

from unimarc2rdf._rdf.language_tags import language_tag
from unimarc2rdf._system.database import quoted
from unimarc2rdf._validate import finding_codes as codes
from unimarc2rdf._validate.graph.data_graph import DataGraph
from unimarc2rdf._validate.graph.loading import address_of
from unimarc2rdf._validate.graph.tables import Relation, union, union_all
from unimarc2rdf._validate.graph.terms import NAMESPACES, TRUE, iri, iris
from unimarc2rdf._validate.lrm_terms import rivals, shipped_lrm
from unimarc2rdf._validate.misspellings import misspellings
from unimarc2rdf._validate.shacl.results import Results
from unimarc2rdf._validate.shipped_shapes import shipped_codes

_ROLES = ("prefLabel", "altLabel", "hiddenLabel")
# The LRM namespace without its final slash, so that a prefix that lacks the slash is caught too.
_LRM = "<" + NAMESPACES["lrmer"].rstrip("/")


def shared_labels_and_notations(graph: DataGraph, results: Results) -> None:
    label, notation = iris("skos:prefLabel skos:notation")
    labels = union([graph.links(label), _xl_labels(graph, "prefLabel")])
    results.add_groups(codes.rule(codes.SHARED_LABEL, label), _namesakes(graph, labels))
    groups = _namesakes(graph, graph.links(notation))
    results.add_groups(codes.rule(codes.SHARED_NOTATION, notation), groups)


def _namesakes(graph: DataGraph, labels: Relation) -> Relation:
    """Return the groups of current concepts in one scheme that share a value `o` of `labels`."""
    schemes = graph.both_ways(iris("skos:inScheme skos:topConceptOf"), [iri("skos:hasTopConcept")])
    concepts = graph.instances([iri("skos:Concept")])
    if not (labels and schemes and concepts):
        return ""
    if gone := _deprecated(graph):
        concepts = f"(FROM {concepts} ANTI JOIN {gone} USING (node))"
    repeated = f"(SELECT o FROM {labels} GROUP BY o HAVING count(*) > 1)"
    namesakes = graph.tables.keep(f"""
        SELECT s AS node, label.o AS value, scheme.o AS scheme
        FROM (FROM {labels} WHERE o IN {repeated}) label
        JOIN {schemes} scheme USING (s) WHERE s IN (FROM {concepts})
        QUALIFY count(*) OVER (PARTITION BY label.o, scheme.o) > 1""")
    return namesakes and graph.tables.keep(f"""
        SELECT focus, value, node,
            row_number() OVER (PARTITION BY focus, value ORDER BY term) AS place
        FROM (
            SELECT DISTINCT first(node) OVER (PARTITION BY value, scheme ORDER BY term) AS focus,
                value, node, term
            FROM {namesakes} JOIN terms USING (node)
        )""")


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
    lrm = shipped_lrm()
    is_class = {iri(f"lrmer:{name}"): name in lrm.classes for name in lrm.terms}
    nodes = graph.nodes(name for name in _types_in_lrm_namespace(graph) if not is_class.get(name))
    rule = codes.rule(codes.UNKNOWN_TERM, shape=codes.KNOWN_CLASS, fault="LRM has no such class.")
    results.add(rule, nodes and f"(SELECT node AS focus, node AS value FROM {nodes})")

    fault = "LRM has no such property."
    rule = codes.rule(codes.UNKNOWN_TERM, shape=codes.KNOWN_PROPERTY, fault=fault)
    for name in graph.properties:
        if name.startswith(_LRM) and is_class.get(name, True):
            results.add(rule, f"(SELECT {graph.number(name)} AS focus, {quoted(name)} AS path)")


def relators(graph: DataGraph, results: Results) -> None:
    """Report relators that lead to text or a non-agent. Places pass, as in place of publication."""
    names = [name for name in graph.properties if name.startswith(iri("marcrel:")[:-1])]
    no_agents = [iri(f"lrmer:{name}") for name in rivals("E6") if name != "E10"]
    if not names:
        return
    literals = "(SELECT node FROM terms WHERE kind = 'Literal')"
    wrong = union_all([graph.instances(no_agents), literals])
    rows = f"""(SELECT s AS focus, o AS value, term AS path FROM {graph.statements(*names)}
        JOIN properties USING (p) WHERE o IN (FROM {wrong}))"""
    results.add(codes.rule(codes.RELATOR), rows)


def misspelt_terms(graph: DataGraph, results: Results) -> None:
    for term, code, fault in misspellings([*graph.properties, *graph.classes]):
        path = quoted(term) if term in graph.properties else "NULL"
        rows = f"(SELECT {graph.number(term)} AS focus, {path} AS path)"
        results.add(codes.rule(code, fault=fault), rows)


def language_tags(graph: DataGraph, results: Results) -> None:
    """Report each unknown tag once, at one of the texts that have it."""
    tags = graph.tables.rows("""SELECT split_part(term, '"@', -1), min(node) FROM terms
        WHERE kind = 'Literal' AND term[-1] NOT IN ('"', '>') GROUP BY ALL""")
    for tag, node in list(tags):
        language = tag.partition("-")[0]
        usual = language_tag(language)
        if language not in ("x", "i") and (usual is None or 0 < len(usual) < len(language)):
            rule = codes.rule(codes.UNKNOWN_LANGUAGE, fault=f"The tag @{tag} is not a language's.")
            results.add(rule, f"(SELECT {node} AS focus)")


def links_of_deprecated(graph: DataGraph, results: Results) -> None:
    """Withdraw the advice to return a link to or from a deprecated concept. The link should go."""
    results.withdraw("skos-missing-reciprocal", _deprecated(graph))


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


def _deprecated(graph: DataGraph) -> Relation:
    marks = graph.links(iri("owl:deprecated"))
    return marks and f"(SELECT s AS node FROM {marks} WHERE o = {graph.number(TRUE)})"
