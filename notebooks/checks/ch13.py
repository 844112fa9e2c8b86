"""Checks for chapter 13, Pancake Manor."""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise
from random import Random
from types import SimpleNamespace
from typing import Any

from desim import Simulation
from desim.workbook.checks import compare, exercise, expect, note, require_function

from ._common import Function, moments, slips

Needs = dict[str, float]
Guests = list[tuple[float, Needs]]

_A_DURATION = "That is how long party 3 stays. Give the time on the clock when it leaves."
_NO_QUEUE = "That has party 3 waiting for nobody. Is a cook free when it has ordered?"


@exercise("13.1")
def a_third_table(one_cook: Any, two_cooks: Any) -> None:
    expect(
        one_cook,
        51,
        {
            _NO_QUEUE: 35,
            _A_DURATION: 47,
            "That is the time with two tables. Party 3 now sits down at once.": 62,
            "Party 2's order is ahead of party 3's in the kitchen.": 41,
        },
        what="one_cook",
        otherwise="Work out when the cook starts and finishes each of the three orders.",
    )
    expect(
        two_cooks,
        41,
        {
            _NO_QUEUE: 35,
            _A_DURATION: 37,
            "Party 3's order goes to whichever cook is free first.": 43,
            "One cook makes a whole order, so a second cook does not halve its time.": 36,
        },
        what="two_cooks",
        otherwise="Work out when each cook starts and finishes each order.",
    )


_STAFF = {
    "seat": "host",
    "order": "waiters",
    "cook": "cooks",
    "carry": "waiters",
    "eat": "nobody",
    "pay": "cashier",
}
#: A line of a party's script: ("take", pool), ("give", pool), ("wait", minutes) or ("leave",).
Action = tuple[Any, ...]
_TAKE_WAITER, _GIVE_WAITER = ("take", "waiters"), ("give", "waiters")
_CLEAR, _GIVE_TABLE, _LEAVE = ("wait", 3, "clear"), ("give", "tables"), ("leave",)


_RIGHT_ENDING = [_LEAVE, _TAKE_WAITER, _CLEAR, _GIVE_WAITER, _GIVE_TABLE]
_WRONG_ENDINGS: dict[str, list[Action]] = {
    "That is the response with no clearing. Did you pass your routine to `run_day`?": (
        [_LEAVE, _GIVE_TABLE]
    ),
    "The tables clear themselves. The job must wait for a waiter, and occupy one.": (
        [_LEAVE, _CLEAR, _GIVE_TABLE]
    ),
    "The next party sits down at a dirty table. Release it once it is cleared.": (
        [_LEAVE, _GIVE_TABLE, _TAKE_WAITER, _CLEAR, _GIVE_WAITER]
    ),
    "The table is released as the clearing begins. Release it at the end.": (
        [_LEAVE, _TAKE_WAITER, _GIVE_TABLE, _CLEAR, _GIVE_WAITER]
    ),
    "The waiter is released as the clearing begins. Keep her for the 3 minutes.": (
        [_LEAVE, _TAKE_WAITER, _GIVE_WAITER, _CLEAR, _GIVE_TABLE]
    ),
    "That includes the clearing. A party's response ends when it has paid.": (
        [_TAKE_WAITER, _CLEAR, _GIVE_WAITER, _GIVE_TABLE, _LEAVE]
    ),
}
_TODAY = "That is the response under TODAY's plan. Use the `plan` that you are given."


def _day(guests: Guests, plan: dict[str, int], ending: list[Action]) -> tuple[float, list[float]]:
    """The mean response and the times of all events, when each party's script has this ending."""
    sim = Simulation()
    response, times = sim.tally("response"), [arrival for arrival, _ in guests]
    free = {**plan, "nobody": len(guests)}
    lines: dict[str, deque[tuple[int, Iterator[Action]]]] = {name: deque() for name in free}

    def follow(party: int, script: Iterator[Action]) -> None:
        for verb, *what in script:
            if verb == "leave":
                response.add(sim.now - guests[party][0])
                note(sim.now, f"party {party} leaves")
            elif verb == "wait":
                times.append(sim.schedule(what[0], follow, party, script).time)
                note(sim.now, f"party {party}: '{what[1]}' begins")
                return
            elif verb == "give" and lines[what[0]]:
                follow(*lines[what[0]].popleft())
            elif verb == "give":
                free[what[0]] += 1
            elif free[what[0]]:
                free[what[0]] -= 1
            else:
                lines[what[0]].append((party, script))
                note(sim.now, f"party {party} joins the line for {what[0]}")
                return

    for party, (arrival, needs) in enumerate(guests):
        actions: list[Action] = [("take", "tables")]
        for step, who in _STAFF.items():
            actions += [("take", who), ("wait", needs[step], step), ("give", who)]
        sim.schedule_at(arrival, follow, party, iter([*actions, *ending]))
    sim.run()
    return response.mean, times


def _mean_response(guests: Guests, plan: dict[str, int], slip: str = "") -> float:
    if slip == _TODAY:
        plan = {"tables": 12, "host": 1, "waiters": 2, "cooks": 2, "cashier": 1}
    return _day(guests, plan, _WRONG_ENDINGS.get(slip, _RIGHT_ENDING))[0]


def _mornings(rng: Random, size: int) -> tuple[Any, ...]:
    usual = {"seat": 1, "order": 3, "cook": 6, "carry": 1, "eat": 9, "pay": 2}
    while True:
        plan = {"tables": rng.randint(1, 1 + size // 2)}
        plan |= {who: rng.choice([1, 1, 2]) for who in ("host", "waiters", "cooks", "cashier")}
        guests: Guests = [
            (time, {step: round(rng.uniform(0.5, 1.5) * n, 2) for step, n in usual.items()})
            for time in moments(rng, size + 1, 5)
        ]
        times = sorted(_day(guests, plan, _RIGHT_ENDING)[1])
        if all(later - earlier > 1e-4 for earlier, later in pairwise(times)):
            return guests, plan


@exercise("13.2")
def clearing_up(response_with_clearing: Any) -> None:
    compare(
        response_with_clearing,
        _mean_response,
        _mornings,
        mistakes=slips(_mean_response, *_WRONG_ENDINGS, _TODAY),
        hint="When the clearing ends, both the waiter and the table are given back.",
        cases=60,
        largest=12,
    )


@exercise("13.11")
def three_parties(second_leaves: Any, third_gets_table: Any) -> None:
    expect(
        second_leaves,
        41,
        {
            "That has party 2 waiting for nobody. Is the cook free when it has ordered?": 33,
            "That is how long party 2 stays. Give the time on the clock.": 39,
            "There are two tables, so party 2 sits down at once.": 62,
        },
        what="second_leaves",
        otherwise="When does the cook finish party 1's order?",
    )
    expect(
        third_gets_table,
        31,
        {
            "A party keeps its table until it has paid.": 29,
            "That is how long party 3 waits. Give the time on the clock.": 27,
            "That is when the host has finished seating it. It has the table from the start.": 32,
        },
        what="third_gets_table",
        otherwise="When is a table first given back?",
    )


_WAKES_NOBODY = "The pool grows, but whoever is waiting does not get the new unit."
_NOT_COUNTED = "The new unit is handed over, but `in_use` does not count it."
_BARE_RELEASE = (
    "`release` gives back a unit that was in use, and the new one is not yet counted so."
)
_NEWEST = "The new unit goes to the back of the line. It should go to the front."
_SAME_SIZE = "The pool's `size` does not change."


def _add_unit(pool: SimpleNamespace, slip: str = "") -> None:
    pool.size += slip != _SAME_SIZE
    if pool.line and slip != _WAKES_NOBODY:
        pool.in_use.add(slip not in (_NOT_COUNTED, _BARE_RELEASE))
        party, then = pool.line.pop() if slip == _NEWEST else pool.line.popleft()
        then(party)
    elif slip == _BARE_RELEASE:
        pool.in_use.add(-1)


def _manor(size_in_use_waiting: dict[str, tuple[int, int, int]]) -> SimpleNamespace:
    """A restaurant with only its pools. A party that gets a unit is noted in `served`."""
    manor = SimpleNamespace(sim=Simulation(), pools={}, served=[])
    for name, (size, in_use, waiting) in size_in_use_waiting.items():
        line = deque((f"party {number}", manor.served.append) for number in range(1, waiting + 1))
        level = manor.sim.level(name, in_use)
        manor.pools[name] = SimpleNamespace(size=size, in_use=level, line=line)
    return manor


def _pool(rng: Random, most: int) -> tuple[int, int, int]:
    size = rng.randint(1, most)
    wanted = rng.randint(0, size + most)
    return size, min(wanted, size), max(wanted - size, 0)


def _after_adding(event: Function, size: int, in_use: int, waiting: int) -> Any:
    manor = _manor({"cooks": (size, in_use, waiting)})
    pool = manor.pools["cooks"]
    event(pool)
    counts = {"size": pool.size, "in_use": pool.in_use.value, "waiting": len(pool.line)}
    return {**counts, "given a unit": manor.served}


@exercise("13.12")
def an_extra_pair_of_hands(add_unit: Any) -> None:
    require_function(add_unit)
    compare(
        add_unit,
        _add_unit,
        _pool,
        mistakes=slips(_add_unit, _WAKES_NOBODY, _NOT_COUNTED, _BARE_RELEASE, _SAME_SIZE, _NEWEST),
        hint="Try your event on paper twice: with someone in the line, and with nobody.",
        through=_after_adding,
        cases=60,
        largest=5,
    )


_LINES_ONLY = "That counts only those who are waiting. A party that has its cook is not yet fed."
_IN_USE_ONLY = "That counts only those who are being served. Add the pools' lines."
_COOKS_ONLY = "That counts only the kitchen. Orders and plates both need a waiter."


def _not_yet_fed(manor: SimpleNamespace, slip: str = "") -> float:
    pools = [manor.pools[name] for name in ("cooks", "waiters")[: 1 if slip == _COOKS_ONLY else 2]]
    served, waiting = sum(p.in_use.value for p in pools), sum(len(p.line) for p in pools)
    return float({_LINES_ONLY: waiting, _IN_USE_ONLY: served}.get(slip, served + waiting))


def _counted(count: Function, size_in_use_waiting: dict[str, tuple[int, int, int]]) -> Any:
    return count(_manor(size_in_use_waiting))


def _rooms(rng: Random, size: int) -> tuple[Any, ...]:
    pools = {name: _pool(rng, size) for name in ("host", "waiters", "cooks", "cashier")}
    pools["nobody"] = (99, rng.randint(0, size), 0)
    seated = sum(in_use + waiting for _, in_use, waiting in pools.values())
    return ({**pools, "tables": (seated + 1, seated, 0)},)


@exercise("13.13")
def one_more_balance(not_yet_fed: Any) -> None:
    require_function(not_yet_fed)
    compare(
        not_yet_fed,
        _not_yet_fed,
        _rooms,
        mistakes=slips(_not_yet_fed, _LINES_ONLY, _IN_USE_ONLY, _COOKS_ONLY),
        hint="Each such party either holds a waiter or a cook, or is in line for one.",
        through=_counted,
        cases=60,
        largest=5,
    )


@exercise("13.14")
def lift_the_ceilings(fewest_cooks: Any, fewest_tables: Any) -> None:
    for name, got, busy in [("cooks", fewest_cooks, 2.5), ("tables", fewest_tables, 12.9)]:
        expect(
            got,
            int(busy) + 1,
            {"That ceiling is still under 22. Round up.": int(busy)},
            what=f"fewest_{name}",
            otherwise="Find how many the peak keeps busy, and round up to a whole number.",
        )
