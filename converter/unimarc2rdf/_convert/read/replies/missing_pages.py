"""Find the pages that are missing from the OAI-PMH and SRU lists in the input, in any order.

OAI-PMH pages are chained by the resumption token that each echoes, and the SRU pages of one query
by their record positions. Without those, only a missing last page shows, and a complete list in the
same input can hide even that.
"""

from collections import defaultdict
from collections.abc import Iterator

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.replies.envelope import OAI_PMH, SavedReply
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system.plain_text import counted

Gap = tuple[SavedReply, str]


def missing_pages(replies: list[SavedReply]) -> Iterator[tuple[str, Problem]]:
    """Yield a problem for each missing page, with the file of the reply next to the gap."""
    searches = defaultdict(list)
    for reply in replies:
        if reply.protocol != OAI_PMH:
            searches[reply.query].append(reply)
    gaps = _oai_pmh_gaps([reply for reply in replies if reply.protocol == OAI_PMH])
    for pages in searches.values():
        gaps += _sru_gaps(pages)
    for reply, detail in gaps:
        yield reply.file, Problem(codes.MISSING_PAGE, f"Reply {reply.number:,} {detail}.")


def _oai_pmh_gaps(pages: list[SavedReply]) -> list[Gap]:
    given = {page.next_token for page in pages if page.next_token != page.token}
    # Some servers use the same token for every page. Only the last page then counts as its answer.
    answered = {page.token for page in pages if page.token != page.next_token}
    # Other servers do not echo the token. Then we can only check that some page ends the list.
    ended = {page.query for page in pages if page.records and not page.token + page.next_token}
    gaps = [
        (page, f'ends with the resumption token "{page.next_token[:60]}", but no page follows it')
        for page in pages
        if page.next_token
        and page.next_token not in answered
        and (page.token or ended.isdisjoint(("", page.query)))
    ]
    for page in pages:
        if not gaps and page.token and page.token not in given:
            token = f'the resumption token "{page.token[:60]}"'
            return [(page, f"answers {token}, but no page before it gives it")]
    return gaps


def _sru_gaps(pages: list[SavedReply]) -> list[Gap]:
    filled = [page for page in pages if page.records]
    if not any(page.next_position or page.position > 1 for page in filled):
        held = sum(page.records for page in filled)
        detail = f"but the pages hold {counted(held, 'record')}"
        return [(p, f"reports {p.total:,} hits, {detail}") for p in filled if p.total > held][:1]
    numbered = any(page.position > 1 for page in filled)
    placed = sorted((p for p in filled if numbered or not _is_unplaced_end(p)), key=_position)
    gaps: list[Gap] = []
    wanted, last = 1, placed[0]
    for page in placed:
        start = _position(page)
        if start > wanted and (page.position > 1 or wanted > 1):
            gaps.append((page, f"starts at record {start:,}, but no page has record {wanted:,}"))
        if (after := max(page.next_position, start + page.records)) > wanted:
            wanted, last = after, page
    if any(page.next_position for page in filled):
        promised = last.next_position == wanted and not 0 < last.total < wanted
    else:
        promised = last.total >= wanted
    answered = len(placed) < len(filled) or any(page.position == wanted for page in pages)
    if promised and not answered:
        gaps.append((last, f"ends before record {wanted:,} of its list, but no page follows it"))
    return gaps


def _position(page: SavedReply) -> int:
    """Return an SRU page's first record position, inferred if the server gives none or 1."""
    return page.position if page.position > 1 else max(1, page.next_position - page.records)


def _is_unplaced_end(page: SavedReply) -> bool:
    """True if an SRU page that does not say where it starts may be the last of a longer list."""
    return not page.next_position and page.records != page.total
