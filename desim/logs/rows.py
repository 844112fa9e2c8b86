"""From a sheet's rows to the cells that are wanted, and an account of each row that is not."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, compress, count, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from desim.logs.cells import Cell, key, text_of, tidy
from desim.logs.headers import Column, Row, is_numeric
from desim.logs.sheets import Sheet
from desim.support.cautions import caution

Filter = Mapping[Column, Any] | Callable[[dict[str, str]], bool]
Mask = NDArray[np.bool_]


def wanted_values(where: Filter | None) -> dict[Column, set[str]]:
    if where is None or callable(where):
        return {}
    if not isinstance(where, Mapping):
        raise TypeError(f"A filter is {{column: value}} or a function of a row, not {where!r}.")
    return {
        column: set(
            map(_match_key, v if isinstance(v, Collection) and not isinstance(v, str) else [v])
        )
        for column, v in where.items()
    }


def _match_key(value: Any) -> str:
    if value is None or value != value:  # what a DataFrame has for an empty cell
        return ""
    text = text_of(value) if isinstance(value, str | float) else str(value)
    text = "-" * text.startswith("-") + key(re.sub(r"(?: 00:00:00|[.,]00?)$", "", text))
    return {"true": "1", "false": "0"}.get(text, text)


def _is_wording(cell: Cell) -> bool:
    """Has it no digits, outside brackets as in "(24h)"?"""
    return not re.search(r"\d", re.sub(r"\(.*?\)", "", text_of(cell)))


def factorize(cells: Iterable[Cell]) -> tuple[list[Cell], NDArray[np.int_]]:
    """The different cells, and the place of each cell among them."""
    seen: dict[Cell, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(seen.__getitem__, cells), int)
    return list(seen), codes


class Cells:
    """One column. Each different cell is held, and later parsed, only once."""

    def __init__(self, name: str, given: Column, cells: list[Cell]):
        self.name, self.given = name, given
        #: The different cells, and for each row, which of them it has.
        self.as_typed, self.codes = factorize(cells)
        self.distinct = list(map(tidy, self.as_typed))

    def text(self, index: int) -> str:
        return text_of(self.distinct[self.codes[index]])

    def among(self, rows: Mask) -> list[Cell]:
        """The different cells in those rows, if they are not empty."""
        used = np.bincount(self.codes[rows], minlength=len(self.distinct)).tolist()
        return [cell for cell in compress(self.distinct, used) if cell != ""]


class Records:
    """The rows that may be customers, column by column, and what is wrong with any of them."""

    numbers: NDArray[np.int_]  # each row's number in the file
    columns: dict[str, Cells]  # by role
    kept: dict[str, list[Cell]]
    labels: list[list[Cell]]  # the unread columns in which a row of totals would be named
    gave_up: Mask
    good: Mask

    def __init__(self, table: Sheet, roles: dict[str, Column], keep: Sequence[str], skip: bool):
        self.table, self.roles, self.keep, self.skip_bad = table, roles, keep, skip
        self.places = {role: table.index(column) for role, column in roles.items()}
        self.notes = table.notes
        self.skipped: dict[int, str] = {}
        self.left_out: list[tuple[int, str, list[str]]] = []  # row, why, and its wanted cells
        self.under_header: dict[str, str] = {}  # by role, the text of a second header row
        self._undated: list[int] = []

    def gather(self, where: Filter | None, abandoned: Filter | None) -> None:
        """Read the sheet, and hold the wanted columns of the wanted rows."""
        header, read = self.table.header, list(self.places.values())
        unread = [place for place in range(len(header)) if place not in read]
        labels = {*unread[:1], *[place for place in unread if place < min(read)][-1:]}
        kept = {name: self.table.index(name) for name in self.keep}
        held: dict[int, list[Cell]] = {place: [] for place in {*read, *labels, *kept.values()}}
        appends = [(place, cells.append) for place, cells in held.items()]
        wanted, gave_up = self._test("where", where), self._test("abandoned", abandoned)
        numbers, quitters, filtered = [], [], 0
        rows = self._data()
        for number, cells in self._dated(rows) if "date" in self.places else rows:
            if where is not None and not wanted(number, cells):
                filtered += 1
                self._pass_over(number, cells, "where= does not want it.")
                continue
            if abandoned is not None and gave_up(number, cells):
                quitters.append(number)
            numbers.append(number)
            for place, append in appends:
                append(cells[place])
        self.note(filtered, "where= left out {} rows.")
        if abandoned is not None:
            self.notes.append(f"abandoned= marked {len(quitters):,} rows.")
        # A test for an empty cell cannot be misspelled, so there it only means that nobody left.
        self.matched_nobody = not quitters and any(map(any, wanted_values(abandoned).values()))
        self.numbers = np.array(numbers, int)
        self.gave_up, self.good = np.isin(self.numbers, quitters), np.ones(len(numbers), bool)
        self.columns = {
            role: Cells(header[place], self.roles[role], held[place])
            for role, place in self.places.items()
        }
        self.kept = {name: held[place] for name, place in kept.items()}
        self.labels = [held[place] for place in sorted(labels)]
        for index in np.flatnonzero(np.isin(self.numbers, self._undated)).tolist():
            self._refuse_index(index, f"column {self.columns['date'].name!r}: '' is empty.")

    def _test(self, name: str, rule: Filter | None) -> Callable[[int, Sequence[Cell]], bool]:
        """A filter, as a function of a row's number and cells."""

        def ask(number: int, cells: Sequence[Cell]) -> bool:
            row = dict(zip(self.table.header, map(text_of, cells), strict=True))
            try:
                return rule(row)  # type: ignore[misc,operator]
            except Exception as error:
                raise ValueError(
                    f"Row {number}, {row!r:.200}, made {name}= fail with {error!r}. Its cells are "
                    "text, and may be empty: have the function allow for that."
                ) from error

        if callable(rule):
            return ask
        tests = [(self.table.index(c), values) for c, values in wanted_values(rule).items()]
        return lambda _, cells: all(_match_key(cells[i]) in values for i, values in tests)

    def _data(self) -> Iterator[Row]:
        """The rows at the header's width, without more headers and without notes at the side."""
        header, first = self.table.header, min(self.places.values())
        width, top = len(header), list(islice(self.table.rows, 100))
        headed = 1 + max([*self.places.values(), *(i for i, name in enumerate(header) if name)])
        headings = [header]
        while top and len(headings) < 3 and all(map(_is_wording, top[0][1][:headed])):
            texts = [*map(text_of, top[0][1]), *[""] * width][:width]
            self.under_header = {role: texts[place] for role, place in self.places.items()}
            self.notes.append(f"Row {top[0][0]} was taken as part of the header.")
            self._pass_over(top.pop(0)[0], texts, "It is part of the header.")
            headings.append(texts)
        usual = next((cells for _, cells in top if not any(map(text_of, cells[width:]))), None)
        starts, repeats, noted = {texts[first] for texts in headings}, 0, 0
        for number, cells in chain(top, self.table.rows):
            if len(cells) != width:
                if any(map(text_of, cells[width:])):
                    if self.table.delimiter and not self._is_side_note(cells, usual):
                        hint = "Is a comma in a number or a note not in quotes?"
                        self.refuse(number, f"has more cells than the header's {width}. {hint}")
                        self._pass_over(number, cells, f"It {self.skipped[number]}")
                        continue
                    noted += 1
                cells = [*cells, *[""] * width][:width]
            if cells[first] in starts and list(map(text_of, cells)) in headings:
                repeats += 1
                self._pass_over(number, cells, "It repeats the header.")
            elif cells[first] != "" or any(map(text_of, cells[:headed])):
                yield number, cells
        self.note(repeats, "The header is repeated in {} rows.")
        self.note(noted, "Cells beyond the header were ignored in {} rows.")

    def _is_side_note(self, cells: Sequence[Cell], usual: Sequence[Cell] | None) -> bool:
        """Are the extra cells a remark, or has a stray delimiter pushed the row to the right?"""
        width, texts = len(self.table.header), list(map(text_of, cells))
        if is_numeric(texts[width]) and not any(c.isalpha() for c in texts[width]):
            return False
        if usual is None:
            after = max(self.places.values()) + 1  # a push would put a time here
            return after == width or not is_numeric(texts[after])
        pairs = zip(texts[:width], map(text_of, usual), strict=False)
        return all(is_numeric(one) == is_numeric(other) for one, other in pairs if one and other)

    def _dated(self, rows: Iterator[Row]) -> Iterator[Row]:
        """A date that is written once, as in merged cells, holds for the rows below it."""
        at = self.places["date"]
        date: Cell = ""
        above: Cell = ""
        filled, rewritten = [], 0
        for number, cells in rows:
            rewritten += cells[at] == above != ""
            above = cells[at]
            if text_of(above):
                date = above
                if cells.count("") == len(cells) - 1 > 0:  # a line that only announces the day
                    continue
            elif date != "":
                cells = [*cells[:at], date, *cells[at + 1 :]]
                filled.append(number)
            yield number, cells
        if rewritten > len(filled):  # this file dates every row, so those dates are just missing
            self._undated = filled
        else:
            self.note(len(filled), "{} empty dates were taken from the row above.")

    def note(self, rows: Any, message: str) -> None:
        """Say what was assumed about that many rows, if there are any."""
        if rows:
            self.notes.append(message.format(f"{rows:,}"))

    def warn(self, message: str) -> None:
        self.notes.append(message)
        caution(message)

    def where(self, index: int, role: str) -> str:
        """A cell's column and text, to begin a message."""
        return f"column {self.columns[role].name!r}: {self.columns[role].text(index)!r:.60}"

    def question(self, index: int, role: str, doubt: str) -> ValueError:
        """An error about how to read the file. Leaving out rows would not answer it."""
        return ValueError(f"Row {self.numbers[index]}, {self.where(index, role)} {doubt}.")

    def reject(self, rows: Mask, role: str, why: Callable[[int], str]) -> None:
        """Refuse those of `rows` that are still good, for what they hold in one column."""
        for index in np.flatnonzero(rows & self.good).tolist():
            self._refuse_index(index, f"{self.where(index, role)} {why(index)}.")

    def _refuse_index(self, index: int, problem: str) -> None:
        self.refuse(int(self.numbers[index]), problem)
        self.leave_out(index, problem)

    def leave_out(self, index: int, why: str) -> None:
        self.good[index] = False
        self.left_out.append((int(self.numbers[index]), why, self.typed(index)))

    def _pass_over(self, number: int, cells: Sequence[Cell], why: str) -> None:
        self.left_out.append((number, why, [text_of(cells[at]) for at in self.places.values()]))

    def typed(self, index: int) -> list[str]:
        """A row's wanted cells, as they stand in the file."""
        return [text_of(c.as_typed[c.codes[index]]) for c in self.columns.values()]

    def refuse(self, row: int, problem: str) -> None:
        if not self.skip_bad:
            raise ValueError(
                f"Row {row}, {problem} Correct the file, filter with where=, or give skip_bad=True "
                "to leave such rows out and list them in .skipped."
            ) from None
        self.skipped[row] = problem
