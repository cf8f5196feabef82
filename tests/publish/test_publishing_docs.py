"""The queries in the docs give the answers printed under them."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from pyoxigraph import RdfFormat, parse

ROOT = Path(__file__).parents[2]
QUERY_AND_ANSWER = re.compile(r"```sh\n(unimarc2rdf query[^`]*)```\n\n```text\n([^`]*)```")


@pytest.fixture(scope="module")
def published(cli, tmp_path_factory):
    """A folder with the example as a file and in a store."""
    folder, base = tmp_path_factory.mktemp("published"), "https://example.org/auth/"
    sample = ROOT / "examples" / "authorities.txt"
    cli("convert", sample, "--base", base, "-o", "authorities.ttl", cwd=folder)
    cli("publish", "authorities.ttl", "--describe", "--store", "store", "--graph", base, cwd=folder)
    return folder


@pytest.mark.parametrize(
    ("page", "store", "number"), [("stores.md", "store", 1), ("skosmos.md", "vocabulary", 1)]
)
def test_the_answers_are_as_printed(cli, published, tmp_path, page, store, number):
    shutil.copytree(published, tmp_path, dirs_exist_ok=True)
    (tmp_path / "store").rename(tmp_path / store)
    examples = QUERY_AND_ANSWER.findall((ROOT / "docs" / page).read_text(encoding="utf-8"))
    assert len(examples) == number
    for command, answer in examples:
        assert cli(*shlex.split(command)[1:], cwd=tmp_path).stdout == answer


def test_the_skosmos_configuration_names_the_published_graph():
    page = (ROOT / "docs" / "skosmos.md").read_text(encoding="utf-8")
    [turtle] = re.findall(r"```turtle\n([^`]*)```", page)
    settings = {
        quad.predicate.value: quad.object.value
        for quad in parse(turtle, RdfFormat.TURTLE, base_iri="file:///config.ttl")
    }
    graph = settings["http://purl.org/net/skosmos#sparqlGraph"]
    assert set(re.findall(r"--graph (http\S+)", page)) == {graph}
