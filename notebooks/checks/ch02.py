"""Checks for chapter 2, the barbershop."""

from collections import deque
from itertools import accumulate
from math import inf, nan
from random import Random
from statistics import fmean
from types import SimpleNamespace
from typing import Any

from desim import Replay, Simulation
from desim.workbook.checks import Wrong, compare, exercise, expect, note, require_function

from ._common import Function, moments, require_entries, slips

_ZEROS_DROPPED = "That leaves out those who did not wait. A delay of zero still counts."
_RESPONSE = "That includes the haircut. A delay ends when the haircut begins."
_STATE_FIRST = "Each stretch of time got the value that came after it. Update the area first."
_OVER_EVENTS = "That is an average over events. Weight each value by how long it lasts."


@exercise("2.1")
def a_morning_by_hand(mean_delay: Any, mean_waiting: Any) -> None:
    expect(
        mean_delay,
        9 / 4,
        {
            _ZEROS_DROPPED: 9 / 2,
            _RESPONSE: 23 / 4,
        },
        tolerance=0.008,
        what="mean_delay",
        otherwise="A haircut starts at the later of the arrival and the previous departure.",
    )
    expect(
        mean_waiting,
        9 / 16,
        {
            _OVER_EVENTS: 4 / 8,
            _STATE_FIRST: 7 / 16,
            "That counts the person in the barber's chair, who is not waiting.": 23 / 16,
            "The run ends at the last departure, not at the last arrival.": 9 / 12,
            "The run starts at time 0, not at the first arrival.": 9 / 15,
        },
        tolerance=0.008,
        what="mean_waiting",
        otherwise="Add up the rectangles under Q(t), and divide by the length of the run.",
    )


_NO_LAST = "The last rectangle, from the final change to `end`, is missing."
_STOPS_SHORT = "That stops at the last change. The last value lasts until `end`."
_AREA = "That is the area. Divide it by `end`."
_AS_STEPS = "Each pair gives the new value, not an amount to add to the old one."
_STARTS_LATE = "The average runs from time 0, not from the first change."


def _time_average(changes: list[tuple[float, float]], end: float, slip: str = "") -> float:
    times, values = [0, *(t for t, _ in changes), end], [0, *(v for _, v in changes)]
    if slip == _OVER_EVENTS:
        return fmean(values[1:] or [0])
    if slip == _STATE_FIRST:
        values = [*values[1:], values[-1]]
    if slip == _AS_STEPS:
        values = list(accumulate(values))
    areas = [value * (times[i + 1] - times[i]) for i, value in enumerate(values)]
    area = sum(areas[:-1] if slip in (_NO_LAST, _STOPS_SHORT) else areas)
    length = {_STOPS_SHORT: times[-2], _STARTS_LATE: end - times[1], _AREA: 1}.get(slip, end)
    return area / length if length else 0


def _changes(rng: Random, size: int) -> tuple[Any, ...]:
    times = moments(rng, size + 1, 3, first=0)
    return [(time, rng.randint(0, 6)) for time in times], times[-1] + rng.randint(0, 5)


@exercise("2.2")
def be_the_level(time_average: Any) -> None:
    mistakes = _OVER_EVENTS, _STATE_FIRST, _NO_LAST, _STOPS_SHORT, _AREA, _AS_STEPS, _STARTS_LATE
    compare(
        time_average,
        _time_average,
        _changes,
        examples=[([(1, 2), (4, 1)], 10), ([(0, 5)], 2), ([], 8)],
        mistakes=slips(_time_average, *mistakes),
        hint="Sketch the graph, and add up its rectangles from 0 to `end`.",
    )


_ONE_BARBER = "That is the delay with one barber. Wait only if both are busy."
_THREE = "That is the delay with three barbers. Nobody can start once two are busy."
_NO_WAITS = "Nobody ever waits. Does `busy` go up by one for each barber who starts?"
_FREES_BOTH = "A departure marks both barbers as free. It should free only one barber."
_FREES_BOTH_IF_EMPTY = "When the line is empty, a departure should still free only one barber."
_NO_DELAYS = "No delay was recorded. Do you schedule the first arrival, and call sim.run()?"


def _two_barbers(gaps: list[float], haircuts: list[float], slip: str = "") -> float:
    barbers = {_ONE_BARBER: 1, _THREE: 3, _NO_WAITS: inf}.get(slip, 2)
    arrivals = list(accumulate(gaps))
    events, busy, came = [(time, "arrive") for time in arrivals], 0, 0
    delays: list[float] = []
    while events:
        now, kind = events.pop(events.index(min(events)))
        if kind == "arrive":
            came += 1
        elif slip == _FREES_BOTH or (slip == _FREES_BOTH_IF_EMPTY and came == len(delays)):
            busy = 0
        else:
            busy -= 1
        if came > len(delays) and busy < barbers:
            busy += 1
            events.append((now + haircuts[len(delays)], "depart"))
            delays.append(now - arrivals[len(delays)])
        note(now, kind, busy=busy, waiting=came - len(delays), total_delay=sum(delays))
    if slip == _ZEROS_DROPPED:
        delays = [delay for delay in delays if delay]
    if not delays or slip == _NO_DELAYS:
        return nan
    return fmean(delays) + (fmean(haircuts) if slip == _RESPONSE else 0)


def _customers(rng: Random, size: int) -> tuple[Any, ...]:
    gaps = [rng.choice([1, 1, 1, 2, 3, 6]) for _ in range(size)]
    return gaps, [rng.randint(0, 7) + 0.05 for _ in gaps]  # so that no departure ties an arrival


@exercise("2.3")
def a_second_barber(delay_with_two: Any) -> None:
    counting = _ONE_BARBER, _THREE, _NO_WAITS, _FREES_BOTH, _FREES_BOTH_IF_EMPTY
    compare(
        delay_with_two,
        _two_barbers,
        _customers,
        mistakes=slips(_two_barbers, *counting, _ZEROS_DROPPED, _RESPONSE, _NO_DELAYS),
        hint="Run that input with Simulation(trace=True), and look at sim.trace.table().",
        largest=19,
    )


@exercise("2.11")
def carry_on(third_delay: Any, rest_begins: Any, rest_ends: Any) -> None:
    expect(
        third_delay,
        1,
        {_RESPONSE: 1.2, "That is when the haircut begins.": 3.1, "Customer 2 goes first.": 0.3},
        what="third_delay",
        otherwise="Customer 3 came at 2.1. When does customer 2 leave?",
    )
    expect(
        rest_begins,
        3.3,
        {"Customer 3 is still waiting then.": 3.1, "That is before she has begun work.": 0},
        what="rest_begins",
        otherwise="Find the first departure that leaves nobody in the shop.",
    )
    expect(
        rest_ends,
        3.8,
        {"That is how long the rest lasts. Give the time on the clock.": 0.5},
        what="rest_ends",
        otherwise="What is left on the event list when she begins to rest?",
    )


@exercise("2.12")
def tally_or_level(counter_for: Any) -> None:
    rights = {
        "beds in use": ("level", "Should a quiet night count for as much as a busy minute?"),
        "length of a stay": ("tally", "Does it have a value at every instant, or one a patient?"),
        "share of the day that the scanner is broken": ("level", "How did we measure the barber?"),
        "number in the waiting room, as seen by each new patient": (
            "tally",
            "Should an hour in which no patient comes count at all?",
        ),
    }
    require_entries(counter_for, "counter_for", rights)
    for key, (right, nudge) in rights.items():
        given = str(counter_for[key]).strip().lower()
        if given not in ("tally", "level"):
            raise Wrong(f'Answer "tally" or "level" for "{key}".')
        if given != right:
            raise Wrong(f'Think again about "{key}". {nudge}')


@exercise("2.13")
def no_room_to_wait(arrivals_first: Any, departures_first: Any) -> None:
    expect(
        arrivals_first,
        3,
        {"After someone goes away, the barber is idle for the next.": 5},
        what="arrivals_first",
        otherwise="At 20 the arrival fires while the first haircut is still going on.",
    )
    expect(
        departures_first,
        0,
        {"That is how many are served.": 6},
        what="departures_first",
        otherwise="Is the barber busy just after a departure?",
    )


_STILL_OPEN = "Customers go on arriving after closing time. Cancel the next arrival."
_STALE_LEVEL = "The line is empty, but the level `waiting` still counts those who were in it."
_STILL_SERVED = "Those in the line still get their haircuts. Empty `shop.line`."
_CUT_SHORT = "The barber's work stops at closing time. He should finish the haircut first."


def _try_start(shop: SimpleNamespace, event: str) -> None:
    if shop.line and not shop.busy.value:
        shop.busy.set(1)
        shop.delay.add(shop.sim.now - shop.line.popleft())
        shop.sim.schedule(shop.haircut(), _depart, shop)
    shop.waiting.set(len(shop.line))
    note(shop.sim.now, event, busy=shop.busy.value, waiting=shop.waiting.value)


def _arrive(shop: SimpleNamespace) -> None:
    shop.next_arrival = shop.sim.schedule(shop.gap(), _arrive, shop)
    shop.line.append(shop.sim.now)
    _try_start(shop, "arrive")


def _depart(shop: SimpleNamespace) -> None:
    shop.busy.set(0)
    _try_start(shop, "depart")


def _send_home(shop: SimpleNamespace, slip: str = "") -> None:
    if slip != _STILL_OPEN:
        shop.sim.cancel(shop.next_arrival)
    if slip != _STILL_SERVED:
        shop.line.clear()
    if slip != _STALE_LEVEL:
        shop.waiting.set(0)
    if slip == _CUT_SHORT:
        shop.busy.set(0)
    note(shop.sim.now, "send_home", busy=shop.busy.value, waiting=shop.waiting.value)


def _closing(event: Function, gaps: list[int], each_haircut: int, close: float) -> dict[str, float]:
    sim = Simulation(max_events=10_000)
    shop = SimpleNamespace(sim=sim, line=deque(), haircut=lambda: each_haircut)
    shop.gap = sim.sampler("gaps", Replay(gaps, then=inf))
    shop.waiting, shop.busy = sim.level("waiting"), sim.level("busy")
    shop.delay = sim.tally("delay")
    shop.next_arrival = sim.schedule(shop.gap(), _arrive, shop)
    sim.schedule(close, event, shop)
    sim.run()
    return {"delays": shop.delay.count, "waiting area": shop.waiting.area, "busy": shop.busy.area}


def _evenings(rng: Random, size: int) -> tuple[Any, ...]:
    gaps = [rng.randint(1, 4) for _ in range(size + 2)]
    return gaps, rng.randint(2, 7), rng.randint(1, sum(gaps)) + 0.5


@exercise("2.14")
def a_fourth_rule(send_home: Any) -> None:
    require_function(send_home)
    compare(
        send_home,
        _send_home,
        _evenings,
        mistakes=slips(_send_home, _STILL_OPEN, _STALE_LEVEL, _STILL_SERVED, _CUT_SHORT),
        hint="Three things change: the event list, the line, and the level that counts the line.",
        through=_closing,
        cases=60,
        largest=8,
    )
