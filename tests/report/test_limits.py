"""The report stays small for any input, and says what it left out."""

import io
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unimarc2rdf._findings.finding import Code, Finding
from unimarc2rdf._findings.log import Findings
from unimarc2rdf._mapping.tables import load_tables
from unimarc2rdf._report.facts import Checked
from unimarc2rdf._report.page import write_page
from unimarc2rdf._report.text import clipped

COMMON = Code("common", "warning", "It is common.", "Mend it.")
RARE = Code("rare", "info", "It is rare.", "Mend that.")
LARGEST = 2_500_000


@pytest.fixture
def page_of(read_report, tmp_path):
    def run(findings):
        log, stream = Findings(), io.BytesIO()
        log.extend(findings)
        write_page(stream, ["dump.mrc"], log, [COMMON, RARE], checked=Checked(True, 1, 1, "native"))
        (tmp_path / "page.html").write_bytes(stream.getvalue())
        return read_report(tmp_path / "page.html")

    return run


def test_a_flood_hides_neither_a_rare_code_nor_a_rare_tag(page_of):
    flood = [COMMON.finding("Common.", position=n + 1, field="550 ##$aA") for n in range(50_000)]
    last = [COMMON.finding("Late.", field="531 ##$aLate"), RARE.finding("Rare.", field="200 ##$aR")]
    report = page_of(flood + last)
    assert report.texts("marc")[-2:] == ["531 ##$aLate", "200 ##$aR"]
    assert len(report.select("marc")) == 2_000
    assert report.texts("tags") == ["550 × 50,000 531 × 1"]
    whole, of_code = report.texts("cut")
    assert "2,000 of the 50,002 findings" in whole and "--findings" in whole
    assert "48,002 more" in of_code


@pytest.mark.parametrize("text", ["$a" * 400, "<&\"'" * 200, "𠀀\x1b“x”" * 150], ids=range(3))
def test_text_that_grows_in_html_keeps_the_page_small(page_of, text):
    report = page_of(
        Finding("warning", f"{n % 200} {text}", text, n + 1, text, f"{n} {text}", text)
        for n in range(3_000)
    )
    assert report.path.stat().st_size < LARGEST
    assert len(report.select("group")) == 150
    assert all(group.find_class("marc") for group in report.select("group"))
    listed = len(report.select("marc"))
    assert f"{listed:,} of the 3,000 findings. It leaves out 50 codes" in report.texts("cut")[0]


def test_junk_tags_and_codes_are_summed_up(report_of):
    letters = "abcdefghijklmnopqrstuvw"
    tags = (*range(40, 50), *range(60, 100), *range(161, 180), *range(360, 400), *range(750, 900))
    unknown = [tag for tag in map("{:03}".format, tags) if tag not in load_tables().fields]
    junk = "".join(f"{tag} ##$ax\n" for tag in unknown[:160])
    links = "".join(f"550 ##$5{a}x{b}$a{a}{b}\n" for a in letters for b in letters)
    report = report_of(f"001 A\n250 ##$aA\n{junk}{links}")
    assert len(report.rows("unmapped-fields")) == 150
    assert report.texts("cut", "//*[@id='unmapped']") == [
        "Not listed: 10 more, used 10 times in all."
    ]
    assert len(report.rows("codings")) == 200
    assert "329 rarer combinations" in report.texts("cut", "//*[@id='codings']")[0]
    assert report.rows("by-field")[0][-1] == "529"


def test_a_drawing_says_how_many_neighbours_it_left_out(crowded):
    # 34 by its own fields, and one record that names its title.
    assert "35 neighbours, of which 24 are drawn" in crowded.texts("work")[0]
    assert len(crowded.select("work")[0].find_class("node")) == 24
    assert "40 broader or narrower terms, of which 24" in crowded.texts("hierarchy")[0]


def test_a_long_heading_keeps_its_beginning_and_its_qualifier():
    text = clipped("Histoire " + "très " * 500 + "longue (film ; 1931)", 80)
    assert re.fullmatch(r"Histoire (très )+\[…\] (très )*longue \(film ; 1931\)", text)


@settings(derandomize=True, deadline=None)
@given(st.text(st.characters(), max_size=300), st.integers(16, 100))
def test_clipped_text_fits_and_has_no_controls(text, longest):
    result = clipped(text, longest)
    assert len(result) <= longest
    assert not re.search("[\x00-\x1f\u202e\ud800-\udfff]", result)
    assert result == text or "[…]" in result or "<U+" in result
