"""Test that a harvest with missing pages is reported, and that a complete one is not."""

from itertools import combinations, permutations

import pytest

from convert.read import dumps
from convert.read.dumps import Reading, record, xml_element
from unimarc2rdf._convert.read import chunks

RECORDS = [record(f"A{number}", f"250   $aTerm {number}") for number in range(6)]
PAIRS = [RECORDS[:2], RECORDS[2:4], RECORDS[4:]]
FIRST_REQUEST = '<request verb="ListRecords" metadataPrefix="unimarc">https://x.org/oai</request>'


def oai_pages(
    tokens=("a&amp;1", "a&amp;2"),
    request='<request resumptionToken="{}"/>',
    end="<resumptionToken/>",
):
    requests = [FIRST_REQUEST, *map(request.format, tokens)]
    ends = [*(f'<resumptionToken cursor="0">\n {t}\n</resumptionToken>' for t in tokens), end]
    return [dumps.oai(*page) for page in zip(PAIRS, ends, requests, strict=True)]


def sru_pages(firsts=(1, 3, 5), following=(3, 5, None), query="all"):
    def extra(position):
        text = f"<s:numberOfRecords>6</s:numberOfRecords><s:query>{query}</s:query>"
        return text + f"<s:nextRecordPosition>{position}</s:nextRecordPosition>" * bool(position)

    return [
        dumps.sru(map(xml_element, pair), extra(position), first)
        for pair, position, first in zip(PAIRS, following, firsts, strict=True)
    ]


CHAINED = {
    "OAI-PMH": oai_pages(),
    "OAI-PMH with no empty token at the end": oai_pages(end=""),
    "SRU": sru_pages(),
    "SRU with a position beyond the end": sru_pages(following=(3, 5, 7)),
}
SERVERS = CHAINED | {
    "OAI-PMH with one token for all": oai_pages(("same", "same")),
    "OAI-PMH with no request": oai_pages(request=""),
    "OAI-PMH that repeats the first request": oai_pages(request=FIRST_REQUEST),
    "SRU that numbers each page from 1": sru_pages(firsts=(1, 1, 1)),
    "SRU with no next position": sru_pages(following=(None, None, None)),
}


@pytest.mark.parametrize("server", SERVERS)
def test_a_whole_list_in_any_order_has_no_finding(read, server):
    for pages in permutations(SERVERS[server]):
        reading = read(b"\n".join(pages))
        assert (len(reading.kept), reading.codes) == (6, set())


@pytest.mark.parametrize("server", SERVERS)
@pytest.mark.parametrize("count", [1, 2])
def test_a_list_without_its_last_page_is_reported(read, server, count):
    assert read(b"".join(SERVERS[server][:count])).codes == {"missing-page"}


@pytest.mark.parametrize("server", CHAINED)
def test_any_missing_page_is_reported_where_pages_are_chained(read, server):
    for pages in (*combinations(CHAINED[server], 1), *combinations(CHAINED[server], 2)):
        assert read(b"".join(pages)).codes == {"missing-page"}


def test_another_list_does_not_end_this_one(read):
    other = dumps.oai(RECORDS, request=FIRST_REQUEST.replace("verb", 'set="b" verb'))
    assert read(oai_pages()[0] + other).codes == {"missing-page"}
    assert read(b"".join([sru_pages()[0], *sru_pages(query="other")])).codes == {"missing-page"}


def test_an_empty_reply_to_the_last_token_ends_the_list(read):
    end = b'<OAI-PMH><request resumptionToken="a&#38;1"/><error code="noRecordsMatch"/></OAI-PMH>'
    assert read(oai_pages()[0] + end).codes == {"empty-reply"}


@pytest.mark.parametrize("server", ["OAI-PMH", "SRU"])
def test_pages_in_the_files_of_a_folder_and_an_archive(tmp_path, server):
    first, second, third = SERVERS[server]
    (tmp_path / "a.tar").write_bytes(dumps.tar(x=second, y=first))
    (gap,) = [chunk for chunk in Reading(tmp_path).chunks if chunk.problems]
    assert (gap.file, gap.problems[0].code.name) == (f"{tmp_path / 'a.tar'}/x", "missing-page")
    (tmp_path / "0").write_bytes(third)
    assert not Reading(tmp_path).codes


@pytest.mark.parametrize("size", [1, 90, 700])
def test_the_size_of_chunks_changes_no_finding(read, monkeypatch, size):
    files = [
        first + middle + last
        for first, second, last in (oai_pages(), sru_pages())
        for middle in (second, b"", second[:-5], b"<html>Bad Gateway</html>")
    ]
    whole = [read(data).problems for data in files]
    monkeypatch.setattr(chunks, "CHUNK_BYTES", size)
    assert [read(data).problems for data in files] == whole
    assert [bool(problems) for problems in whole] == [False, True, True, True] * 2
    cut_between_records = dumps.xml(RECORDS).removesuffix(b"</collection>\n")
    assert read(cut_between_records + dumps.xml(RECORDS)).codes == {"truncated-file"}


@pytest.mark.parametrize("pages", [oai_pages(), sru_pages(), [*map(dumps.xml, PAIRS)]])
def test_a_page_cut_at_any_byte_is_an_error(read, pages):
    first, second, third = (b'<?xml version="1.0"?>' + page.rpartition(b"?>")[2] for page in pages)
    for end in range(6, len(second.rstrip()), 3):
        reading = read(first + second[:end] + third)
        assert any(problem.code.severity == "error" for problem in reading.problems), end
        assert reading.fields[-2:] == dumps.fields_of(PAIRS[2]), end


@pytest.mark.parametrize(
    ("before", "between", "after"),
    [
        (b"<harvest>", b"", b"</harvest>"),
        (b"", b'<!-- <html>An error, <?xml version="1.0"?><OAI-PMH> -->', b""),
        (b"", b"HTTP/1.1 200 OK\r\nKeep-Alive: timeout=5\r\n\r\n", b""),
    ],
)
def test_wrappers_comments_and_http_headers_are_no_failure(read, before, between, after):
    reading = read(before + between.join(oai_pages()) + after)
    assert (len(reading.kept), reading.codes) == (6, set())


def test_a_web_page_that_documents_an_archive_is_no_failure(read):
    members = {"index.html": b"<html>About this export</html>", "dump": dumps.xml(RECORDS)}
    assert read(dumps.tar(**members)).codes == {"skipped-member"}
