import io

import pytest

from unimarc2rdf._harvest.reply import BrokenReply, Reply

CONTENTS = [
    "<m:record>Été</m:record>",
    "<a><![CDATA[</metadata> <metadata>]]></a>",
    "<a><!-- </metadata> --><metadata>inner</metadata><metadata/></a>",
]
PAGE = (
    '<o:OAI-PMH xmlns:o="urn:oai" xmlns:m="urn:marc"><!-- <metadata> --><o:ListRecords>'
    "<o:record><o:header/><o:metadata/></o:record>"
    + "".join(
        f"<o:record><o:header/><o:metadata >\n{content}\n</o:metadata>"
        "<o:about><metadata>not this</metadata></o:about></o:record>"
        for content in CONTENTS
    )
    + "<o:resumptionToken>next</o:resumptionToken></o:ListRecords></o:OAI-PMH>"
)
EXPECTED = [
    "",
    f'<metadata xmlns:m="urn:marc">{CONTENTS[0]}</metadata>',
    *(f"<metadata>{content}</metadata>" for content in CONTENTS[1:]),
]


def contents(chunks):
    reply = Reply(chunks, io.BytesIO())
    assert reply.text("ListRecords/resumptionToken") == "next"
    return [item.content.decode() for item in reply]


def test_it_does_not_matter_where_the_chunks_end():
    data = PAGE.encode()
    for size in range(1, 121):
        assert contents(data[at : at + size] for at in range(0, len(data), size)) == EXPECTED, size


@pytest.mark.parametrize("encoding", ["UTF-8", "ISO-8859-1", "UTF-16"])
def test_the_declared_character_set(encoding):
    page = f'<?xml version="1.0" encoding="{encoding}"?>\n{PAGE}'
    assert contents([page.encode(encoding)]) == EXPECTED


def test_no_beginning_of_a_page_passes_for_one():
    data = PAGE.encode()
    for end in range(len(data)):
        with pytest.raises(BrokenReply, match="cut off"):
            contents([data[:end]])


@pytest.mark.parametrize(
    ("start", "words"),
    [
        ('<!DOCTYPE a [<!ENTITY a "b">]>', "entities"),
        ('<?xml version="1.0" encoding="klingon"?>', "cannot be read as klingon"),
        ('<?xml version="1.0" encoding="zlib"?>', "cannot be read as zlib"),
    ],
)
def test_what_cannot_be_read(start, words):
    with pytest.raises(BrokenReply, match=words):
        contents([(start + PAGE).encode()])
