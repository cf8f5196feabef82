"""Real OAI-PMH and SRU servers on loopback, for tests and benchmarks."""

import shutil
import subprocess
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import httpx
import oai_repo
from lxml import etree

from harvest.catalogue import SLIM
from publish.servers import free_ports, running, serving

ZEBRA = shutil.which("zebrasrv")
DAYS, SECONDS = "YYYY-MM-DD", "YYYY-MM-DDThh:mm:ssZ"


class Repository(oai_repo.DataInterface):
    """Adapt a catalogue to the `oai-repo` interface. Tests may change the settings at any time."""

    path = "/oai"
    limit = 10
    granularity = SECONDS
    deleted_record = "persistent"
    prefixes = ("oai_dc", "marc-xml")
    tokens_expire = False
    """True if any change makes a token expire. Otherwise it resumes at the same position."""

    def __init__(self, catalogue):
        self.catalogue = catalogue

    @property
    def endpoint(self):
        return self.origin + self.path

    def answer(self, parameters):
        root = oai_repo.OAIRepository(self).process(parameters).root()
        # The library has no clock but the machine's, and cannot mark a header as deleted.
        root.find("responseDate").text = f"{self.catalogue.now:%Y-%m-%dT%H:%M:%SZ}"
        for header in list(root.iter("header")):
            if self.catalogue.held[header.findtext("identifier")].xml is None:
                header.set("status", "deleted")
                etree.strip_elements(header.getparent(), "metadata")
        return etree.tostring(root, xml_declaration=True, encoding="UTF-8")

    def get_identify(self):
        return oai_repo.Identify(
            "Authorities",
            "https://example.org/oai",
            ["nobody@example.org"],
            "2000-01-01" + "T00:00:00Z" * (self.granularity == SECONDS),
            self.deleted_record,
            self.granularity,
        )

    def get_metadata_formats(self, identifier=None):
        return [oai_repo.MetadataFormat(name, SLIM + ".xsd", SLIM) for name in self.prefixes]

    def is_valid_identifier(self, identifier):
        held = self.catalogue.held.get(identifier)
        return bool(held and (held.xml or self.deleted_record == "persistent"))

    def list_identifiers(self, prefix, since=None, until=None, set_spec=None, cursor=0):
        """In the order of their datestamps, so that a change moves a record to the end."""
        held = self.catalogue.held
        chosen = [
            name
            for name, each in held.items()
            if self.is_valid_identifier(name)
            and (not since or each.datestamp >= since)
            and (not set_spec or set_spec in each.sets)
        ]
        chosen.sort(key=lambda name: held[name].datestamp)
        state = hash(tuple(held.values())) if self.tokens_expire else None
        return chosen[cursor : cursor + self.limit], len(chosen), state

    def get_record_header(self, identifier):
        held = self.catalogue.held[identifier]
        return oai_repo.RecordHeader(identifier, held.datestamp, list(held.sets))

    def get_record_metadata(self, identifier, prefix):
        xml = self.catalogue.held[identifier].xml
        return etree.fromstring(xml if xml and prefix != "oai_dc" else "<dc><title>A</title></dc>")

    def get_record_abouts(self, identifier):
        return []


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.server.repository.answer(dict(parse_qsl(urlsplit(self.path).query)))
        self.send_response(200)
        self.send_header("Content-Type", "text/xml")
        self.send_header("Content-Length", len(body))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@contextmanager
def oai(catalogue):
    with serving(ThreadingHTTPServer(("127.0.0.1", 0), _Handler)) as server:
        server.repository = Repository(catalogue)
        server.repository.origin = f"http://127.0.0.1:{server.server_port}"
        yield server.repository


_STYLESHEET = """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:z="http://indexdata.com/zebra-2.0"><xsl:template match="/*">{}</xsl:template>
</xsl:stylesheet>"""
_ZEBRA_FILES = {
    "zebra.cfg": "profilePath: .:/usr/share/idzebra-2.0/tab\nattset: bib1.att\n"
    "recordType: dom.filter.xml\nencoding: utf-8\nregister: .:4G\n",
    "filter.xml": """<dom><input><xmlreader level="1"/></input>
        <extract name="index"><xslt stylesheet="index.xsl"/></extract>
        <retrieve name="marcxml"><xslt stylesheet="copy.xsl"/></retrieve></dom>""",
    "index.xsl": _STYLESHEET.format(
        """<z:record z:id="{*[@tag='001']}"><z:index name="kind:w">authority</z:index></z:record>"""
    ),
    "copy.xsl": _STYLESHEET.format('<xsl:copy-of select="."/>'),
    "cql.txt": "set.local = urn:local\nset = urn:local\nindex.local.kind = 1=kind\n"
    "relation.eq = 2=3\nposition.any = 3=3\nstructure.* = 4=1\n",
}
_ZEBRA_SERVER = """<yazgfs><listen id="here">tcp:127.0.0.1:{port}</listen>
    <server listenref="here"><config>zebra.cfg</config><cql2rpn>cql.txt</cql2rpn>
    <retrievalinfo><retrieval syntax="xml" name="marcxml"/></retrievalinfo></server></yazgfs>"""


class Zebra:
    path = "/Default"
    query = "kind=authority"

    def __init__(self, folder, port):
        self.folder, self.origin = folder, f"http://127.0.0.1:{port}"
        self.endpoint = self.origin + self.path

    def index(self, dump):
        """Make the database hold the records of this MARCXML, and no others."""
        (self.folder / "records.xml").write_text(dump, encoding="utf-8")
        for command in (["init"], ["update", "records.xml"]):
            subprocess.run(["zebraidx", *command], cwd=self.folder, check=True, capture_output=True)


@contextmanager
def zebra(folder):
    [port] = free_ports(1)
    for name, text in (_ZEBRA_FILES | {"server.xml": _ZEBRA_SERVER.format(port=port)}).items():
        (folder / name).write_text(text)
    server = Zebra(folder, port)
    with running(
        [ZEBRA, "-f", "server.xml"], folder, lambda: httpx.get(server.endpoint, trust_env=False)
    ):
        yield server
