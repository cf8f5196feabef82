"""Nodes that links point at but no record describes."""

from collections import defaultdict

from unimarc2rdf._link.ends import End
from unimarc2rdf._link.linked import LinkedChunk
from unimarc2rdf._link.routed_file import Routed
from unimarc2rdf._read.record import DELIMITER
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.blocks import statement_text
from unimarc2rdf._write.terms import literal


def add_outside_nodes(chunk: LinkedChunk, routed: Routed, settings: Settings) -> None:
    """Each gets its class and one label. Two concepts may have the same entity."""
    incoming: dict[bytes, list[tuple[End, bytes]]] = defaultdict(list)
    for key, reading, detail in zip(routed.pairs, routed.readings, routed.details, strict=True):
        incoming[key.partition(b" ")[0]].append((chunk.pairs[key].links[reading].end, detail))
    terms = settings.terms
    is_concept = terms.statement("rdf:type", "skos:Concept")
    is_a = {
        name: terms.statement("rdf:type", f"lrmer:{name}") for name in settings.tables.lrm.classes
    }
    for key, links in incoming.items():
        concept, entity = key.replace(b"><", b"> <").split()
        label, match = _elected(links, settings)
        of_concept, of_entity = [is_concept], [is_a[links[0][0].target_class]]
        if label:
            of_concept.append(f"{terms['skos:prefLabel']} {label}")
            of_entity.append(f"{terms['rdfs:label']} {label}")
        if match:
            of_concept.append(f"{terms['skos:exactMatch']} {match}")
        if settings.lrm and entity != concept:
            of_concept.append(f"{terms['foaf:focus']} {entity.decode()}")
        chunk.places[key] = len(chunk.concepts)
        chunk.concepts.append(concept)
        chunk.entities.append(entity)
        chunk.of_concept.append(statement_text(of_concept) if settings.skos else b"")
        chunk.of_entity.append(statement_text(of_entity) if settings.lrm else b"")
    chunk.may_repeat = len(set(chunk.entities)) < len(chunk.concepts)


def _elected(links: list[tuple[End, bytes]], settings: Settings) -> tuple[str, str]:
    """The commonest label that a whole access point gives, and the agency's IRI if any."""
    votes: dict[tuple[bool, str, str], int] = {}
    found = ""
    for end, detail in links:
        _, label, language, match = detail.decode().split(DELIMITER)
        found = max(found, match)
        if label:
            vote = settings.tables.fields[end.coding.tag].role == "heading", label, language
            votes[vote] = votes.get(vote, 0) + 1
    best = min(votes, key=lambda vote: (vote[0], -votes[vote], vote), default=None)
    return literal(*best[1:]) if best else "", found
