"""Rows of JSON as a DataFrame, in which no integer is rounded."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas


def frame(lines: list[str], headings: list[str]) -> pandas.DataFrame:
    """`headings` are needed only if there are no `lines`."""
    try:
        import pandas
    except ImportError:
        raise ImportError("a DataFrame needs pandas; run `pip install 'evenload[pandas]'`") from None

    if lines:
        headings = [name for name, _ in json.loads(lines[0], object_pairs_hook=list)]
    if twice := [name for name in headings if headings.count(name) > 1]:
        raise ValueError(f"the query has two columns named {twice[0]!r}; rename one with AS")
    rows = [json.loads(line) for line in lines]
    columns = {name: [row[name] for row in rows] for name in headings}
    return pandas.DataFrame(
        {name: pandas.Series(column, dtype=_dtype(column)) for name, column in columns.items()}
    )


def _dtype(column: list[Any]) -> str | None:
    """By itself pandas would make floats of integers that stand beside a null."""
    values = [value for value in column if value is not None]
    kinds = {type(value) for value in values}
    if kinds == {int}:
        return "Int64" if all(-(2**63) <= value < 2**63 for value in values) else "object"
    if kinds == {int, float} and any(type(value) is int and abs(value) > 2**53 for value in values):
        return "object"
    return "boolean" if kinds == {bool} else None if kinds else "object"
