"""What a wrong model did: its events beside the right ones, and the slips that any model can make.

A slip is named only after an experiment: the answer is run again with that one thing put right.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from itertools import zip_longest
from math import inf
from typing import Any

from desim.display.scenes import Scene
from desim.display.scenes.showing import moments_of
from desim.engine.events import name_of
from desim.engine.trace import Notice, Snapshot, Trace, tracing
from desim.processes.simulation import Simulation
from desim.support.tables import Rows, Tabular, show
from desim.workbook.checks.matching import written

_MOST_ROWS, _MOST_TRACED = 40, 150
NEVER_RUN = "Your model schedules events, but none of them fires. Did you leave out sim.run()?"
STOPS_EARLY = (
    "Your run stops at a fixed time, while events are still to come. With no until=, sim.run() "
    "goes on until there are none."
)
KEEPS_STATE = (
    "Your function gives different results when it is called again with the same input. Something "
    "is kept from one call to the next: make the Simulation, and every list and counter, inside it."
)
NOT_CANCELLED = "An event fires that should have been cancelled."


def traced(run: Callable[[], Any]) -> tuple[Any, list[Trace]]:
    """What `run` returns, and the traces of the simulations in which it scheduled anything."""
    with tracing(_MOST_TRACED) as traces:
        result = run()
    return result, [trace for trace in traces if len(trace) or trace.start.pending]


@contextmanager
def _in_place_of(method: str, stand_in: Callable[..., Any]) -> Iterator[None]:
    """For a block, have every simulation call `stand_in(sim, the real method, ...)`."""
    real, own = getattr(Simulation, method), vars(Simulation).get(method)
    setattr(Simulation, method, lambda sim, *args, **named: stand_in(sim, real, *args, **named))
    try:
        yield
    finally:
        setattr(Simulation, method, own) if own else delattr(Simulation, method)


def common_slip(traces: Sequence[Trace], is_right: Callable[[], bool], repeats: bool) -> str:
    """A slip that has nothing to do with the problem's rules, or ""."""

    def run_on(sim: Simulation, run: Any, until: float | None = None) -> None:
        run(sim, until)
        for _ in range(_MOST_TRACED * (until is not None)):
            sim.step()

    if not repeats:
        return KEEPS_STATE
    if traces and not any(map(len, traces)):
        return NEVER_RUN
    if any(len(trace) and trace[-1].pending for trace in traces):
        with _in_place_of("run", run_on):
            return STOPS_EARLY if is_right() else ""
    return ""


def stale_event(traces: Sequence[Trace], is_right: Callable[[], bool], times: list[Any]) -> str:
    """Words on one event without which the result is right, at a time when none is due; or ""."""
    if len(traces) != 1 or not times or len(traces[0]) > _MOST_ROWS:
        return ""
    due = {show(float(time)) for time in times if isinstance(time, int | float)}
    had = {show(float(shot.clock)) for shot in traces[0]}
    parted = min((float(time) for time in due - had), default=inf)  # later, a rule may be to blame
    for shot in traces[0]:
        if shot.clock < parted and show(float(shot.clock)) not in due:
            dropping = partial(_schedule_all_but, shot.event)
            with _in_place_of("schedule", dropping), _in_place_of("schedule_at", dropping):
                if is_right():
                    return (
                        f"{NOT_CANCELLED}\nWithout your {shot.event}, the result is right. Keep "
                        "the event that schedule returns, and give it to sim.cancel."
                    )
    return ""


def _schedule_all_but(
    unwanted: Notice, sim: Simulation, real: Any, *args: Any, **named: Any
) -> Any:
    event = real(sim, *args, **named)
    if event.time == unwanted.time and args[1:] and name_of(args[1]) == unwanted.name:
        sim.cancel(event)
    return event


class Evidence(Tabular):
    """The events that should happen, and beside them the answer's own if it used `Simulation`."""

    invitation = "Step through your run on this input"

    def __init__(self, expected: list[dict[str, Any]], traces: Sequence[Trace]):
        self.expected, self.traces = expected, [trace for trace in traces if len(trace)]
        self.own = list(self.traces[0]) if len(self.traces) == 1 else []
        if not all(isinstance(row["time"], int | float) for row in expected):
            self.own = []

    def __bool__(self) -> bool:
        return bool(self.expected or self.traces)

    @property
    def introduction(self) -> str:
        """The sentence above the table."""
        if not self.expected:
            return "These are the events of your run."
        if not self.own:
            return "These are the events that should happen. Find the first that your model misses."
        return "These are the events that should happen, and beside them are your model's."

    @cached_property
    def scene(self) -> Scene | None:
        """The answer's run, to step through."""
        if self.traces:
            with suppress(Exception):  # a model too odd to draw must still get its verdict
                return Scene({"": [moments_of(self.traces[0], _MOST_TRACED)]}, by_event=True)
        return None

    @property
    def rows(self) -> Rows:
        """The rows of the table."""
        return self._table()[1]

    def _table(self) -> tuple[list[str], Rows, str]:
        names = list(dict.fromkeys(name for row in self.expected for name in row if name != "time"))
        if own := self.own or ([] if self.expected else list(self.traces[0])):
            rows, notes = self._side_by_side(own, names)
            names = ["your event", *("expected event" if n == "event" else n for n in names)]
        else:
            rows = [[written(row["time"]), *map(row.get, names)] for row in self.expected]
            notes = []
        if len(rows) > _MOST_ROWS:
            notes.append(f"The first {_MOST_ROWS} of {len(rows):,} events.")
        return ["time", *names], rows[:_MOST_ROWS], " ".join(notes)

    def _side_by_side(
        self, own: Sequence[Snapshot], names: list[str]
    ) -> tuple[list[list[Any]], list[str]]:
        """Both runs' events in order of time, and the words on the mark if there is one."""
        theirs_at: defaultdict[float, list[list[Any]]] = defaultdict(list)
        yours_at: defaultdict[float, list[str]] = defaultdict(list)
        for row in self.expected:
            theirs_at[round(row["time"], 9)].append([*map(row.get, names)])
        for shot in own:
            yours_at[round(shot.clock, 9)].append(shot.event.label)
        rows: list[list[Any]] = []
        notes: list[str] = []
        for time in sorted(theirs_at | yours_at):
            yours = yours_at[time]
            if not yours and not notes and (time < own[-1].clock or not self.traces[0].cut):
                yours = ["◀ nothing"]
                notes = ["◀ marks the first time at which your model has no event."]
                notes.append("Look at what it scheduled just before.")
            for parts, label in zip_longest(theirs_at[time], yours):
                rows.append([written(time), label, *(parts or [None] * len(names))])
        return rows, notes
