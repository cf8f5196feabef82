"""Tests that run on every store: the embedded one, an Oxigraph server, Virtuoso and Jena."""

import gzip
import random

import pytest
from pyoxigraph import RdfFormat, serialize

import unimarc2rdf
from converting import BASE, EXAMPLE
from publish.graphs import AWKWARD, canonical, concepts, triples_of, write
from unimarc2rdf._system.errors import InputError, PublishError

pytestmark = pytest.mark.parametrize(
    "place", ["embedded", "oxigraph", "virtuoso", "jena"], indirect=True
)


def test_what_is_read_back_equals_the_file(place, tmp_path):
    file = write(tmp_path / "a.ttl", AWKWARD + concepts(range(30)))
    publication = place.publish(file, batch_size=2_000)
    assert place.triples() == triples_of(file)
    assert (publication.triples, publication.previous) == (len(triples_of(file)), 0)


def test_a_graph_is_replaced_and_its_neighbour_left_alone(place, old, new, tmp_path):
    neighbour = place.graph + "/é'#neighbour"
    awkward = write(tmp_path / "awkward.ttl", AWKWARD)
    place.publish(old, graph=neighbour)
    place.publish([old, awkward])
    publication = place.publish(new)
    assert place.triples() == triples_of(new)
    assert (publication.triples, publication.previous) == (150, 120 + len(triples_of(awkward)))
    assert not place.server or place.staged() == 0
    place.graph = neighbour
    assert place.triples() == triples_of(old)


def test_a_graph_of_the_same_size_replaces_it_too(place, old, tmp_path):
    renamed = write(tmp_path / "renamed.ttl", concepts(range(40), "Subject") + AWKWARD)
    place.publish([old, write(tmp_path / "awkward.ttl", AWKWARD)])
    place.publish(renamed)
    assert place.triples() == triples_of(renamed)


def test_overlapping_files_of_any_syntax_are_one_graph(place, old, new, tmp_path):
    packed = tmp_path / "new.nq.gz"
    lines = serialize(triples_of(new), format=RdfFormat.N_TRIPLES)
    packed.write_bytes(gzip.compress(lines.replace(b" .\n", b" <urn:elsewhere> .\n")))
    publication = place.publish([old, packed])
    assert place.triples() == triples_of(old, new)
    assert publication.triples == 180
    assert publication.notes == ("The input's 2 graphs are merged into one.",)


def test_blank_nodes_survive_batching_and_stay_apart_by_file(place, tmp_path):
    spread = '_:x rdfs:label "{}" .\n' + concepts(range(40)) + "<C1> rdfs:seeAlso _:x, (1 2) ."
    files = [write(tmp_path / f"{word}.ttl", spread.format(word)) for word in ("one", "two")]
    for _ in range(2):
        assert place.publish(files, batch_size=3_000).lost == 0
        assert canonical(place.triples()) == canonical(triples_of(*files))


def test_an_empty_graph_replaces_a_full_one_only_if_asked(place, old, tmp_path):
    empty = write(tmp_path / "empty.ttl", "")
    place.start_with(old)
    with pytest.raises(PublishError, match=r"empty.*120 triples.*--allow-empty"):
        place.publish(empty, validate=True, describe=True)
    assert place.triples() == triples_of(old)
    place.publish(empty, allow_empty=True)
    assert place.triples() == set()


def test_a_file_that_breaks_off_changes_nothing(place, old, new):
    place.start_with(old)
    new.write_bytes(new.read_bytes()[:-8])
    last_line = len(new.read_bytes().splitlines())
    with pytest.raises(InputError, match=rf"new\.ttl, line {last_line}:"):
        place.publish(new)
    assert place.triples() == triples_of(old)


def test_a_dry_run_counts_and_changes_nothing(place, old, new):
    place.start_with(old)
    whole, partial = place.publish(new, dry_run=True), place.publish(new, since=old, dry_run=True)
    assert (whole.triples, whole.previous, whole.added) == (150, 120, None)
    assert (partial.added, partial.removed) == (60, 30)
    assert place.triples() == triples_of(old)


def test_since_ends_in_the_same_graph_as_a_full_reload(place, tmp_path):
    pool = sorted(triples_of(write(tmp_path / "pool.ttl", AWKWARD + concepts(range(9)))), key=str)
    chance = random.Random(5)
    some = [chance.sample(pool, len(pool) // 2) for _ in range(3)]
    nights = [pool[:5], pool, pool[:1], *some, some[-1]]
    files = [tmp_path / f"{night}.nt" for night in range(len(nights))]
    for file, triples in zip(files, nights, strict=True):
        serialize(triples, file)
    place.publish(files[0])
    for night in range(1, len(nights)):
        before, after = set(nights[night - 1]), set(nights[night])
        publication = place.publish(files[night], since=files[night - 1])
        assert place.triples() == after
        assert publication.added == len(after - before)
        assert publication.removed == len(before - after)
    assert not place.server or place.staged() == 0


def test_since_refuses_a_store_of_another_size(place, old, new):
    place.start_with(new)
    with pytest.raises(PublishError, match="it has 150 triples, not 120"):
        place.publish(new, since=old)


def test_since_refuses_another_graph_of_the_same_size(place, old, new, tmp_path):
    other = write(tmp_path / "other.ttl", concepts(range(40), "Subject"))
    place.start_with(other)
    with pytest.raises(PublishError, match="lacks 10 triples to be deleted"):
        place.publish(new, since=old)
    assert place.triples() == triples_of(other)


def test_values_that_a_store_merges_upset_neither_count_nor_difference(place, tmp_path):
    both = write(tmp_path / "both.ttl", '<a> <n> 1, 01, 2 ; <b> true, "1"^^xsd:boolean .')
    one = write(tmp_path / "one.ttl", "<a> <n> 1, 2 ; <b> true .")
    place.publish(both)
    place.publish(one, since=both)
    assert place.triples() == triples_of(one)


def test_since_keeps_the_description_up_to_date(place, old, new):
    place.publish(new, describe=True)
    reloaded = place.triples()
    place.publish(old, describe=True)
    place.publish(new, since=old, describe=True)
    assert place.triples() == reloaded > triples_of(new)


def test_since_replaces_the_description_of_an_earlier_release(place, tmp_path):
    """Release 1.2.0 labelled only LRM's terms, in other words, and always wrote partitions."""
    graph = f"<{place.graph}> a skos:ConceptScheme ; skos:prefLabel 'S'@en ."
    graph += "<W> a lrmer:E2 ; lrmer:R5 <P> . <P> a lrmer:E7 ."
    earlier = f"""@prefix void: <http://rdfs.org/ns/void#> .
        lrmer:R5 rdfs:label "was created by work"@en . lrmer:E2 rdfs:label "Work"@en .
        <{place.graph}> a void:Dataset ; void:triples 12 ; void:classPartition <class-1> .
        <class-1> void:class lrmer:E2 ; void:entities 1 ."""
    path = write(tmp_path / "graph.ttl", graph)
    place.publish(path, describe=True)
    today = place.triples()
    assert "was created by" in {triple.object.value for triple in today}
    assert not any("classPartition" in triple.predicate.value for triple in today)
    place.publish(write(tmp_path / "described.ttl", graph + earlier))
    assert place.publish(path, since=path, describe=True).removed == 5
    assert place.triples() == today


@pytest.mark.parametrize("since", [False, True])
def test_a_literal_whose_datatype_alone_changes_is_replaced(place, tmp_path, since):
    values = '<a> <n> {} ; <year> "2020-01-01{} ; <code> "x"^^<{}> ; <same> 7, "1999"^^xsd:gYear .'
    before = write(tmp_path / "before.ttl", values.format("1.5e0", '"^^xsd:date', "one"))
    after = write(tmp_path / "after.ttl", values.format("1.5", 'T00:00:00"^^xsd:dateTime', "two"))
    place.publish(before)
    place.publish(after, since=before if since else None)
    assert place.triples() == triples_of(after)


def test_the_loss_is_counted_by_the_triple_and_limited(place, old, new, tmp_path):
    """The new graph is larger, so sizes alone would not show that a quarter of the old is lost."""
    place.start_with(old)
    refusal = r"lose 30 of its 120 triples \(25.0%\), which is more than --max-loss 24.9"
    for options in ({}, {"since": old}):
        with pytest.raises(PublishError, match=refusal):
            place.publish(new, max_loss=24.9, **options)
    assert place.triples() == triples_of(old)
    assert not place.server or place.staged() == 0
    publication = place.publish([new, new], max_loss=25)
    assert publication.lost == 30
    assert publication.notes[0].startswith("Warning: the live graph loses 30 of its 120 triples")
    a_tenth_less = place.publish(write(tmp_path / "less.ttl", concepts(range(15, 60))))
    assert (a_tenth_less.lost, a_tenth_less.notes) == (15, ())


def test_the_store_reads_our_turtle_as_we_mean_it(place, tmp_path):
    """The store's parser must read our Turtle, since a user may upload it without `publish`."""
    if place.server is None:
        pytest.skip("the embedded store has the parser that reads the expected triples")
    for name in ("graph.ttl", "graph.nt"):
        unimarc2rdf.convert(EXAMPLE, tmp_path / name, base=BASE)
    place.server.load_turtle(place.graph, (tmp_path / "graph.ttl").read_bytes())
    assert place.triples() == triples_of(tmp_path / "graph.nt")
