"""Checks for chapter 23, the job shop."""

from itertools import count
from math import inf
from random import Random
from typing import Any

from desim import GaveUp, Interrupted, Resource, Simulation, Store
from desim.workbook.checks import Wrong, compare, exercise, expect, note

from ._common import Function, moments, require_entries, slips
from ._stories import require_story


@exercise("23.11")
def the_load(load_2: Any, load_4: Any) -> None:
    for what, answer, work, machines, unweighted in [
        ("load_2", load_2, 1.98, 2, 2.05),
        ("load_4", load_4, 2.92, 3, 2.0),
    ]:
        mistakes = {
            "That is the work for the whole group. Share it among its machines.": work,
            "Four jobs come in an hour, not one.": work / machines / 4,
            "Weight each kind by its share of the jobs.": 4 * unweighted / machines,
            "Give a share, such as 0.8, and not a percentage.": 100 * work / machines,
        }
        nudge = "Which kinds visit the group, how many of each come in an hour, and for how long?"
        expect(answer, work / machines, mistakes, tolerance=0.005, what=what, otherwise=nudge)


@exercise("23.12")
def around_the_repairs(first_done: Any, second_done: Any) -> None:
    expect(
        first_done,
        9,
        {
            "That leaves out the repair.": 7,
            "The part keeps the work that it has had.": 13,
            "After the repair, part 1 goes back in front of part 2.": 15,
        },
        what="first_done",
        otherwise="How much work is left when the machine fails at 5?",
    )
    expect(
        second_done,
        15,
        {"The machine fails again before the part is finished.": 13},
        what="second_done",
        otherwise="The first repair ends at 7. When is the next failure?",
    )


_EACH_LINGERS = "The wait starts again with every part. There is one deadline for the batch."
_FROM_CALL = "The deadline counts from before the first part came. Set it after taking that part."
_NO_DEADLINE = "The batch waits until it is full, however long that takes."
_ONE_OVER = "A batch can hold one part more than `most`."


async def _next_batch(
    sim: Simulation, rack: Store, most: int, linger: float, slip: str = ""
) -> list[str]:
    called, batch = sim.now, [await rack.get()]
    deadline = (called if slip == _FROM_CALL else sim.now) + linger
    note(sim.now, f"takes {batch[0]}", deadline=deadline)
    while len(batch) < most + (slip == _ONE_OVER):
        left = {_EACH_LINGERS: linger, _NO_DEADLINE: inf}.get(slip, max(deadline - sim.now, 0))
        try:
            batch.append(await rack.get(patience=left))
        except GaveUp:
            break
        note(sim.now, f"takes {batch[-1]}", deadline=deadline)
    return batch


def _batches(next_batch: Function, most: int, linger: float, times: list[int]) -> list[Any]:
    sim, log = Simulation(), []
    rack = Store(sim, "rack")

    async def oven() -> None:
        for _ in times:
            batch = await next_batch(sim, rack, most, linger)
            if batch is None:
                raise Wrong("next_batch returned None. Return the list of parts in every case.")
            log.append((sim.now, batch))
            await sim.wait(5)

    sim.start(oven)
    for time, name in zip(times, "abcdefghij", strict=False):
        sim.schedule_at(time, sim.start, rack.put, name)
    sim.run()
    return log


def _racks(rng: Random, size: int) -> tuple[Any, ...]:
    # Sixteenths cannot add up to a whole number here, so no part comes just at a deadline.
    return rng.randint(1, 4), rng.randint(1, 6) + 1 / 16, moments(rng, size + 1, 3)


@exercise("23.13")
def do_not_wait_for_ever(next_batch: Any) -> None:
    require_story(next_batch)
    compare(
        next_batch,
        _next_batch,
        _racks,
        through=_batches,
        mistakes=slips(_next_batch, _EACH_LINGERS, _FROM_CALL, _NO_DEADLINE, _ONE_OVER),
        hint="The input is most, linger, and when parts a, b, ... come. A batch bakes for 5.",
        cases=60,
        largest=8,
    )


@exercise("23.14")
def no_passing(gets_bolts: Any) -> None:
    rights = {
        "P": (1, {}),
        "Q": (5, {"R does not pass Q, so the first delivery is enough.": 8}),
        "R": (8, {"R may not pass Q.": 3, "Q takes 9 of the 10 that are there at 5.": 5}),
    }
    require_entries(gets_bolts, "gets_bolts", rights)
    for job, (right, mistakes) in rights.items():
        nudge = "How many bolts are there when the job reaches the front of the line?"
        expect(gets_bolts[job], right, mistakes, what=f"{job}'s time", otherwise=nudge)


_RESUMES = "The part keeps the work that it had before the failure. It must begin again."
_LOSES_PLACE = "After a failure the part goes to the back. Use its arrival time as the priority."
_EXTRA_TRY = "The part gets one attempt more than `tries`."


async def _coated(sim: Simulation, machine: Resource, work: int, tries: int, slip: str = "") -> str:
    place, ruined, left = sim.now, 0, float(work)
    while ruined < tries + (slip == _EXTRA_TRY):
        turn = await machine.request(sim.now if slip == _LOSES_PLACE else place)
        began = sim.now
        note(began, f"the part that came at {place} begins")
        try:
            await sim.wait(left)
        except Interrupted:
            ruined += 1
            left -= (sim.now - began) * (slip == _RESUMES)
            note(sim.now, f"the part that came at {place} is ruined")
        else:
            turn.release()
            return "done"
    return "scrapped"


def _with_failures(coated: Function, parts: list[Any], failures: list[float]) -> list[Any]:
    sim = Simulation()
    machine = Resource(sim, "machine")
    outcomes: list[Any] = [None] * len(parts)

    async def part(number: int, arrival: int, work: int, tries: int) -> None:
        await sim.wait(arrival)
        outcomes[number] = await coated(sim, machine, work, tries), sim.now

    async def failure(time: float) -> None:
        await sim.wait(time)
        async with machine.request(-1, preempt=True):
            await sim.wait(1.5)

    for number, row in enumerate(parts):
        sim.start(part, number, *row)
    for time in failures:
        sim.start(failure, time)
    sim.run()
    return outcomes


def _coatings(rng: Random, size: int) -> tuple[Any, ...]:
    parts = [(time, rng.randint(2, 7), rng.randint(1, 3)) for time in moments(rng, size, 3)]
    return parts, [2 * time + 0.5 for time in moments(rng, size + 1, 2)]


@exercise("23.1")
def start_again(coated: Any) -> None:
    require_story(coated)
    compare(
        coated,
        _coated,
        _coatings,
        through=_with_failures,
        mistakes=slips(_coated, _RESUMES, _LOSES_PLACE, _EXTRA_TRY),
        hint="The input is each (arrival, work, tries), and the failures. A repair takes 1.5.",
        cases=60,
        largest=6,
    )


_NO_CUTS = "The press works on through the power cuts."
_STARTS_OVER = "A cut makes the pressing begin again. No work is lost."
_FINISHES_FIRST = "A pressing that is under way goes on through a cut. It should pause."
_PAUSED_AT_END = "A pressing that would end just as a cut begins is held up. It should end."
_PASSING = "A small load passes a larger one that came earlier and does not fit yet."
_NO_LIMIT = "Growers never wait, but the hopper holds only `room` crates."
_DROPS_LATE = "The crates stay in the hopper during their pressing. They leave it at the start."
_NEEDS_POWER = "A batch waits for the power before it drops. Dropping needs no power."


def _mill(
    loads: list[Any], room: int, batch: int, pressing: int, cuts: list[Any], slip: str = ""
) -> tuple[list[int], list[int]]:
    """Goes minute by minute."""
    dark = {minute for begins, ends in cuts for minute in range(begins, ends) if slip != _NO_CUTS}
    hopper, left, tips, coming = 0, None, {}, list(enumerate(loads))
    ends: list[int] = []
    line: list[Any] = []
    for now in count():
        events = []
        if coming and coming[0][1][0] == now:
            events.append(f"grower {coming[0][0]} comes")
            line.append(coming.pop(0))
        if left == 0 and not (slip == _PAUSED_AT_END and now in dark):
            left = None
            ends.append(now)
            events.append("a pressing ends")
        while True:
            space = inf if slip == _NO_LIMIT else room - hopper
            space -= batch * (slip == _DROPS_LATE and left is not None)
            fits = [g for g in line[: None if slip == _PASSING else 1] if g[1][1] <= space]
            if left is None and hopper >= batch and not (slip == _NEEDS_POWER and now in dark):
                hopper, left = hopper - batch, pressing
                events.append("a batch drops")
            elif fits:
                line.remove(fits[0])
                hopper, tips[fits[0][0]] = hopper + fits[0][1][1], now
                events.append(f"grower {fits[0][0]} tips")
            else:
                break
        if (now in dark) != (now - 1 in dark):
            events.append("the power fails" if now in dark else "the power is back")
        if events:
            note(now, ", ".join(events), hopper=hopper, pressing_left=left or 0)
        if left and (now not in dark or (slip == _FINISHES_FIRST and left < pressing)):
            left -= 1
        elif left and slip == _STARTS_OVER:
            left = pressing
        if not coming and left is None and hopper < batch:
            break
    return [tips[grower] for grower in sorted(tips)], ends


def _harvests(rng: Random, size: int) -> tuple[Any, ...]:
    batch, largest = rng.randint(2, 6), rng.randint(3, 7)
    loads = [(time, rng.randint(1, largest)) for time in moments(rng, size + 1, 2)]
    edges = moments(rng, 2 * rng.randint(0, 1 + size // 3), 4)
    cuts = list(zip(edges[::2], edges[1::2], strict=True))
    return loads, batch + largest - 1 + rng.randint(0, 1), batch, rng.randint(2, 8), cuts


@exercise("23.3")
def the_cider_mill(mill_day: Any) -> None:
    power = _NO_CUTS, _STARTS_OVER, _FINISHES_FIRST, _PAUSED_AT_END, _NEEDS_POWER
    compare(
        mill_day,
        _mill,
        _harvests,
        examples=[
            ([(1, 4), (2, 4), (3, 4), (4, 1), (6, 3)], 8, 5, 10, [(5, 9)]),
            ([(1, 2)], 3, 2, 4, [(5, 8)]),
            ([], 5, 2, 3, [(1, 2)]),
        ],
        mistakes=slips(_mill, *power, _PASSING, _NO_LIMIT, _DROPS_LATE),
        hint="Run that input with Simulation(trace=True), and look at sim.trace.table().",
        largest=12,
    )
