"""Read PMB's XML: `<notice><rs>n</rs><f c="250" ind="  "><s c="a">Eau</s></f></notice>`."""

from unimarc2rdf._convert.read.forms.marcxml_record import Builder

_LEADER_POSITIONS = {"rs": 5, "dt": 6, "bl": 7, "hl": 8, "el": 17, "ru": 18}


class PmbBuilder(Builder):
    """Collects a PMB record by translating each of its elements to the MARCXML equivalent."""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        name, label = name.rpartition(":")[2], attributes.get("c", "")
        if name == "f":
            indicators = attributes.get("ind", "").replace("*", " ")
            super().start(
                "datafield", {"tag": label, "ind1": indicators[:1], "ind2": indicators[1:2]}
            )
        elif name == "s":
            super().start("subfield", {"code": label})
        else:
            super().start(name, attributes)

    def end(self, name: str) -> None:
        name, text = name.rpartition(":")[2], "".join(self.text).strip()
        if position := _LEADER_POSITIONS.get(name):
            leader, code = self.leader.ljust(24), text[:1].replace("*", "")
            self.leader = f"{leader[:position]}{code:1}{leader[position + 1 :]}"
            self.text.clear()
        super().end(name)
        # Only its lack of subfields shows that a field is a control field.
        if name == "f" and self.fields and self.tags[-1] < "010" and self.fields[-1][2:] == text:
            self.fields[-1] = text
