"""Checks for chapter 8's designs: two event graphs that are run as written, and the elevator."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from math import inf
from random import Random
from typing import Any

from desim import Simulation
from desim.workbook.checks import Wrong, compare, exercise, note

from ._common import coded_slips

_ARC = '("arrive", "begin", "0", "n == 1")'


class _Time(float):
    """A recorded time, which may be written `gap` or, as in the chapter's code, `gap()`."""

    def __call__(self) -> float:
        return float(self)


class _State(dict[str, Any]):
    """A design's variables. Reading `gap` or `test` takes the next recorded time."""

    def __init__(self, gaps: list[float], tests: list[float]):
        self.times: dict[str, Iterator[float]] = {"gap": iter(gaps), "test": iter(tests)}

    def __missing__(self, name: str) -> float:
        return _Time(next(self.times[name], inf))

    def run(self, text: Any, mode: str = "eval") -> Any:
        try:
            return eval(compile(str(text).strip(), "your graph", mode), {}, self)
        except Exception as error:
            raise Wrong(f"Running {text!r} raised {type(error).__name__}: {error}") from None


def _design(start: Any, nodes: Any, arcs: Any) -> Any:
    for name, part, kind, words in [
        ("start", start, str, 'text, such as "n = 0"'),
        ("nodes", nodes, dict, 'a dict, such as {"arrive": "n += 1"}'),
        ("arcs", arcs, list | tuple, f"a list of arcs, such as {_ARC}"),
    ]:
        if part is ...:
            raise Wrong(f"{name} is still missing.")
        if not isinstance(part, kind):
            raise Wrong(f"{name} should be {words}.")
    for arc in arcs:
        if not isinstance(arc, list | tuple) or len(arc) != 4:
            raise Wrong(f"An arc has four parts, as in {_ARC}, but one of yours is {arc!r:.80}.")
    for event in ["arrive", "finish", *(event for arc in arcs for event in arc[:2])]:
        if event not in nodes:
            raise Wrong(f'nodes has no {event!r}. If it changes nothing, give it "".')
    return start, nodes, arcs


def _finishes(design: Any, gaps: list[float], tests: list[float]) -> Any:
    """The times at which `finish` fires, under a student's graph or a function of ours."""
    if callable(design):
        return design(gaps, tests)
    start, nodes, arcs = design
    sim, state, finishes = Simulation(max_events=20_000), _State(gaps, tests), []
    scheduled: dict[str, list[Any]] = defaultdict(list)

    def fire(event: str) -> None:
        state.run(nodes[event] or "", "exec")
        if event == "finish":
            finishes.append(sim.now)
        for source, target, delay, condition in arcs:
            if source != event or not (condition in ("", None) or state.run(condition)):
                continue
            if delay == "cancel":
                for pending in scheduled.pop(target, []):
                    sim.cancel(pending)
            else:
                wait = state.run(delay)
                scheduled[target].append(sim.schedule(wait, fire, target, priority=wait > 0))

    scheduled["arrive"].append(sim.schedule(state["gap"], fire, "arrive"))
    state.run(start, "exec")
    try:
        sim.run(until=sum(gaps) + sum(tests) + 100)
    except RuntimeError:
        raise Wrong(
            "Your events schedule one another without end. Is a condition missing?"
        ) from None
    return finishes


def _samples(rng: Random, size: int, longest: int) -> tuple[list[float], list[int]]:
    """The k-th arrival, and all that it starts, falls k hundredths after a minute: no ties."""
    gaps = [rng.randint(0, 8) + 0.01 for _ in range(size)]
    return gaps, [rng.randint(1, longest) for _ in gaps]


def _rinsing(gaps: list[float], tests: list[float], slip: str = "") -> list[float]:
    finishes: list[float] = []
    arrival = 0.0
    for number, (gap, test) in enumerate(zip(gaps, tests, strict=True), start=1):
        arrival += gap
        free = finishes[-1] if finishes else 0
        if finishes and slip != "never" and (arrival > free or slip == "always"):
            if slip == "stuck" and arrival < free + 3:
                break
            free += 3
            note(free, "a rinse ends")
        finishes.append(max(arrival, free) + test)
        note(finishes[-1], f"finish {number}", arrived=arrival, began=finishes[-1] - test)
    return finishes


@exercise("8.13")
def design_a_rinse(start: Any, nodes: Any, arcs: Any) -> None:
    slips = {
        "never": "No sample ever waits for a rinse.",
        "always": "Your analyzer rinses after every test, even when samples are waiting.",
        "stuck": "Samples that come during a rinse are never tested. What should its end do?",
    }
    compare(
        _design(start, nodes, arcs),
        _rinsing,
        partial(_samples, longest=5),
        through=_finishes,
        largest=15,
        cases=100,
        mistakes=coded_slips(_rinsing, slips),
        hint="The lists are the times of finish. Which arcs can begin a test, and does "
        "each need a waiting sample and a clean, free analyzer?",
    )


def _spinning(gaps: list[float], tests: list[float], slip: str = "") -> list[float]:
    waiting = [sum(gaps[: k + 1]) for k in range(len(gaps))]
    finishes: list[float] = []
    enough = 4 if slip == "four" else 3
    while waiting:
        full = waiting[enough - 1] if len(waiting) >= enough and slip != "only time" else inf
        reason = min(full, inf if slip == "only count" else waiting[0] + 10)
        if reason == inf:
            break
        begin = max([reason, *finishes[-1:]])
        taken = [arrival for arrival in waiting if arrival <= begin]
        del waiting[: len(taken)]
        finishes.append(begin + tests[len(finishes)])
        note(begin, "a spin starts", samples_that_came_at=taken)
        note(finishes[-1], "finish")
    return finishes


@exercise("8.4")
def design_a_centrifuge(start: Any, nodes: Any, arcs: Any) -> None:
    slips = {
        "four": "Your centrifuge waits for a fourth sample. Three are enough.",
        "only time": "Three waiting samples never start a spin.",
        "only count": "A sample that has waited 10 minutes never starts a spin.",
    }
    compare(
        _design(start, nodes, arcs),
        _spinning,
        partial(_samples, longest=16),
        through=_finishes,
        largest=15,
        cases=100,
        mistakes=coded_slips(_spinning, slips),
        hint="The lists are the times of finish. What becomes of a timeout when a spin starts "
        "first, and of one that falls during a spin?",
    )


def _bed_waits(
    calls: list[tuple[float, int, int]], home: int, linger: float, slip: str = ""
) -> list[float]:
    floor, free, waits = home, 0.0, []
    for number, (time, origin, target) in enumerate(calls, start=1):
        moves = free + (0 if slip == "at once" else inf if slip == "stays" else linger)
        under_way = False
        while floor != home and (
            moves < time or (slip == "tie" and moves == time) or (slip == "all" and under_way)
        ):
            floor += 1 if floor < home else -1
            free = moves = moves + 5
            under_way = True
            note(moves, "reaches a floor on the way home", floor=floor)
        begin = max(time, free)
        loading = begin + 5 * abs(floor - origin)
        note(begin, f"starts on call {number}", floor=floor)
        note(loading, "loading begins", floor=origin, wait=loading - time)
        floor, free = target, loading + (10 if slip == "doors" else 20) + 5 * abs(target - origin)
        note(free, "unloading ends", floor=floor)
        waits.append(
            {"start": begin, "end": free, "loaded": loading + 10}.get(slip, loading) - time
        )
    return waits


def _calls(rng: Random, size: int) -> tuple[Any, ...]:
    calls, now, step = [], 0.0, rng.choice([5, 5, 1, 0.5])  # steps of 5 make ties common
    for _ in range(size + 1):
        now += step * rng.randint(1, int(90 / step))
        calls.append((now, *rng.sample(range(6), 2)))
    return calls, rng.choice([0, 0, 2, 5]), rng.choice([5, 10, 15, 8, 60])


@exercise("8.5")
def the_bed_elevator(bed_waits: Any) -> None:
    slips = {
        "stays": "Your elevator never goes home.",
        "at once": "Your elevator sets off for home without lingering.",
        "all": "Your elevator goes all the way home. It should answer from the next floor.",
        "tie": "A call at the very instant of setting off, or of reaching a floor, is in time.",
        "doors": "Loading and unloading take 10 seconds each.",
        "start": "A wait ends when loading begins, not when the elevator starts toward the call.",
        "loaded": "A wait ends when loading begins, not when it ends.",
        "end": "A wait ends when loading begins, not when the bed is delivered.",
    }
    compare(
        bed_waits,
        _bed_waits,
        _calls,
        examples=[
            ([(2, 1, 4), (10, 3, 5), (92, 4, 0)], 0, 8),
            ([], 0, 5),
            ([(0, 0, 2)], 0, 5),
            ([(0, 0, 2), (35, 2, 1)], 0, 5),
            ([(0, 0, 2), (40, 2, 1)], 0, 5),
            ([(0, 0, 2), (31, 2, 3), (95, 3, 1)], 0, 60),
        ],
        mistakes=coded_slips(_bed_waits, slips),
        hint="Print the floor and the time whenever the elevator starts on a call. Does it start "
        "at home, and is a trip home called off by a call that comes while it lingers?",
    )
