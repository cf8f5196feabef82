import pytest

from unimarc2rdf._rdf.namespaces import PREFIXES

HEAD = "".join(
    f"@prefix {prefix}: <{namespace}> . "
    for prefix, namespace in {
        **PREFIXES,
        "": "http://example.org/",
        "sh": "http://www.w3.org/ns/shacl#",
        "skosxl": "http://www.w3.org/2008/05/skos-xl#",
    }.items()
)


@pytest.fixture(scope="session", params=["pyshacl", "native"])
def engine(request):
    return request.param


@pytest.fixture(scope="session")
def turtle(tmp_path_factory):
    """Write Turtle to a new file, with the usual prefixes declared on its first line."""

    def write(text, name="graph.ttl"):
        path = tmp_path_factory.mktemp("graph") / name
        path.write_text(HEAD + text, encoding="utf-8")
        return path

    return write
