"""The trace: a snapshot of the whole simulation after each event."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field
from heapq import nsmallest
from itertools import islice
from numbers import Number
from typing import Any, NamedTuple

from desim.engine.counters import Level, Tally
from desim.engine.events import Call, is_pending, name_of
from desim.support.tables import Rows, Table, Tabular, as_frame, show, write_csv
from desim.support.validate import whole

_MOST_ITEMS = 30  # of one queue or event list, in one snapshot
_MOST_ROWS_SHOWN = 40
_MOST_TRACED = 5
_asked: list[tuple[int, list[Trace]]] = []  # for each open `tracing` block: its limit and traces


class Notice(NamedTuple):
    """An event as the trace remembers it."""

    time: float
    #: The handler's name, such as "depart".
    name: str
    #: The name with the arguments that can be shown, such as "depart(C3)".
    label: str

    def __str__(self) -> str:
        return f"{self.label} at {show(self.time)}"


@dataclass(frozen=True)
class Snapshot:
    """Everything just after one event. Lists keep their first 30 items."""

    #: The event that fired; it is called "start" in the snapshot taken before the first.
    event: Notice
    #: Levels' values and watched things, by name.
    state: dict[str, Any]
    #: Each level's area, and each tally's count and total.
    counters: dict[str, float]
    #: The future event list, in firing order.
    future: list[Notice]
    #: The full length of the future event list.
    pending: int
    #: What this event put on the list.
    scheduled: list[Notice]
    #: What this event took off it.
    cancelled: list[Notice]
    #: For each living process by name, a dict of what it `holds` and what it `waits` for.
    processes: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def clock(self) -> float:
        """When the event fired."""
        return self.event.time


class Trace(Tabular):
    """A run's snapshots: `trace[0]` follows the first event, and `trace.start` precedes it.

    As a cell's last line it shows as the textbook's simulation table.
    """

    def __init__(self, sim: Any, limit: int):
        whole("trace", limit)
        self._sim = sim
        #: The most events that will be recorded.
        self.limit = limit
        #: True if events have fired beyond the limit.
        self.cut = False
        self._snapshots: list[Snapshot] = []
        self._start: Snapshot | None = None
        self._cancelled: list[Notice] | None = None  # by the event that is being recorded

    def __len__(self) -> int:
        return len(self._snapshots)

    def __getitem__(self, index: int) -> Snapshot:
        return self._snapshots[index]

    def __iter__(self) -> Iterator[Snapshot]:
        return iter(self._snapshots)

    @property
    def start(self) -> Snapshot:
        """The state and event list before the first event."""
        return self._start or self._snapshot(Notice(self._sim.now, "start", "start"), 0)

    def table(self, *columns: str, rows: int = _MOST_ROWS_SHOWN) -> Tabular:
        """The simulation table: the clock, the event and the named columns, for `rows` events."""
        known, body = self._grid()
        for column in columns:
            if column not in known:
                raise ValueError(f"The trace has no column {column!r}. It has {known}.")
        names = list(dict.fromkeys(["clock", "event", *columns])) if columns else known
        notes = [self._cut_note()] if self.cut else []
        if len(self) > rows:
            notes.insert(0, f"First {rows} of {len(self):,} events; .table(rows=...) shows more.")
        shown = [[row[known.index(name)] for name in names] for row in body[: rows + 1]]
        return Table(names, shown, " ".join(notes))

    def to_frame(self) -> Any:
        """The whole table as a pandas DataFrame, start row included."""
        frame = as_frame(*self._grid())
        frame.attrs["cut"] = self.cut
        return frame

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write the whole table to a CSV file. If the trace was cut, the last row says so."""
        columns, rows = self._grid()
        last = [[None, self._cut_note(), *[None] * (len(columns) - 2)]] if self.cut else []
        write_csv(path, columns, rows + last)

    def _table(self) -> tuple[Sequence[str], Rows, str]:
        return self.table()._table()

    def _detached(self) -> Trace:
        """A copy without the simulation. The snapshots are plain data, so it can be pickled."""
        trace = copy(self)
        trace._start = self.start
        del trace._sim
        return trace

    def _cut_note(self) -> str:
        return f"The trace was cut after {self.limit:,} events; Simulation(trace=N) records N."

    def _grid(self) -> tuple[list[str], list[list[Any]]]:
        snapshots = [self.start, *self._snapshots]
        state, counters = list(snapshots[-1].state), list(snapshots[-1].counters)
        rows = [
            [
                snapshot.clock,
                snapshot.event.label,
                *(_cell(snapshot.state.get(name)) for name in state),
                _cell(_with_remainder(list(map(str, snapshot.future)), snapshot.pending)),
                *(snapshot.counters.get(name) for name in counters),
            ]
            for snapshot in snapshots
        ]
        return ["clock", "event", *state, "future events", *counters], rows

    @contextmanager
    def _recording(self) -> Iterator[None]:
        """Take a snapshot after the block in which the next event fires, if there is room."""
        self._start = self.start
        self.cut = len(self) >= self.limit
        fired, scheduled_before = _notice(self._sim._events[0][3]), self._sim._scheduled
        self._cancelled = []
        try:
            yield
        finally:  # the event that went wrong is the one most worth seeing
            if not self.cut:
                self._snapshots.append(self._snapshot(fired, scheduled_before))
            self._cancelled = None

    def _note_cancelled(self, call: Call) -> None:
        if self._cancelled is not None:
            self._cancelled.append(_notice(call))

    def _snapshot(self, fired: Notice, scheduled_before: int) -> Snapshot:
        state: dict[str, Any] = {}
        counters: dict[str, float] = {}
        for name, thing in self._sim._named.items():
            if isinstance(thing, Level):
                state[name], counters[f"{name} area"] = thing.value, thing.area
            elif isinstance(thing, Tally):
                counters[f"{name} count"], counters[f"{name} total"] = thing.count, thing.total
            else:
                state[name] = _copy(thing() if callable(thing) else thing)
        pending = list(filter(is_pending, self._sim._events))
        future = [_notice(entry[3]) for entry in nsmallest(_MOST_ITEMS, pending)]
        scheduled = [_notice(e[3]) for e in sorted(e for e in pending if e[2] > scheduled_before)]
        cancelled, processes = self._cancelled or [], self._sim._actors(_MOST_ITEMS)
        return Snapshot(
            fired, state, counters, future, len(pending), scheduled, cancelled, processes
        )


@contextmanager
def tracing(limit: int) -> Iterator[list[Trace]]:
    """Trace the first few simulations that are made in this block, though they did not ask."""
    _asked.append((limit, []))
    try:
        yield _asked[-1][1]
    finally:
        _asked.pop()


def trace_for(sim: Any, wanted: bool | int) -> Trace | None:
    """The trace of a new simulation, if it or a `tracing` block wants one."""
    limit = 1000 if wanted is True else wanted
    if not _asked or len(_asked[-1][1]) >= _MOST_TRACED:
        return Trace(sim, limit) if limit else None
    least, traces = _asked[-1]
    traces.append(Trace(sim, limit or least))
    return traces[-1]


def label_of(thing: Any) -> str | None:
    """A short name for a customer or an argument, or None if it has none worth showing."""
    if isinstance(thing, str | Number):
        return show(thing)[:40]
    name = thing.get("name") if isinstance(thing, Mapping) else getattr(thing, "name", None)
    if name is not None:
        return str(name)[:40]
    if isinstance(thing, tuple):
        return "(" + ", ".join(label_of(part) or "•" for part in thing[:4]) + ")"
    has_own_text = any("__str__" in vars(kind) for kind in type(thing).__mro__[:-1])
    return str(thing)[:40] if has_own_text else None


def _notice(call: Call) -> Notice:
    time, handler, args = call._time, call._handler, call._args
    if words := call._own_words():
        return Notice(time, *words)
    name, owner = name_of(handler), getattr(getattr(handler, "__self__", None), "name", None)
    if isinstance(owner, str):  # a method of something named: "pay.finish"
        name = f"{owner}.{name.lstrip('_')}"
    arguments = ", ".join(label for label in map(label_of, args) if label)
    return Notice(time, name, f"{name}({arguments})" if arguments else name)


def _copy(thing: Any) -> Any:
    """A watched thing as it is now, in a form that later events cannot change."""
    if thing is None or isinstance(thing, str | Number):
        return thing
    if isinstance(thing, Mapping):
        seats = {
            label_of(key) or str(number): None if value is None else label_of(value) or "•"
            for number, (key, value) in enumerate(islice(thing.items(), _MOST_ITEMS), 1)
        }
        hidden = len(thing) - len(seats)
        return seats | ({"…": f"{hidden:,} more"} if hidden else {})
    if isinstance(thing, Collection):
        labels = [label_of(item) or "•" for item in islice(thing, _MOST_ITEMS)]
        return _with_remainder(sorted(labels) if isinstance(thing, set) else labels, len(thing))
    return label_of(thing) or "•"


def _with_remainder(items: list[str], total: int) -> list[str]:
    return [*items, f"… {total - len(items):,} more"] if total > len(items) else items


def _cell(value: Any) -> Any:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {'idle' if v is None else v}" for key, v in value.items())
    return ", ".join(value) if isinstance(value, list) else value
