import pytest

import unimarc2rdf
from harvest import servers
from harvest.catalogue import Catalogue, converted
from publish.proxy import proxy_for


@pytest.fixture
def catalogue():
    return Catalogue(25)


@pytest.fixture
def server(catalogue):
    """`oai-repo`, with ten records to a page."""
    with servers.oai(catalogue) as repository:
        yield repository


@pytest.fixture
def proxy(server):
    with proxy_for(server) as running:
        yield running


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "harvest"


@pytest.fixture
def harvest(proxy, folder):
    """Harvest through the proxy, which then holds the requests of this run alone."""

    def run(**options):
        proxy.requests.clear()
        return unimarc2rdf.harvest(proxy.endpoint, **{"into": folder, **options})

    return run


@pytest.fixture
def is_current(catalogue, folder, tmp_path):
    return lambda: converted(folder) == catalogue.converted(tmp_path)
