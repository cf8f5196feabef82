"""A described chunk and its routed rows to the finished statements of its nodes."""

from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from unimarc2rdf._describe.minting import Minter
from unimarc2rdf._link import notices
from unimarc2rdf._link.described import DescribedChunk, DescribedLink, Remark, remark
from unimarc2rdf._link.ends import read_end
from unimarc2rdf._link.outside import outside_subjects
from unimarc2rdf._link.pairs import Pair, Written, settle
from unimarc2rdf._read.record import DELIMITER, Problem, line_notation
from unimarc2rdf._settings import Settings
from unimarc2rdf._write.terms import LINKED, Subjects


@dataclass
class LinkedChunk:
    described: DescribedChunk
    subjects: list[Subjects]
    """For each record, or all together for nodes outside the input."""
    superseded: set[int] = field(default_factory=set)
    remarks: list[Remark] = field(default_factory=list)
    pairs: list[tuple[list[str], Pair, tuple[str, ...]]] = field(default_factory=list)
    """The four IRIs of each pair of nodes, what joins them, and each link's last column."""
    top_concepts: dict[str, list[str]] = field(default_factory=dict)
    """For every scheme that the chunk uses, by its code."""
    kinds: Counter[str] = field(default_factory=Counter)


class Linker:
    def __init__(self, settings: Settings, minter: Minter) -> None:
        self._settings, self._terms, self._minter = settings, settings.terms, minter
        self._end = lru_cache(16384)(lambda reading: read_end(reading, settings.tables.lrm))
        self._pair = lru_cache(16384)(
            lambda readings: settle(list(map(self._end, readings)), settings)
        )
        self._statement_type = self._terms.statement("rdf:type", "rdf:Statement")

    def link(self, described: DescribedChunk, rows: list[list[str]]) -> LinkedChunk:
        chunk = LinkedChunk(described, [record[5] for record in described.records])
        start = 0
        while start < len(rows) and rows[start][1][0] == "!":
            self._notice(chunk, *rows[start][1:])
            start += 1
        for place in chunk.superseded:
            chunk.subjects[place] = {}
        chunk.remarks += (each for each in described.remarks if each[0] not in chunk.superseded)
        for nodes, group in groupby(rows[start:], itemgetter(1)):
            _, _, readings, details = zip(*group, strict=True)
            chunk.pairs.append((nodes.split(" "), self._pair(readings), details))
        if not described.records:
            chunk.subjects.append(outside_subjects(chunk.pairs, self._settings))
        self._add_links(chunk)
        self._add_top_concepts(chunk)
        chunk.remarks.sort(key=itemgetter(0))
        return chunk

    def _notice(self, chunk: LinkedChunk, kind: str, number: str, text: str) -> None:
        details, place = text.split(DELIMITER), int(number)
        if kind == "!superseded":
            chunk.superseded.add(place)
            chunk.remarks.append(remark(place, notices.superseded(*details)))
        elif kind == "!identity":
            chunk.remarks.append(remark(place, notices.shared_identity(*details)))
        elif kind == "!ambiguous":
            _report(chunk, chunk.described.links[place], [notices.ambiguous(*details)])
        else:
            link = chunk.described.links[place]
            if problem := notices.difference(link[4], details, self._settings.tables):
                _report(chunk, link, [problem])

    def _add_links(self, chunk: LinkedChunk) -> None:
        terms, links = self._terms, chunk.described.links
        nodes: Subjects = {}
        for subjects in chunk.subjects:
            nodes |= subjects
        for iris, pair, details in chunk.pairs:
            concept, entity, other_concept, other_entity = iris
            for name in pair.of_concept:
                nodes[concept][f"{terms[name]} {other_concept}"] = LINKED
            for name in pair.of_entity:
                nodes[entity][f"{terms[name]} {other_entity}"] = LINKED
            for written, detail in zip(pair.links, details, strict=True):
                if written.end.found:
                    link = links[int(detail)]
                    if written.problems:
                        _report(chunk, link, written.problems)
                    if link[5][0] or written.notation:
                        self._add_statement(chunk.subjects[link[0]], link, written, iris)
                elif detail and detail[0] != DELIMITER and self._settings.lrm:
                    for uri in same_things(written, detail, iris, self._settings):
                        nodes[entity].setdefault(f"{terms['owl:sameAs']} {uri}", LINKED)

    def _add_statement(
        self, subjects: Subjects, link: DescribedLink, written: Written, iris: list[str]
    ) -> None:
        if written.lrm:
            subject, name, target = iris[1], f"lrmer:{written.lrm}", iris[3]
        elif written.skos:
            subject, name, target = iris[0], f"skos:{written.skos}", iris[2]
        else:
            return
        terms, (key, *annotations) = self._terms, link[5]
        if written.notation:
            annotations.append(f"{terms['skos:notation']} {written.notation}")
        node = self._minter.statement(f"{subject} {name} {target}{key} {written.notation}")
        statements = (
            self._statement_type,
            f"{terms['rdf:subject']} {subject}",
            f"{terms['rdf:predicate']} {terms[name]}",
            f"{terms['rdf:object']} {target}",
            *annotations,
        )
        subjects[node] = dict.fromkeys(statements, link[1])

    def _add_top_concepts(self, chunk: LinkedChunk) -> None:
        kinds, top_of = self._settings.tables.kinds, self._terms["skos:topConceptOf"]
        narrower = {iris[0] for iris, pair, _ in chunk.pairs if pair.has_broader}
        for record, subjects in zip(chunk.described.records, chunk.subjects, strict=False):
            if not subjects:
                continue
            _, concept, kind, scheme, deleted, _ = record
            chunk.kinds["deleted" if deleted else kinds[kind].name if kind else "no heading"] += 1
            if self._settings.skos:
                tops = chunk.top_concepts.setdefault(scheme, [])
                if kind and kinds[kind].top_concept and not deleted and concept not in narrower:
                    tops.append(concept)
                    subjects[concept][f"{top_of} {self._minter.scheme(scheme)}"] = LINKED


def same_things(written: Written, detail: str, iris: list[str], settings: Settings) -> list[str]:
    """The real-world URIs that an incoming link gives this node.

    None if the field describes a thing of another class: then `$3` and `$R` cannot both be right.
    """
    end = written.end
    if not settings.tables.lrm.compatible(end.coding.lrm_class, end.target_class):
        return []
    uris = (f"<{uri}>" for uri in detail.partition(DELIMITER)[0].split())
    return [uri for uri in uris if uri not in iris]


def _report(chunk: LinkedChunk, link: DescribedLink, problems: list[Problem]) -> None:
    field = line_notation(link[2], link[3])
    chunk.remarks += (remark(link[0], problem._replace(field=field)) for problem in problems)
