"""Concept schemes have the titles and top concepts that a SKOS browser needs."""

from rdflib import URIRef
from rdflib.namespace import DCTERMS, RDF, SKOS

from converting import BASE, EXAMPLE, Converted, converted, records

FRENCH = "100 ##$a20240101afrey50"


def test_every_scheme_of_the_example_has_a_title_in_a_language_and_a_top_concept():
    graph = Converted(EXAMPLE).graph
    schemes = list(graph.subjects(RDF.type, SKOS.ConceptScheme))
    assert len(schemes) == 2
    for scheme in schemes:
        assert graph.value(scheme, DCTERMS.title).language in ("en", "fr")
        assert (scheme, SKOS.hasTopConcept, None) in graph


def test_a_profile_gives_titles_a_description_and_a_licence(tmp_path):
    (tmp_path / "ours.toml").write_text(
        'scheme_label = "Autorités"\nscheme_description = "De la ville"\n'
        'licence = "https://creativecommons.org/publicdomain/zero/1.0/"\n'
        '[scheme_labels]\nVille = "Sujets de la ville"\n',
        "utf-8",
    )
    text = records(f"001 A / {FRENCH} / 250 ##$aA", f"001 B / {FRENCH} / 152 ##$bville / 250 ##$aB")
    result = converted(text, profile=tmp_path / "ours.toml")
    for name, title in (("", "Autorités"), ("scheme/ville", "Sujets de la ville")):
        scheme = result.concept(name)
        assert result.values(scheme, DCTERMS.title) == result.values(scheme, SKOS.prefLabel)
        assert result.values(scheme, DCTERMS.title) == [f'"{title}"@fr']
        assert result.values(scheme, DCTERMS.description) == ['"De la ville"@fr']
        assert "zero/1.0" in result.graph.value(scheme, DCTERMS.license)


def test_any_hierarchy_has_its_top_concept():
    result = converted(
        records(
            "001 R / 215 ##$aRoumanie",
            "001 V / 215 ##$aValachie / 515 ##$5g$3R$aRoumanie",
            "001 U / 210 02$aUniversité / 510 02$5h$aUniversité$bBibliothèque",
            "001 L / 215 ##$aLima",
        )
    )
    assert result.values(URIRef(BASE), SKOS.hasTopConcept) == [f"<{BASE}R>", f"<{BASE}U>"]


def test_kohas_authority_type_labels_its_scheme_and_is_no_subject_system():
    text = records(
        "001 41 / 152 ##$bSNC / 250 ##$aNeige",
        "001 42 / 152 ##$bSNC / 250 ##$aCongères / 550 ##$5g$aNeige$2rameau",
    )
    result = converted(text, profile="koha")
    assert result.values(result.concept("scheme/snc"), SKOS.prefLabel) == ['"Topics"@en']
    assert result.skos("42", "41") == ["broader"]
