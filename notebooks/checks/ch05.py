"""Checks for chapter 5, the overtime server."""

from collections.abc import Iterable
from math import inf, nan, sqrt
from numbers import Real
from random import Random
from statistics import fmean, pstdev, stdev
from types import SimpleNamespace
from typing import Any

from desim import Replay, Simulation
from desim.workbook.checks import Wrong, compare, exercise, expect, note, require_function

from ._common import Function, expect_truths, moments, slips


@exercise("5.1")
def an_interval_by_hand(half_width: Any, days_needed: Any) -> None:
    noted = [0, 35, 0, 12, 64, 0, 21, 8, 0, 40]
    sd, t = stdev(noted), 2.262
    se = sd / sqrt(10)
    expect(
        half_width,
        t * se,
        {
            "That uses 1.96. With only ten days, use Student's t.": 1.96 * se,
            "That is the standard error. Multiply it by t.": se,
            "That is the SD of single days. Start from the standard error.": sd,
            "That is t times the SD of single days. Use the standard error.": t * sd,
            "Divide the SD by the square root of the number of days.": t * sd / 10,
            "In the SD of a sample, divide the sum of squares by 9, not 10.": (
                t * pstdev(noted) / sqrt(10)
            ),
            "That is the whole width. The half-width is the part after the ±.": 2 * t * se,
        },
        tolerance=0.1,
        what="half_width",
    )
    # The question says "about", and 1.96, 2 and the pilot's own t are all reasonable multipliers.
    if isinstance(days_needed, Real) and 440 <= float(days_needed) <= 630:
        return
    expect(
        days_needed,
        (1.96 * sd / 2) ** 2,
        {
            "The formula ends with a square.": 1.96 * sd / 2,
            "Precision is dearer than that: half the width takes four times the days.": 5 * t * se,
            "Use the SD of single days here, not the standard error.": (1.96 * se / 2) ** 2,
            "That makes the standard error 2. The half-width is about twice that.": (sd / 2) ** 2,
        },
        tolerance=3,
        what="days_needed",
        otherwise="Set the half-width equal to 2, and solve for the number of days.",
    )


_EMPTY_AS_ZERO = "The first counts an empty day as a response of 0. Leave such days out."
_NAN_SPREADS = "An empty day's NaN has spread to the whole average. Leave such days out."
_SWAPPED = "The mean over customers should come second."
_DAYS_TWICE = "The second gives each day one vote. Give each customer one."
_POOLED_TWICE = "The first gives each customer one vote. Take each day's mean first."
_TOTALS = "The first averages the daily totals. Take each day's mean first."


def _two_averages(log: list[list[tuple[float, float]]], slip: str = "") -> tuple[float, float]:
    totals = [sum(left for _, left in day) - sum(came for came, _ in day) for day in log]
    means = [t / (1 if slip == _TOTALS else len(d)) for t, d in zip(totals, log, strict=True) if d]
    means += {_EMPTY_AS_ZERO: [0.0], _NAN_SPREADS: [nan]}.get(slip, []) * log.count([])
    days, pooled = fmean(means), sum(totals) / sum(map(len, log))
    wrong = {_SWAPPED: (pooled, days), _DAYS_TWICE: (days, days), _POOLED_TWICE: (pooled, pooled)}
    return wrong.get(slip, (days, pooled))


def _logs(rng: Random, size: int) -> tuple[Any, ...]:
    crowds = [rng.randint(1, 3), *(rng.randint(0, 4) for _ in range(size))]
    rng.shuffle(crowds)
    return ([[(t, t + rng.randint(1, 6)) for t in moments(rng, crowd, 2)] for crowd in crowds],)


@exercise("5.2")
def two_honest_averages(two_averages: Any) -> None:
    mistakes = _EMPTY_AS_ZERO, _NAN_SPREADS, _SWAPPED, _DAYS_TWICE, _POOLED_TWICE, _TOTALS
    compare(
        two_averages,
        _two_averages,
        _logs,
        examples=[([[(0, 1)], [], [(0, 2), (1, 5)]],)],
        mistakes=slips(_two_averages, *mistakes),
        hint="Return two numbers. First turn each day into a list of responses.",
        largest=8,
    )


_ALL_IN = "Nobody is ever refused. Test the rule at each arrival."
_ONE_SHORT = "That allows for one repair too few. Count the newcomer's own repair, and all inside."
_CLOCK_ONLY = "The rule depends on how many are in the shop, not only on the clock."
_LOCKS = "After a refusal the door stays open. The next person may find a shorter line."
_STRICT = "Ending at exactly 8 is allowed."
_BY_PERSON = "Someone who is turned away uses up no repair time."
_NEGATIVE = "Finishing early is no overtime, not negative overtime."
_LAST_EVENT = "Overtime ends at the last departure, not at the last event."
_MINUTES = "Return the overtime in hours."


def _smart_day(arrivals: list[float], repairs: list[float], slip: str = "") -> tuple[float, int]:
    leaving: list[float] = []
    refused, last = 0, 0.0
    for number, now in enumerate(arrivals):
        while leaving and leaving[0] < now:
            note(leaving.pop(0), "depart", n=len(leaving))
        ahead = {_ONE_SHORT: len(leaving), _CLOCK_ONLY: 1}.get(slip, len(leaving) + 1)
        fits = now + ahead / 4 <= (7.999 if slip == _STRICT else 8) or slip == _ALL_IN
        if fits and not (refused and slip == _LOCKS):
            last = max(now, last) + repairs[number if slip == _BY_PERSON else number - refused]
            leaving.append(last)
            note(now, "let in", n=len(leaving))
        else:
            refused += 1
            note(now, "turned away", n=len(leaving))
    while leaving:
        note(leaving.pop(0), "depart", n=len(leaving))
    late = max(last, arrivals[-1] if slip == _LAST_EVENT else 0) - 8
    return {_NEGATIVE: late, _MINUTES: 60 * max(late, 0)}.get(slip, max(late, 0)), refused


def _afternoons(rng: Random, size: int) -> tuple[Any, ...]:
    """Arrivals are on eighths of an hour, and each repair's odd 0.001 keeps departures off them."""
    arrivals = [6.5 + k / 8 for k in [rng.randrange(-4, 0), *sorted(rng.sample(range(15), size))]]
    return arrivals, [rng.choice([0.126, 0.251, 0.376, 0.501, 0.751]) for _ in arrivals]


@exercise("5.3")
def a_smarter_door(smart_day: Any) -> None:
    door = _ALL_IN, _ONE_SHORT, _CLOCK_ONLY, _LOCKS, _STRICT
    compare(
        smart_day,
        _smart_day,
        _afternoons,
        examples=[([7.3, 7.4, 7.45, 7.75, 7.95], [0.2, 0.2, 0.3, 0.5, 0.1])],
        mistakes=slips(_smart_day, *door, _BY_PERSON, _NEGATIVE, _LAST_EVENT, _MINUTES),
        hint="A repair starts when the one before it ends, or on arrival at an empty shop.",
        largest=12,
    )


@exercise("5.11")
def a_short_day(draining: Any, overtime: Any) -> None:
    expect(
        draining,
        2,
        what="draining",
        otherwise="A departure at exactly T is an ordinary one, and nobody enters after T.",
    )
    expect(
        overtime,
        0.75,
        {
            "The person at 4.25 finds the door locked.": 1.25,
            "That is the last departure. Subtract T.": 4.75,
            "Give it in hours.": 45,
        },
        what="overtime",
        otherwise="Each repair starts when the one before it ends.",
    )


_IF_ONE = "Yours starts a repair only if n has become exactly 1. Ask whether the shop was empty."
_ALWAYS = "A second repair starts while one is in progress. There is only one technician."
_NO_REPAIR = "No repair is started, even when the shop was empty."
_NO_RECORD = "`shop.arrivals` needs an entry for each phone."
_ONE_RECORD = "`shop.arrivals` gets one entry, and needs one for each phone."
_CALLS_ARRIVE = "Each call of `arrive` also schedules another customer, which a phone must not."


def _depart(shop: SimpleNamespace) -> None:
    shop.departures.append(shop.sim.now)
    shop.n.add(-1)
    if shop.n.value > 0:
        shop.sim.schedule(shop.repair(), _depart, shop)
    note(shop.sim.now, "depart", n=shop.n.value)


def _arrive(shop: SimpleNamespace) -> None:
    shop.sim.schedule(shop.gap(), _arrive, shop)
    _drop_off(shop, 1)


def _drop_off(shop: SimpleNamespace, phones: int, slip: str = "") -> None:
    if slip == _CALLS_ARRIVE:
        for _ in range(phones):
            _arrive(shop)
        return
    shop.arrivals.extend([shop.sim.now] * {_NO_RECORD: 0, _ONE_RECORD: 1}.get(slip, phones))
    shop.n.add(phones)
    starts = {_IF_ONE: shop.n.value == 1, _ALWAYS: True, _NO_REPAIR: False}
    if starts.get(slip, shop.n.value == phones):
        shop.sim.schedule(shop.repair(), _depart, shop)
    note(shop.sim.now, f"{phones} come in", n=shop.n.value)


def _with_courier(
    event: Function, gaps: list[int], each_repair: float, courier_at: float, phones: int
) -> dict[str, list[float]]:
    sim = Simulation(max_events=10_000)
    shop = SimpleNamespace(sim=sim, close=99, arrivals=[], departures=[], n=sim.level("n"))
    shop.gap, shop.repair = sim.sampler("gaps", Replay(gaps, then=inf)), lambda: each_repair
    sim.schedule(shop.gap(), _arrive, shop)
    sim.schedule(courier_at, event, shop, phones)
    sim.run()
    return {"arrivals": shop.arrivals, "departures": shop.departures}


def _deliveries(rng: Random, size: int) -> tuple[Any, ...]:
    gaps = [rng.randint(1, 3) for _ in range(size)]
    return gaps, rng.choice([0.3, 0.7]), rng.randint(0, sum(gaps)) + 0.25, rng.randint(1, 4)


@exercise("5.12")
def the_courier(drop_off: Any) -> None:
    require_function(drop_off)
    mistakes = _IF_ONE, _ALWAYS, _NO_REPAIR, _NO_RECORD, _ONE_RECORD, _CALLS_ARRIVE
    compare(
        drop_off,
        _drop_off,
        _deliveries,
        mistakes=slips(_drop_off, *mistakes),
        hint="Go through `arrive` line by line, and ask what each line should do for a batch.",
        through=_with_courier,
        cases=60,
        largest=5,
    )


@exercise("5.13")
def what_does_it_promise(remarks: Any) -> None:
    truths = {
        "About 95% of days have 28 to 32 minutes": (False, "Look at our histogram of days."),
        "With 1,600 days the half-width would be near 1": (True, "What happens to √k?"),
        "With 1,600 days the SD would be about half as large": (False, "What does the SD measure?"),
        "The interval allows for errors in my repair times": (
            False,
            "Would the formula notice if every repair were a minute too short?",
        ),
    }
    expect_truths(remarks, "remarks", truths)


@exercise("5.14")
def thin_them_yourself(kept: Any) -> None:
    if isinstance(kept, str) or not isinstance(kept, Iterable):
        raise Wrong(f"kept should be a list of times, but it is {kept!r:.60}.")
    chances = {1: 0.2, 2.75: 0.4, 3: 0.6, 3.5: 1, 4.25: 0.4, 6: 0.2}
    times, right = list(kept), [1, 3, 3.5, 4.25]
    if any(time not in list(chances) for time in times) or len(set(times)) < len(times):
        raise Wrong(f"List each kept candidate once, by its time: choose from {list(chances)}.")
    if sorted(times) == [2.75, 6]:
        raise Wrong("Those are the ones that are thrown away.")
    for time, chance in chances.items():
        if (time in times) != (time in right):
            raise Wrong(f"Look again at the candidate at {time}. Its chance is {chance}.")
