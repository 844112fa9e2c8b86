"""Checks for chapter 24, the emergency department."""

from functools import partial
from math import inf
from random import Random
from typing import Any

from desim import GaveUp, Resource, Shifts, Simulation
from desim.workbook.checks import Wrong, compare, exercise, expect, note

from ._common import Function, moments, slips
from ._stories import earliest, require_story, without_coincidences


@exercise("24.11")
def who_is_seen_next(urgent_seen: Any) -> None:
    mistakes = {
        "At 20 the urgent patient has only just got a cubicle. Who was already waiting?": 20,
        "The urgent patient gets a cubicle before the third minor one does.": 60,
        "Nobody is thrown out of a cubicle, or away from the doctor.": 3,
        "That is how long they wait. Give the time on the clock.": 37,
    }
    nudge = "Follow the line for cubicles and the line for the doctor separately."
    expect(urgent_seen, 40, mistakes, what="urgent_seen", otherwise=nudge)


@exercise("24.12")
def write_a_roster(roster: Any) -> None:
    if not isinstance(roster, Shifts):
        raise Wrong(f"roster should be Shifts({{...}}, period=...), but it is {roster!r:.60}.")
    if roster.period is None:
        raise Wrong("That roster covers only the first day. Give it a period.")
    if roster.period % 1440:
        raise Wrong(f"Times are in minutes, so a day's period is 1440, not {roster.period}.")
    for time in sorted({*roster.counts, *range(0, int(roster.period), 60)}):
        hour = time / 60 % 24
        right = 3 + 2 * (9 <= hour < 17) + (hour >= 14 or hour < 2)
        given = roster.counts[max(start for start in roster.counts if start <= time)]
        if given != right:
            clock = f"{int(hour)}:{int(time % 60):02}"
            raise Wrong(f"At {clock} your roster has {given} on duty. Count who is there then.")


@exercise("24.13")
def the_best_and_the_worst(highest: Any, lowest: Any) -> None:
    all_twenty = "That is the share among those who have gone. The share is out of all 20."
    expect(
        highest,
        17 / 20,
        {"Two of the five are already past four hours.": 19 / 20, all_twenty: 14 / 15},
        what="highest",
        otherwise="Give a share from 0 to 1. How many of the five could still leave in time?",
    )
    expect(
        lowest,
        14 / 20,
        {"The other three may miss as well, and count among the 20.": 14 / 17, all_twenty: 14 / 15},
        what="lowest",
        otherwise="Give a share from 0 to 1. How many are sure to have been in time?",
    )


_NO_DOCTOR = "The doctor is never held, but the dye needs her."
_NO_SCANNER = "The scanner is never held."
_LEAVES_SCANNER = "The patient gives up the scanner after the set-up. Keep it to the end."


async def _stone(sim: Simulation, doctor: Resource, scanner: Resource, slip: str = "") -> None:
    if slip == _LEAVES_SCANNER:
        async with scanner:
            await sim.wait(5)
    needs = {_NO_DOCTOR: [scanner], _NO_SCANNER: [doctor]}.get(slip, [doctor, scanner])
    turns = [await resource.request() for resource in needs]
    note(sim.now, "a stone patient has both")
    await sim.wait(15 if slip == _LEAVES_SCANNER else 20)
    for turn in reversed(turns):
        turn.release()


def _among_strokes(stone: Function, doctors: int, patients: list[Any]) -> list[Any]:
    sim = Simulation()
    doctor, scanner = Resource(sim, "doctor", doctors), Resource(sim, "scanner")
    leaves: list[Any] = [None] * len(patients)

    async def patient(number: int, arrival: float, kind: str) -> None:
        await sim.wait(arrival)
        if kind == "stone":
            await stone(sim, doctor, scanner)
        else:
            async with doctor:
                await sim.wait(10)
                async with scanner:
                    await sim.wait(15)
        leaves[number] = sim.now

    for number, (arrival, kind) in enumerate(patients):
        sim.start(patient, number, arrival, kind, name=f"{kind} at {arrival}")
    sim.run()
    return leaves


def _scans(rng: Random, size: int) -> tuple[Any, ...]:
    # Each arrival has its own remainder on division by 5, so no two patients' waits end together.
    times = [5 * time + n for n, time in enumerate(moments(rng, size + 1, 1, first=0))]
    return rng.randint(1, 2), [(time, rng.choice(["stone", "stroke"])) for time in times]


@exercise("24.14")
def the_cure(safe_stone: Any) -> None:
    require_story(safe_stone)
    compare(
        safe_stone,
        _stone,
        _scans,
        through=_among_strokes,
        examples=[(1, [(0, "stroke"), (8, "stone")])],
        mistakes=slips(_stone, _NO_DOCTOR, _NO_SCANNER, _LEAVES_SCANNER),
        hint="The input is the number of doctors, and who comes when. The result is when they go.",
        cases=40,
        largest=3,
    )


_NOT_RAISED = "A patient who has waited `limit` does not move up to rank 0."
_SECOND_WAIT = "That leaves out the wait before the move. Count from the arrival."
_WITH_SERVICE = "That includes the time with the doctor."
_NO_RANK = "Patients do not use their `rank` when they first ask."


async def _watched(
    sim: Simulation, doctor: Resource, rank: int, minutes: int, limit: float, slip: str = ""
) -> float:
    since, arrival = sim.now, sim.now
    first = 0 if slip == _NO_RANK else rank
    for priority, patience in [(first, inf if slip == _NOT_RAISED else limit), (0, inf)]:
        try:
            async with doctor.request(priority, patience):
                waited = sim.now - since
                note(sim.now, f"the patient who came at {arrival} is seen")
                await sim.wait(minutes)
            break
        except GaveUp:
            note(sim.now, f"the patient who came at {arrival} moves up")
            since = sim.now if slip == _SECOND_WAIT else since
    return waited + minutes * (slip == _WITH_SERVICE)


def _waits(watched_over: Function, patients: list[Any], limit: float) -> list[Any]:
    sim = Simulation()
    doctor = Resource(sim, "doctor")
    waits: list[Any] = [None] * len(patients)

    async def patient(number: int, arrival: int, rank: int, minutes: int) -> None:
        await sim.wait(arrival, priority=1)
        if rank:
            waits[number] = await watched_over(sim, doctor, rank, minutes, limit)
        else:
            async with doctor:
                waits[number] = sim.now - arrival
                await sim.wait(minutes)

    for number, row in enumerate(patients):
        sim.start(patient, number, *row)
    sim.run()
    return waits


def _triaged(rng: Random, size: int) -> tuple[Any, ...]:
    patients = [(time, rng.randint(0, 2), rng.randint(2, 8)) for time in moments(rng, size + 1, 2)]
    return patients, rng.randint(2, 12) + 0.5


@exercise("24.1")
def a_second_look(watched_over: Any) -> None:
    require_story(watched_over)
    compare(
        watched_over,
        _watched,
        _triaged,
        through=_waits,
        mistakes=slips(_watched, _NOT_RAISED, _SECOND_WAIT, _WITH_SERVICE, _NO_RANK),
        hint="The input is each (arrival, rank, minutes), and the limit. Rank 0 just waits.",
        cases=80,
        largest=8,
    )


_LASTS = "The fluid never wears off. A plane goes back if it has not begun within `holdover`."
_NO_FAVOR = "Planes that come back wait behind new ones. They should go ahead."
_MORE_FAVOR = (
    "Planes that come back are ranked by their sprayings, or by when they were first ready. "
    "Among them the line is FIFO."
)
_LANDINGS_WAIT = "Landings wait their turn behind takeoffs. They should go ahead."
_AT_LIFTOFF = "Those are the times at which takeoffs end. Give the times at which they begin."
_BEGUN = "That counts a spraying that is not finished at `end`."
_NO_END = "The run goes on after `end`."


def _winter(
    planes: list[int],
    landings: list[int],
    pads: int,
    spray: int,
    holdover: int,
    slot: int,
    end: float,
    slip: str = "",
    strict: bool = False,
) -> list[tuple[Any, int]]:
    agenda: list[Any] = [(time, "is ready", number) for number, time in enumerate(planes)]
    agenda += [(time, "asks to land", None) for time in landings]
    takeoffs: list[Any] = [None] * len(planes)
    sprayed = [0] * len(planes)
    for_pads: list[int] = []
    for_runway: list[Any] = []  # None is a landing
    most = {_NO_FAVOR: 0, _MORE_FAVOR: inf}.get(slip, 1)  # sprayings that count toward a rank
    runway_free, end = True, inf if slip == _NO_END else end
    while agenda and min(agenda, key=lambda entry: entry[0])[0] < end:
        now, event, plane = earliest(agenda, strict)
        if event == "goes back":
            for_runway.remove(plane)
        if event in ("is ready", "goes back"):
            for_pads.append(plane)
        elif event == "frees the runway":
            runway_free = True
        else:
            for_runway.append(plane)
        if event == "is sprayed":
            pads += 1
            sprayed[plane] += slip != _BEGUN
            agenda += [(now + holdover, "goes back", plane)] * (slip != _LASTS)
        for_pads.sort(key=lambda number: -min(sprayed[number], most))
        for_runway.sort(key=lambda number: number is not None and slip != _LANDINGS_WAIT)
        if pads and for_pads:
            pads -= 1
            sprayed[for_pads[0]] += slip == _BEGUN
            agenda.append((now + spray, "is sprayed", for_pads.pop(0)))
        if runway_free and for_runway:
            runway_free, user = False, for_runway.pop(0)
            agenda = [entry for entry in agenda if entry[1:] != ("goes back", user)]
            agenda.append((now + slot, "frees the runway", user))
            if user is not None and (slip != _AT_LIFTOFF or now + slot < end):
                takeoffs[user] = now + slot * (slip == _AT_LIFTOFF)
        who = "a landing" if plane is None else f"plane {plane}"
        line = ["landing" if number is None else number for number in for_runway]
        note(now, f"{who} {event}", want_a_pad=list(for_pads), want_the_runway=line)
    return list(zip(takeoffs, sprayed, strict=True))


def _mornings(rng: Random, size: int) -> tuple[Any, ...]:
    def split(rows: list[Any]) -> tuple[list[int], list[int]]:
        return [time for time, lands in rows if not lands], [time for time, lands in rows if lands]

    def draw(rows: list[Any]) -> tuple[int, bool]:
        return (rows[-1][0] if rows else 0) + rng.randint(1, 16), rng.random() < 0.4

    spray, holdover, slot = rng.sample(range(7, 30), 3)
    strictly = partial(_winter, strict=True)
    end = rng.randint(8, 25) * (size + 3) + 0.5
    field: tuple[Any, ...] = rng.randint(1, 2), spray, holdover, slot + 5, end
    rows = without_coincidences(size + 2, draw, lambda rows: strictly(*split(rows), *field))
    return *split(rows), *field


@exercise("24.3")
def de_icing(winter_log: Any) -> None:
    lines = _NO_FAVOR, _MORE_FAVOR, _LANDINGS_WAIT
    compare(
        winter_log,
        _winter,
        _mornings,
        examples=[
            ([1, 2, 30], [4, 6], 1, 8, 6, 8, 33),
            ([], [3], 1, 4, 5, 2, 9),
            ([23, 38, 43, 53, 68], [25, 33, 46], 2, 13, 5, 23, 79.5),
            ([9, 16, 33, 58, 64], [25, 31, 42], 2, 21, 9, 23, 132.5),
        ],
        mistakes=slips(_winter, *lines, _LASTS, _AT_LIFTOFF, _BEGUN, _NO_END),
        hint="Run that input with Simulation(trace=True), and look at sim.trace.table().",
        cases=80,
        largest=8,
    )
