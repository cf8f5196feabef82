"""What an OAI-PMH or SRU reply says apart from its records, and how a server words a failure."""

import re
from dataclasses import dataclass

from unimarc2rdf._convert.read.xml_tags import OPAQUE, find_tags, first_element, text_of

OAI_PMH, SRU = b"OAI-PMH", b"searchRetrieveResponse"
OTHER_VERBS = (b"Identify", b"ListIdentifiers", b"ListMetadataFormats", b"ListSets")

# Both mean only that there is nothing more. The second is a position beyond the last record.
_NO_FAILURE = ("noRecordsMatch", "info:srw/diagnostic/1/61")
_FAILURE = re.compile(
    r"(?i)\b(?:error|erreur|exception|unavailable|gateway|timed? ?-?out|forbidden|unauthorized"
    r"|not found|too many|bad request|maintenance)\b"
)
_MARKUP = re.compile(rb"(?is)<!--.*?-->|<(style|script)\b.*?</\1>|<[^<>]*>")


@dataclass(slots=True)
class SavedReply:
    """One page of a list of records."""

    file: str
    number: int
    """Among the replies of its file, from 1."""
    protocol: bytes
    records: int = 0
    """For OAI-PMH, only whether there are any."""
    failure: str = ""
    query: str = ""
    """What was asked for, if the reply repeats it."""
    token: str = ""
    """The resumption token that asked for this page, if the reply repeats it."""
    next_token: str = ""
    position: int = 0
    """Of its first record in the list, from 1. Like the next two, 0 if it is not stated."""
    next_position: int = 0
    total: int = 0

    def read(self, data: bytes) -> None:
        """Take in the next stretch of the reply."""
        envelope = _without_comments(_around_records(data))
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
        # A diagnostic outside this list stands for one record, and is reported in its place.
        if diagnostics := first_element(data, b"diagnostics"):
            data = data[diagnostics.end :]
            words = (text_of(data, name) for name in (b"message", b"details"))
            self._fail(text_of(data, b"uri"), ": ".join(filter(None, words)))

    def _fail(self, code: str, message: str) -> None:
        if code not in _NO_FAILURE:
            self.failure = " ".join(": ".join(filter(None, (code, message))).split())[:200]


def wording(page: bytes) -> str:
    """The first words of a web page or a plain text."""
    words = _MARKUP.sub(b" ", page[:8000]).decode(errors="replace").split()
    return " ".join(words)[:100]


def tells_of_failure(page: bytes) -> bool:
    text = wording(page)
    return bool(_FAILURE.search(text)) and not re.match(r"HTTP/\S+ [123]", text)


def _around_records(data: bytes) -> bytes:
    """Without what lies between the ends of the first record tag and the last."""
    first, last = data.find(b"record>"), data.rfind(b"record>")
    return data[:first] + data[last:] if first >= 0 else data


def _without_comments(data: bytes) -> bytes:
    if b"!" not in data:
        return data
    return OPAQUE.sub(lambda match: b"" if match[0].startswith(b"<!--") else match[0], data)


def _number(data: bytes, name: bytes) -> int:
    text = text_of(data, name)
    return int(text) if re.fullmatch("[0-9]{1,15}", text) else 0
