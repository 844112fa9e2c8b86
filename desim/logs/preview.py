"""Cells as typed beside cells as read, for the rows that are most worth a look."""

import datetime

import numpy as np

from desim.logs.cells import DAY, SECONDS
from desim.logs.log import Log
from desim.logs.rows import Records
from desim.support.tables import Table, show

_FIRST, _MOST_LEFT_OUT = 5, 100


def preview(log: Log, records: Records) -> Table:
    """The table for `log`, while that is still in the order of the file."""
    read = {"arrival": log._arrivals, "delay": log._delays, "service": log._services}
    read = {name: values for name, values in read.items() if values}
    chosen = {place: ["first rows"] for place in range(min(_FIRST, len(log)))}
    for name, values in read.items():
        numbers = np.array(values, float)
        words = ("earliest", "latest") if name == "arrival" else ("shortest", "longest")
        for word, find in zip(words, (np.nanargmin, np.nanargmax), strict=True):
            if not np.isnan(numbers).all():
                chosen.setdefault(int(find(numbers)), []).append(f"{word} {name}")
    indexes, rows = np.flatnonzero(records.good), []
    for place, why in sorted(chosen.items()):
        as_read = [_as_read(log, name, values[place]) for name, values in read.items()]  # type: ignore[index]
        rows.append([log.rows[place], *records.typed(indexes[place]), *as_read, ", ".join(why)])
    left_out = sorted(records.left_out, key=lambda entry: (entry[1].startswith("where"), entry[0]))
    for number, reason, typed in left_out[:_MOST_LEFT_OUT]:
        rows.append([number, *typed, *["left out"] * len(read), reason])
    names = [f"{column.name}, as typed" for column in records.columns.values()]
    note = f"Times are in {log.unit}."
    if len(left_out) > _MOST_LEFT_OUT:
        note += f" Of {len(left_out):,} rows left out, {_MOST_LEFT_OUT} are shown."
    return Table(["row", *names, *(f"{name}, as read" for name in read), "shown as"], rows, note)


def _as_read(log: Log, name: str, value: float | None) -> str:
    if value is None:
        return "none"
    if name != "arrival" or not log._is_clock:
        return show(value, 6)
    days, seconds = divmod(round(value * SECONDS[log.unit]), DAY)
    day = log._day(min(log._days) + days) if log._days else f"day {days + 1}"
    return f"{show(value, 6)} ({day}, {datetime.timedelta(seconds=seconds)})"
