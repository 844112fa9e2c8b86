"""Reasons to disbelieve a log that has been read. None of them changes it."""

import re
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from desim.logs.cells import DAY, SECONDS, Reader, text_of
from desim.logs.rows import Records
from desim.logs.styles import LENGTHS
from desim.logs.timeline import HOUR, Floats, Times

_PLAIN, _DAY_OVER_12 = re.compile(r"[\d.,e-]+"), re.compile(r"(\d\d?/)?(1[3-9]|[23]\d)[/.]")
_UNIT_IN_NAME = re.compile(
    r"(?:\b|_)(sec(?:ond)?s?|min(?:ute)?s?|hours|hrs|days)\W*$|[(\[_]([sh])\W*$", re.I
)
_SMALL_UNIT = re.compile(r"[(\[_ ](ms|msecs?|millis\w*|[µμun]s|micros\w*)\W*$", re.I)
_SAYS_GAP = re.compile(r"gap|inter.?arrival|between|since (the )?(last|prev)", re.I)


def check_midnights(records: Records, times: dict[str, Times]) -> None:
    """Some systems write 0:00:00 for what did not happen, which would make waits of many hours."""
    for role, time in times.items():
        rows = records.good & (time.is_clock > 0) & ~(time.day > 719_163)  # a date after 1970
        zero = rows & (time.value == 0)
        others = np.unique(time.value[rows & ~zero], return_counts=True)[1]
        if not zero.any() or not (others.size or role == "end"):
            continue
        suspect = zero & (zero.sum() >= 3 * others.max(initial=1))
        if role != "arrival" and "arrival" in times:  # it would be hours after the arrival
            unserved = records.gave_up | (times["start"].value == 0)
            suspect |= zero & unserved & (np.abs(times["arrival"].value - DAY / 2) < 10 * HOUR)
        if not suspect.any():
            continue
        index, column = int(np.argmax(suspect)), records.columns[role]
        doubt = (
            f"is in {zero.sum():,} rows, and seems to mean 'did not happen'. Leave them out with "
            f"where=lambda row: row[{column.name!r}] != {column.text(index)!r}"
        )
        if role == "start":
            marker = {column.given: column.text(index)}
            doubt += f", or mark them as having given up with abandoned={marker}"
        elif role == "end" and records.gave_up[index]:
            doubt += ", or name the column of their waits with delay="
        raise records.question(index, role, f"{doubt}. If it is midnight, give clock='24h'")


def doubts(
    records: Records,
    reader: Reader,
    times: dict[str, Times],
    values: dict[str, Floats],
    unit: str | None,
) -> Iterator[str]:
    """Each reason, the most telling first."""
    lost, good, columns = len(records.skipped), records.good, records.columns
    if lost >= 10 and lost > good.sum() / 9:  # so many bad rows are no accident
        yield (
            f"skip_bad=True left out {lost:,} of {lost + good.sum():,} rows, so the rest may "
            "mislead: read .skipped, then correct the arguments or leave them out with where=."
        )
    for one, other in combinations(records.places, 2):
        may_share = "date" in (one, other) or {one, other} == {"arrival", "start"}
        if records.places[one] == records.places[other] and not may_share:
            yield f"{one}= and {other}= both name {columns[one].name!r}: change one of them."
    yield from _wrong_kind(records, reader, times, values, unit)
    for role in sorted({"service", "delay"} & values.keys()):
        yield from _outliers(records, role, values[role])
    if records.matched_nobody and (values.get("service", np.ones(len(good)))[good] == 0).any():
        yield "abandoned= matched no row, though some services are 0: check its spelling."
    if "arrival" in times and "date" not in columns and np.isnan(times["arrival"].day).all():
        arrival = times["arrival"]
        work = float(np.nansum(values["service"][good])) if "service" in values else 0
        is_clock = bool(arrival.is_clock.any())
        yield from _out_of_order(columns["arrival"].name, arrival.value[good], is_clock, work)
    if records.table.page and not all(str(c).isascii() for k in records.kept.values() for c in k):
        yield (
            f"The letters in keep= were guessed, as {records.table.page}: give encoding=, such as "
            "'cp1252' for Western Europe, 'cp1250' for Central Europe or 'cp1251' for Cyrillic."
        )


def _wrong_kind(
    records: Records,
    reader: Reader,
    times: dict[str, Times],
    values: dict[str, Floats],
    unit: str | None,
) -> Iterator[str]:
    """Does a column hold something other than what it was named as, or in another unit?"""
    good, units = records.good, {}
    clock = next((time.value[good] for time in times.values() if time.is_clock.any()), np.empty(0))
    for role, column in records.columns.items():
        texts, said = list(map(text_of, column.among(good & ~records.gave_up)[:400])), column.name
        if role == "date" or (role in times and times[role].is_clock.any()):
            days = [int(text[8:10]) for text in texts if re.match(r"\d{4}-\d\d-\d\d", text)]
            if 0 < max(days, default=0) <= 12 and any(map(_DAY_OVER_12.match, texts)):
                yield f"A spreadsheet may have swapped day and month in {said!r}: check its dates."
            continue
        sizes = (times[role].value if role in times else values[role])[good]
        if len(records.table.header) == 1 and column.given == 0 and "," in said:
            yield f"{said!r} was read as one column with decimal commas: give a column's name."
        if role in times and reader.clock is None and sizes.min() > 1e9:
            yield f"{said!r} seems to hold dates: write them as such, or give clock='plain' if not."
        if role == "gap" and len(set(sizes[:99])) >= 10 and (np.diff(sizes) >= 0).all():
            yield f"{said!r} only ever rises: if it holds times of arrival, name it with arrival=."
        if not all(map(_PLAIN.fullmatch, texts)) or not (sizes := sizes[sizes > 0]).size:
            seconds = sizes * SECONDS[unit or "minutes"]
            if len(sizes) == len(clock) > 2 and np.allclose(seconds, clock, rtol=0.2):
                yield f"{said!r} follows the clock: name times of day with start= or end=."
            continue
        ends = np.unique((sizes % 1 * 100).round(6))
        if role in LENGTHS and len(ends) >= 15 and sizes.max() > 2 and set(ends) <= {*range(60)}:
            yield f"No decimals in {said!r} reach .60: if 3.20 means 3:20, give durations='m:s'."
        if small := _SMALL_UNIT.search(said):
            yield f"{said!r} seems to be in {small[1]}: convert it to seconds, with a new header."
        hint, names = None, (said, f"({records.under_header.get(role)})")
        if match := next(filter(None, map(_UNIT_IN_NAME.search, names)), None):
            size = SECONDS[(match[1] or match[2]).lower()]
            hint = units[said] = next(word for word in SECONDS if SECONDS[word] == size)
        elif sizes.max() < (0.05 if role in LENGTHS else 1) and max(map(len, texts), default=0) > 7:
            hint = "days"  # a spreadsheet's time, shown as a number
        elif role == "service" and (clock % 60 > 0).any() and not (sizes % 1).any():
            hint = "seconds" if np.median(sizes) >= 45 else None
        if len(set(units.values())) > 1:
            yield f"The headers name different units, {units}: convert one column in the file."
        if unit is None and hint not in (None, "minutes"):
            advice = f"give unit={hint!r} if so, or unit='minutes' if not."
            yield f"Numbers in {said!r} were read as minutes, but seem to be {hint}: {advice}"


def _outliers(records: Records, role: str, values: Floats) -> Iterator[str]:
    """A few values that stand far above all the others, as slips of the pen and codes do."""
    usable = records.good & (values > 0)
    sizes = np.unique(values[usable])[-11:]
    for highest_usual in sizes[:-1][sizes[1:] > 25 * sizes[:-1]].tolist():
        odd = records.numbers[usable & (values > highest_usual)].tolist()
        if usable.sum() - len(odd) >= max(3, 2 * len(odd)):
            more = f", and so are {len(odd) - 1:,} more" if odd[1:] else ""
            yield f"Row {odd[0]}'s {role} is over 25 times the rest{more}: see .preview()."


def _out_of_order(name: str, arrivals: Floats, is_clock: bool, work: float) -> Iterator[str]:
    """Rows may come in any order, but two patterns of disorder have a likelier cause."""
    falls = np.flatnonzero(np.diff(arrivals) < 0)
    if not falls.size:
        return
    crowded = 10 <= len(arrivals) < 4 * falls.size and np.ptp(arrivals) < work / 10
    if not is_clock and (_SAYS_GAP.search(name) or crowded):
        yield f"{name!r} rises and falls: name it with gap= if it holds gaps, or sort it if not."
    runs = np.split(arrivals, falls + 1)
    overlap = min(run[-1] for run in runs) - max(run[0] for run in runs)
    if min(map(len, runs)) >= 3 and overlap > np.ptp(arrivals) / 3:
        yield (
            f"{name!r} starts over in row order, but was read as one day: add a column for date= "
            "if it has several days, remove rows that were pasted twice, or else sort it."
        )
