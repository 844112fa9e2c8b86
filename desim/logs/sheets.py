"""From a file's bytes to a header and numbered rows, however the file was saved."""

import csv
import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Any

from desim.logs.cells import key, text_of
from desim.logs.headers import Column, Row, find_header, likeness
from desim.logs.typed import frame_rows, unpacked_size, worksheets

_HEADER_WITHIN = 100  # rows
_LONGEST_LINE = 1_000_000  # bytes
_MOST_COLUMNS = 20_000  # more than a spreadsheet has
_WHOLE_LINE = "\x1f"  # a delimiter that no file has
_CODE_PAGES = "cp1252 cp1250 cp1251 cp1255 cp1253 cp1254 cp1256 mac_roman cp850 cp932 gbk cp949"
_STRAY = re.compile("[\udc80-\udcff]")
_MARKS = {"\ufeff".encode(f"utf-{n}-{end}"): f"utf-{n}" for n in (32, 16) for end in ("le", "be")}


@dataclass
class Sheet:
    """A table whose header has been found. `rows` can be read once."""

    header: list[str]
    rows: Iterator[Row]
    delimiter: str = ""  # empty where cells cannot run into each other, as in a worksheet
    notes: list[str] = field(default_factory=list)
    page: str = ""  # the code page that it was guessed to be in, if it does not say

    def index(self, column: Column) -> int:
        """Where a column is, given its name or its position from 0."""
        if isinstance(column, int):
            if not 0 <= column < len(self.header):
                raise ValueError(
                    f"There is no column {column}; they are 0 to {len(self.header) - 1}."
                )
            return column
        exact = [i for i, name in enumerate(self.header) if name == column]
        found = exact or [i for i, name in enumerate(self.header) if key(name) == key(column)]
        if len(found) != 1:
            raise ValueError(
                f"{len(found)} columns are called {column!r} in {self.header}. Give the one that "
                "you mean by its position, counting from 0."
            )
        return found[0]


def open_sheet(
    source: Any,
    columns: Sequence[Column],
    times: Sequence[Column],
    words: Sequence[str],
    sheet: str | None,
    encoding: str | None,
    max_mb: float,
) -> Sheet:
    """Find the table that has `columns`, of which `times` hold times. It should spell `words`."""
    names = [column for column in dict.fromkeys(columns) if isinstance(column, str)]
    if hasattr(source, "iloc"):
        header, rows = frame_rows(source)
        if missing := [name for name in names if key(name) not in map(key, header)]:
            raise ValueError(f"No column is called {missing[0]!r}. Use one of {header!s:.400}.")
        return Sheet(header, rows)
    data = _bytes(source, max_mb)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(
            "This is an old .xls or a password-protected file. Save it as xlsx or CSV."
        )
    notes: list[str] = []
    page = ""
    if is_xlsx := data.startswith(b"PK\x03\x04"):
        _check_size(unpacked_size(data) // 4, max_mb)  # XML is about four times as long as CSV
        readings = worksheets(data, sheet)
    else:
        _check_lines(data)
        text, page = _decode(data, [*names, *words], encoding)
        notes += [f"The file is not UTF-8, and was read as {page}; see encoding=."] * bool(page)
        readings = [(d, _split(text, d)) for d in _delimiters(text, columns)]

    found: dict[str, Sheet] = {}
    likeliest: list[str] = []
    unreadable = None
    for label, rows in readings:
        filled = (row for row in rows if is_xlsx or "".join(row[1]).strip())  # type: ignore[arg-type]
        try:
            top = list(islice(filled, _HEADER_WITHIN))
        except ValueError as error:  # an open quote, or only the wrong delimiter
            unreadable = error
            continue
        texts = [[text_of(cell) for cell in cells] for _, cells in top]
        if at := find_header(texts, names, [c for c in times if isinstance(c, int)]):
            header, begins, first = at
            title = [f"Rows above row {top[begins][0]} were taken as a title."] if begins else []
            rest, delimiter = chain(top[first:], filled), "" if is_xlsx else label
            found[label] = Sheet(header, rest, delimiter, notes + title, page)
            if not is_xlsx:
                break
        likeliest = max([likeliest, *texts[:10]], key=lambda cells: likeness(cells, names))
    if len(found) > 1:
        raise ValueError(f"Sheets {list(found)} all fit. Choose one with sheet=.")
    if found:
        return found.popitem()[1]
    if unreadable:
        raise unreadable
    if not likeliest or not names:
        raise ValueError(
            "The file is empty, or has no rows of data. Check that it is the right one."
        )
    missing = [name for name in names if key(name) not in map(key, likeliest)] or names
    raise ValueError(
        f"No column is called {', '.join(map(repr, missing))} in the first "
        f"{_HEADER_WITHIN} rows. The header seems to be {likeliest!s:.400}. Use those names "
        "(if they look garbled, give encoding=)."
    )


def _bytes(source: Any, max_mb: float) -> bytes:
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if not path.is_file():
            raise FileNotFoundError(
                f"There is no file {str(source)!r} (looking from {Path.cwd()})."
            )
        _check_size(path.stat().st_size, max_mb)
        return path.read_bytes()
    data = source.read(int(max_mb * 1e6) + 1) if hasattr(source, "read") else source
    if not isinstance(data, str | bytes | bytearray | memoryview):
        raise TypeError(f"read_log needs a path, a file, bytes or a DataFrame, not {source!r:.60}.")
    _check_size(len(data), max_mb)
    return data.encode() if isinstance(data, str) else bytes(data)


def _check_size(size: int, max_mb: float) -> None:
    if size > max_mb * 1e6:
        raise ValueError(
            f"The file holds at least {size / 1e6:,.1f} MB, over the limit of {max_mb:g} MB. Split "
            "it, or raise max_mb= if you have about 20 times its size in free memory."
        )


def _check_lines(data: bytes) -> None:
    for start in range(0, len(data) - _LONGEST_LINE, _LONGEST_LINE // 2):
        if all(data.find(end, start, start + _LONGEST_LINE) < 0 for end in (b"\n", b"\r")):
            raise ValueError("The file has a line of over 1 MB. Save it with one customer a line.")


def _decode(data: bytes, words: Sequence[str], encoding: str | None) -> tuple[str, str]:
    """The text, and the code page that it was guessed to be in, if any."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not marked and data[:200].count(0) > len(data[:200]) / 4:  # UTF-16 without its mark
        marked = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        whole = data.decode(encoding or marked or "utf-8")
        return whole.lstrip("\ufeff").rstrip("\x1a\0"), ""
    except (UnicodeDecodeError, LookupError) as error:
        if encoding or marked:
            raise ValueError(
                f"Cannot read it as {encoding or marked}: {error}. Set encoding=."
            ) from None
    text = data.decode("utf-8-sig", "surrogateescape")  # each bad byte becomes U+DC00 + its value
    if 2 * len(_STRAY.findall(text)) <= len(text) - len(text.encode("ascii", "ignore")):
        mended = _STRAY.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return mended, "UTF-8 mixed with cp1252"
    # Code pages agree on digits, so for the times any will do that spells the requested words.
    foreign = [key(word) for word in words if not word.isascii()]
    samples = ((page, key(data[:200_000].decode(page, "replace"))) for page in _CODE_PAGES.split())
    page = next((page for page, text in samples if all(w in text for w in foreign)), "cp1252")
    return data.decode(page, "replace").rstrip("\x1a"), page


def _delimiters(text: str, columns: Sequence[Column]) -> list[str]:
    """The delimiters to try. Named columns settle it; for numbered ones, the last rows do."""
    if any(isinstance(column, str) for column in columns):
        return [_WHOLE_LINE, "\t", ";", ",", "|", " "]
    lines = [line.strip(" ") for line in text[-2000:].splitlines() if line.strip()][-5:]
    usual = [d for d in "\t;|" if 2 * sum(d in line for line in lines) > len(lines)]
    if columns in ([], [0]) and not usual:  # alone in a row, "1,5" is one number
        has_table = any(line.count(",") > 1 or ("," in line and "." in line) for line in lines)
        if columns and all("," in line for line in lines):  # a header such as Arrival,Service
            has_table |= bool(re.match(r"\s*[^\n\r,]+,\"?[^\W\d]", text))
        return ["," if has_table else _WHOLE_LINE]
    return usual[:1] or ["," if any("," in line for line in lines) else " "]


def _lines(text: str) -> Iterator[str]:
    """The lines, a block at a time, since `StringIO` takes four bytes for each letter."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 100_000) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline=None)
        start = end


def _split(text: str, delimiter: str) -> Iterator[Row]:
    lines: Iterable[str] = _lines(text)
    if delimiter == " ":
        lines = (line.strip().replace("\t", " ") for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    first = 1
    try:
        for cells in reader:
            if reader.line_num > first and any(c.count("\n") and c.count(delimiter) for c in cells):
                _check_quotes(cells, delimiter, first)
            if len(cells) > _MOST_COLUMNS:
                raise ValueError(
                    f"Row {first} has {len(cells):,} cells. Save it with one customer a line."
                )
            yield first, cells
            first = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"Row {first} cannot be read ({error}). Is a quote left open?") from None


def _check_quotes(cells: Sequence[str], delimiter: str, row: int) -> None:
    """An unclosed quote swallows the rows after it; a real line break in a cell does not."""
    for cell in cells:
        for line in cell.split("\n")[1:]:
            if line.count(delimiter) >= max(len(cells) - 1, 1) and any(map(str.isdigit, line)):
                raise ValueError(f"Row {row} opens a quote that swallows later rows. Close it.")
