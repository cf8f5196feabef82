"""Rewrite embedded fields (`$1`) as standard subfields, so that later steps see one technique."""

from unimarc2rdf._convert.describe.field_layout import EMBEDDING, Subfields, names_agents
from unimarc2rdf._convert.describe.punctuation import label_of
from unimarc2rdf._convert.describe.text import clean
from unimarc2rdf._convert.read.record import DELIMITER
from unimarc2rdf._convert.settings import Settings
from unimarc2rdf._mapping.fields import TEXT_ROLES, FieldRule


def standard_field(outer: FieldRule, field: str, settings: Settings) -> str:
    """Rewrite a field's `$1` parts: a name becomes one subfield, a title keeps its subfields."""
    start, *embedded = field.split(DELIMITER + EMBEDDING)
    standard, identifier = [start], _code_for(outer, "identifier")
    for text in embedded:
        head, *subfields = text.strip(" ").split(DELIMITER)
        rule = settings.tables.fields.get(head[:3])
        if rule and rule.role == "identifier" and identifier:
            standard += identifier + head[3:], *subfields
        elif rule and rule.kind and rule.kind.embedded_as:
            layout = Subfields(rule, "".join(subfield[0] for subfield in subfields), settings)
            standard += _rewritten(outer, layout, rule.kind.embedded_as, subfields, settings)
        elif head[:1].isalpha() and f"{DELIMITER}a" not in field:
            standard += f"a{head}", *subfields  # `$1Alpha$bUn` is a slip for `$aAlpha$bUn`.
        else:
            standard.append(EMBEDDING + head)  # Keep the $1, so it is counted as unmapped.
    return DELIMITER.join(standard)


def _rewritten(
    outer: FieldRule, layout: Subfields, code: str, subfields: list[str], settings: Settings
) -> list[str]:
    by_position = dict(enumerate(subfields, 1))
    for at in layout.positions("title")[:1]:
        return list((by_position | {at: code + by_position[at][1:]}).values())
    parts = layout.positions(*TEXT_ROLES)
    name = label_of(
        [(layout.rules[at].punctuation, clean(by_position.pop(at)[1:])) for at in parts]
    )
    # An embedded name's $3 identifies the author, so keep it only if the heading links to authors.
    creator = names_agents(outer, settings)
    identifier = _code_for(outer, "identifier")
    return [
        *(each for each in by_position.values() if creator or each[0] != identifier),
        code + name,
    ]


def _code_for(rule: FieldRule, role: str) -> str:
    return next((code for code, each in rule.subfields.items() if each.role == role), "")
