"""Thirty records written in the manner of Russian, Italian, Portuguese and Greek agencies.

The expected results are model-labelled.
"""

from pathlib import Path

import pytest
from rdflib.namespace import RDFS

from converting import LRM, Cases, Converted, local_names


@pytest.fixture(scope="module")
def agencies():
    return Converted(Path(__file__).with_name("other_agencies.txt"))


def test_who_is_a_creator(agencies):
    labels = (
        agencies.graph.value(each, RDFS.label) for each in agencies.graph.objects(None, LRM.R5)
    )
    assert {str(label).partition(",")[0] for label in labels} == {
        *("Пушкин", "Чайковский", "Verdi", "Piave", "Καζαντζάκης", "Κακογιάννης", "Ψευδο-Λογγίνος")
    }


def test_only_certain_years_of_death_are_written(agencies):
    years = (year for _, name, year in agencies.graph if str(name).endswith(":year:death"))
    assert sorted(map(int, years)) == [-406, 1185, 1580, 1904, 1928, 1935, 1957, 1959]


# A record, a property of its entity, and the last part of each value or of its label.
ENTITIES = Cases(
    lambda n, record, *_: [f"001 {n} / {record}"],
    [
        ("200 #1$aGrey$fd. 1520 / 104 ##$a#1520#####", "birthDate", ""),
        ("200 #1$aGray$f?-1920 / 104 ##$a#1920#####", "deathDate", "1920"),
        ("200 #1$aGrau$f1950-.... / 103 ##$a1950$b2020", "deathDate", "2020"),
        ("200 #0$aJohn$cof God, Saint", "type", "E7"),
        ("200 #0$aAmália$cDeusa do Fado$f1920-1999", "type", "E7"),
        ("200 #0$aVénus$cdeusa do amor", "type", "E1"),
        ("200 #1$aRoux / 500 #1$0Brother (in-law)$aBlanc", "sibling", ""),
        ("231 ##$aA / 501 #1$0Автор (передмови)$aФранко", "R5", ""),
        ("231 ##$aB / 531 ##$0Is adapted as (film)$aBeta", "R22i", "Beta"),
        ("231 ##$aC / 531 ##$0Экранизация романа$aБета", "R22", ""),
        ("231 ##$aD / 531 ##$5xxa$0Не пов'язано з$aГама", "R22", ""),
        ("240 ##$aHomer, supposed author$tMargites", "R5", ""),
        ("240 ##$aБарков, Иван (?)$tЛука", "R5", ""),
        ("240 ##$aAutor desconhecido$tAuto", "R5", ""),
        ("240 ##$aWatson, John (Fictitious character)$tDiary", "R5", ""),
        ("240 ##$aGogh, van$tLetters", "R5", "Gogh, van"),
        ("200 #1$aAdams / 856 4#$uhttp://viaf.org/viaf/1$zHis father", "sameAs", ""),
        ("200 #1$aAdam / 856 4#$uhttp://viaf.org/viaf/2$zVIAF", "sameAs", "2"),
        ("200 #1$aEve / 856 4#$uhttps://www.geonames.org/703448", "sameAs", ""),
    ],
)


@ENTITIES.each
def test_what_a_reader_would_not_conclude_is_not_written(number):
    graph, (_, wanted, expected) = ENTITIES.result.graph, ENTITIES[number]
    said = graph.predicate_objects(ENTITIES.result.entity(str(number)))
    values = (value for name, value in said if local_names([name]) == [wanted])
    assert " ".join(local_names(graph.value(v, RDFS.label) or v for v in values)) == expected
