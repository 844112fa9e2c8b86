"""From columns of cells to a `Log`: parse them, and check each row's times against each other."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice
from math import nan
from typing import Any

import numpy as np

from desim.logs.cells import (
    DAY,
    NO_VALUE,
    SECONDS,
    Ambiguous,
    BadCell,
    Cell,
    Moment,
    Reader,
    key,
    text_of,
)
from desim.logs.doubts import check_midnights, doubts
from desim.logs.log import Log
from desim.logs.preview import preview
from desim.logs.rows import Mask, Records, factorize
from desim.logs.styles import LENGTHS, TIMES, settle_styles
from desim.logs.timeline import HOUR, Floats, Times, place_clock_times, place_numbers, settle_dates
from desim.logs.totals import leave_out_summaries

_SKEW = 3  # seconds by which two clocks in one system may disagree
_DAY_NAME = re.compile(r"[^\W\d_][^\d]*(?:\d{1,3}\D*)?|\d{1,3}")
_STARTS_A_TIME = re.compile(r"\d\d?[:.]\d\d(?![.\d]*[ T]\d)")
_DATE_THEN_TIME = re.compile(rf"(.{{6,}}?[ T])({_STARTS_A_TIME.pattern}.*)")


def read_columns(records: Records, reader: Reader, unit: str | None) -> Log:
    """The log that the gathered cells describe."""
    log = Log(unit or "minutes", [], {}, notes=records.notes)
    seconds = SECONDS[log.unit]
    _check_not_empty(records)
    found = _parse_all(records, reader, seconds)
    times = {role: Times(*found[role].T) for role in TIMES if role in found}
    values = {role: found[role][:, 0] for role in (*LENGTHS, "date") if role in found}
    leave_out_summaries(records, values, times)
    settle_dates(records, times, values.get("date"))
    if reader.clock is None:
        check_midnights(records, times)
    readings = np.concatenate(
        [[], *(t.value[records.good & (t.is_clock > 0)] for t in times.values())]
    )
    half_day = reader.clock in (None, "12h") and reader.lacks_am_pm  # and all from 1:00 to 12:59
    half_day &= bool(((readings >= HOUR) & (readings < 13 * HOUR)).all())
    _measure(records, times, values, seconds, DAY / 2 if half_day else DAY)

    good, log.skipped = records.good, dict(sorted(records.skipped.items()))
    records.note(len(log.skipped), "{} bad rows were left out: see .skipped.")
    _check_not_empty(records)
    for doubt in islice(doubts(records, reader, times, values, unit), 1):
        records.warn(doubt)

    log._day_names = reader.day_names
    log.rows = records.numbers[good].tolist()
    for name, cells in records.kept.items():
        log.columns[name] = [text_of(cells[index]) for index in np.flatnonzero(good).tolist()]
    values = {role: column[good] for role, column in values.items()}
    log._services, log._delays = _listed(values.get("service")), _listed(values.get("delay"))
    unknown = np.isnan(values.get("delay", [])).sum()
    records.note(unknown, "{} who gave up have no time of leaving, so their delays are None.")
    arrival = Times(*(part[good] for part in times["arrival"])) if "arrival" in times else None
    if arrival is not None and arrival.is_clock[0]:
        column, clock = records.columns["arrival"].name, reader.clock
        if not half_day:
            clock = "mixed" if reader.lacks_am_pm and clock in (None, "12h") else "24h"
        place_clock_times(log, arrival, values.get("date"), reader.day_starts, column, clock)
    else:
        numbers = values.get("gap") if arrival is None else arrival.value
        place_numbers(log, numbers, values.get("date"), are_gaps=arrival is None)
        if reader.day_starts is not None and reader.clock is None:
            records.warn("day_starts= applies only to times of day, and these are not: remove it.")
    log._preview = preview(log, records)
    return _in_order(log)


def _parse_all(records: Records, reader: Reader, unit: float) -> dict[str, Floats]:
    """For each role, a row of `Times`' four parts per record; NaN where there is no value."""
    columns, served = records.columns, ~records.gave_up
    unused = ("service", "start", "end") if "delay" in columns else ("service", "start")
    needed = {role: served if role in unused else records.good.copy() for role in columns}
    for role in {"end", "delay"} & columns.keys() if records.gave_up.any() else ():
        # Nobody may have noted when they gave up. Then the cell is empty, or like their start's.
        distinct = columns[role].distinct
        is_time = np.array([any(map(str.isdigit, text_of(cell))) for cell in distinct])
        known = is_time[columns[role].codes]
        for index in np.flatnonzero(records.gave_up).tolist() if role == "end" else ():
            text = columns["end"].text(index)
            known[index] &= bool(text.strip("0:")) or text != columns["start"].text(index)
        needed[role] = needed[role] & (served | known)
    settle_styles(records, reader, needed, unit)

    def cells(*roles: str) -> Iterator[Cell]:
        return chain.from_iterable(columns[r].among(needed[r]) for r in roles if r in columns)

    reader.learn(cells(*LENGTHS, *TIMES), cells("date", *TIMES), records.table.delimiter)
    _name_days(records, reader)
    parsers: dict[str, Callable[[Cell], Any]] = {
        **dict.fromkeys(TIMES, lambda cell: reader.instant(cell, unit)),
        **dict.fromkeys(LENGTHS, lambda cell: reader.duration(cell, unit)),
        "date": reader.date,
    }
    return {role: _parse(records, role, parsers[role], needed[role]) for role in columns}


def _name_days(records: Records, reader: Reader) -> None:
    """A column with no dates in it may name its days instead: Monday, or Day 2."""
    column = records.columns.get("date")
    names = list(map(text_of, column.distinct)) if column and not reader.date_formats else []
    if column and names and all(_DAY_NAME.fullmatch(name) for name in names if name):
        reader.day_names = list({key(name): name for name in reversed(names) if name}.values())
        reader.day_names.sort(key=lambda day: [*map(key, names)].index(key(day)))
        if np.count_nonzero(np.diff(column.codes)) >= len(names):
            records.warn(
                f"A day in {column.name!r} comes back after another, and its rows were read as one "
                "day: if they are from different weeks, name them apart; if not, sort them."
            )


def _parse_each(parse: Callable[[Cell], Any], cells: list[Cell]) -> Floats:
    """A row of `Times`' four parts for each cell. Its value is NaN if it cannot be read."""

    def parts(cell: Cell) -> tuple[float | None, ...]:
        try:
            value = parse(cell)
        except (BadCell, Ambiguous):
            value = nan
        return (*value, True) if isinstance(value, Moment) else (value, nan, nan, False)

    return np.fromiter(map(parts, cells), (float, 4), len(cells))


def _parse_stamps(parse: Callable[[Cell], Any], cells: list[Cell]) -> Floats:
    """The same, but quicker where cells join a date and a time, since a log has few of each."""
    sample = str(cells[len(cells) // 2])
    if not (match := _DATE_THEN_TIME.fullmatch(sample)):
        return _parse_each(parse, cells)
    date, time = match.groups()
    dates, date_codes = factorize([str(cell)[: len(date)] for cell in cells])
    times, time_codes = factorize([str(cell)[len(date) :] for cell in cells])
    dates = [f"{one}{time}" if str(one)[-1:] == date[-1] else "" for one in dates]
    times = [f"{date}{one}" if _STARTS_A_TIME.match(str(one)) else "" for one in times]
    found, days = _parse_each(parse, times)[time_codes], _parse_each(parse, dates)[date_codes, 1]
    odd = np.flatnonzero(np.isnan(found[:, 1] + days))  # cut in the wrong place, or bad
    found[:, 1] = days
    found[odd] = _parse_each(parse, [cells[index] for index in odd.tolist()])
    return found


def _parse(records: Records, role: str, parse: Callable[[Cell], Any], needed: Mask) -> Floats:
    column = records.columns[role]
    found = (_parse_stamps if role in TIMES else _parse_each)(parse, column.distinct)[column.codes]
    found[~needed] = nan, nan, nan, False

    def why(index: int) -> str:
        try:
            parse(column.distinct[column.codes[index]])
        except Ambiguous as doubt:
            raise records.question(index, role, str(doubt)) from None
        except BadCell as problem:
            reason, text = str(problem), column.text(index)
        if text == NO_VALUE:
            return "is a formula with no saved value: open the file in a spreadsheet, and save it"
        if role in ("start", "service") and not any(map(str.isdigit, text)):
            reason += f". If this customer gave up, say so: abandoned={ {column.given: text} }"
        return reason

    records.reject(needed & np.isnan(found[:, 0]), role, why)
    return found


def _measure(
    records: Records, times: dict[str, Times], values: dict[str, Floats], unit: float, dial: float
) -> None:
    """Work out the services and delays that the file gives as two times, on a clock of `dial`."""
    if "arrival" in times:
        forms = times["arrival"].forms()
        usual = forms[records.good]
        if len(set(usual.tolist())) > 1:
            like = int(np.argmax(np.where(records.good, np.bincount(usual, minlength=8)[forms], 0)))
            other = np.full_like(forms, forms[like])
            _check_alike(records, "arrival", forms, other, f"row {records.numbers[like]}")
    served = ~records.gave_up
    if "end" in times:
        length = _between(records, times["start"], times["end"], "end", served, "the start", dial)
        records.reject(length < 0, "end", lambda _: "is before the start")
        values["service"] = length / np.where(times["end"].is_clock, unit, 1)
    if "arrival" in times and "start" in times and "delay" not in values:
        arrival, delay = times["arrival"], np.full(len(served), nan)
        for role in ("start", "end") if "end" in times else ("start",):
            until = times[role]
            rows = (served if role == "start" else ~served) & ~np.isnan(until.value)
            dated = np.where(np.isnan(arrival.day + until.day), nan, 1)  # often only one is
            one, other = (time._replace(day=time.day * dated) for time in (arrival, until))
            length = _between(records, one, other, role, rows, "the arrival", dial)
            length[np.isnan(dated) & (arrival.is_clock > 0) & (length > dial - 600)] -= dial
            too_early = length < -_SKEW * arrival.is_clock
            records.reject(too_early, role, lambda _: "is before the arrival")
            delay[rows] = length[rows]
        early = (records.good & (delay < 0)).sum()
        records.note(early, f"{{}} delays of -{_SKEW} to 0 seconds were taken as 0.")
        values["delay"] = np.maximum(delay, 0) / np.where(arrival.is_clock, unit, 1)


def _between(
    records: Records, start: Times, end: Times, role: str, rows: Mask, name: str, dial: float
) -> Floats:
    """For `rows`, the seconds from `start` to `end`, or the difference of two plain numbers."""
    _check_alike(records, role, np.where(rows, end.forms(), start.forms()), start.forms(), name)
    length = end.value - start.value - np.nan_to_num(end.offset - start.offset)
    length += np.nan_to_num(end.day - start.day) * DAY
    can_wrap = (start.is_clock > 0) & np.isnan(start.day)
    length[can_wrap & (length < -dial / 2)] += dial  # from before midnight, or 1:00, to after it
    return np.where(rows, length, nan)


def _check_alike(records: Records, role: str, forms: Any, others: Any, other_name: str) -> None:
    def why(index: int) -> str:
        return f"is {Times.name(forms[index])}, but {other_name} has {Times.name(others[index])}"

    records.reject(forms != others, role, why)


def _check_not_empty(records: Records) -> None:
    if not records.good.any():
        why = " ".join([*records.notes, *list(records.skipped.values())[:1]])
        header = records.table.header
        raise ValueError(f"There are no rows to read under {header!s:.400}. {why}".strip())


def _listed(values: Floats | None) -> list[Any] | None:
    return None if values is None else [v if v == v else None for v in values.tolist()]


def _in_order(log: Log) -> Log:
    if log._arrivals is None or (np.diff(log._arrivals) >= 0).all():
        return log
    order = np.argsort(log._arrivals, kind="stable").tolist()
    ordered = log._select(order)
    ordered._clock_changes = log._clock_changes and [log._clock_changes[i] for i in order]
    ordered.skipped, ordered.notes = log.skipped, [*log.notes, "Rows were put in time order."]
    return ordered
