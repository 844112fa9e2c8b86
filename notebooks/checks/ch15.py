"""Checks for chapter 15, machine repair."""

from collections import deque
from functools import partial
from math import inf
from numbers import Real
from random import Random
from types import SimpleNamespace
from typing import Any

from desim import Simulation
from desim.workbook.checks import (
    Wrong,
    compare,
    compare_means,
    exercise,
    expect,
    note,
    require_function,
)

_TOO_EARLY = "That is when the shelf is first bare. The pit floods only if a pump fails then."


@exercise("15.11")
def the_next_row(next_event: Any, times_on_the_list: Any) -> None:
    expect(
        next_event,
        8,
        {"Pump 2's failure, scheduled at time 0, comes before that.": 10},
        what="next_event",
        otherwise="Which of the scheduled events have not fired yet?",
    )
    try:
        times = tuple(sorted(map(float, times_on_the_list)))
    except (TypeError, ValueError):
        raise Wrong("times_on_the_list should be a list of numbers.") from None
    slips: dict[tuple[float, ...], str] = {
        (12, 13): "Pump 3's failure, scheduled at time 3, is still on the list.",
        (10, 12): "The broken pump's repair is missing.",
        (10, 13): "The spare that takes over will fail too.",
        (4, 5, 10): "A life and a repair are counted from now. Give the times on the clock.",
        (8, 10, 12, 13): "An event that has fired is no longer on the list.",
    }
    if times != (10, 12, 13):
        general = "General hint: every running pump has a failure due, and every repair an end."
        raise Wrong(slips.get(times, general), mistake=slips.get(times, ""))


def _reinforce(pit: Any, extra: int, most: int = 99, slip: str = "") -> None:
    pit.idle = (0 if slip == "set" else pit.idle) + (1 if slip == "one" else extra)
    for _ in range(min(pit.idle, len(pit.broken), most)):
        pit.idle -= 1
        pit.sim.schedule(pit.repair(), str, pit.broken.popleft())


def _workshop(reinforce: Any, idle: int, broken: list[int], extra: int) -> dict[str, Any]:
    begun = []

    def repair() -> float:
        begun.append(1)
        return 1

    sim = Simulation()
    pit = SimpleNamespace(sim=sim, idle=idle, broken=deque(broken), repair=repair, log=[])
    pit.shelf, pit.down = deque(), sim.level("down", len(broken))
    reinforce(pit, extra)
    return {"idle": pit.idle, "broken": list(pit.broken), "repairs begun": len(begun)}


def _workshops(rng: Random, size: int) -> tuple[Any, ...]:
    broken = rng.sample(range(1, 9), rng.randint(0, 4))
    return 0 if broken else rng.randint(0, 2), broken, rng.randint(1, 3)


@exercise("15.12")
def help_arrives(reinforce: Any) -> None:
    require_function(reinforce)
    compare(
        reinforce,
        _reinforce,
        _workshops,
        through=_workshop,
        mistakes={
            "The new mechanics stand idle while pumps wait.": partial(_reinforce, most=0),
            "Only one repair begins, however many mechanics come.": partial(_reinforce, most=1),
            "Mechanics who were idle already have vanished.": partial(_reinforce, slip="set"),
            "Only one mechanic comes, whatever `extra` is.": partial(_reinforce, slip="one"),
        },
        hint="Change the state, and then start whatever can now start.",
    )


@exercise("15.13")
def read_the_peaks(floods_with_six: Any, fewest_spares: Any) -> None:
    expect(
        floods_with_six,
        3,
        {
            "With 6 spares and 6 down, all four pumps still run.": 6,
            "That is how many stay dry.": 7,
            "That is the share. Give the number of runs.": 0.3,
        },
        what="floods_with_six",
        otherwise="A run floods if more pumps are down than there are spares.",
    )
    expect(
        fewest_spares,
        8,
        {
            "With that many none floods, and one flood is allowed.": 9,
            "With that many, two of the runs flood.": 7,
        },
        what="fewest_spares",
        otherwise="Count the peaks that are above each number of spares.",
    )


@exercise("15.1")
def another_flood_by_hand(flood_time: Any) -> None:
    expect(
        flood_time,
        14,
        {
            _TOO_EARLY: 9,
            "A pump does fail then, but look at the shelf. Has a repair just ended?": 12,
        },
        what="flood_time",
        otherwise="After each event, write down the number down and the future events. "
        "One mechanic cannot begin a repair until the last is done.",
    )


def _warm_pit(seed: int, shelf_rate: float = 0.5, crew: int = 1, flood: int = 4) -> float:
    """The time of a flood, from the Markov chain of the number down."""
    rng, now, down = Random(seed), 0.0, 0
    while down < flood:
        failing, mending = 4 + shelf_rate * (3 - down), 2 * min(down, crew)
        now += rng.expovariate(failing + mending)
        down += 1 if rng.random() * (failing + mending) < failing else -1
    return now


def _exact_mean() -> dict[str, float]:
    """The mean time to flood, as a sum of the mean times to first have one more pump down."""
    total = climb = 0.0
    for down in range(4):
        climb = (1 + 2 * min(down, 1) * climb) / (4 + 0.5 * (3 - down))
        total += climb
    return {"flood time": total}


def _flood(flood_time: Any, seed: int) -> dict[str, float]:
    """The exercise has only one setting, so the shape of the distribution is compared too."""
    time: Any = flood_time(seed)
    if not isinstance(time, Real):
        raise Wrong(f"Return one number, the time of the flood, not {time!r:.60}.")
    months = float(time)
    shares = {f"time under {limit}": float(months < limit) for limit in (0.25, 0.75, 1.5, 3)}
    return {"flood time": months, **shares}


@exercise("15.2")
def warm_spares(warm_flood_time: Any) -> None:
    require_function(warm_flood_time)
    compare_means(
        warm_flood_time,
        _warm_pit,
        [()],
        runs=3500,
        exact=_exact_mean,
        through=_flood,
        mistakes={
            "Those are the results for cold spares, which never fail on the shelf.": partial(
                _warm_pit, shelf_rate=0
            ),
            "Your spares fail as fast as running pumps.": partial(_warm_pit, shelf_rate=1),
            _TOO_EARLY: partial(_warm_pit, flood=3),
            "Every broken pump is repaired at once. There is one mechanic.": partial(
                _warm_pit, crew=3
            ),
        },
        hint="Is a spare's failure on the shelf cancelled when it is switched on? "
        "Can a repaired pump fail on the shelf too?",
    )


def _outbreak(
    contacts: list[tuple[float, int, int]],
    illness: list[float],
    latent: float,
    notice: float,
    rooms: float,
    slip: str = "",
) -> list[float | None]:
    """The outbreak, half a day at a time, with each person's condition read off the calendar."""
    infected: dict[int, float] = {0: 0}
    isolated: list[int] = []
    waiting: list[int] = []
    meetings = {time: (a, b) for time, a, b in contacts}
    onset = 0 if slip == "no latency" else latent
    detection = notice if slip == "notice from infection" else onset + notice
    rooms = inf if slip == "endless rooms" else rooms
    ill: list[int] = []

    def record(now: float, event: str) -> None:
        note(now, event, contagious=ill, in_rooms=isolated, waiting=waiting)

    def meet(now: float) -> None:
        a, b = meetings[now]
        event = f"{a} meets {b}"
        for source, other in [(a, b)] if slip == "one way" else [(a, b), (b, a)]:
            if source in ill and source not in isolated and other not in infected:
                infected[other] = now
                event += f", and {other} is infected"
        record(now, event)

    for now in (tick / 2 for tick in range(int(2 * max(meetings, default=0)) + 1)):
        if now in meetings and slip == "meetings first":
            meet(now)
        before = ill, isolated, waiting
        ill = [p for p, time in infected.items() if 0 <= now - time - onset < illness[p]]
        found = [p for p in ill if now - infected[p] >= detection and p not in isolated + waiting]
        isolated = [p for p in isolated if p in ill or slip == "rooms kept"]
        waiting = [p for p in waiting if p in ill]
        for newcomers in [], found:
            waiting += newcomers
            while waiting and len(isolated) < rooms:
                first = min(waiting) if slip == "by number" else waiting[0]
                isolated.append(waiting[-1] if slip == "newest" else first)
                waiting.remove(isolated[-1])
        if before != (ill, isolated, waiting):
            events = [f"{p} recovers" for p in before[0] if p not in ill]
            events += [f"{p} is contagious" for p in ill if p not in before[0]]
            record(now, ", ".join(events + [f"{p} is detected" for p in found]))
        if now in meetings and slip != "meetings first":
            meet(now)
    return [infected.get(person) for person in range(len(illness))]


def _outbreaks(rng: Random, size: int) -> tuple[Any, ...]:
    """Meetings are mostly between a newcomer and someone met before, so that the virus spreads."""
    people, contacts, time = 3 + size, [], 0.0
    names = [0, *rng.sample(range(1, people), people - 1)]  # so that numbers tell nothing of order
    for newest in range(1, people):
        for _ in range(rng.randint(1, 3)):
            time += rng.choice([0.5, 0.5, 0.5, 1])
            pair = rng.sample([newest, rng.randrange(max(newest - 4, 0), newest)], 2)
            contacts.append((time, names[pair[0]], names[pair[1]]))
    illness = [rng.choice([1, 2, 3, 4, 5, 6, 8]) for _ in range(people)]
    latent, notice = rng.choice([0.5, 0.5, 1]), rng.choice([0.5, 1, 1.5, 2])
    return contacts, illness, latent, notice, rng.choice([0, 1, 1, 1, 2])


@exercise("15.4")
def an_outbreak(outbreak: Any) -> None:
    slips = {
        "Only the first person of a meeting can pass the virus on.": "one way",
        "People are contagious from the moment of infection.": "no latency",
        "`notice` is counted from infection. See rule 4.": "notice from infection",
        "Everyone who is detected is isolated, as if rooms were unlimited.": "endless rooms",
        "A room is never given up.": "rooms kept",
        "A freed room goes to the newest on the list, not the longest waiting.": "newest",
        "A freed room goes to the lowest number, not the longest waiting.": "by number",
        "A meeting comes before the other events of its instant. See rule 7.": "meetings first",
    }
    worked = [(1, 0, 1), (3, 1, 2), (4, 3, 1), (4.5, 2, 4), (6, 4, 3)]
    compare(
        outbreak,
        _outbreak,
        _outbreaks,
        examples=[
            *((worked, [4, 3, 2, 3, 1], 1, 0.5, rooms) for rooms in (1, 2)),
            ([], [2], 1, 1, 1),
            ([(1, 0, 1), (2.5, 0, 2), (3, 1, 0), (4, 1, 2)], [1, 5, 1], 0.5, 2, 0),
        ],
        mistakes={text: partial(_outbreak, slip=slip) for text, slip in slips.items()},
        hint="Print who is contagious, in a room and on the list, after each event. "
        "Can someone who has recovered be given a room?",
        cases=300,
        largest=16,
    )
