"""Embedded fields (`$1`) rewritten in standard subfields, so that both techniques read alike."""

from collections.abc import Callable

from unimarc2rdf._describe.labels import label_of
from unimarc2rdf._describe.layout import EMBEDDING, Layout
from unimarc2rdf._mapping.fields import FieldRule


def standard_parts(
    outer: FieldRule,
    parts: list[str],
    fields: dict[str, FieldRule],
    layout_of: Callable[[FieldRule, str], Layout],
) -> list[str]:
    """An embedded name becomes one subfield. An embedded title keeps its own."""
    pieces: list[list[str]] = [[parts[0]]]
    for code, text in zip(parts[1::2], parts[2::2], strict=True):
        if code == EMBEDDING:
            pieces.append([text.strip()])
        else:
            pieces[-1] += code, text
    standard = pieces[0]
    identifier = _code_for(outer, "identifier")
    for piece in pieces[1:]:
        rule = fields.get(piece[0][:3])
        if rule and rule.role == "identifier" and identifier:
            standard += identifier, piece[0][3:]
        elif not rule or not rule.kind or not rule.kind.embedded_as:
            standard += EMBEDDING, piece[0]  # Stays, to be counted as unmapped.
        else:
            standard += _rewritten(outer, layout_of(rule, "".join(piece[1::2])), piece)
    return standard


def _rewritten(outer: FieldRule, layout: Layout, piece: list[str]) -> list[str]:
    assert layout.rule.kind
    code, titles = layout.rule.kind.embedded_as, layout.indexes("title")
    if titles:
        piece[titles[0] - 1] = code
        return piece[1:]
    # The name's identifier is the author's: only a heading that links to its creator wants it.
    creator = outer.links_to and not _code_for(outer, "below work")
    text = {index for index, _ in layout.text}
    kept = []
    for index in range(2, len(piece), 2):
        if index not in text and (creator or piece[index - 1] != _code_for(outer, "identifier")):
            kept += piece[index - 1 : index + 1]
    return [*kept, code, label_of(piece, layout.text)]


def _code_for(rule: FieldRule, role: str) -> str:
    return next((code for code, each in rule.subfields.items() if each.role == role), "")
