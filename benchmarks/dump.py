"""A seeded, realistic authority file: about 750 bytes, 14 fields and three links a record.

Topics, genres, works and persons come in equal numbers. Of the links, seven in ten name a record
of the file by `$3`, two name an outside record, and one gives only a heading. Its graph
conforms, and so can be published with the default options.
"""

import random
import re
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path
from xml.sax.saxutils import escape

Fields = list[tuple[str, str]]

_WORDS = (  # noqa: SIM905
    "forêt rivière théâtre étoile château poésie mémoire été hiver lumière cœur voyage musique "
    "société économie cinéma légende jardin océan désert montagne ville façade nuit guerre paix "
    "histoire science métier danse opéra roman conte fable chanson peinture sculpture gravure "
    "église marché île rêve siècle frontière héritage vallée comédie tragédie énigme récit"
).split()
_NAMES = (  # noqa: SIM905
    "Lefèvre Müller Dvořák García Ørsted Noël Bérénger Kovács Şahin Åberg Moreau Petit Roux"
).split()
_FORENAMES = "Hélène José Zoé François Jiří Anaïs Björn Marie Paul".split()  # noqa: SIM905
_KINDS = ("50", "80", "31", "00")
_WORK_LINKS = (
    "$5xxa$pEst une adaptation de$2RDA-FR",
    "$5xxi$pSuite de$2RDA-FR",
    "$5xxd",
    "$5xxl",
    "$5xxr",
)
# The links of each kind of record: the target's kind, and the control subfields to choose from.
_LINKS = {
    "50": (("50", ("$5g",)), ("50", ("$5z$0Voir aussi", "$5z")), ("80", ("$5z", ""))),
    "80": (("80", ("$5g",)), ("80", ("$5z$0Voir aussi", "$5z")), ("50", ("$5z", ""))),
    "31": (("31", _WORK_LINKS), ("80", ("$5g",)), ("50", ("$5z", ""))),
    "00": (("31", ("$5z$pRéalisateur de$2local",)), ("50", ("$5z",)), ("00", ("$5xxxj", "$5z"))),
}


def heading(number: int) -> str:
    """The heading of any record, from its number alone, so that a link can quote it."""
    first, second = _WORDS[number * 7 % 50], _WORDS[number // 50 % 50]
    kind = _KINDS[number % 4]
    if kind == "00":
        born = 1700 + number % 280
        return f"$a{_NAMES[number % 13]}-{number}$b{_FORENAMES[number % 9]}$f{born}-{born + 70}"
    if kind == "31":
        return f"$a\x98La \x9c{first} {number}$cfilm$d{1920 + number % 100}"
    subdivision = f"$x{second.capitalize()}" if number % 3 == 0 else ""
    return f"$a{first.capitalize()} {number}{subdivision}"


def _ancestors(number: int, broader: dict[int, int]) -> Iterator[int]:
    while number in broader:
        yield (number := broader[number])


def records(count: int, seed: int = 1) -> Iterator[Fields]:
    """Each record as its tags and fields, with `$` for the subfield delimiter."""
    chance = random.Random(seed)
    broader: dict[int, int] = {}
    for number in range(count):
        kind = _KINDS[number % 4]
        words = chance.choices(_WORDS, k=19)
        year, day = (
            chance.randrange(1980, 2020),
            f"{chance.randrange(1, 13):02}{number % 28 + 1:02}",
        )
        fields = [
            ("001", f"A{number:08}"),
            ("005", f"{year + 5}{day}101500.0"),
            ("100", f"  $a{year}{day}afrey50      ba0"),
            ("101", "  $afre"),
            ("152", "  $aRDA-FR" if kind in ("31", "00") else "  $brameau"),
            ("2" + kind, f"  $7ba0yba0y$8frefre{heading(number)}"),
            ("300", f"0 $a{' '.join(words[:9]).capitalize()}."),
            ("4" + kind, f"  $7ba0yba0y$8frefre$a{words[9].capitalize()} {words[10]} {number}"),
            ("4" + kind, f"  $7ba0yba0y$8freeng$a{words[11].capitalize()}, {words[12]} {number}"),
        ]
        for target_kind, controls in _LINKS[kind]:
            draw = chance.random()
            # Links run to earlier records, so the hierarchies have no cycles.
            outside = draw < 0.2 or number < 4
            row = count // 4 + 1 + chance.randrange(count // 16 + 1) if outside else None
            row = chance.randrange(number // 4) if row is None else row
            target = row * 4 + _KINDS.index(target_kind)
            if controls == ("$5g",):
                broader[number] = target
            elif target in _ancestors(number, broader):  # SKOS forbids that, so go outside.
                target += 4 * count
            identifier = "" if draw > 0.9 else f"$3A{target:08}"
            field = f"  {chance.choice(controls)}{identifier}$7ba0yba0y$8frefre{heading(target)}"
            fields.append(("5" + target_kind, field))
        fields.append(("801", f" 0$aFR$bFR-000000001$c{year}{day}"))
        fields.append(("810", f"  $a{' '.join(words[13:]).capitalize()}, {year}"))
        yield fields


def faulty(source: Iterable[Fields]) -> Iterator[Fields]:
    """Each record with a finding: its first link has an undefined indicator."""
    for fields in source:
        tag, field = fields[9]
        yield [*fields[:9], (tag, f"9{field[1:]}"), *fields[10:]]


def edited(source: Iterable[Fields], step: int) -> Iterator[Fields]:
    """One record in so many has another heading."""
    for number, fields in enumerate(source):
        is_edited = number % step == step // 2
        yield [(tag, text + "s" * (is_edited and tag[0] == "2")) for tag, text in fields]


def hub(source: Iterable[Fields], links: int = 50_000) -> Iterator[Fields]:
    """The first record is broader than so many other topics."""
    narrower = [("550", f"  $5h$3A{n:08}{heading(n)}") for n in range(4, 4 * links + 4, 4)]
    for number, fields in enumerate(source):
        yield fields if number else fields + narrower


_LEADER = "{:05}nx  {}22{:05}   450 "
_ENTITY_TYPES = {"250": "j", "280": "l", "231": "f", "200": "a"}
_ISO_5426 = str.maketrans(
    "\u0300\u0301\u0302\u0308\u030a\u030c\u0327œŒØ\x98\x9c",
    "\xc1\xc2\xc3\xc8\xca\xcf\xd0\xfa\xea\xe9\x88\x89",
)


def _iso5426(text: str) -> bytes:
    accents_first = re.sub("(.)([\u0300-\u036f])", r"\2\1", unicodedata.normalize("NFD", text))
    return accents_first.replace("y50  ", "y0103").translate(_ISO_5426).encode("latin-1")


def write_iso2709(path: Path, wanted: int | Iterable[Fields], charset: str = "utf-8") -> None:
    """`wanted` is a number of records, or the records."""
    with path.open("wb") as file:
        for fields in records(wanted) if isinstance(wanted, int) else wanted:
            text = "".join(f"{field}\x1e" for _, field in fields).replace("$", "\x1f")
            body = text.encode() if charset == "utf-8" else _iso5426(text)
            directory, offset = "", 0
            for (tag, _), field in zip(fields, body.split(b"\x1e"), strict=False):
                directory += f"{tag}{len(field) + 1:04}{offset:05}"
                offset += len(field) + 1
            start = 25 + len(directory)
            leader = _LEADER.format(start + offset + 1, _ENTITY_TYPES[fields[5][0]], start)
            file.write(f"{leader}{directory}\x1e".encode() + body + b"\x1d")


def _xml_field(tag: str, field: str) -> str:
    if tag < "010":
        return f'<controlfield tag="{tag}">{field}</controlfield>\n'
    indicators, *subfields = escape(field).split("$")
    inner = "".join(f'<subfield code="{part[0]}">{part[1:]}</subfield>' for part in subfields)
    first, second = indicators
    return f'<datafield tag="{tag}" ind1="{first}" ind2="{second}">{inner}</datafield>\n'


def _as_marc21(fields: Fields) -> Fields:
    """The nearest MARC 21 authority record, for tools that read only that format."""
    tags = {"50": "50", "80": "55", "31": "30", "00": "00"}
    result = [*fields[:2], ("008", fields[2][1][6:12] + "|| anannbabn          |a ana      ")]
    result.append(("040", "  $aFR-000000001$bfre"))
    for tag, field in fields[5:]:
        if tag[0] in "245":
            field = re.sub(r"\$[7820][^$]*|[\x98\x9c]", "", field).replace("$3", "$0")
            field = re.sub(r"\$5(?!g)[^$]*", "", field).replace("$5", "$w").replace("$p", "$i")
            result.append((tag[0].replace("2", "1") + tags[tag[1:]], field))
        elif tag in ("300", "810"):
            result.append(("680", field.replace("$a", "$i")) if tag == "300" else ("670", field))
    return result


def write_marcxml(path: Path, count: int, *, marc21: bool = False) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        file.write('<collection xmlns="http://www.loc.gov/MARC21/slim">\n')
        for fields in records(count):
            leader = _LEADER.format(0, _ENTITY_TYPES[fields[5][0]], 0)
            if marc21:
                leader, fields = "00000nz  a2200000n  4500", _as_marc21(fields)
            inner = "".join(_xml_field(tag, field) for tag, field in fields)
            file.write(f"<record>\n<leader>{leader}</leader>\n{inner}</record>\n")
        file.write("</collection>\n")
