"""A described chunk and its routed lines to the finished statements of its nodes."""

from collections import Counter, defaultdict
from functools import lru_cache
from itertools import compress

from unimarc2rdf._describe.descriptions import LEADER
from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._link import notices
from unimarc2rdf._link.described import DescribedChunk, remark
from unimarc2rdf._link.linked import LinkedChunk
from unimarc2rdf._link.outside import add_outside_nodes
from unimarc2rdf._link.pairs import Written, settle
from unimarc2rdf._link.routed_file import Routed
from unimarc2rdf._link.statements import StatementNodes
from unimarc2rdf._read.record import DELIMITER
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.blocks import statement_text


class Linker:
    def __init__(self, settings: Settings, minter: Minter) -> None:
        self._settings, self._terms, self._minter = settings, settings.terms, minter
        self._settle = lru_cache(16384)(lambda readings: settle(readings, settings))
        self.statements = StatementNodes(settings, minter)

    def link(self, described: DescribedChunk, routed: Routed) -> LinkedChunk:
        chunk = LinkedChunk(described)
        for notice in routed.notices:
            self._notice(chunk, *notice)
        chunk.remarks += (each for each in described.remarks if each[0] not in chunk.superseded)
        readings: dict[bytes, bytes] = {}
        for key, reading in zip(routed.pairs, routed.readings, strict=True):
            if key not in readings:
                readings[key] = reading
            elif not readings[key].endswith(reading):
                readings[key] += reading
        chunk.pairs = dict(zip(readings, map(self._settle, readings.values()), strict=True))
        if not described.identifiers:
            add_outside_nodes(chunk, routed, self._settings)
        narrower = _add_properties(chunk)
        self._add_details(chunk, routed)
        if described.identifiers and self._settings.skos:
            self._add_top_concepts(chunk, narrower)
        chunk.remarks.sort()
        return chunk

    def same_things(self, written: Written, detail: bytes, node: tuple[bytes, bytes]) -> list[str]:
        """The statements that an incoming link's real-world URIs make of its target.

        None if the field describes a thing of another class: `$3` and `$R` cannot both be right.
        """
        end, lrm = written.end, self._settings.tables.lrm
        if not self._settings.lrm or not lrm.compatible(end.coding.lrm_class, end.target_class):
            return []
        iris = [f"<{uri}>" for uri in detail.decode().partition(DELIMITER)[0].split()]
        return [f"{self._terms['owl:sameAs']} {iri}" for iri in iris if iri.encode() not in node]

    def _notice(self, chunk: LinkedChunk, kind: str, number: str, text: str) -> None:
        details, place = text.split(DELIMITER), int(number)
        if kind == "!superseded":
            chunk.superseded.add(place)
            del chunk.places[number.encode()]
            chunk.remarks.append(remark(place, LEADER, notices.superseded(*details)))
        elif kind == "!identity":
            chunk.remarks.append(remark(place, LEADER, notices.shared_identity(*details)))
        elif kind == "!ambiguous":
            chunk.report(place, [notices.ambiguous(*details)])
        elif kind == "!labels":
            chunk.report(place, notices.other_labels(*details))
        else:
            chunk.report(place, notices.difference(details, self._settings.tables))

    def _add_details(self, chunk: LinkedChunk, routed: Routed) -> None:
        """What belongs to one link and not to its pair: findings, statement nodes and `$R`."""
        described, pairs, no_uri = chunk.described, chunk.pairs, DELIMITER.encode()
        same: dict[int, list[str]] = defaultdict(list)
        rows = zip(routed.pairs, routed.readings, routed.details, strict=True)
        for key, reading, detail in compress(rows, routed.details):
            written = pairs[key].links[reading]
            if written.outgoing:
                link = int(detail)
                chunk.outgoing.append(written)
                if written.problems:
                    chunk.report(link, written.problems)
                annotations = described.link_annotations[link]
                if (annotations[0] or written.notation) and written.predicate:
                    place, (_, concept, entity) = described.link_records[link], key.split()
                    if written.lrm:
                        ends = chunk.entities[place], entity
                    else:
                        ends = chunk.concepts[place], concept
                    iri, text = self.statements.node(written, annotations, *ends)
                    chunk.further[place][iri] = text
            elif not detail.startswith(no_uri):
                place = chunk.places[key.partition(b" ")[0]]
                node = chunk.concepts[place], chunk.entities[place]
                same[place] += self.same_things(written, detail, node)
        for place, statements in same.items():
            chunk.of_entity[place] += statement_text(statements)
            chunk.may_repeat = True

    def _add_top_concepts(self, chunk: LinkedChunk, narrower: set[bytes]) -> None:
        described, kinds = chunk.described, self._settings.tables.kinds
        places = chunk.places.values()
        top_of = {}
        for scheme in dict.fromkeys(map(described.schemes.__getitem__, places)):
            statement = f"{self._terms['skos:topConceptOf']} {self._minter.scheme(scheme)}"
            top_of[scheme], chunk.top_concepts[scheme] = statement_text([statement]), []
        top_kinds = {code for code, kind in kinds.items() if kind.top_concept}
        for key, place in chunk.places.items():
            if described.kinds[place] in top_kinds and not (
                key in narrower or described.deleted[place]
            ):
                chunk.top_concepts[described.schemes[place]].append(chunk.concepts[place])
                chunk.of_concept[place] += top_of[described.schemes[place]]


def _add_properties(chunk: LinkedChunk) -> set[bytes]:
    """Return the keys of the nodes that have a broader concept in their scheme."""
    if not chunk.pairs:
        return set()
    cells = b" ".join(chunk.pairs).split(b" ")
    keys, concepts, entities = cells[::3], cells[1::3], cells[2::3]
    of_concept, of_entity, has_broader, matches, _ = zip(*chunk.pairs.values(), strict=True)
    skos, lrm = (
        list(map(bytes.join, concepts, of_concept)),
        list(map(bytes.join, entities, of_entity)),
    )
    start = 0
    for key, count in Counter(keys).items():  # A node's pairs stand together.
        place, end = chunk.places[key], start + count
        chunk.of_concept[place] += b"".join(skos[start:end])
        chunk.of_entity[place] += b"".join(lrm[start:end])
        start = end
    # The record may itself give a match, and two concepts may have one entity.
    chunk.may_repeat |= any(matches) or len(set(entities)) < len(set(concepts))
    return set(compress(keys, has_broader))
