"""A batch of access points, read: their labels, languages and control subfields."""

from unimarc2rdf._describe.batches import Batch
from unimarc2rdf._describe.languages import checked_scripts
from unimarc2rdf._describe.text import heading_keys


class Points:
    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self.controls = batch.controls()
        self.labels = batch.labels(batch.layout.text)
        self.languages = checked_scripts([each.language for each in self.controls], self.labels)

    def names(self, labels: list[str], kind: str) -> list[str]:
        """The names by which headings of this kind with these labels are found."""
        # Text that the tables leave out of the label still makes another heading of it.
        for index in self.batch.layout.unknown_text:
            pairs = zip(labels, self.batch.texts(index), strict=True)
            labels = [f"{label} ${text}" for label, text in pairs]
        return [f"{kind} {key}" for key in heading_keys(labels)]
