"""The queries of docs/graph.md give the right answers on the example and on real records."""

import re

import pytest
from lxml import etree

import unimarc2rdf
from converting import BASE, EXAMPLE
from unimarc2rdf._rdf.namespaces import abbreviate

PAGE = (EXAMPLE.parents[1] / "docs" / "graph.md").read_text("utf-8")
QUESTIONS = {
    title: (sparql, [[cell.strip() for cell in row.split("|")[1:-1]] for row in table.splitlines()])
    for title, sparql, table in re.findall(
        r"(?s)\n## ([^\n]*)\n(?:(?!\n## ).)*?```sparql\n(.*?)```\n\n(.*?)(?=\n\n)", PAGE
    )
}


def asking(inputs, folder):
    options = {"base": BASE, "describe": True, "statements": False}
    unimarc2rdf.convert(inputs, folder / "graph.ttl", **options)
    assert "rdf:Statement" not in (folder / "graph.ttl").read_text("utf-8")

    def ask(title, old="", new=""):
        (sparql,) = (sparql for name, (sparql, _) in QUESTIONS.items() if name.startswith(title))
        assert old in sparql
        answer = unimarc2rdf.query(sparql.replace(old, new), graphs=folder / "graph.ttl")
        return [[abbreviate(cell or "") for cell in row] for row in answer.rows]

    return ask


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return asking(EXAMPLE, tmp_path_factory.mktemp("example"))


@pytest.mark.parametrize("title", QUESTIONS)
def test_the_answer_is_as_printed(example, title):
    assert len(QUESTIONS) == PAGE.count("```sparql")
    assert example(title) == QUESTIONS[title][1][2:]


@pytest.fixture(scope="module")
def files(shared):
    return sorted(shared.glob("data/bnf-lrm/*.xml"))


@pytest.fixture(scope="module")
def real(files, tmp_path_factory):
    return asking(files, tmp_path_factory.mktemp("real"))


@pytest.fixture(scope="module")
def having(files):
    """A function that searches the real XML for subfields that match a pattern, using only lxml."""
    records = [record for path in files for record in etree.parse(path).iter("{*}record")]

    def values(record, name):
        tag, code = name.split("$")
        return [each.text for each in record.iterfind(f"*[@tag='{tag}']/*[@code='{code}']")]

    def find(name, pattern):
        found = ([v for v in values(record, name) if re.match(pattern, v)] for record in records)
        return [each for each in found if each]

    return find


def test_the_real_works_of_an_author(real, having):
    titles = {title for (title,) in real("The works", "Толстой", "Dusapin")}
    assert len(titles) == len(having("241$a", "Dusapin")) + 1
    assert {
        "Dusapin, Pascal (1955-....). Watt",
        "Nosferatu (spectacle ; 2001 ; Paris ; Opéra Bastille)",
    } < titles


def test_the_real_adaptations_and_translations(real):
    rows = real("The adaptations", "Dracula (roman ; 1897)", "Stoker, Bram (1847-1912). Dracula")
    years = [int(year) for year, _ in rows]
    assert [
        "1924",
        "Deane, Hamilton (1879-1958) ; Balderston, John L. (1889-1954). Dracula",
    ] in rows
    assert any("Espagnol" in title for _, title in rows)
    assert years == sorted(years) and years[0] > 1897


def test_the_real_films(real, having):
    rows = real("All films")
    assert len({title for title, _ in rows}) == len(having("231$c", "(?i)film$"))
    assert ["Bram Stoker's Dracula (film)", "Coppola, Francis Ford (1939-....)"] in rows


def test_the_real_deaths(real, having):
    """The query finds as many people as have a certain death before 1955 in 200 `$f`, or in 103."""
    died = {name for name, _ in real("Who died")}
    before = r"(?:1[0-8]\d\d|19[0-4]\d|195[0-4])"
    assert (
        len(died)
        == len(having("200$f", rf".*-{before}$"))
        == len(having("103$a", rf".{{11}}{before}[^?]*$"))
    )


def test_the_real_ties_between_agents(real, having):
    assert [row[1:] for row in real("A person's")] == [
        ["gndo:pseudonym", "Elder, John (1922-2013)"]
    ]
    roles = [role for _, role, _ in real("A body's")]
    heads = [*having("510$0", "Dirige"), *having("500$0", "Dirigé")]
    assert (roles.count("founder"), roles.count("head")) == (1, sum(map(len, heads)))


def test_the_years_in_real_headings_agree_with_the_coded_ones(files, tmp_path):
    """One record has 1881 in its heading and 1880 in 103, and so no date of birth."""

    def years(inputs):
        unimarc2rdf.convert(inputs, tmp_path / "graph.nt", base=BASE)
        lines = (tmp_path / "graph.nt").read_text("utf-8").splitlines()
        return {line for line in lines if re.search(":year:(birth|death)", line)}

    for path in files:
        tree = etree.parse(path)
        for field in tree.xpath("//*[@tag='103' or @tag='104']"):
            field.getparent().remove(field)
        tree.write(tmp_path / path.name, encoding="utf-8")
    of_headings = years([tmp_path / path.name for path in files])
    (only,) = of_headings - years(files)
    assert len(of_headings) > 120 and '"1881"' in only
