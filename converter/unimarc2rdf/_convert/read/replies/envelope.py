"""Read the paging data and errors of a saved OAI-PMH or SRU reply, and recognise error pages."""

import re
from dataclasses import dataclass

from unimarc2rdf._convert.read.xml_tags import OPAQUE, find_tags, first_element, text_of

OAI_PMH, SRU = b"OAI-PMH", b"searchRetrieveResponse"
OTHER_VERBS = (b"Identify", b"ListIdentifiers", b"ListMetadataFormats", b"ListSets")

# These error codes mean only that no records are left. SRU's is for a position past the end.
_NO_FAILURE = ("noRecordsMatch", "info:srw/diagnostic/1/61")
_FAILURE = re.compile(
    r"(?i)\b(?:error|erreur|exception|unavailable|gateway|timed? ?-?out|forbidden|unauthorized"
    r"|not found|too many|bad request|maintenance)\b"
)
_MARKUP = re.compile(rb"(?is)<!--.*?-->|<(style|script)\b.*?</\1>|<[^<>]*>")


@dataclass(slots=True)
class SavedReply:
    """One OAI-PMH or SRU reply found in the input, which is one page of a list of records."""

    file: str
    number: int
    """The reply's position among the replies in its file, from 1."""
    protocol: bytes
    records: int = 0
    """The number of records in an SRU reply. For OAI-PMH it is 1 if there are any, else 0."""
    failure: str = ""
    query: str = ""
    """The SRU query or the OAI-PMH request, if the reply echoes it."""
    token: str = ""
    """The resumption token with which this page was requested, if the reply echoes it."""
    next_token: str = ""
    position: int = 0
    """The position of the page's first record in an SRU list, from 1, or 0 if not stated."""
    next_position: int = 0  # SRU's nextRecordPosition, or 0 if not stated.
    total: int = 0  # SRU's numberOfRecords, or 0 if not stated.

    def read(self, data: bytes) -> None:
        """Update the paging data and the error from the next part of the reply's XML."""
        envelope = _envelope(data)
        if self.protocol == OAI_PMH:
            self.records = self.records or int(bool(first_element(data, b"header")))
            self._read_oai_pmh(envelope)
        else:
            self.records += sum(tag.opens for tag in find_tags(data, b"recordData"))
            self.position = self.position or _number(data, b"recordPosition")
            self._read_sru(envelope)

    def _read_oai_pmh(self, data: bytes) -> None:
        if request := first_element(data, b"request"):
            self.token = request.attributes.get("resumptionToken", "")
            if "metadataPrefix" in request.attributes:
                self.query = f"{request.text} {sorted(request.attributes.items())}"
        if token := first_element(data, b"resumptionToken"):
            self.next_token = token.text
        if error := first_element(data, b"error"):
            self._fail(error.attributes.get("code", ""), error.text)

    def _read_sru(self, data: bytes) -> None:
        self.query = self.query or text_of(data, b"query")
        self.total = self.total or _number(data, b"numberOfRecords")
        self.next_position = self.next_position or _number(data, b"nextRecordPosition")
        self.position = _number(data, b"startRecord") or self.position
        # A diagnostic outside <diagnostics> replaces one record, and is reported as that record.
        if diagnostics := first_element(data, b"diagnostics"):
            data = data[diagnostics.end :]
            words = (text_of(data, name) for name in (b"message", b"details"))
            self._fail(text_of(data, b"uri"), ": ".join(filter(None, words)))

    def _fail(self, code: str, message: str) -> None:
        if code not in _NO_FAILURE:
            self.failure = " ".join(": ".join(filter(None, (code, message))).split())[:200]


def wording(page: bytes) -> str:
    """Return the first 100 characters of a web page or plain text, without markup."""
    words = _MARKUP.sub(b" ", page[:8000]).decode(errors="replace").split()
    return " ".join(words)[:100]


def tells_of_failure(page: bytes) -> bool:
    """True if a web page or plain text starts with the words of an error message."""
    text = wording(page)
    return bool(_FAILURE.search(text)) and not re.match(r"HTTP/\S+ [123]", text)


def _envelope(data: bytes) -> bytes:
    """Return a reply's XML without its comments, and without its records."""
    if (first := data.find(b"record>")) >= 0:
        data = data[:first] + data[data.rfind(b"record>") :]
    return OPAQUE.sub(lambda match: b"" if match[0].startswith(b"<!--") else match[0], data)


def _number(data: bytes, name: bytes) -> int:
    text = text_of(data, name)
    return int(text) if re.fullmatch("[0-9]{1,15}", text) else 0
