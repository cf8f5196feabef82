"""Whether the replies of a whole input, in any order, make up complete lists."""

from collections import defaultdict
from collections.abc import Iterator

from unimarc2rdf._convert.read import finding_codes as codes
from unimarc2rdf._convert.read.replies.envelope import OAI_PMH, SavedReply
from unimarc2rdf._findings.finding import Problem
from unimarc2rdf._system.plain_text import counted

Gap = tuple[SavedReply, str]


def missing_pages(replies: list[SavedReply]) -> Iterator[tuple[str, Problem]]:
    """Each gap, with the file of a reply that borders on it."""
    searches = defaultdict(list)
    for reply in replies:
        if reply.protocol != OAI_PMH:
            searches[reply.query].append(reply)
    gaps = _oai_pmh_gaps([reply for reply in replies if reply.protocol == OAI_PMH])
    for pages in searches.values():
        gaps += _sru_gaps(pages)
    for reply, detail in gaps:
        yield reply.file, Problem(codes.MISSING_PAGE, f"SavedReply {reply.number:,} {detail}.")


def _oai_pmh_gaps(pages: list[SavedReply]) -> list[Gap]:
    given = {page.next_token for page in pages if page.next_token != page.token}
    # Some servers give one token for every page, and only the last then answers it.
    answered = {page.token for page in pages if page.token != page.next_token}
    # Others do not repeat the token. All that shows then is whether a page ends the list.
    ended = {page.query for page in pages if page.records and not page.token + page.next_token}
    no_sequel = [
        (page, f'ends with the resumption token "{page.next_token[:60]}", but no page follows it')
        for page in pages
        if page.next_token
        and page.next_token not in answered
        and (page.token or ended.isdisjoint(("", page.query)))
    ]
    return (
        no_sequel
        or [
            (
                page,
                f'answers the resumption token "{page.token[:60]}", but no page before it gives it',
            )
            for page in pages
            if page.token and page.token not in given
        ][:1]
    )


def _sru_gaps(pages: list[SavedReply]) -> list[Gap]:
    filled = [page for page in pages if page.records]
    if not any(page.next_position or page.position > 1 for page in filled):
        held = sum(page.records for page in filled)
        detail = f"but the pages hold {counted(held, 'record')}"
        return [(p, f"is of a list of {p.total:,}, {detail}") for p in filled if p.total > held][:1]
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
    """Some servers number the records of every page from 1, or not at all."""
    return page.position if page.position > 1 else max(1, page.next_position - page.records)


def _is_unplaced_end(page: SavedReply) -> bool:
    """Whether the page may end a longer list, although it does not say where it starts."""
    return not page.next_position and page.records != page.total
