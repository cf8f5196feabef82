"""Nodes that links point at but no record describes."""

from collections import Counter, defaultdict

from unimarc2rdf._link.pairs import Pair
from unimarc2rdf._read.record import DELIMITER
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.terms import LINKED, Subjects


def outside_subjects(
    pairs: list[tuple[list[str], Pair, tuple[str, ...]]], settings: Settings
) -> Subjects:
    """Each gets its class and one label: the commonest that a whole access point gives it."""
    incoming = defaultdict(list)
    for iris, pair, details in pairs:
        for link, detail in zip(pair.links, details, strict=True):
            _, text, match = detail.split(DELIMITER)
            incoming[iris[0], iris[1]].append((link.end, text, match))
    terms, fields = settings.terms, settings.tables.fields
    is_concept = terms.statement("rdf:type", "skos:Concept")
    subjects: Subjects = {}
    for (concept, entity), links in incoming.items():
        votes = Counter(
            (fields[end.coding.tag].role == "heading", text) for end, text, _ in links if text
        )
        label = min(votes, key=lambda vote: (vote[0], -votes[vote], vote[1]), default=(0, ""))[1]
        if settings.skos:
            own = subjects.setdefault(concept, {})
            own[is_concept] = LINKED
            if label:
                own[f"{terms['skos:prefLabel']} {label}"] = LINKED
            if match := max(match for _, _, match in links):
                own[f"{terms['skos:exactMatch']} {match}"] = LINKED
            if settings.lrm and entity != concept:
                own[f"{terms['foaf:focus']} {entity}"] = LINKED
        if settings.lrm:
            own = subjects.setdefault(entity, {})
            own[terms.statement("rdf:type", f"lrmer:{links[0][0].target_class}")] = LINKED
            if label:
                own[f"{terms['rdfs:label']} {label}"] = LINKED
    return subjects
