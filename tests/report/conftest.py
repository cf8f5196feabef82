from itertools import count

import pytest
from lxml import html

from converting import BASE, EXAMPLE
from unimarc2rdf._convert.conversion import convert


class Report:
    def __init__(self, path):
        self.path = path
        self.root = html.fromstring(path.read_text("utf-8"))

    def select(self, name, within=""):
        """Return the elements of the page that have this CSS class."""
        return self.root.xpath(f"{within}//*[contains(concat(' ', @class, ' '), ' {name} ')]")

    def texts(self, name, within=""):
        return [words(each) for each in self.select(name, within)]

    def rows(self, identifier):
        """Return the non-empty cells of each table row inside the element with this id."""
        rows = self.root.get_element_by_id(identifier).xpath(".//tr[td]")
        return [tuple(filter(None, map(words, row))) for row in rows]

    @property
    def headline(self):
        return words(self.root.find(".//h1"))

    @property
    def tone(self):
        return self.select("verdict")[0].get("class").split()[1]


def words(element):
    return " ".join(element.text_content().split())


@pytest.fixture(scope="session")
def read_report():
    return Report


@pytest.fixture(scope="session")
def report_of(tmp_path_factory):
    """Convert files, or records in line notation, and read the report."""

    def run(records=EXAMPLE, **options):
        folder = tmp_path_factory.mktemp("report")
        if isinstance(records, str):
            (folder / "records.txt").write_text(records, "utf-8")
            records = folder / "records.txt"
        options = {"base": BASE, "jobs": 1, **options}
        conversion = convert(records, folder / "graph.nt", report=folder / "page.html", **options)
        report = Report(folder / "page.html")
        report.conversion, report.graph = conversion, folder / "graph.nt"
        return report

    return run


@pytest.fixture(scope="session")
def example(report_of):
    return report_of(validate=True)


@pytest.fixture(scope="session")
def crowded(report_of):
    """Return a report of a work and a topic with too many neighbours and awkward headings."""
    titles = ["ألف ليلة وليلة (1835)", "W" * 3000, "紅樓夢" * 40, "Ab", "Très long titre " * 30]
    number = count()
    work = [
        f"531 ##$5{code}$3X{n}$a{n} {titles[n % 5]}"
        for code, times in (("xxc", 30), ("xxf", 1), ("xxh", 2), ("xxl", 1))
        for n in (next(number) for _ in range(times))
    ]
    topic = [f"550 ##$5{'h' if n > 2 else 'g'}$3Y{n}$a{titles[n % 5]} {n}" for n in range(40)]
    flawed = [f"001 F{n}\n231 ##$aF{n}\n531 ##$pSuite$a{title}" for n, title in enumerate(titles)]
    records = [
        "\n".join([f"001 {'W' * 90}", f"231 ##$a{titles[4]}", *work]),
        "\n".join(["001 T", f"250 ##$a{titles[0]}", *topic]),
    ]
    return report_of("\n\n".join(records + flawed))


@pytest.fixture
def visit(browser):
    """Open a report in an offline browser. Fail if the page makes a request or logs anything."""
    contexts, surprises = [], []

    def open_page(report, width=1200, **options):
        size, address = {"width": width, "height": 900}, report.path.as_uri()
        contexts.append(browser.new_context(viewport=size, offline=True, **options))
        page = contexts[-1].new_page()
        page.on("request", lambda request: request.url == address or surprises.append(request))
        for event in ("console", "pageerror", "dialog"):
            page.on(event, lambda happening: surprises.append(happening))
        page.goto(address)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not surprises
