"""The site's search, pages and RDF, through its WSGI application."""

import json
from urllib.parse import urljoin

import pytest
import rdflib
from rdflib import DCTERMS, FOAF, RDF, URIRef
from rdflib.compare import isomorphic

import unimarc2rdf
from converting import BASE, EXAMPLE, LRM, records
from serve.serving import wait_for
from unimarc2rdf._serve import live_index

SKOS_PREFIX = (
    "@prefix s: <http://www.w3.org/2004/02/skos/core#> . @prefix : <http://t.example/x#> ."
)
MARKUP = "</title><script>alert(1)</script>\"'{{7*7}}"
ODD_NUMBERS = ["a/b", "é ü", "50%", "a?b#c", "..", "x:y"]


@pytest.fixture(scope="module")
def mixed(visitor_of):
    return visitor_of(
        records(
            "001 A / 250 ##$aŒuvres complètes / 450 ##$aGroße Ausgabe / 450 ##$5x0$aCaché",
            "001 B / 200 #1$aΚαζαντζάκης$bΝίκος / 033 ##$ahttp://www.wikidata.org/entity/Q214622",
            "001 C / 200 #1$aЧёрный$bСаша",
            "001 D / 250 ##$aCôte / 330 ##$aNote",
            "001 E / 250 ##$aCôté",
            "001 F / 250 ##$aCôte d'Ivoire" + "".join(f" / 450 ##$aForme {n}" for n in range(30)),
            "001 G / 100 ##$a20240101afrey50 / 250 ##$aEau / 750 ##$8engeng$aWater",
            "LDR 00000dx  j2200000   450  / 001 H / 250 ##$aOnde / 835 ##$bEau",
            f"001 I / 250 ##$a{MARKUP} / 550 ##$0{MARKUP}$3G$aEau / 300 ##$a{MARKUP}",
            "001 FRBNF119628415 / 250 ##$aSpectres / 550 ##$3G$aEau",
            *(f"001 {number} / 250 ##$aTerme {n}" for n, number in enumerate(ODD_NUMBERS)),
        )
    )


@pytest.mark.parametrize(
    ("words", "heading"),
    [
        ("compl OEUV", "Œuvres complètes"),
        ("grosse", "Œuvres complètes"),
        ("cache", "Œuvres complètes"),
        ("νικοσ καζαντζακ", "Καζαντζάκης, Νίκος"),
        ("ΚΑΖΑΝΤΖΑΚΗΣ", "Καζαντζάκης, Νίκος"),
        ("саша черн", "Чёрный, Саша"),
        ("d’ivoire", "Côte d'Ivoire"),
        ("FRBNF119628415", "Spectres"),
        (f"{BASE}B#entity", "Καζαντζάκης, Νίκος"),
        ("https://www.wikidata.org/wiki/Q214622", "Καζαντζάκης, Νίκος"),
        ("https://catalogue.bnf.fr/ark:/12148/cb11962841c", "Spectres"),
    ],
)
def test_a_search_finds_the_one_record(mixed, words, heading):
    assert mixed.found(words) == [heading]


def test_an_exact_heading_comes_first(mixed):
    assert mixed.found("Côté") == ["Côté", "Côte", "Côte d'Ivoire"]
    assert mixed.found("Côte") == ["Côte", "Côté", "Côte d'Ivoire"]


@pytest.mark.parametrize("words", ['"', "*", "a OR", "NEAR(", "euvres", "\0", "key:zz", "- ^"])
def test_a_search_is_never_read_as_a_query_language(mixed, words):
    assert mixed.found(words) == []


def test_a_page_has_concept_and_entity_together(example):
    novel, author = example.facts("/auth/W1"), example.facts("/auth/P1")
    assert novel["was created by"] == ["Stoker, Bram (1847-1912) has as author"]
    assert novel["was transformed into"] == [
        "Nosferatu (film ; 1922) is adapted as “A pour adaptation”"
    ]
    assert novel["variant"] == ["The un-dead en"]
    assert novel["is the same as"] == ["http://www.wikidata.org/entity/Q41542"]
    assert (author["born"], author["nationality"]) == (["1847-11-08"], ["Ireland"])
    assert author["created work"] == ["Dracula (roman ; 1897) is the author of"]
    assert "is associated with" not in author and "related term" not in author


def test_a_page_shows_the_path_of_broader_terms_and_a_clickable_drawing(example):
    page = example.page("/auth/W2")
    path = page.xpath("//p[@class='path']/a//text()")
    assert path == ["Films", "Films d'horreur", "Films de vampires"]
    assert {"./W1", "./W3", "./G4"} == set(page.xpath("//*[@id='neighbourhood']//a/@href"))


def test_links_are_shown_in_both_directions_when_the_graph_has_one(visitor_of):
    visitor = visitor_of(EXAMPLE.read_text("utf-8"), inverses=False, vocabulary="lrm")
    assert visitor.facts("/auth/W2")["was transformed into"][-1] == (
        "Nosferatu (film ; 1979) its record says “Est un remake de”"
    )
    assert len(visitor.facts("/auth/G4")["is the category of"]) == 2
    assert visitor.found("murnau") == ["Murnau, Friedrich Wilhelm (1888-1931)"]


def test_labels_are_in_the_readers_language(mixed):
    for languages, heading in (
        ("de, en-GB;q=0.8, fr;q=0.5", "Water"),
        ("fr-CA", "Eau"),
        ("", "Eau"),
    ):
        page = mixed.page("/auth/G", **{"Accept-Language": languages})
        assert page.find(".//h1").text_content() == heading


def test_a_replaced_record_names_its_successor(mixed):
    (notice,) = mixed.page("/auth/H").xpath("//main/p[contains(@class, 'notice')]")
    assert notice.text_content() == "This record has been replaced by Eau."
    assert notice.xpath("a/@href") == ["./G"]


def test_every_link_within_the_site_is_relative_and_leads_to_a_page(mixed):
    start = "http://localhost/auth/"
    seen, waiting = {start}, [start]
    while waiting:
        page = mixed.page(address := waiting.pop())
        for link in page.xpath("//a[not(@rel='noreferrer')]/@href"):
            assert link.startswith(".")
            if "format=" not in link and (target := urljoin(address, link)) not in seen:
                seen.add(target)
                waiting.append(target)
    assert {f"{start}a%2Fb", f"{start}50%25", f"{start}a%3Fb%23c"} < seen
    assert len(seen) > 15


def test_record_text_stays_text_and_only_web_addresses_become_links(mixed, visitor_of):
    for address in ("/auth/I", "/auth/G", "/auth/", f"/auth/?q={MARKUP}"):
        page = mixed.page(address)
        assert not page.xpath("//script") and MARKUP in page.text_content()
    other = visitor_of(f"{SKOS_PREFIX} :a s:prefLabel 'A' ; s:closeMatch <javascript:alert(1)> .")
    page = other.page("/?iri=http://t.example/x%23a")
    assert "javascript:alert(1)" in page.text_content()
    assert not page.xpath("//a[starts-with(@href, 'javascript')]")


def about(graph, concept):
    """The triples of a record: those of its concept, entity, nomens and statement nodes."""
    nodes = {concept, *graph.objects(concept, FOAF.focus)}
    for node in list(nodes):
        nodes |= {*graph.objects(node, LRM.R13), *graph.subjects(RDF.subject, node)}
    return {triple for node in nodes for triple in graph.triples((node, None, None))}


@pytest.mark.parametrize(
    "media_type",
    ["text/turtle", "application/n-triples", "application/ld+json", "application/rdf+xml"],
)
def test_the_rdf_of_every_record_is_the_files(example, media_type):
    graph = rdflib.Graph().parse(example.graph)
    concepts = set(graph.subjects(DCTERMS.identifier))
    assert len(concepts) == 19
    for concept in concepts:
        response = example.get(
            str(concept), headers={"Accept": f"{media_type};profile=x, */*;q=0.1"}
        )
        assert response.mimetype == media_type and "Accept" in response.headers["Vary"]
        served = rdflib.Graph().parse(data=response.text, format=media_type)
        assert set(served) == about(graph, concept)


def test_every_iri_under_the_base_resolves(example):
    graph = rdflib.Graph().parse(example.graph)
    for subject in set(graph.subjects()):
        response = example.get(subject.partition("#")[0], query_string={"format": "nt"})
        assert f"<{subject}> " in response.text


def test_the_page_links_to_its_rdf(example):
    links = example.page("/auth/W2").xpath("//footer/a/@href")
    assert len({example.get(urljoin("/auth/W2", link)).mimetype for link in links}) == 4
    assert json.loads(example.get("/auth/W2?format=jsonld").text)["@graph"][0]["@id"] == BASE + "W2"


def test_refusals_have_the_search_box(example):
    assert example.page("/auth/W99", 404).xpath("//form/@action") == ["./"]
    assert example.page("/auth/a/b", 404).xpath("//form/@action") == ["../"]
    assert example.page("/else/where", 404).xpath("//form/@action") == ["../auth/"]
    example.page("/auth/?iri=http://example.org/nothing", 404)
    example.page("/auth/W1?links=nothing", 404)
    example.page("/auth/?q=" + "a+" * 400, 414)
    example.page("/auth/" + "a" * 9000, 414)
    example.page("/auth/W1", 406, Accept="image/png")
    for method in ("POST", "PUT", "DELETE", "OPTIONS"):
        response = example.open("/auth/W1", method=method)
        assert (response.status_code, response.headers["Allow"]) == (405, "GET, HEAD")
    assert (example.head("/auth/W1").status_code, example.head("/auth/W1").data) == (200, b"")
    assert [example.get(path).location for path in ("/", "/auth")] == ["./auth/", "./auth/"]


def test_the_front_page_counts_the_classes_and_lists_the_top_terms(example):
    page = example.page("/auth/")
    rows = {row[0].text_content(): row[2].text for row in page.xpath("//*[@id='kinds']//tr")}
    assert (rows["Work"], rows["Expression"]) == ("6", "2")
    assert "Créatures légendaires" in page.xpath("//ul[@class='terms']//a//text()")


def test_another_tools_skos_is_served_from_the_root_and_long_lists_are_paged(visitor_of):
    terms = "".join(
        f":t{n} a s:Concept ; s:prefLabel 'Term {n:03}' ; s:broader :top ." for n in range(230)
    )
    visitor = visitor_of(
        f"""{SKOS_PREFIX} @prefix xl: <http://www.w3.org/2008/05/skos-xl#> . {terms}
        :top a s:Concept ; xl:prefLabel [ xl:literalForm 'Summit'@en ] ; s:broader :t1 ;
            s:definition [ <http://www.w3.org/1999/02/22-rdf-syntax-ns#value> 'The top' ] ."""
    )
    assert visitor.found("summ") == ["Summit"]
    assert [len(visitor.found("term", page=n)) for n in (1, 10, 11)] == [25, 5, 0]
    top = "/?iri=http://t.example/x%23top"
    assert visitor.facts(top)["definition"] == ["The top"]
    listed, links = [], visitor.page(top).xpath("//p[@class='all']/a/@href")
    while links:
        page = visitor.page(urljoin("/", links[0]))
        listed += page.xpath("//ul[@class='links']//a//text()")
        links = page.xpath("//a[@rel='next']/@href")
    assert listed == [f"Term {n:03}" for n in range(230)]
    graph = rdflib.Graph().parse(visitor.graph)
    served = rdflib.Graph().parse(data=visitor.get(f"{top}&format=jsonld").text, format="json-ld")
    assert isomorphic(served, graph.cbd(URIRef("http://t.example/x#top")))


def test_a_base_that_ends_in_a_hash(visitor_of):
    visitor = visitor_of("001 A\n250 ##$aEau", base="https://example.org/terms#")
    (link,) = visitor.page("/terms").xpath("//ul[@class='terms']//a/@href")
    assert visitor.page(urljoin("/terms", link)).find(".//h1").text_content() == "Eau"


def test_the_site_follows_the_file_and_survives_a_bad_one(visitor_of, monkeypatch, caplog):
    monkeypatch.setattr(live_index, "_SECONDS_BETWEEN_LOOKS", 0.02)
    visitor = visitor_of(f"{SKOS_PREFIX} :a s:prefLabel 'Monday' .")

    def replace(text):
        visitor.graph.with_name("new").write_text(f"{SKOS_PREFIX} {text}")
        visitor.graph.with_name("new").replace(visitor.graph)

    for text, reason in ((":a s:prefLabel 'Tue", "line 1"), ("", "no triple")):
        replace(text)
        wait_for(lambda reason=reason: reason in caplog.text)
        assert visitor.found("monday") == ["Monday"]
        assert "could not be read" in visitor.page("/").text_content()
    replace(":a s:prefLabel 'Wednesday' .")
    wait_for(lambda: "could not be read" not in visitor.page("/").text_content())
    assert (visitor.found("wed"), visitor.found("monday")) == (["Wednesday"], [])
    visitor.application.close()


def test_the_cache_is_used_until_the_file_changes_or_the_cache_is_damaged(tmp_path):
    graph, cache = tmp_path / "graph.ttl", tmp_path / "cache"

    def is_read():
        stages = []
        unimarc2rdf.site(graph, cache=cache, progress=lambda *call: stages.append(call)).close()
        return bool(stages)

    graph.write_text(f"{SKOS_PREFIX} :a s:prefLabel 'One' .")
    assert (is_read(), is_read()) == (True, False)
    graph.write_text(f"{SKOS_PREFIX} :a s:prefLabel 'Two' .")
    assert is_read()
    (index,) = cache.iterdir()
    index.write_bytes(b"damaged")
    assert (is_read(), is_read()) == (True, False)
