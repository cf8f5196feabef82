"""Track how many triples a publication removes from the live graph, and enforce `--max-loss`."""

from dataclasses import dataclass

from unimarc2rdf._system.errors import PublishError
from unimarc2rdf._system.plain_text import counted

_WORTH_A_WARNING = 10  # A loss of more than this percentage of the live graph gets a warning.


@dataclass
class Loss:
    previous: int
    limit: float | None
    """The largest loss that `--max-loss` allows, as a percentage of the live graph's size."""
    triples: int = 0
    exact: bool = False

    def at_least(self, triples: int) -> None:
        """Record the least number of triples that will be lost. Raise if over `--max-loss`."""
        self.triples = max(triples, 0)
        self.exact |= self.triples == self.previous
        if self.limit is not None and self._is_over(self.limit):
            raise PublishError(
                f"the live graph would lose {self._share()}, which is more than "
                f"--max-loss {self.limit:g} allows"
            )

    def exactly(self, triples: int) -> None:
        self.exact = True
        self.at_least(triples)

    def warnings(self) -> list[str]:
        if not self._is_over(_WORTH_A_WARNING):
            return []
        advice = " --max-loss PERCENT would refuse that." if self.limit is None else ""
        return [f"Warning: the live graph loses {self._share()}.{advice}"]

    def _is_over(self, percent: float) -> bool:
        return self.triples * 100 > round(percent * self.previous, 6)

    def _share(self) -> str:
        return (
            f"{'' if self.exact else 'at least '}{self.triples:,} of its "
            f"{counted(self.previous, 'triple')} ({self.triples / self.previous:.1%})"
        )
