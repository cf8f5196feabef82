"""Test the report in Chromium. `visit` fails a test whose page makes a request or logs an error."""

from itertools import combinations

import pytest

RECORDS = """\
001 W1
231 ##$aNosferatu
531 ##$5xxa$pAdapté de$aDracula
531 ##$5xxa$pAdapté de$aCarmilla
531 ##$5xxa$pAdapté de$aVarney

001 W2
231 ##$aAurore
531 ##$5xxa$pD’après$a≠NSB≠L'≠NSE≠Été à Tilsit
531 ##$5xxa$pAdapté de$aFaust
531 ##$5xxa$pAdapté de$aTartuffe
531 ##$5xxa$pAdapté de$aTabou
531 ##$5xxa$pAdapté de$aΟδύσσεια

250 ##$aVampires
"""
MARKUP = "</script></title><img src=x.png onerror=alert(1)>\"'&amp;{{7*7}}<!--"
OPEN_ALL = "document.querySelectorAll('details').forEach(each => each.open = true)"
BOXES = """selector => [...document.querySelectorAll(selector)].map(each => {
    const box = each.getBoundingClientRect();
    return [box.left, box.top, box.right, box.bottom];
})"""


@pytest.fixture(scope="module")
def flawed(report_of):
    return report_of(RECORDS)


def shown(page):
    return page.locator(".examples li:visible").all_inner_texts()


def test_search(visit, flawed):
    page = visit(flawed)
    before = shown(page)
    for query, number in [
        ("ete TILSIT", 1),
        ("l'été", 1),
        ("d'après", 1),
        ("οδυσσεια", 1),  # Folded away until it is searched for.
        ("$aFaust", 1),
        ("w2 531", 5),
        ("no-identifier", 1),
        ("vocabulary", 8),  # Only the code's meaning says so.
        ("(.*[", 0),
    ]:
        page.get_by_role("searchbox").fill(query)
        assert len(shown(page)) == number, query
        assert f"Showing {number} of 9" in page.get_by_role("status").inner_text()
    page.get_by_role("searchbox").fill("")
    assert shown(page) == before
    assert len(before) == 3


def test_the_keyboard_reaches_the_search_the_filters_and_the_findings(visit, flawed):
    page = visit(flawed)
    for _ in range(page.locator("nav a").count() + 1):
        page.keyboard.press("Tab")
    for key in ("Tab", "Space", "Tab", "Tab", "Enter"):  # No warnings; open the first note.
        page.keyboard.press(key)
    assert len(shown(page)) == 1
    assert "There is no 001" in shown(page)[0]


def test_the_page_reads_without_javascript(visit, flawed):
    page = visit(flawed, java_script_enabled=False)
    assert not page.locator("#search").is_visible()
    page.get_by_text("5 more").click()
    assert len(shown(page)) == 8
    assert page.locator("#kinds rect").first.bounding_box()["width"] > 50


def test_markup_in_records_stays_text(visit, report_of, tmp_path):
    source = tmp_path / "a&amp;'{{b}}.txt"
    source.write_text(
        f"001 {MARKUP[:50]}\n231 ##$a{MARKUP}\n531 ##$5<b>$p\x1b[2J\u202e$a{MARKUP}\n"
        f"580 ##$5g$a{MARKUP}\n550 ##$aA$<b",
        "utf-8",
    )
    page = visit(report_of(source, validate=True))
    page.evaluate(OPEN_ALL)
    assert page.locator("img").count() == 0
    assert page.locator("script").count() == 1
    assert page.title() == f"Conversion report: {source.name}"
    assert any(MARKUP in text for text in page.locator(".marc").all_inner_texts())
    label = MARKUP.replace("&amp;", "&")  # A character reference left in a record is decoded.
    for place in (".work .centre", ".work .node", ".hierarchy .node"):
        assert any(label in text for text in page.locator(place).all_inner_texts()), place
    assert "<U+001B>[2J<U+202E>" in page.inner_text("#findings")
    page.get_by_role("searchbox").fill("<img src=x.png")
    assert shown(page)
    assert page.locator("img").count() == 0


def test_the_policy_stops_markup_that_is_not_the_pages_own(browser, example, tmp_path):
    (tmp_path / "other.js").write_text("document.title = 'ran'")
    added = "<script>document.title = 'ran'</script><script src=other.js></script></body>"
    altered = tmp_path / "altered.html"
    altered.write_text(example.path.read_text("utf-8").replace("</body>", added), "utf-8")
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(altered.as_uri())
        assert page.title() == "Conversion report: authorities.txt"


@pytest.mark.parametrize(
    ("width", "media"), [(1400, "screen"), (1000, "screen"), (340, "screen"), (700, "print")]
)
def test_labels_do_not_collide_or_leave_the_page(visit, crowded, width, media):
    page = visit(crowded, width)
    page.emulate_media(media=media)
    page.evaluate(OPEN_ALL)
    boxes = page.evaluate(BOXES, "#neighbourhoods :is(.node, .relation, .centre)")
    assert len(boxes) > 48
    for one, other in combinations(boxes, 2):
        across = min(one[2], other[2]) - max(one[0], other[0])
        down = min(one[3], other[3]) - max(one[1], other[1])
        assert min(across, down) < 0.5, (one, other)
    assert all(0 <= left < right <= width for left, _, right, _ in boxes)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_each_curve_ends_at_its_label(visit, crowded):
    gaps = visit(crowded).evaluate(
        """() => [...document.querySelectorAll('.work[open] .fan')].flatMap(fan => {
            const path = fan.querySelector('path');
            const ends = path.getAttribute('d').split('M').slice(1).map(c => c.split(' ').at(-1));
            const labels = fan.nextElementSibling.querySelectorAll(
                fan.parentElement.matches('.side') ? '.relation' : '.node');
            return [...labels].map((label, n) => {
                const box = label.getBoundingClientRect();
                const end = new DOMPoint(2, ends[n]).matrixTransform(path.getScreenCTM());
                return Math.abs(end.y - (box.top + box.bottom) / 2);
            });
        })"""
    )
    assert len(gaps) > 24
    assert max(gaps) < 1.5


def test_right_to_left_text_leaves_subfields_in_order(visit, report_of):
    page = visit(report_of("001 A\n231 ##$aA\n531 ##$pمقتبس$aألف ليلة$d1835$3٣"))
    lefts = [
        box[0] for box in page.evaluate(BOXES, ".group[open] li:first-child .marc > :not(wbr)")
    ]
    assert len(lefts) >= 9
    assert lefts[:9] == sorted(lefts[:9])


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_all_text_has_the_contrast_that_wcag_asks_for(visit, crowded, scheme):
    pairs = visit(crowded, color_scheme=scheme).evaluate(
        """() => [...document.querySelectorAll('body *')].map(each => {
            let back = each;
            while (getComputedStyle(back).backgroundColor.startsWith('rgba'))
                back = back.parentNode;
            return [getComputedStyle(each).color, getComputedStyle(back).backgroundColor];
        })"""
    )
    for pair in set(map(tuple, pairs)):
        darker, lighter = sorted(map(luminance, pair))
        assert (lighter + 0.05) / (darker + 0.05) >= 4.5, pair
    assert (luminance(pairs[0][1]) < 0.5) == (scheme == "dark")


def luminance(colour):
    parts = [int(part) / 255 for part in colour[4:-1].split(",")]
    linear = [p / 12.92 if p <= 0.04045 else ((p + 0.055) / 1.055) ** 2.4 for p in parts]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


def test_print_shows_every_code(visit, flawed):
    page = visit(flawed)
    note = page.locator(".group.info .remedy")
    assert not note.evaluate("each => each.checkVisibility()")
    page.emulate_media(media="print")
    assert note.evaluate("each => each.checkVisibility()")
