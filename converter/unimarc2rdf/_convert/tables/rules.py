"""Apply a rule, which is a plain Python function, to all the rows of a table.

The rule's parameters are named after the columns that it reads. It returns a NamedTuple of new
columns, or one value whose annotation names its column, as in `Annotated[str, "key"]`.
"""

import inspect
from collections.abc import Callable, Sequence
from functools import cache
from typing import Annotated, Any, NamedTuple, get_args, get_origin, get_type_hints

import polars as pl

from unimarc2rdf._convert.tables.columns import FLAG, KEY, TEXT, Table
from unimarc2rdf._findings.finding import Problem

Rule = Callable[..., Any]
Problems = tuple[Problem, ...]
"""The problems that a rule found in one row. They go in a column named `problems`."""

_SCALARS: dict[type, pl.DataType] = {str: TEXT, bool: FLAG, int: KEY}


class Worded(NamedTuple):
    """A problem as a table row, with its detail and remedy joined into one message."""

    severity: str
    code: str
    message: str
    quotation: str


Verdict = Annotated[Problems, "problems"]
"""The return type of a rule that only reports problems and adds no other column."""


def worded(problem: Problem) -> Worded:
    code, detail, quotation = problem
    return Worded(code.severity, code.name, code.message(detail), quotation)


def parameters(rule: Rule) -> list[str]:
    return list(inspect.signature(rule).parameters)


def answers(cases: Table, rule: Rule) -> Table:
    """Call the rule on each row of `cases`, and return the rows with its results as new columns."""
    arguments = (cases[name].to_list() for name in parameters(rule))
    results, result_type = list(map(rule, *arguments)), inspect.signature(rule).return_annotation
    if get_origin(result_type) is Annotated:
        value_type, name = get_args(result_type)
        return cases.hstack([_column(results, value_type).alias(name)])
    return cases.hstack(table_of(results, result_type))


def table_of(rows: Sequence[tuple[Any, ...]], row_type: type) -> Table:
    """Build a table from NamedTuples. A tuple in a row becomes a list, or null if it is empty."""
    hints = _hints(row_type)
    columns = zip(*rows, strict=True) if rows else [()] * len(hints)
    return pl.DataFrame(
        [
            _column(values, hint).alias(name)
            for (name, hint), values in zip(hints.items(), columns, strict=True)
        ]
    )


def joined(table: Table, other: Table, *keys: str) -> Table:
    """Left-join `other` to `table` on the keys, keeping the order of rows. Null keys match."""
    return table.join(other, on=keys, how="left", nulls_equal=True, maintain_order="left")


def unnested(table: Table, column: str, *keys: str) -> Table:
    """Expand a column of lists of structs into one row for each struct, with the key columns."""
    rows = table.select(*keys, column).drop_nulls(column)
    return rows.explode(column).unnest(column)


def _column(values: Sequence[Any], hint: Any) -> pl.Series:
    if get_origin(hint) is not tuple:
        return pl.Series(values, dtype=_scalar(hint))
    # Polars is slow to build nested values one by one, so the items are grouped afterwards.
    item_type = get_args(hint)[0]
    items = [item for value in values for item in value]
    if item_type is Problem:
        items, item_type = list(map(worded, items)), Worded
    lists = pl.Series([None] * len(values), dtype=pl.Null).cast(pl.List(_dtype(item_type)))
    if not items:
        return lists
    if item_type in _SCALARS:
        flat = _column(items, item_type)
    else:
        flat = table_of(items, item_type).to_struct()
    owners = pl.Series([row for row, value in enumerate(values) for _ in value], dtype=pl.UInt32)
    grouped = pl.DataFrame({"row": owners, "items": flat}).group_by("row").agg("items")
    return joined(lists.to_frame().with_row_index("row"), grouped, "row")["items"]


def _scalar(hint: type) -> pl.DataType:
    return TEXT if issubclass(hint, str) else _SCALARS[hint]


def _dtype(item_type: type) -> pl.DataType:
    """Return the Polars type for a scalar Python type, or for a NamedTuple of scalars."""
    if item_type in _SCALARS:
        return _SCALARS[item_type]
    return pl.Struct({name: _scalar(hint) for name, hint in _hints(item_type).items()})


@cache
def _hints(row_type: type) -> dict[str, Any]:
    return get_type_hints(row_type)
