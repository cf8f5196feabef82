import gzip
from pathlib import Path
from xml.etree import ElementTree

import pytest

import unimarc2rdf
from harvest import servers
from harvest.catalogue import SLIM, Catalogue
from publish.proxy import proxy_for
from unimarc2rdf._convert.read.inputs import find_inputs


@pytest.fixture
def catalogue():
    return Catalogue(25)


@pytest.fixture
def server(catalogue):
    """Serve the catalogue by OAI-PMH with `oai-repo`, ten records to a page."""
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
def is_current(catalogue, folder):
    """Return a check that the harvest folder holds exactly the catalogue's current records."""

    def check():
        [state] = find_inputs([folder])
        return _records(gzip.decompress(Path(state).read_bytes())) == _records(catalogue.dump())

    return check


def _records(xml):
    records = ElementTree.fromstring(xml).iter(f"{{{SLIM}}}record")
    return sorted([(each.tag, each.items(), each.text) for each in r.iter()] for r in records)
