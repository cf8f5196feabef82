"""The command itself, with rdflib and Chromium as its clients."""

import socket

import httpx
import pytest
import rdflib
from rdflib import FOAF, RDFS, SKOS, URIRef

import unimarc2rdf
from converting import BASE, EXAMPLE, LRM
from serve.serving import served


def test_rdflib_follows_the_links_from_one_iri_to_the_next(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    base = f"http://127.0.0.1:{port}/auth/"
    unimarc2rdf.convert(EXAMPLE, tmp_path / "graph.nt", base=base)
    with served(tmp_path / "graph.nt", "--port", port) as server:
        assert server.url == base
        graph = rdflib.Graph().parse(base + "W3")
        node = graph.value(URIRef(base + "W3"), FOAF.focus)
        for step in (LRM.R22, LRM.R22, LRM.R5):  # The remake's source, the novel, its author.
            node = graph.value(node, step)
            graph.parse(node)
        assert str(graph.value(node, RDFS.label)) == "Stoker, Bram (1847-1912)"
        with httpx.Client(trust_env=False) as client:
            assert client.get(base + "a" * 40_000).status_code == 431
            assert client.post(base, content=b"a" * 2_000).status_code == 413
    assert server.process.returncode in (0, 143) and (None, SKOS.prefLabel, None) in graph


def test_a_busy_port_and_a_bad_graph_are_named(cli, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        done = cli("serve", EXAMPLE, "--port", busy.getsockname()[1])
    assert done.returncode == 2 and "Give another --host or --port" in done.stderr
    for path, reason in ((EXAMPLE, "convert them first"), (tmp_path / "no.ttl", "cannot read")):
        done = cli("serve", path, "--port", 0)
        assert done.returncode == 2 and reason in done.stderr


@pytest.mark.parametrize("sample", ["example", "real"])
def test_a_cataloguer_goes_from_a_novel_to_a_film_and_on(browser, request, tmp_path, sample):
    """The browser runs no script. On a wide screen or a phone, no page scrolls sideways."""
    records, clicks = (
        EXAMPLE,
        ["Dracula (roman ; 1897)", "Nosferatu (film ; 1922)", "Films de vampires"],
    )
    if sample == "real":
        records = request.getfixturevalue("shared") / "data" / "bnf-lrm"
        clicks = [
            "Stoker, Bram (1847-1912). Dracula",
            "Dracula (film ; 1931)",
            "Browning, Tod (1882-1962)",
        ]
    unimarc2rdf.convert(records, tmp_path / "graph.nt", base=BASE)
    with served(tmp_path / "graph.nt") as server:
        for width in (1200, 360):
            size, requested, logged = {"width": width, "height": 800}, [], []
            with browser.new_context(viewport=size, java_script_enabled=False) as context:
                page = context.new_page()
                page.on("request", lambda each, requested=requested: requested.append(each.url))
                page.on("console", lambda message, logged=logged: logged.append(message.text))
                page.goto(server.url)
                page.get_by_role("searchbox").fill("dracula")
                page.get_by_role("button").click()
                for name in clicks:
                    page.get_by_role("link", name=name, exact=True).first.click()
                    assert page.locator("h1").inner_text() == name
                    assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert all(url.startswith(server.url) for url in requested) and logged == []
