"""Each table has the columns that the type annotations of the functions declare."""

import inspect
import re
import sys
from pathlib import Path
from typing import Annotated, get_args, get_origin

import polars as pl

import unimarc2rdf
from converting import EXAMPLE, converted, records

PACKAGE = Path(unimarc2rdf.__file__).parent
THING = "033 ##$ahttps://www.wikidata.org/wiki/Q1"
# Together with the example file, these records make every step of a conversion run.
AWKWARD = records(
    f"001 A / {THING} / 200 #1$aAlpha / 500 #1$5e$3B$aBêta, Un / 550 ##$3X$aEau / 500 #1$3Y$aZed",
    f"001 B / {THING} / 200 #1$aBêta / 550 ##$3X$aFeu / 510 02$3Y$aZed / 531 ##$aDrame$Rurn:a:b",
    "001 B / 250 ##$aGamma / 035 ##$a123",
    *["001 C / 231 ##$aDelta / 531 ##$5xxe$aEpsilon"] * 2,
    "LDR 00000dx  j2200000   450  / 001 D / 250 ##$aZêta / 835 ##$bGamma",
    "001 E / 241 ##$3A$aAlpha$tÊta / 501 #1$3A$aAlpha$4070 / 101 ##$afre",
)


def convert_all(tmp_path):
    converted(
        f"{EXAMPLE.read_text('utf-8')}\n\n{AWKWARD}",
        nomens=True,
        report=tmp_path / "r.html",
        corrections=tmp_path / "c.csv",
    )


def declared(hint):
    """Return the names of the columns that a type annotation declares."""
    if get_origin(hint) is not Annotated:
        return {name for each in get_args(hint) for name in declared(each)}
    parts = (getattr(each, "_fields", each) for each in hint.__metadata__)
    names = {name for each in parts for name in ([each] if isinstance(each, str) else each)}
    return names - {"problems"}  # That column is turned into findings and dropped.


def test_no_signature_has_a_bare_data_frame():
    for path in PACKAGE.rglob("*.py"):
        assert not re.search(r"(?<!TypeAlias = )pl\.DataFrame\b(?!\()", path.read_text("utf-8")), (
            path
        )


def test_each_table_has_the_columns_that_its_type_names(tmp_path):
    convert_all(tmp_path)  # The modules are imported on first use.
    modules = [module for name, module in sys.modules.items() if "unimarc2rdf._convert" in name]
    owners = [*modules, *(c for m in modules for _, c in inspect.getmembers(m, inspect.isclass))]
    functions = {f for each in owners for f in vars(each).values() if inspect.isfunction(f)}
    hints = {
        function.__code__: function.__annotations__
        for function in functions
        if "DataFrame" in str(function.__annotations__)
    }
    checked, faults = set(), set()

    def check(frame, event, result):
        if event in ("call", "return") and frame.f_code in hints:
            values = frame.f_locals if event == "call" else {"return": result}
            for name, hint in hints[frame.f_code].items():
                value, function = values.get(name), frame.f_code.co_qualname
                if isinstance(value, pl.DataFrame) and len(value):
                    checked.add(function)
                    faults.update((function, name, c) for c in declared(hint) - {*value.columns})

    sys.setprofile(check)
    try:
        convert_all(tmp_path)
    finally:
        sys.setprofile(None)
    assert len(checked) > 60 and sorted(faults) == []
