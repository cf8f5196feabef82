import pytest

from convert.read.dumps import Reading

SAMPLES = {
    "marcjs-bib-out.mij": "UNIMARC bibliographic",
    "sbn-data.mrc": "UNIMARC bibliographic",
    "short.bnr.1993.mrc": "UNIMARC bibliographic",
    "TEST1.ISO": "UNIMARC bibliographic",
    "doremus-bnf-13908464.xml": "INTERMARC",
    "camel.mrk": "MARC 21 bibliographic",
    "rug01.aleph": "MARC 21 bibliographic",
    "aggnd_oai_list_records.xml": "MARC 21 authority",
    "lcsh-sh2009007258.xml": "MARC 21 authority",
    "marc4j-sample1.mrc": "MARC 21",
}


@pytest.mark.parametrize(
    ("lines", "kind"),
    [
        ("LDR 00000nz##a2200000n##4500|150 ##$aCats|550 ##$wg$aPets", "MARC 21 authority"),
        ("100 1#$aRota, Nino|400 1#$aRota, N.", "MARC 21 authority"),
        ("100 1#$aStoker, Bram|245 10$aDracula", "MARC 21 bibliographic"),
        ("LDR 00000cx##a22000001##4500|004 1|852 0#$bMain", "MARC 21 holdings"),
        ("LDR 00000nam0#2200000###450#|200 1#$aDracula", "UNIMARC bibliographic"),
        ("200 1#$aDracula|210 ##$aParis$d1920", "UNIMARC bibliographic"),
        (f"LDR 00000c1#au22000002##45##|008 {'0' * 60}|144 1#$w....b.....$aSolo", "INTERMARC"),
    ],
)
def test_other_formats_are_named(read, lines, kind):
    (rejected,) = read("001 X\n" + lines.replace("|", "\n") + "\n").rejected
    assert rejected.problem.code.name == "foreign-record"
    assert f"seems to be {kind}," in rejected.problem.detail


@pytest.mark.parametrize(
    "lines",
    [
        "200 #1$aRota$bNino",
        "245 ##$1200#1$aRota$1235##$aWorks",
        "150 ##$ay|210 02$aUnesco",
        "LDR 00000####a2200000###4500|100 ##$a20121025              frey50|200 ##$aThésée",
        "LDR 00000nz##a2200000n##4500|100 ##$a20121025afrey50      ba0|250 ##$aChats",
        "LDR 00000nam#a2200000###4500|100 ##$a20121025afrey50      ba0|200 #1$aRota",
        "LDR 00000nz##j2200000###450#|250 ##$aChats|320 ##$aExplication",
        "LDR 00000cx##a2200000###450#|008 Tp5|200 #1$aRota",
        "LDR 00000dx##a2200000###450#",
    ],
)
def test_unusual_authority_records_are_kept(read, lines):
    assert len(read(lines.replace("|", "\n") + "\n001 X\n").kept) == 1


@pytest.mark.parametrize("name", SAMPLES)
def test_real_foreign_files(shared, name):
    reading = Reading(shared / "data" / "other-formats" / name)
    assert not reading.kept
    assert reading.codes == {"foreign-record"}
    assert all(SAMPLES[name] in one.problem.detail for one in reading.rejected)
