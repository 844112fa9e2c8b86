"""Numbers and tables as plain text, HTML and CSV. Users' text stays text in all three."""

import csv
import math
import os
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

Rows = Sequence[Sequence[Any]]


def show(value: Any, digits: int = 4) -> str:
    """A value as short text: about `digits` significant digits, and no rounding dust."""
    if value is None:
        return ""
    if not isinstance(value, float):
        return str(value)
    if math.isnan(value):
        return "NaN"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if 10 ** (digits - 2) <= abs(value) < 1e15:  # large clock readings keep their fraction
        return f"{value:.2f}".rstrip("0").rstrip(".")
    return f"{value + 0.0:.{digits}g}"


def as_text(columns: Sequence[str], rows: Rows, note: str = "") -> str:
    """A table in aligned columns, with an optional line below it."""
    cells = [list(columns), *([show(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    return "\n".join([*lines, note] if note else lines)


def as_html(columns: Sequence[str], rows: Rows, note: str = "") -> str:
    """The same table in HTML."""
    head = "".join(f"<th>{escape(str(column))}</th>" for column in columns)
    body = "".join(
        "<tr>" + "".join(f"<td>{escape(show(value))}</td>" for value in row) + "</tr>"
        for row in rows
    )
    table = f'<table class="dataframe"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'
    return table + (f"<p>{escape(note)}</p>" if note else "")


def as_frame(columns: Sequence[Any], rows: Rows, index: Any = None, label: Any = None) -> Any:
    """The same table as a pandas DataFrame, perhaps with an `index` called `label`."""
    import pandas  # only here, so that the core needs nothing installed

    index = None if index is None else pandas.Index(list(index), name=label, tupleize_cols=False)
    return pandas.DataFrame(list(rows), columns=list(columns), index=index)


class Tabular:
    """Gives a class with a `_table()` method its text and HTML forms."""

    def _table(self) -> tuple[Sequence[str], Rows, str]:
        """Column names, rows, and a note to go below them."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return as_text(*self._table())

    def _repr_html_(self) -> str:
        return as_html(*self._table())


class Table(Tabular):
    """Rows under column names, with a note below."""

    def __init__(self, columns: Sequence[str], rows: Rows, note: str = ""):
        self.columns, self.rows, self.note = columns, rows, note

    def _table(self) -> tuple[Sequence[str], Rows, str]:
        return self.columns, self.rows, self.note


def write_csv(
    path: str | os.PathLike[str],
    columns: Sequence[str],
    rows: Iterable[Sequence[Any]],
    bom: bool = False,
) -> None:
    """Write a UTF-8 CSV file. Text that a spreadsheet would run as a formula gets a leading '.

    `bom` starts the file with the byte-order mark that Excel needs to recognize UTF-8.
    """

    def inert(value: Any) -> Any:
        is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return "'" + value if is_formula else value

    with open(path, "w", newline="", encoding="utf-8-sig" if bom else "utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(map(inert, columns))
        writer.writerows(map(inert, row) for row in rows)
