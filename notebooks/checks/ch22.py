"""Checks for chapter 22, processes."""

from functools import partial
from math import inf
from random import Random
from typing import Any

from desim import GaveUp, Resource, Simulation
from desim.workbook.checks import compare, exercise, expect, note

from ._common import Function, moments, require_entries, slips
from ._stories import (
    earliest,
    require_story,
    without_coincidences,
)

_KEEPS_BARBER = "The barber is held while the color develops. End the block before that wait."
_NO_RINSE_LINE = "The rinse takes place without the barber. Ask for her again."
_NO_DEVELOP = "The color gets no time to develop."
_NO_BARBER = "The barber is never held. Put her work inside `async with barber:`."


async def _color(
    sim: Simulation, barber: Resource, apply: int, develop: int, rinse: int, slip: str = ""
) -> None:
    steps = {
        _KEEPS_BARBER: [(apply + develop + rinse, True)],
        _NO_RINSE_LINE: [(apply, True), (develop + rinse, False)],
        _NO_DEVELOP: [(apply, True), (rinse, True)],
        _NO_BARBER: [(apply + develop + rinse, False)],
    }.get(slip, [(apply, True), (develop, False), (rinse, True)])
    for minutes, needs_her in steps:
        turn = await barber.request() if needs_her else None
        note(sim.now, "the color " + ("has" if turn else "does without") + " the barber")
        await sim.wait(minutes)
        if turn:
            turn.release()


def _among_haircuts(color: Function, times: tuple[int, ...], haircuts: list[Any]) -> dict[str, Any]:
    sim, leaves = Simulation(), {}
    barber = Resource(sim, "barber")

    async def colored() -> None:
        await color(sim, barber, *times)
        leaves["color leaves"] = sim.now

    async def haircut(number: int, arrival: float, minutes: int) -> None:
        await sim.wait(arrival)
        async with barber:
            await sim.wait(minutes)
        leaves[f"haircut {number} leaves"] = sim.now

    sim.start(colored)
    for number, row in enumerate(haircuts, 1):
        sim.start(haircut, number, *row)
    sim.run()
    return leaves


def _appointments(rng: Random, size: int) -> tuple[Any, ...]:
    haircuts = [(time + 0.5, rng.randint(2, 9)) for time in moments(rng, size, 4, first=0)]
    return tuple(rng.sample(range(1, 9), 3)), haircuts


@exercise("22.11")
def a_new_color(color: Any) -> None:
    require_story(color)
    compare(
        color,
        _color,
        _appointments,
        through=_among_haircuts,
        mistakes=slips(_color, _KEEPS_BARBER, _NO_RINSE_LINE, _NO_DEVELOP, _NO_BARBER),
        hint="The input is (apply, develop, rinse), and each haircut's arrival and length.",
        cases=40,
        largest=4,
    )


@exercise("22.12")
def be_the_engine(leaves: Any) -> None:
    from_arrival = "Patience counts from the person's arrival."
    rights = {
        "Cy": (12, {"Patience applies only while waiting in the line.": 5}),
        "Di": (10, {from_arrival: 8, "Di's patience runs out before the chair is free.": 21}),
        "Ed": (18, {"Ed sits down at 12, with patience to spare.": 13, "Di has gone.": 27}),
        "Flo": (16, {from_arrival: 9, "Flo's patience runs out during Ed's haircut.": 22}),
    }
    require_entries(leaves, "leaves", rights)
    for name, (right, mistakes) in rights.items():
        nudge = "Which comes first: the free chair, or the end of their patience?"
        expect(leaves[name], right, mistakes, what=f"{name}'s time", otherwise=nudge)


_ONE_MORE = "The customer should balk when exactly `too_many` are waiting, too."
_COUNTS_CHAIR = "That counts the person in the chair, who is not waiting."
_NO_PATIENCE = "Nobody ever gives up. Pass it by name: `barber.request(patience=...)`."


async def _choosy(
    sim: Simulation, barber: Resource, haircut: int, patience: float, too_many: int, slip: str = ""
) -> str:
    seen = barber.present if slip == _COUNTS_CHAIR else barber.waiting
    note(sim.now, "arrives", waiting=barber.waiting)
    if seen - (slip == _ONE_MORE) >= too_many:
        return "balked"
    try:
        turn = await barber.request(patience=inf if slip == _NO_PATIENCE else patience)
    except GaveUp:
        note(sim.now, "gives up", waiting=barber.waiting)
        return "gave up"
    await sim.wait(haircut)
    turn.release()
    note(sim.now, "leaves", waiting=barber.waiting)
    return "served"


def _each_outcome(choosy: Function, customers: list[tuple[Any, ...]]) -> list[Any]:
    sim = Simulation()
    barber = Resource(sim, "barber")
    outcomes: list[Any] = [None] * len(customers)

    async def customer(number: int, arrival: float, *needs: Any) -> None:
        await sim.wait(arrival, priority=1)
        outcomes[number] = await choosy(sim, barber, *needs), sim.now

    for number, row in enumerate(customers):
        sim.start(customer, number, *row)
    sim.run()
    return outcomes


def _choosy_customers(rng: Random, size: int) -> tuple[Any, ...]:
    needs = [(rng.randint(2, 8), rng.randint(1, 7) + 0.5, rng.randint(1, 3)) for _ in range(size)]
    return ([(time, *row) for time, row in zip(moments(rng, size, 2), needs, strict=True)],)


@exercise("22.13")
def look_before_you_join(choosy: Any) -> None:
    require_story(choosy)
    compare(
        choosy,
        _choosy,
        _choosy_customers,
        through=_each_outcome,
        mistakes=slips(_choosy, _ONE_MORE, _COUNTS_CHAIR, _NO_PATIENCE),
        hint="Each row is (arrival, haircut, patience, too_many), and gives (outcome, leaves at).",
        cases=60,
        largest=10,
    )


_BY_LEAVING = "Those times are in order of leaving. Give them in the order of `customers`."
_ONE_STYLIST = "That is a salon with one stylist."
_NO_TILL_LINE = "Customers never wait for the cashier, but there is only one."
_ESCORTED = "The stylist stays held while the customer pays. Free them after the haircut."


def _salon(customers: list[Any], stylists: int, slip: str = "", strict: bool = False) -> list[Any]:
    agenda = [(row[0], "arrives", number) for number, row in enumerate(customers)]
    free = 1 if slip == _ONE_STYLIST else stylists
    line, leaves, till_free = [], {}, 0
    while agenda:
        now, event, number = earliest(agenda, strict)
        if event == "arrives":
            line.append(number)
        elif event == "has had the haircut":
            till_free = max(now, 0 if slip == _NO_TILL_LINE else till_free) + customers[number][2]
            agenda.append((till_free, "has paid", number))
        else:
            leaves[number] = now
        free += event == ("has paid" if slip == _ESCORTED else "has had the haircut")
        if line and free:
            free -= 1
            agenda.append((now + customers[line[0]][1], "has had the haircut", line.pop(0)))
        note(now, f"customer {number} {event}", free_stylists=free, waiting=list(line))
    return [leaves[number] for number in (leaves if slip == _BY_LEAVING else sorted(leaves))]


def _salon_days(rng: Random, size: int) -> tuple[Any, ...]:
    def draw(rows: list[Any]) -> tuple[int, ...]:
        return (
            (rows[-1][0] if rows else 0) + rng.randint(1, 9),
            rng.randint(5, 30),
            rng.randint(2, 9),
        )

    stylists = rng.randint(1, 3)
    run = partial(_salon, stylists=stylists, strict=True)
    return without_coincidences(size + 1, draw, run), stylists


@exercise("22.1")
def pay_on_the_way_out(salon_leaves: Any) -> None:
    compare(
        salon_leaves,
        _salon,
        _salon_days,
        examples=[([], 1), ([(1, 5, 2)], 2)],
        mistakes=slips(_salon, _BY_LEAVING, _ONE_STYLIST, _NO_TILL_LINE, _ESCORTED),
        hint="Draw that input with plots.timeline(sim), or print each customer's times.",
        cases=80,
        largest=7,
    )


_KEEPS_TUG = "A ship keeps its tug while it unloads. The tug is free once the tow in ends."
_BERTH_EARLY = "The berth is given up when unloading ends. It is held until the tow out ends."
_NEVER_LEAVES = "No ship ever gives up. One that has no berth within `patience` sails away."
_NO_TUG_LINE = "Ships never wait for a tug, but there are only `tugs` of them."
_NO_TOW_OUT = "A ship needs a tug for the tow out, too."
_OUT_FIRST = "Ships going out pass ships going in. They share one FIFO line for the tugs."
_ONE_TUG = "That is a harbor with one tug, but there are `tugs` of them."
_IN_ORDER_OF_ENDING = "The entries are in the order in which ships went. Use the order of `ships`."


def _harbor(
    ships: list[Any],
    berths: int,
    tugs: float,
    tow: int,
    patience: int,
    slip: str = "",
    strict: bool = False,
) -> list[Any]:
    agenda = [(arrival, "arrives", ship) for ship, (arrival, _) in enumerate(ships)]
    outside: list[int] = []
    for_tugs: list[tuple[str, int]] = []
    log: dict[int, int | None] = {}
    tugs = {_NO_TUG_LINE: inf, _ONE_TUG: 1}.get(slip, tugs)
    tug_out = slip not in (_KEEPS_TUG, _NO_TOW_OUT)
    while agenda:
        now, event, ship = earliest(agenda, strict)
        if event == "arrives":
            outside.append(ship)
            agenda += [(now + patience, "gives up", ship)] * (slip != _NEVER_LEAVES)
        elif event == "gives up":
            outside.remove(ship)
            log[ship] = None
        elif event == "is in":
            tugs += slip != _KEEPS_TUG
            agenda.append((now + ships[ship][1], "has unloaded", ship))
        elif event == "has unloaded":
            berths += slip == _BERTH_EARLY
            if tug_out:
                ahead = sum(way == "is out" or slip != _OUT_FIRST for way, _ in for_tugs)
                for_tugs.insert(ahead, ("is out", ship))
            else:
                agenda.append((now + tow, "is out", ship))
        else:
            berths += slip != _BERTH_EARLY
            tugs += slip != _NO_TOW_OUT
            log[ship] = now
        if outside and berths:
            berths -= 1
            agenda = [entry for entry in agenda if entry[1:] != ("gives up", outside[0])]
            for_tugs.append(("is in", outside.pop(0)))
        while for_tugs and tugs:
            tugs -= 1
            agenda.append((now + tow, *for_tugs.pop(0)))
        waiting = [number for _, number in for_tugs]
        note(now, f"ship {ship} {event}", want_a_berth=list(outside), want_a_tug=waiting)
    return [log[ship] for ship in (log if slip == _IN_ORDER_OF_ENDING else sorted(log))]


def _harbor_days(rng: Random, size: int) -> tuple[Any, ...]:
    def draw(ships: list[Any]) -> tuple[int, int]:
        return (ships[-1][0] if ships else 0) + rng.randint(1, 14), rng.randint(1, 25)

    berths = rng.randint(1, min(size + 1, 4))
    port = berths, rng.randint(1, min(berths, 2)), rng.randint(3, 9), rng.randint(4, 40)
    ships = without_coincidences(size + 1, draw, lambda ships: _harbor(ships, *port, strict=True))
    return ships, *port


@exercise("22.3")
def the_harbor(harbor_log: Any) -> None:
    tugs = _KEEPS_TUG, _NO_TUG_LINE, _NO_TOW_OUT, _OUT_FIRST, _ONE_TUG
    compare(
        harbor_log,
        _harbor,
        _harbor_days,
        examples=[([(1, 7), (2, 20), (3, 4), (10, 2)], 2, 1, 3, 6), ([], 1, 1, 2, 5)],
        mistakes=slips(_harbor, *tugs, _BERTH_EARLY, _NEVER_LEAVES, _IN_ORDER_OF_ENDING),
        hint="Run that input with Simulation(trace=True), and look at sim.trace.table().",
        cases=100,
        largest=8,
    )
