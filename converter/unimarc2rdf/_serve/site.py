"""The WSGI application: which page or RDF document each request gets."""

import io
import re
import weakref
from collections import deque
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any
from urllib.parse import quote, urlencode
from wsgiref.types import WSGIApplication

from flask import Flask, Response, abort, request
from markupsafe import Markup
from pyoxigraph import RdfFormat, parse
from werkzeug.datastructures import MIMEAccept
from werkzeug.exceptions import HTTPException

from unimarc2rdf._convert.options import checked_base
from unimarc2rdf._mapping.tables import load_tables
from unimarc2rdf._rdf.given_graphs import Graphs, graph_list
from unimarc2rdf._rdf.serializing import write_triples
from unimarc2rdf._rdf.syntaxes import JSONLD, NTRIPLES, RDFXML, TURTLE, Syntax
from unimarc2rdf._report.charts import chart_of
from unimarc2rdf._report.facts import MOST_NEIGHBOURS
from unimarc2rdf._report.page import source_hash, templates_in
from unimarc2rdf._serve.addresses import Addresses, mount_of
from unimarc2rdf._serve.index import Index
from unimarc2rdf._serve.live_index import LiveIndex
from unimarc2rdf._serve.overview import Overview
from unimarc2rdf._serve.record_page import RecordPage, record_page
from unimarc2rdf._serve.search import search
from unimarc2rdf._system.errors import OptionError
from unimarc2rdf._system.files import StrPath, check_inputs
from unimarc2rdf._system.progress import Progress, no_progress
from unimarc2rdf._validate.graph.terms import iri, is_iri

_LONGEST_ADDRESS, _LONGEST_QUERY, _LAST_PAGE_OF_MATCHES = 8_000, 500, 40
_MATCHES_A_PAGE, _LINKS_A_PAGE = 25, 100
_MANY_LINKS, _CROWDED_KEPT = 2_000, 4
_SYNTAXES = (TURTLE, NTRIPLES, JSONLD, RDFXML)
_BY_FORMAT = {name: each for each in _SYNTAXES for name in (each.name, *each.extensions)}
_BY_MEDIA_TYPE: dict[str, Syntax | None] = {
    "text/html": None,
    **{each.media_type: each for each in _SYNTAXES},
    "application/xhtml+xml": None,
    "application/json": JSONLD,
}
_POLICY = "default-src 'none'; style-src {}; img-src data:; base-uri 'none'; form-action 'self'"
_REFUSALS = {
    404: "The graph has nothing at this address. Search for the heading instead.",
    405: "This site can only be read, with GET or HEAD.",
    406: "This site gives HTML, Turtle, N-Triples, JSON-LD and RDF/XML.",
    414: f"A search may have {_LONGEST_QUERY} characters, and an address {_LONGEST_ADDRESS:,}.",
}


def site(
    graphs: Graphs,
    *,
    base: str | None = None,
    cache: StrPath | None = None,
    progress: Progress = no_progress,
) -> WSGIApplication:
    """Index the graph files, and return the WSGI application that `unimarc2rdf serve` runs.

    A thread watches the files and indexes them again when they are replaced. The folder `cache`
    keeps the index for the next start.
    """
    return Site(graphs, base, cache, progress)


class Site:
    def __init__(
        self, graphs: Graphs, base: str | None, cache: StrPath | None, progress: Progress
    ) -> None:
        paths = graph_list(graphs)
        if not paths:
            raise OptionError("name at least one graph file to serve")
        check_inputs(paths)
        self._base = None if base is None else checked_base(base)
        self._live, self._labels = LiveIndex(paths, cache, progress), load_tables().labels
        self.close = weakref.finalize(self, self._live.close)
        self._templates = templates_in("unimarc2rdf._serve", "unimarc2rdf._report")
        self._style = self._templates.get_template("site.css").render(most_rows=MOST_NEIGHBOURS)
        self._crowded: deque[tuple[tuple[str, ...], RecordPage]] = deque(maxlen=_CROWDED_KEPT)
        self._application = Flask(__name__, static_folder=None)
        # No route is declared, because Flask's router would alter some of the paths that IRIs have.
        self._application.before_request(self._respond)

    def __call__(self, environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        return self._application(environ, start_response)

    def path(self) -> str:
        """Return the path of the site's front page."""
        with self._live.opened() as index:
            return mount_of(self._base or Overview.stored_in(index).base)

    def _respond(self) -> Response:
        languages = [tag.lower() for tag in request.accept_languages.values()]
        with self._live.opened(languages) as index:
            overview = Overview.stored_in(index)
            base = self._base or overview.base
            addresses = Addresses(base, _path())
            query = request.args.get("q", "").strip()

            def page(name: str, **facts: object) -> Response:
                text = self._templates.get_template(f"{name}.html").render(
                    style=Markup(self._style),
                    home=addresses.home,
                    address=addresses.of,
                    summary=index.summary,
                    label=self._labels.label,
                    query=query[:_LONGEST_QUERY],
                    is_outdated=self._live.is_outdated,
                    **facts,
                )
                return Response(text)

            try:
                response = self._answer(index, overview, addresses, query, page)
            except HTTPException as refusal:
                response = page(
                    "refusal", title=refusal.name, reason=_REFUSALS[refusal.code or 404]
                )
                response.status_code, response.headers["Allow"] = refusal.code or 404, "GET, HEAD"
        response.headers["Content-Security-Policy"] = _POLICY.format(source_hash(self._style))
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Vary"] = "Accept, Accept-Language"
        return response

    def _answer(
        self,
        index: Index,
        overview: Overview,
        addresses: Addresses,
        query: str,
        page: Callable[..., Response],
    ) -> Response:
        if request.method not in ("GET", "HEAD"):
            abort(405)
        if len(request.full_path) > _LONGEST_ADDRESS or len(query) > _LONGEST_QUERY:
            abort(414)
        if addresses.leads_home:
            parameters = urlencode(request.args)
            location = addresses.home + (parameters and f"?{parameters}")
            return Response(status=302, headers={"Location": location})
        number = max(request.args.get("page", 1, type=int), 1)
        if addresses.is_home and query:
            if number > _LAST_PAGE_OF_MATCHES:
                abort(404)
            first = (number - 1) * _MATCHES_A_PAGE
            matches = list(islice(search(index, query), first, first + _MATCHES_A_PAGE + 1))
            has_more, is_last = len(matches) > _MATCHES_A_PAGE, number == _LAST_PAGE_OF_MATCHES
            shown = matches[:_MATCHES_A_PAGE]
            return page("matches", matches=shown, number=number, has_more=has_more, is_last=is_last)
        syntax, wanted = _syntax(), addresses.requested_iris()
        if addresses.is_home and "iri" in request.args:
            wanted = [request.args["iri"]]
        elif addresses.is_home and not syntax:
            classes = chart_of(overview.classes, lambda name: ("", self._labels.label(name)))
            return page("home", overview=overview, classes=classes)
        record = next(filter(None, map(index.find, wanted)), None) or abort(404)
        if syntax:
            return _document(index, record, syntax)
        facts, words = self._record_page(index, overview, record), request.args.get("links")
        if words is None:
            return page("record", record=facts, syntaxes=_SYNTAXES)
        links, first = facts.relationships.get(words, []), (number - 1) * _LINKS_A_PAGE
        shown_links = links[first : first + _LINKS_A_PAGE] or abort(404)
        place = {"first": first + 1, "total": len(links), "number": number}
        return page("link_list", record=facts.summary, words=words, links=shown_links, **place)

    def _record_page(self, index: Index, overview: Overview, record: str) -> RecordPage:
        """Return a record's facts. Those with very many links are slow to gather, and are kept."""
        key = overview.fingerprint, record, *index.languages
        if not (facts := dict(self._crowded.copy()).get(key)):
            facts = record_page(index, record, self._labels)
            if sum(map(len, facts.relationships.values())) > _MANY_LINKS:
                self._crowded.append((key, facts))
        return facts


def _path() -> str:
    """Return the request's path as it was sent, in which `%2F` still differs from `/`."""
    sent = request.environ.get("REQUEST_URI") or request.environ.get("RAW_URI") or ""
    found = re.match(r"(?:\w+://[^/]*)?(/[!->@-~]*)(?:\?|$)", sent)
    return found[1] if found else quote(request.script_root + request.path)


def _syntax() -> Syntax | None:
    """Return the RDF syntax that the request asks for, or None if it asks for a page."""
    if "format" in request.args:
        return _BY_FORMAT.get(request.args["format"]) or abort(406)
    # Parameters are ignored, such as the profile that JSON-LD clients add to their media type.
    accepted = MIMEAccept([(name.partition(";")[0], q) for name, q in request.accept_mimetypes])
    return _BY_MEDIA_TYPE[accepted.best_match(_BY_MEDIA_TYPE) or abort(406)] if accepted else None


def _document(index: Index, record: str, syntax: Syntax) -> Response:
    lines = (f"{s} {p if is_iri(p) else iri(p)} {o} .\n" for s, p, o in index.description(record))
    document = io.BytesIO()
    try:
        write_triples(parse("".join(lines), RdfFormat.N_TRIPLES), document, syntax)
    except (OSError, ValueError):  # Not every graph can be written as RDF/XML or JSON-LD.
        abort(406)
    headers = {"Access-Control-Allow-Origin": "*"}
    return Response(document.getvalue(), headers=headers, mimetype=syntax.media_type)
