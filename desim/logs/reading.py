"""`read_log`: arrival and service times from a spreadsheet."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from desim.logs.cells import Moment, Reader, check_unit, tidy
from desim.logs.columns import read_columns
from desim.logs.headers import Column
from desim.logs.log import Log
from desim.logs.rows import Filter, Records, wanted_values
from desim.logs.sheets import open_sheet
from desim.support.validate import positive


def read_log(
    source: Any,
    arrival: Column | None = None,
    service: Column | None = None,
    unit: str | None = None,
    *,
    gap: Column | None = None,
    start: Column | None = None,
    end: Column | None = None,
    delay: Column | None = None,
    date: Column | None = None,
    abandoned: Filter | None = None,
    where: Filter | None = None,
    keep: Sequence[str] = (),
    skip_bad: bool = False,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    date_format: str | None = None,
    durations: str | None = None,
    clock: str | None = None,
    serial_dates: bool | None = None,
    day_starts: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    max_mb: float = 200,
) -> Log:
    """Read one customer per row from a CSV, TSV, text or xlsx file, or a pandas DataFrame.

    Give a column by its name (case and spacing do not matter) or its position from 0. With no
    column given, a file with one column is read as arrival times.

    Args:
        source: A path, an open file, the bytes of an upload, or a DataFrame.
        arrival: The column of arrival times: plain numbers, clock times, or dates with times.
        service: The column of service times: plain numbers, or durations like 0:03:20 or 3 min.
        unit: "seconds", "minutes" (if not given), "hours" or "days". Plain numbers are taken to be
            in it already.
        gap: The column of times between arrivals, in place of `arrival`.
        start: The column of times when service began. With `arrival` it gives the delays.
        end: The column of times when it ended; with `start`, in place of `service`.
        delay: The column of times spent waiting, written like those of `service`.
        date: The column of dates or names of days, if they are apart from the times.
        abandoned: Which customers gave up, written like `where`: `{"Started": ""}`. Their service
            is None, and their delay is read from `delay`, or runs from `arrival` to `end`.
        where: Which rows to read: `{column: value or list of values}`, or a function that gets a
            row as `{header: text}`.
        keep: Other columns to return as text, in `log.columns`.
        skip_bad: Leave out rows that cannot be read, and list them in `log.skipped`.
        decimal: "." or ",", if the numbers do not show which.
        dayfirst: True if 03/04/2026 is in April, False if in March, where no date shows which.
        date_format: A `strptime` format for unusual dates or times: "%y%m%d", "%H%M", or both.
        durations: "m:s" or "h:m", to say what a duration like 3:20 or 3.20 means.
        clock: What `arrival`, `start` and `end` were read from: "24h", "12h" (with no AM or PM),
            "m:s" (a stopwatch), or "plain" for numbers that only look like times of day.
        serial_dates: True if times are a spreadsheet's day numbers, such as 46094.375; False if
            they only look like them.
        day_starts: A time like "04:00". Earlier times belong to the night of the day before.
        sheet: The worksheet, if several have these columns.
        encoding: The text encoding, if it is detected wrongly.
        max_mb: Larger files are refused before they are read. An xlsx counts as a quarter of its
            unpacked size.
    """
    check_unit("minutes" if unit is None else unit)
    positive("max_mb", max_mb)
    given = {"arrival": arrival, "gap": gap, "service": service, "start": start, "end": end}
    given |= {"delay": delay, "date": date}
    roles = {role: column for role, column in given.items() if column is not None}
    _check_roles(roles)
    begins = None if day_starts is None else _time_of_day(day_starts)
    reader = Reader(decimal, dayfirst, date_format, durations, serial_dates, clock, begins)
    keep = [keep] if isinstance(keep, str) else keep
    tests = [*wanted_values(where).items(), *wanted_values(abandoned).items()]
    columns = [*roles.values(), *keep, *(column for column, _ in tests)]
    words = [word for _, values in tests for word in values]
    times = [column for role, column in roles.items() if role != "date"] or [0]
    table = open_sheet(source, columns, times, words, sheet, encoding, max_mb)
    if not roles.keys() - {"date"}:
        if len([name for name in table.header if name]) > 1:
            raise ValueError(f"Say which of {table.header} to read, with arrival= and service=.")
        roles["arrival"] = 0

    records = Records(table, roles, keep, skip_bad)
    records.gather(where, abandoned)
    return read_columns(records, reader, unit)


def _check_roles(roles: dict[str, Column]) -> None:
    has = roles.keys()
    if has >= {"arrival", "gap"} or has >= {"service", "end"}:
        problem = "Give arrival= or gap=, and service= or start= with end="
    elif "end" in has and "start" not in has:
        problem = "end= needs start="
    elif "start" in has and not has & {"arrival", "end"}:
        problem = "start= needs end= to give services, or arrival= to give delays"
    else:
        return
    raise ValueError(f"{problem}; got {roles}.")


def _time_of_day(day_starts: str) -> float:
    """`day_starts` in seconds since midnight."""
    with suppress(ValueError):
        if isinstance(moment := Reader().instant(tidy(str(day_starts))), Moment):
            return moment.seconds
    raise ValueError(f"day_starts must be a time of day, such as '04:00', not {day_starts!r}.")
