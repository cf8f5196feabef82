"""Embedded fields (`$1`) rewritten in standard subfields, so that both techniques read alike."""

from functools import lru_cache

from unimarc2rdf._describe.labels import label_of
from unimarc2rdf._describe.layout import EMBEDDING, Layout
from unimarc2rdf._describe.text import clean_all
from unimarc2rdf._mapping.fields import FieldRule
from unimarc2rdf._read.record import DELIMITER
from unimarc2rdf._settings import Settings

_layout = lru_cache(256)(Layout)


def standard_field(outer: FieldRule, field: str, settings: Settings) -> str:
    """An embedded name becomes one subfield. An embedded title keeps its own."""
    start, *embedded = field.split(DELIMITER + EMBEDDING)
    standard, identifier = [start], _code_for(outer, "identifier")
    for text in embedded:
        head, *subfields = text.strip(" ").split(DELIMITER)
        rule = settings.tables.fields.get(head[:3])
        if rule and rule.role == "identifier" and identifier:
            standard += identifier + head[3:], *subfields
        elif rule and rule.kind and rule.kind.embedded_as:
            layout = _layout(rule, "".join(subfield[0] for subfield in subfields), settings)
            standard += _rewritten(outer, layout, rule.kind.embedded_as, subfields)
        else:
            standard.append(EMBEDDING + head)  # It stays, to be counted as unmapped.
    return DELIMITER.join(standard)


def _rewritten(outer: FieldRule, layout: Layout, code: str, subfields: list[str]) -> list[str]:
    by_index = dict(enumerate(subfields, 1))
    for index in layout.indexes("title")[:1]:
        return list((by_index | {index: code + by_index[index][1:]}).values())
    texts = clean_all([by_index.pop(index)[1:] for index in layout.text])
    name = label_of(texts, [layout.subfields[index].punctuation for index in layout.text])
    # The name's identifier is the author's: only a heading that links to its creator wants it.
    creator = outer.links_to and not _code_for(outer, "below work")
    identifier = _code_for(outer, "identifier")
    return [*(each for each in by_index.values() if creator or each[0] != identifier), code + name]


def _code_for(rule: FieldRule, role: str) -> str:
    return next((code for code, each in rule.subfields.items() if each.role == role), "")
