"""Checks for the tasks inside chapter 1's lesson."""

import math
from collections import deque
from random import Random
from types import SimpleNamespace
from typing import Any

from desim import Replay, Simulation
from desim.workbook.checks import Wrong, compare, exercise, expect, note, require_function

from ._common import Function, expect_truths, items_of, moments, slips

RESPONSE = "That includes the cooking. A delay ends when the cook starts the order."
NEVER_DONE = "The cook never seems to finish. Is each departure scheduled, and the list sorted?"


@exercise("1.11")
def finish_the_table(last_three: Any) -> None:
    rows = [
        (2, {RESPONSE: 3, "That is when her order starts.": 5, "Customer 2 goes first.": 0.5}),
        (0, {RESPONSE: 1.5, "That is when the order starts.": 8, "No delay is negative.": -2}),
        (0, {RESPONSE: 1, "That is when the order starts.": 10, "No delay is negative.": -0.5}),
    ]
    for row, got in enumerate(items_of(last_three, "last_three", 3)):
        right, mistakes = rows[row]
        hint = "When has the cook finished the order before this one?"
        expect(got, right, mistakes, what=f"Customer {row + 3}'s delay", otherwise=hint)


@exercise("1.12")
def what_must_we_remember(in_state: Any) -> None:
    truths = {
        "whether the cook is busy": (True, "The line is empty and someone comes. Does she wait?"),
        "how many customers have left": (False, "Would any later delay change if it were larger?"),
        "when each person in line arrived": (True, "How will you work out their delays?"),
        "how long the last customer waited": (False, "That wait is over. What depends on it?"),
    }
    expect_truths(in_state, "in_state", truths)


_STARTS = "Those are the times at which orders start. Subtract each arrival time."
_NO_ZEROS = "Those who did not wait are left out. A delay of zero still counts."
_NEVER_BUSY = "Nobody ever waits. Does the cook become busy when an order starts?"
_FROM_ARRIVAL = "A departure is due one order after the cook starts, not after the arrival."


def _delays(arrivals: list[float], orders: list[float], slip: str = "") -> list[float]:
    free_at, delays, events = 0.0, [], []
    for number, (arrival, order) in enumerate(zip(arrivals, orders, strict=True)):
        start = arrival if slip == _NEVER_BUSY else max(arrival, free_at)
        free_at = start + order
        delay = {RESPONSE: free_at - arrival, _STARTS: start}.get(slip, start - arrival)
        delays += [delay] if delay or slip != _NO_ZEROS else []
        events += [(arrival, number, 0, "arrives"), (free_at, number, 2, "departs")]
        events.append((start, number, 1, f"starts, after a delay of {delay:g}"))
    for time, number, _, what in sorted(events):
        note(time, f"customer {number} {what}")
    return delays[:1] if slip == NEVER_DONE else delays


_UNSORTED = "Events fire in the order in which they were added. Sort before you take each one."
_OTHER_ORDER = "That cooks the order of the customer who has just left. Use the one who starts."
_NO_CLOCK = "A departure is due at the clock plus the order time. Yours leaves out the clock."
_NEWEST = "The newest customer in line is served first. Take from the front, with pop(0)."


def _faulty_loop(arrivals: list[float], orders: list[float], slip: str) -> list[float]:
    """The slips that only a loop over events can make."""
    events = [(time, "arrive", number) for number, time in enumerate(arrivals)]
    line, busy, delays = [], False, []
    while events:
        clock, kind, customer = events.pop(0 if slip == _UNSORTED else events.index(min(events)))
        if kind == "arrive":
            line.append(customer)
        else:
            busy = False
        if line and not busy:
            first, busy = line.pop(-1 if slip == _NEWEST else 0), True
            delays.append(clock - arrivals[first])
            order = orders[customer if slip == _OTHER_ORDER else first]
            since = {_NO_CLOCK: 0, _FROM_ARRIVAL: arrivals[first]}.get(slip, clock)
            events.append((since + order, "depart", first))
    return delays


@exercise("1.13")
def write_the_event_loop(event_loop: Any) -> str:
    compare(
        event_loop,
        _delays,
        lambda rng, size: (moments(rng, size, 3), [rng.randint(1, 10) / 2 for _ in range(size)]),
        examples=[([1, 2, 3, 8, 10], [2.5, 1.5, 1, 1.5, 1])],
        mistakes=slips(_delays, RESPONSE, _STARTS, _NO_ZEROS, _NEVER_BUSY, NEVER_DONE)
        | slips(_faulty_loop, _UNSORTED, _OTHER_ORDER, _NO_CLOCK, _FROM_ARRIVAL, _NEWEST),
        hint="Print the clock, the line and `busy` after each event.",
    )
    return "You have written a simulator."


_ONE_BUS = "Only one bus ever comes. Each must schedule the next."
_NO_START = "The passengers stand in front of an idle cook. Call try_start."
_CALLS_ARRIVE = "Each call of `arrive` also schedules another customer, which a passenger must not."
_PUSH_IN = "The passengers go to the front of the line. They should join the back."
_LATE_BUS = "The next bus is late. `schedule` takes a delay from now, not a time on the clock."
_ONE_PASSENGER = "Only one passenger joins the line. It needs an entry for each of the 4."


def _try_start(counter: SimpleNamespace) -> None:
    if counter.line and not counter.busy.value:
        counter.busy.set(1)
        counter.delay.add(counter.sim.now - counter.line.popleft())
        counter.sim.schedule(counter.order(), _depart, counter)


def _depart(counter: SimpleNamespace) -> None:
    counter.busy.set(0)
    _try_start(counter)
    note(counter.sim.now, "depart", waiting=len(counter.line))


def _arrive(counter: SimpleNamespace) -> None:
    counter.sim.schedule(counter.gap(), _arrive, counter)
    counter.line.append(counter.sim.now)
    _try_start(counter)
    note(counter.sim.now, "arrive", waiting=len(counter.line))


def _unload_bus(counter: SimpleNamespace, slip: str = "") -> None:
    if slip != _ONE_BUS:
        counter.sim.schedule(30 + counter.sim.now * (slip == _LATE_BUS), _unload_bus, counter, slip)
    if slip == _CALLS_ARRIVE:
        for _ in range(4):
            _arrive(counter)
        return
    join = counter.line.extendleft if slip == _PUSH_IN else counter.line.extend
    join([counter.sim.now] * (1 if slip == _ONE_PASSENGER else 4))
    if slip != _NO_START:
        _try_start(counter)
    note(counter.sim.now, "unload_bus", waiting=len(counter.line))


def _with_buses(
    event: Function, first_bus: int, gaps: list[int], each_order: float, until: int
) -> dict[str, list[float]]:
    sim = Simulation(max_events=10_000)
    counter = SimpleNamespace(sim=sim, line=deque(), order=lambda: each_order)
    counter.gap = sim.sampler("gaps", Replay(gaps, then=math.inf))
    counter.busy, counter.delay = sim.level("busy"), sim.tally("delay", keep=True)
    sim.schedule(counter.gap(), _arrive, counter)
    sim.schedule(first_bus, event, counter)
    try:
        sim.run(until=until)
    except RecursionError:
        raise Wrong(
            "Your event calls itself without end. Give `schedule` the function with no "
            "parentheses, then a comma, and then its argument."
        ) from None
    return {"delays": counter.delay.values}


def _buses(rng: Random, size: int) -> tuple[Any, ...]:
    """Buses come at odd minutes and other customers at even ones."""
    gaps = [2 * rng.randint(1, 9) for _ in range(size)]
    return rng.choice([1, 5, 9]), gaps, rng.choice([1.25, 2.25, 3.25]), 20 * size + 10


@exercise("1.14")
def add_an_event(unload_bus: Any) -> None:
    require_function(unload_bus)
    mistakes = _ONE_BUS, _LATE_BUS, _NO_START, _CALLS_ARRIVE, _ONE_PASSENGER, _PUSH_IN
    compare(
        unload_bus,
        _unload_bus,
        _buses,
        examples=[(5, [2, 2], 3.25, 30)],  # the bus finds somebody in line
        mistakes=slips(_unload_bus, *mistakes),
        hint="The line holds the time at which each person arrived.",
        through=_with_buses,
        cases=40,
        largest=6,
    )
