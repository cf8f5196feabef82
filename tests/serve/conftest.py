import pytest
from lxml import html
from werkzeug.test import Client

import unimarc2rdf
from converting import BASE, EXAMPLE


class Visitor(Client):
    def page(self, address, status=200, **headers):
        response = self.get(address, headers=headers)
        assert response.status_code == status
        return html.fromstring(response.text)

    def found(self, words, **parameters):
        response = self.get(self.application.path(), query_string={"q": words, **parameters})
        assert response.status_code == 200
        return html.fromstring(response.text).xpath("//ul[contains(@class, 'matches')]//a//text()")

    def facts(self, address, **headers):
        """Return each row of a record's page, as the words for a property and its values."""
        return {
            row.findtext("dt"): [" ".join(each.text_content().split()) for each in row.iter("li")]
            for row in self.page(address, **headers).xpath("//section[h2 != 'Record']/dl/div")
        }


@pytest.fixture(scope="session")
def visitor_of(tmp_path_factory):
    """Serve Turtle, or else the graph of records in line notation."""
    sites = []

    def visit(text, base=None, **options):
        folder = tmp_path_factory.mktemp("site")
        graph = folder / "graph.ttl"
        if text.startswith("@prefix"):
            graph.write_text(text, "utf-8")
        else:
            (folder / "records.txt").write_text(text, "utf-8")
            unimarc2rdf.convert(folder / "records.txt", graph, base=base or BASE, **options)
        sites.append(unimarc2rdf.site(graph))
        visitor = Visitor(sites[-1])
        visitor.graph = graph
        return visitor

    yield visit
    for each in sites:
        each.close()


@pytest.fixture(scope="session")
def example(visitor_of):
    return visitor_of(EXAMPLE.read_text("utf-8"), nomens=True, rda=True)
