"""Settle what a whole column's cells mean, where one cell could mean two things: 3:20, 9.30, 0958.

An argument is obeyed or refused. Without one the user is asked, or warned if one reading is far
likelier. Each message names the argument that answers it.
"""

import re
from collections.abc import Sequence

import numpy as np

from desim.logs.cells import SERIAL_DAYS, STOPWATCH_OR_NOT, Cell, Reader, TypedTime, text_of
from desim.logs.rows import Mask, Records
from desim.logs.timeline import HOUR

TIMES = ("arrival", "start", "end")
LENGTHS = ("gap", "service", "delay")

_TWO_PARTS = re.compile(r"(\d+):[0-5]\d(?::00)?")  # a spreadsheet adds :00 to what was typed
_STOPWATCH = re.compile(r"(\d+):[0-5]\d(?::00|[.,]\d+)?")
_THREE_DOTTED = re.compile(r"([01]?\d|2[0-3])\.([0-5]\d)\.([0-5]\d)")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_DOTTED = re.compile(r"(\d+)(?:[.,]([0-5]\d?))?")  # a spreadsheet drops the zeros of 9.30 and 9.00
_DIGITS = re.compile(r"([01]?\d|2[0-4])?([0-5]\d)")


def settle_styles(records: Records, reader: Reader, needed: dict[str, Mask], unit: float) -> None:
    """Rewrite the columns that need it, so that each cell can be read by itself."""
    cells = {r: c.among(needed[r]) for r, c in records.columns.items() if r != "date"}
    lengths = [role for role in LENGTHS if cells.get(role)]
    spans = {role: [cell for cell in cells[role] if ":" in str(cell)] for role in lengths}
    if not (reader.time_formats or reader.serial_dates):
        has_spans = any(spans[role] or _is_dotted(cells[role]) for role in lengths)
        _settle_times(records, reader, cells, has_spans)
    for role in lengths:
        _typed_durations(records, reader, role, spans[role], unit)
        if reader.durations:
            _plain_durations(records, reader, role, cells[role], any(spans.values()), unit)


def _settle_times(
    records: Records, reader: Reader, cells: dict[str, list[Cell]], has_spans: bool
) -> None:
    times = [role for role in TIMES if cells.get(role)]
    written = [cell for role in times for cell in cells[role] if text_of(cell)[:1].isdigit()]
    if not written:
        return
    if _all(_NUMBER, written) and reader.clock != "plain":
        _numbers_as_times(records, reader, times, written)
    elif _all(_THREE_DOTTED, written) and not reader.date_formats:
        parts = np.array([str(cell).split(".") for cell in written], int)
        no_date = (parts[:, :2].min(axis=1) % 13 == 0) | (parts[:, :2].min(axis=1) > 12)
        if "date" in records.columns or reader.clock or (no_date | (parts[:, 1] > 31)).any():
            reader.time_formats = ["%H.%M.%S"]
        elif reader.dayfirst is None:
            doubt = "may be a time or a date. Give date_format='%H.%M.%S' or date_format='%d.%m.%y'"
            raise records.question(0, times[0], doubt)
    elif _all(_STOPWATCH, written):
        _stopwatch(records, reader, times, written, has_spans)


def _all(pattern: re.Pattern[str], cells: Sequence[Cell]) -> bool:
    return all(pattern.fullmatch(text_of(cell)) for cell in cells)


def _rewrite(records: Records, role: str, pattern: re.Pattern[str] | str, form: str) -> None:
    """Put each matching cell's groups into `form`."""
    column = records.columns[role]
    matches = (re.fullmatch(pattern, text_of(cell)) for cell in column.distinct)
    column.distinct = [
        form.format(*match.groups("0")) if match else cell
        for cell, match in zip(column.distinct, matches, strict=True)
    ]


def _is_dotted(cells: Sequence[Cell]) -> bool:
    """Could they all be 9.30 for 9:30, with some that are plainly not 9.5 for nine and a half?"""
    return _all(_DOTTED, cells) and any(re.search(r"[.,]\d\d$", text_of(c)) for c in cells)


def _plain_durations(
    records: Records, reader: Reader, role: str, cells: list[Cell], has_spans: bool, unit: float
) -> None:
    """What `durations=` does to numbers with no colon, if it is not meant for other cells."""
    numbers = [cell for cell in cells if _NUMBER.fullmatch(text_of(cell))]
    said, leading = f"durations={reader.durations!r}", 60 if reader.durations == "m:s" else HOUR
    agrees = not numbers or (unit == leading and all(text_of(n).isdecimal() for n in numbers))
    if _is_dotted(numbers) and not has_spans:
        _rewrite(records, role, _DOTTED, "{}:{:0<2}")
    elif _is_dotted(numbers):
        records.warn(
            f"Numbers in {records.columns[role].name!r} were read as decimals, and not by {said}: "
            "if 3.20 means 3:20, write it with a colon."
        )
    elif not (has_spans or reader.clock == "m:s" or agrees):
        doubt = f"is a plain number, so {said} cannot apply. Leave that out, and give unit="
        raise records.question(0, role, doubt)


def _typed_durations(
    records: Records, reader: Reader, role: str, spans: list[Cell], unit: float
) -> None:
    """Typed into a spreadsheet, 3:20 becomes 3:20:00, and then no cell has any seconds."""
    long = [str(cell) for cell in spans if str(cell).count(":") == 2 and str(cell).strip("0:")]
    if not long or not _all(_TWO_PARTS, spans) or reader.durations == "h:m":
        return
    typed = any(isinstance(cell, TypedTime) for cell in spans)
    with_hours = np.mean([int(cell.split(":")[0]) > 0 for cell in long])
    said = f"Durations in {records.columns[role].name!r}, such as {long[0]!r}, were read as"
    if reader.durations == "m:s" and (typed or with_hours):
        _rewrite(records, role, r"(\d+:\d\d):00", "{}")
        records.notes.append(f"{said} minutes and seconds.")
    elif reader.durations == "m:s":
        if not any(str(c).count(":") == 1 for o in records.columns.values() for c in o.distinct):
            records.warn(
                f"{said} h:m:s: if that is right, leave out durations=; if they are m:s, remove "
                "their last :00."
            )
    elif typed or (with_hours >= 0.5 and unit < HOUR):
        advice = "give durations='m:s' if they are minutes and seconds, or durations='h:m' if not."
        records.warn(f"{said} hours and minutes: {advice}")


def _stopwatch(
    records: Records, reader: Reader, roles: list[str], written: list[Cell], has_spans: bool
) -> None:
    """Times like 00:15 that start near 0 may be from a stopwatch, and not from a clock."""
    leads = [int(str(cell).split(":")[0]) for cell in written]
    meant, dated = reader.durations == "m:s", "date" in records.columns
    from_zero = min(leads) <= 2 * meant and min(leads[0], leads[-1]) <= 2
    no_clock = max(leads) > 47 or not _all(_TWO_PARTS, written)
    alone = meant and not has_spans and max(leads) > 0  # durations= has nothing else to mean
    three_parts = all(str(c).count(":") == 2 and not isinstance(c, TypedTime) for c in written)
    if reader.clock or reader.day_starts is not None or ((three_parts or dated) and not alone):
        pass
    elif (
        meant
        and from_zero
        and (no_clock or max(leads) > 24 or (alone and (not dated or roles[0] == "start")))
    ):
        reader.clock = "m:s"
        records.notes.append("Times were read from a stopwatch, as m:s; clock='24h' changes that.")
    elif no_clock and (from_zero or np.median(leads) > 24):
        raise records.question(0, roles[0], STOPWATCH_OR_NOT)
    elif (from_zero and max(leads) != 23) or alone:
        records.warn(f"Times such as {written[0]!r} were read as h:m, but {STOPWATCH_OR_NOT}.")
    for role in roles if reader.clock == "m:s" else ():
        _rewrite(records, role, r"(\d+:\d\d):00", "{}")


def _numbers_as_times(
    records: Records, reader: Reader, roles: list[str], cells: list[Cell]
) -> None:
    """Plain numbers may be 0958, 9.58, or a spreadsheet's number for a date and time."""
    values = np.unique([float(text_of(cell).replace(",", ".")) for cell in cells])
    if reader.clock:
        is_dotted = _is_dotted(cells) and (reader.clock == "m:s" or values[-1] < 25)
        if not (is_dotted or (_all(_DIGITS, cells) and values[-1] >= 100)):
            doubt = f"is a plain number, so clock={reader.clock!r} cannot apply. Leave it out"
            raise records.question(0, roles[0], f"{doubt}, or give date_format=")
        for role in roles:
            _rewrite(records, role, _DOTTED if is_dotted else _DIGITS, "{}:{:0<2}")
        return
    is_serial = SERIAL_DAYS[0] <= values[0] and values[-1] < min(SERIAL_DAYS.stop, values[0] + 400)
    if reader.serial_dates is None and is_serial and (values != values.round(2)).any():
        doubt = (
            "looks like a spreadsheet's number for a date and time. Give serial_dates=True if it "
            "is, or serial_dates=False if it is a plain number"
        )
        raise records.question(0, roles[0], doubt)
    # In 0958 or 9.58 the last two digits never reach 60. Among many plain numbers, some would.
    for form, scale, most in [("%H%M", 1, 2400), ("%H%M%S", 1, 240_000), ("%H.%M", 100, 2400)]:
        digits = (values * scale).round(6)
        fits = (digits % 1 == 0) & (digits % 100 < 60) & (digits // 100 % 100 < 60)
        if not fits.all() or not most / 24 <= digits[0] // 100 * 100 <= digits[-1] - 1 < most:
            continue
        ends, hours = set(digits % 100), len(set(digits // 100))
        form = " ".join([*reader.date_formats[:1], form])
        doubt = (
            f"looks like a time of day. Give date_format={form!r} if it is, or clock='plain' if "
            "it is a plain number"
        )
        if hours > 1 and (len(ends) >= 12 or any(re.match(r"0\d", str(c)) for c in cells)):
            raise records.question(0, roles[0], doubt)
        is_telling = len(digits) >= 6 or (len(digits) >= 4 and ends <= {0, 15, 30, 45})
        if hours > 1 and is_telling and digits[0] >= most / 4 and ends - {0, 50}:
            records.warn(str(records.question(0, roles[0], doubt)))
