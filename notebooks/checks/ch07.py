"""Checks for chapter 7, event lists."""

import inspect
from collections import deque
from random import Random
from types import SimpleNamespace
from typing import Any

from desim import Replay, Simulation
from desim.workbook.checks import Wrong, call, compare, exercise, expect, note, require_function
from desim.workbook.checks.matching import plain
from desim.workbook.checks.verdicts import general

from ._common import coded_slips


@exercise("7.11")
def be_the_engine(order: Any) -> None:
    if not isinstance(order, str | list | tuple):
        raise Wrong(f'order should be text such as "ABC", but it is {order!r:.60}.')
    got = "".join(filter(str.isalpha, "".join(map(str, order)))).upper()
    if got == "BFACE":
        return
    if "D" in got:
        raise Wrong("D is in your order. When does F fire, and is that before D is due?")
    if sorted(got) != sorted("BFACE"):
        raise Wrong("Each event that is not cancelled fires exactly once.")
    if not got.startswith("BF"):
        raise Wrong("Look at your first two. F is scheduled at time 2, with a delay of 1.")
    raise Wrong("Three events are due at time 6. They fire in the order of their scheduling.")


@exercise("7.12")
def turn_the_pages(page_of_23: Any, pages_looked_at: Any) -> None:
    expect(
        page_of_23,
        1,
        {"That is its day. There are only 5 pages, which are used again each year.": 11},
        what="page_of_23",
        otherwise="Divide by the width and round down, then take the remainder on dividing by 5.",
    )
    expect(
        pages_looked_at,
        4,
        {
            "That stops at the 23, which belongs to a later year.": 2,
            "That is the page where it stops. Page 0 counts as one looked at.": 3,
        },
        what="pages_looked_at",
        otherwise="Start at page 0, and stop at an event that is due this year.",
    )


def _beat(town: Any, meter: int, kind: str) -> None:
    """The chapter's `report` and `alarm`, with a report every 10 minutes."""
    sim = town.sim
    getattr(town, f"{kind}s").append((sim.now, meter))
    if kind == "report":
        town.next_report[meter] = sim.schedule(10, _beat, town, meter, "report")
        if meter in town.next_alarm:  # an answer may have deleted the entry
            sim.cancel(town.next_alarm[meter])
    town.next_alarm[meter] = sim.schedule(town.silence, _beat, town, meter, "alarm")


@exercise("7.13")
def take_a_meter_out(retire: Any) -> None:
    require_function(retire)
    for retired in range(3):
        sim = Simulation()
        town = SimpleNamespace(sim=sim, gap=lambda: 10, silence=45, reports=[], alarms=[])
        town.next_report = {m: sim.schedule(m + 1, _beat, town, m, "report") for m in range(3)}
        town.next_alarm = {m: sim.schedule(45, _beat, town, m, "alarm") for m in range(3)}
        sim.run(until=15)
        call(retire, town, retired, returns=False)
        sim.run(until=200)
        reporting = {meter for time, meter in town.reports if time > 15}
        if retired in reporting:
            raise Wrong("The retired meter still reports. Its next report is still on the list.")
        if retired in {meter for _, meter in town.alarms}:
            raise Wrong("The retired meter has stopped reporting, and now its alarm sounds.")
        if len(reporting) < 2 or town.alarms:
            raise Wrong("The other meters should carry on as before.")


def _expect_heap(name: str, got: Any, right: list[float], otherwise: str) -> None:
    if got is ...:
        raise Wrong(f"{name} is still missing.")
    got = plain(got)
    if not isinstance(got, list | tuple) or not all(isinstance(t, int | float) for t in got):
        raise Wrong(f"{name} should be a list of times, but it is {got!r:.60}.")
    if list(got) == right:
        return
    if sorted(got) != sorted(right):
        raise Wrong(f"{name} should hold the times {sorted(right)}, in some order.")
    if list(got) == sorted(got):
        raise Wrong(f"{name} is fully sorted. A heap moves only the events along one path.")
    for place in range(1, len(got)):
        if got[place] < (parent := got[(place - 1) // 2]):
            raise Wrong(f"In {name}, {got[place]} is earlier than its parent {parent}. {otherwise}")
    raise Wrong(f"{name} is a heap, but not the one that the chapter's moves make. {otherwise}")


@exercise("7.1")
def a_heap_by_hand(after_pop: Any, after_insert: Any) -> None:
    _expect_heap(
        "after_pop",
        after_pop,
        [2, 4, 3, 7, 5, 9, 6],
        "The last event goes to the top, and swaps with its earlier child until it fits.",
    )
    _expect_heap(
        "after_insert",
        after_insert,
        [2, 3.5, 3, 4, 5, 9, 6, 7],
        "The new event starts at the end, and swaps with its parent until it fits.",
    )


def _resume(sim: Simulation, process: Any) -> None:
    wish = next(process, None)
    if inspect.isgenerator(wish):
        raise Wrong("Your meter yields the message itself. Pass on each thing that it yields.")
    if isinstance(wish, deque):
        wish.append(process)
    elif wish is not None:
        sim.schedule(wish, _resume, sim, process)


@exercise("7.2", retired=True)
def a_patient_meter(patient_meter: Any) -> None:
    sim = Simulation(max_events=10_000)
    # The samplers run out, so a meter that never yields stops with an error and does not hang.
    gap = sim.sampler("gaps", Replay([1, 2, 5, 7, *[1000] * 50]))
    handling = sim.sampler("handling", Replay([3] * 50))
    gateway = SimpleNamespace(busy=False, line=deque(), handling=handling, visits=[])
    for _ in range(2):
        process = call(patient_meter, sim, gap, gateway)
        if not inspect.isgenerator(process):
            raise Wrong("A process must be a generator: it needs a yield.")
        _resume(sim, process)
    sim.run(until=100)
    arrivals = [arrived for arrived, _ in gateway.visits]
    if gateway.visits == [(1, 4), (2, 7), (9, 12), (14, 17)]:
        sim.run(until=20_000)
        if gateway.visits[-1][0] < 19_000:
            raise Wrong("Your meter stops after a few messages. It should repeat forever.")
        return
    if not arrivals:
        raise Wrong("No message was handled. Calling message(...) alone runs none of it.")
    if arrivals[0] == 0:
        raise Wrong("Your meter sends at time 0. It should start with a gap.")
    if arrivals == [1, 2]:
        raise Wrong("Each meter sent only one message. It should repeat forever.")
    if arrivals == [1, 2, 6, 9]:
        raise Wrong("Your meter begins its next gap as it sends. It must wait for the gateway.")
    raise Wrong(
        "With two meters, gaps of 1, 2, 5 and 7 and handling times of 3, the messages should come "
        f"and go at [(1, 4), (2, 7), (9, 12), (14, 17)]. Yours begin {gateway.visits[:5]}. "
        + general("Each message needs a fresh gap, and then its turn at the gateway.")
    )


def _rings(commands: list[tuple[Any, ...]], slip: str = "") -> list[tuple[float, str]]:
    timers: list[tuple[float, str, float]] = []  # (due, name, period), in the order of setting
    rung, now, silenced = [], 0.0, set()
    for verb, *details in commands:
        if verb != "run":
            name = details[0]
            if verb == "cancel" or slip != "both":
                timers = [timer for timer in timers if timer[1] != name]
            if verb == "cancel" and slip == "for good":
                silenced.add(name)
            if verb != "cancel" and name not in silenced:
                due = details[1] + (0 if slip == "from zero" else now)
                timers.append((due, name, details[1] if verb == "every" else 0))
            note(now, f"{verb} {name}", timers=_listed(timers))
            continue
        while timers:
            first = min(timers, key=lambda timer: timer[: 2 if slip == "by name" else 1])
            if first[0] > details[0] or (first[0] == details[0] and slip == "before"):
                if slip == "lost":
                    timers.remove(first)
                break
            now, name, period = first
            place = timers.index(first)
            del timers[place]
            if period:
                timers.insert(place if slip == "old" else len(timers), (now + period, name, period))
            rung.append((now, name))
            note(now, f"{name} rings", timers=_listed(timers))
        now = now if slip == "clock" else details[0]
        note(now, "the run ends", timers=_listed(timers))
    return rung


def _listed(timers: list[tuple[float, str, float]]) -> str:
    return ", ".join(f"{name} at {due:g}" for due, name, _ in sorted(timers, key=lambda t: t[0]))


def _commands(rng: Random, size: int) -> tuple[list[tuple[Any, ...]]]:
    names, now = ["alarm", "bill", "call", "door"][: 2 + size // 4], 0
    commands: list[tuple[Any, ...]] = []
    for verb in rng.choices(["once", "every", "cancel", "run"], [3, 2, 1, 2], k=size + 1):
        if verb == "run":
            now += rng.randint(0, 5)
            commands.append((verb, now))
        elif verb == "cancel":
            commands.append((verb, rng.choice(names)))
        else:
            commands.append((verb, rng.choice(names), rng.choice([1, 1.5, 2, 2, 3, 4, 6])))
    return (commands + [("run", now + rng.randint(1, 6))] * (rng.random() < 0.8),)


@exercise("7.4")
def a_timer_service(rings: Any) -> None:
    slips = {
        "both": "Setting a name that has a timer must replace the old one.",
        "for good": "A name that was cancelled never rings again, even when it is set anew.",
        "from zero": "A delay counts from the present time, not from time 0.",
        "by name": "Tied timers ring in alphabetical order. They need a serial number.",
        "before": "A timer due exactly at the end of a run belongs to that run.",
        "lost": "The first timer that is not yet due is taken off the list and lost.",
        "old": "A repeating timer keeps its old place in ties. Each ring sets it anew.",
        "clock": "After a run the clock should read the run's time, not that of the last ring.",
    }
    start = [("every", "bill", 3), ("once", "call", 4), ("once", "alarm", 5), ("run", 2)]
    compare(
        rings,
        _rings,
        _commands,
        examples=[
            ([*start, ("once", "call", 4), ("cancel", "alarm"), ("run", 9)],),
            ([],),
            ([("run", 1)],),
            ([("once", "bill", 2), ("cancel", "bill"), ("once", "bill", 3), ("run", 5)],),
            ([("once", "bill", 2), ("once", "call", 2), ("once", "bill", 2), ("run", 5)],),
            ([("every", "bill", 2), ("once", "bill", 2), ("run", 5)],),
        ],
        mistakes=coded_slips(_rings, slips),
        hint="After each command, which timers are live, and in what order were they set?",
    )
