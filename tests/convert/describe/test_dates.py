"""An entity's dates are reconciled from its heading and its coded fields."""

import pytest

from converting import Cases, converted, local_names, records
from unimarc2rdf._convert.describe.heading_dates import read_heading_dates
from unimarc2rdf._mapping.tables import load_tables


@pytest.mark.parametrize(
    ("text", "span"),
    [
        ("1847-1912", "1847/1912"),
        ("1483 – 1546 гг.", "1483/1546"),
        ("1944-….", "1944/"),
        ("19..-....", "19XX/"),
        ("18XX-19XX", "18XX/19XX"),
        ("?-1912", "/1912"),
        ("1430?-1476?", "1430?/1476?"),
        ("ca. 1500-1560.", "1500~/1560"),
        ("673-735", "0673/0735"),
        ("0497-0406 av. J.-C.", "-0497/-0406"),
        ("63 a.C.-14 d.C.", "-0063/0014"),
        ("ок. 497 – 406 до н. э.", "-0497~/-0406"),
        ("384-322 π.Χ.", "-0384/-0322"),
        ("n. 1950", "1950/"),
        ("d. 1616", "/1616"),
        ("d. ca 1616", "/1616~"),
        ("1922", "1922"),
        ("2006-05", "2006-05"),
        *(
            (text, None)
            for text in (
                *(
                    "actif 1520-1540",
                    "fl. 1520-1540",
                    "sec. 15.-16.",
                    "15-16",
                    "1914-18",
                    "1908-12",
                ),
                *(
                    "0497-0406",
                    "497 B.C.-406",
                    "497-406 i. e.",
                    "1520/21-1590",
                    "1643-1715 (règne)",
                ),
            )
        ),
    ],
)
def test_a_headings_dates_count_only_in_forms_that_are_understood(text, span):
    found = read_heading_dates(text, load_tables().code_list("date words"))
    assert (found and found.literal().text) == span


PERSON, WORK, UNCLEAR = "200 #1$aAlpha", "231 ##$aAlfa", "dates-not-understood"
# The fields, the dates of the entity, and the findings.
DATES = Cases(
    lambda n, fields, *_: [f"001 R{n} / {fields}"],
    [
        (f"{PERSON}$factif 1520-1540 / 104 ##$a#1520#####$b#1540#####", "", [UNCLEAR] * 2),
        (f"{PERSON}$cfl.$f1520-1540 / 104 ##$a#1520#####", "", [UNCLEAR]),
        (f"{PERSON} <sec. 16.> / 103 ##$a 15..", "", [UNCLEAR]),
        (f"{PERSON}$factif 1520-1540 / 640 2#$f#15600102#", "deathDate 1560-01-02", [UNCLEAR]),
        (f"{PERSON} / 640 1#$0Baptême$aFR$f#16220115#", "", []),
        (f"{PERSON} / 640 1#$0Дата рождения$f#16220115#", "birthDate 1622-01-15", []),
        (
            f"{PERSON}$f0497-0406 av. J.-C. / 103 ##$a0497$b0406",
            "birthDate -0497 | deathDate -0406",
            [],
        ),
        (f"{PERSON}$f497-406 i. e. / 103 ##$a0497$b0406", "", [UNCLEAR] * 2),
        (f"{PERSON}$f1900?-1950 / 103 ##$a1900$b1950", "birthDate 1900? | deathDate 1950", []),
        (f"{PERSON} (ca 1900-....) / 103 ##$a1900", "birthDate 1900~", []),
        (f"{PERSON}$f19..-.... / 103 ##$a 1950", "birthDate 1950", []),
        (f"{PERSON} / 104 ##$a#1803##### / 640 1#$f#18031211#", "birthDate 1803-12-11", []),
        (f"{PERSON} / 104 ##$a#1803##### / 640 1#$f#18041211#", "", ["conflicting-dates"]),
        (f"{PERSON}$f1803- / 103 ##$a 1804", "", ["conflicting-dates"]),
        (f"{PERSON} / 103 ##$a1994-", "birthDate 1994", []),
        (f"{PERSON} / 103 ##$a1920-1994", "birthDate 1920 | deathDate 1994", []),
        (f"{PERSON} / 103 ##$a 1920-03-04", "birthDate 1920-03-04", []),
        ("210 12$aCongrès$f2001 / 104 ##$a#2001#####", "", [UNCLEAR]),
        (
            f"{WORK} / 104 ##$a#1914##### / 640 5#$0Date d'écriture$f#18900308#$i#18970526#",
            "created 1890-03-08/1897-05-26 | date 1914",
            [],
        ),
        (f"{WORK}$d1931 / 104 ##$ad1931", "date 1931", []),
        (f"{WORK}$d2011 / 104 ##$ad2011     $bd2012", "date 2011/2012", []),
        (f"{WORK}$d1931 / 104 ##$ad1932", "", ["conflicting-dates"]),
        (f"{WORK}$dXIIe siècle / 104 ##$ad11..", "date XIIe siècle", []),
        (
            f"{WORK} / 640 6#$f#19930113# / 640 6#$f#19921110# / 640 6#$f#1992#####",
            "available 1993-01-13 | issued 1992-11-10",
            [],
        ),
        (f"{WORK} / 640 6#$0Date de copyright$f#1992#####", "dateCopyrighted 1992", []),
        (f"{WORK} / 640 6#$0Ősbemutató$f#1992#####", "date 1992", []),
        (f"{WORK} / 640 5#$0Date présumée d'écriture$f#1600#####", "", []),
    ],
)


@DATES.each
def test_an_event_has_one_date_that_is_never_more_certain_than_the_heading(number):
    result, (_, dates, codes) = DATES.result, DATES[number]
    said = result.graph.predicate_objects(result.entity(f"R{number}"))
    found = [
        f"{local_names([p])[0]} {o}" for p, o in said if "/dc/" in p or "Date" in p or "Place" in p
    ]
    assert (" | ".join(sorted(found)), result.codes_of(f"R{number}")) == (dates, codes)


def test_no_message_quotes_a_pattern_or_a_row():
    result = converted(records(f"001 A / {PERSON} / 103 ##$aHiver / 676 ##$aRoman / 102 ##$aQQ"))
    remedy = (
        "Use the subfield's format, such as 19480913 (date), fre (language), FR (country) or "
        "823.8 (Dewey)."
    )
    assert [each.message for each in result.findings] == [
        f"Date of birth: 'Hiver' is not a date of the form YYYYMMDD. {remedy}",
        f"Dewey number: 'Roman' is not in the expected format. {remedy}",
        f"Nationality: 'QQ' is not a known country code. {remedy}",
    ]


def test_without_the_concepts_the_text_of_a_replacement_note_is_counted():
    text = records("001 A / 250 ##$aA / 836 ##$aChangé en 1990$bB")
    assert converted(text, vocabulary="lrm").conversion.unmapped == {"836 $a": 1}


YEARS = Cases(
    lambda n, fields, _: [f"001 R{n} / {fields}"],
    [
        (f"{PERSON}$f1847-1912", "birth 1847 | death 1912"),
        (f"{PERSON}$f1430?-1476", "death 1476"),
        (f"{PERSON}$f19..-....", ""),
        (f"{PERSON}$f63 av. J.-C.-14 apr. J.-C.", "birth -63 | death 14"),
        (f"{PERSON}$factif 1520-1540", ""),
        (f"{PERSON}$f1850", ""),
        (f"{PERSON}$f1847-1912$xCritique", ""),
        ("210 02$aA / 103 ##$a 1895      1938", "dissolution 1938 | founding 1895"),
        (f"{WORK}$d1922 / 640 5#$f#192108###$i#192110###", "created 1921 | date 1922"),
        (f"{WORK} / 640 5#$f#1890#####$i#1897##### / 640 6#$f#1897#####", "issued 1897"),
    ],
)


@YEARS.each
def test_a_year_is_a_number_only_where_it_is_certain(number):
    said = YEARS.result.graph.predicate_objects(YEARS.result.entity(f"R{number}"))
    found = [f"{p.rpartition(':')[2]} {o.toPython():d}" for p, o in said if ":year:" in p]
    assert " | ".join(sorted(found)) == YEARS[number][1]
