"""Tables whose cells have types, xlsx files and DataFrames, as the rows that a CSV would hold."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from numbers import Real
from typing import Any

from desim.logs.cells import NO_VALUE, Cell, TypedTime, key
from desim.logs.headers import Row

#: Cells that have a color or a border, and nothing in them.
_EMPTY_CELLS = re.compile(rb'(?:<c r="[^>/]*+(?:/>|></c>))++')
#: A formula that a program wrote, and that no spreadsheet has worked out yet.
_UNSAVED = re.compile(
    rb'(<c r="\w+")(?![^>]*t="str")[^>]*><f[^<]*+(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_MARKED = rb'\1 t="str"><v>' + NO_VALUE.encode() + b"</v></c>"


def unpacked_size(data: bytes) -> int:
    """The bytes in an xlsx file once it is unzipped; 0 if it cannot be."""
    try:
        return sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except zipfile.BadZipFile:
        return 0


def worksheets(data: bytes, sheet: str | None) -> list[tuple[str, Iterator[Row]]]:
    """The name and the filled rows of each worksheet, or of the one called `sheet`."""
    import openpyxl

    try:
        book = openpyxl.load_workbook(_without_empty_cells(data), read_only=True, data_only=True)
    except Exception as error:  # openpyxl raises many kinds
        raise ValueError(
            f"This is not a readable xlsx file ({error}). Save it as xlsx or CSV."
        ) from None
    chosen = [p for p in book.worksheets if sheet is None or key(p.title) == key(str(sheet))]
    if not chosen:
        raise ValueError(f"There is no sheet={sheet!r}; there are {book.sheetnames}.")

    def rows(page: Any) -> Iterator[Row]:
        page.reset_dimensions()  # some programs record the wrong size
        for number, row in enumerate(page.iter_rows(), 1):
            cells = ["" if cell.value is None else _as_shown(cell) for cell in row]
            if any(isinstance(cell, float) or cell.strip() not in ("", NO_VALUE) for cell in cells):
                yield number, cells

    return [(page.title, rows(page)) for page in chosen]


def _without_empty_cells(data: bytes) -> io.BytesIO:
    """Formatting a whole row can make 16,384 cells of it, and openpyxl would build each one."""
    slim = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(slim, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            if "worksheets/" in name:
                part = _UNSAVED.sub(_MARKED, _EMPTY_CELLS.sub(b"", part))
            new.writestr(name, part)
    return slim


def _as_shown(cell: Any) -> Cell:
    """A worksheet's cell. Its format tells whether a time was typed with two parts or three."""
    value = cell.value
    if isinstance(value, datetime.datetime) and value.year == 1900:  # a time past 24:00
        is_filler = "y" in cell.number_format.lower()  # or a bare time that was given a date
        value = value.time() if is_filler else value - datetime.datetime(1899, 12, 31)
    if not isinstance(value, datetime.time | datetime.timedelta):
        return _plain(value)
    text, shown = str(_plain(value)), cell.number_format.lower()
    if "h" not in shown:  # mm:ss, and a fraction says that the seconds are real
        return text if "." in text else f"{text}.0"
    return text if "s" in shown else TypedTime(text)


def frame_rows(frame: Any) -> tuple[list[str], Iterator[Row]]:
    """A DataFrame's header and rows. An index that has a name counts as a last column."""
    frame = frame.to_frame() if frame.ndim == 1 else frame
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    header = [
        " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)
        for name in [*frame.columns, *levels]
    ]
    columns = [frame.iloc[:, place] for place in range(frame.shape[1])]
    columns += [frame.index.get_level_values(name) for name in levels]

    def cells(column: Any) -> Iterator[Cell]:
        exact = ".0" if column.dtype.kind == "m" else ""  # a timedelta was not typed by hand
        for value, missing in zip(column, column.isna(), strict=True):
            cell = "" if missing else _plain(value)
            yield f"{cell}{exact}" if exact and cell and "." not in str(cell) else cell

    rows = enumerate(zip(*map(cells, columns), strict=True), 1)
    return header, (row for row in rows if any(cell != "" for cell in row[1]))


def _plain(value: Any) -> Cell:
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value).total_seconds(), 6), 60)
        text = f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
        return text.removesuffix(".000000")
    if isinstance(value, (float, int, Real)) and not isinstance(value, bool):
        return float(value) if abs(value) < 1e15 else str(value)  # type: ignore[operator]
    return str(value)
