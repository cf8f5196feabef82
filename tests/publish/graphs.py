"""Write small graphs to publish, and read them back without using the package's reader."""

from pyoxigraph import CanonicalizationAlgorithm, Dataset, Quad, parse

from unimarc2rdf._rdf.namespaces import PREFIXES

HEADER = "@base <https://example.org/auth/> .\n" + "".join(
    f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items()
)
AWKWARD = r'''
<markup> skos:note "<html><body about='x'>a &amp; b</body></html>", "<rdf:RDF>" .
<W1> skos:prefLabel "Мастер и Маргарита"@ru, "L'« été » \"chaud\""@fr, "Bhagavad-gītā"@sa-Latn ;
    skos:note """two
lines\tand a tab, a \\ and a \r""", "𝄞 \u2028 \u0085", "" , "_:b0 is text", "} ; DROP ALL #" ;
    dcterms:created "1967-01-31"^^xsd:date ; dcterms:modified "2024-02-29"^^xsd:date ;
    owl:deprecated true ; dcterms:identifier "007" ;
    skos:exactMatch <http://example.org/Ж/é%20x?a=1&b='2'#c> .
'''


def write(path, turtle):
    path.write_text(HEADER + turtle, encoding="utf-8")
    return path


def concepts(numbers, word="Topic"):
    return "".join(
        f'<C{n}> a skos:Concept ; skos:prefLabel "{word} {n}"@en ; dcterms:identifier "C{n}" .\n'
        for n in numbers
    )


def triples_of(*paths):
    return {quad.triple for path in paths for quad in parse(path=path, rename_blank_nodes=True)}


def canonical(triples):
    """Return the triples with canonical blank node labels, so that graphs can be compared."""
    dataset = Dataset(Quad(*triple) for triple in triples)
    dataset.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)
