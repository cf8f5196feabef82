"""Read a link's phrase in `$p` or `$0`, and detect doubt in the phrase or the target's name."""

import re
from typing import Annotated, NamedTuple

import polars as pl
from polars import col, lit

from unimarc2rdf._convert.describe.batch import Batch
from unimarc2rdf._convert.describe.classes import QUALIFIERS, qualifier_keys
from unimarc2rdf._convert.describe.text import clean
from unimarc2rdf._convert.describe.uses import Use
from unimarc2rdf._convert.describe.working_tables import AccessPoints
from unimarc2rdf._mapping.lrm import AGENT
from unimarc2rdf._mapping.relationships import DOUBT, SAYS_NO_MORE
from unimarc2rdf._mapping.tables import Tables
from unimarc2rdf._mapping.wording import phrase_key

_REMARK = re.compile(r"\(([^()]*)\)?")
_YEAR = re.compile(r"\d{4}")
_QUESTIONED = re.compile(r"[^\W\d][ (\[]*\?")  # A question mark after a word, not after a date.


class Words(NamedTuple):
    """A link's phrase and whether the link is doubted. `columns.LINKS` explains each column."""

    phrase: str
    phrase_text: str
    is_doubted: bool
    is_doubted_author: bool


class Phrases:
    def __init__(self, tables: Tables) -> None:
        self._agents, self._forms = tables.lrm.family(AGENT), tables.code_list("form")
        self._other_roles = tables.code_list("other roles")
        self._doubted_titles = list(tables.code_list("doubted titles").words)
        self._known, self._doubts, self._plain = (
            [row.wording for row in tables.phrases if row.effect == effect]
            for effect in ("", DOUBT, SAYS_NO_MORE)
        )

    def of_links(
        self, batch: Batch, links: Annotated[AccessPoints, "heading", "relators"]
    ) -> Annotated[AccessPoints, Words]:
        is_agent = col("lrm_class").is_in(self._agents)
        # Doubt may be the whole name ("Anonymous"), or follow a comma (", supposed author").
        names = sorted(key for each in self._doubts for key in each.exact)
        is_nobody = is_agent & col("label").str.to_lowercase().is_in(names)
        role = col("label").str.extract(r"^[^(<]*, (\p{Ll}[^,(<]*)").fill_null("")
        qualifiers = pl.when(is_nobody).then("label").when(is_agent).then(role + QUALIFIERS)
        links = batch.with_subfields(links, subfield_p=Use.PRECISION, subfield_0=Use.PHRASE)
        is_in_heading = (col("role") == "heading") & is_agent
        title = pl.when(is_in_heading).then("heading").str.to_lowercase().str.normalize("NFKD")
        title = title.str.replace_many(["œ", "ς"], ["oe", "σ"]).str.replace_all(r"\p{M}", "")
        links = links.with_columns(
            qualifiers=qualifiers.otherwise(lit("")),
            is_assumed_author=is_in_heading & col("relators").is_null(),
            is_spurious=title.str.contains_any(self._doubted_titles).fill_null(False),
        )
        return batch.decide(links, self._read)

    def doubts(self, text: str) -> bool:
        key = phrase_key(text.replace("[", " ").replace("]", " "))
        return bool(_QUESTIONED.search(text)) or any(each.fits(key) for each in self._doubts)

    def _read(
        self,
        subfield_p: str,
        subfield_0: str,
        qualifiers: str,
        is_assumed_author: bool,
        is_spurious: bool,
    ) -> Words:
        """Look up `$p`, then `$0`, in phrases.csv, with and without any dates and form of work."""
        entered = (clean(text.replace("*", " ")) for text in (subfield_p, subfield_0))
        texts = list(filter(self._says_more, entered))
        forms = (each for text in texts for each in (text, _REMARK.sub(self._if_it_matters, text)))
        keys = (key for form in forms for key in (phrase_key(form), _without_numbers(form)))
        known = (key for key in keys if any(each.fits(key) for each in self._known))
        additions = qualifier_keys(qualifiers)
        # Without a $4, a heading's name is the author's, unless it says "(editor)" or the like.
        has_other_role = is_assumed_author and any(map(self._other_roles.meaning, additions))
        is_questioned = "(?)" in qualifiers or any(map(self.doubts, additions))
        return Words(
            phrase=next(known, ""),
            phrase_text=texts[0] if texts else "",
            is_doubted=any(map(self.doubts, texts)),
            is_doubted_author=is_questioned or has_other_role or is_spurious,
        )

    def _if_it_matters(self, remark: re.Match[str]) -> str:
        """Drop a bracketed year or form of work, but keep a remark as in "Brother (in-law)"."""
        return " " if self._forms.meaning(remark[1]) or _YEAR.search(remark[1]) else remark[0]

    def _says_more(self, text: str) -> bool:
        """True if the phrase says more than "see also" or a date does."""
        words = _without_numbers(text)
        return bool(words) and not any(each.fits(words) for each in self._plain)


def _without_numbers(text: str) -> str:
    return " ".join(word for word in phrase_key(text).split() if not word.isdecimal())
