"""Checks for chapter 10, queue disciplines."""

from collections.abc import Callable
from math import inf
from numbers import Integral
from random import Random
from types import SimpleNamespace
from typing import Any

from desim import Simulation
from desim.workbook.checks import Wrong, compare, exercise, expect, note, require_function

from ._common import coded_slips

_FROM_ZERO = "That is the mean finishing time. A response starts when the job arrives."
_DELAY = "That is only the time spent waiting. A response includes the job's own size."


@exercise("10.11")
def beat_the_line(lowest_mean: Any, last_finish: Any) -> None:
    expect(
        lowest_mean,
        37.1 / 5,
        {
            _FROM_ZERO: 45 / 5,
            _DELAY: 22.1 / 5,
            "That is the order of arrival. Another order does better.": 44.1 / 5,
            "Either that serves the newest first, or it leaves A out of the mean.": 32.1 / 4,
        },
        tolerance=0.021,
        what="lowest_mean",
        otherwise="Is there a pair of neighbors in your order that you could gain by swapping?",
    )
    expect(last_finish, 15, what="last_finish", otherwise="Does the machine ever rest?")


def _picked(pick: Any, now: float, line: list[dict[str, Any]]) -> int:
    """The place that `pick` chooses in a line of such jobs."""
    jobs = [SimpleNamespace(**job, left=job["size"], turns=[]) for job in line]
    sim = Simulation()
    sim.run(until=now)
    server = SimpleNamespace(sim=sim, line=list(jobs), job=None, quantum=inf)
    place = pick(server)
    if server.line != jobs:
        raise Wrong("Your function changed the line. Only choose: the server takes the job out.")
    if not isinstance(place, Integral) or not -len(jobs) <= int(place) < len(jobs):
        raise Wrong(f"Return the job's place in the line, from 0. I got {place!r:.60}.")
    return int(place) % len(jobs)


def _least(rank: Callable[[Any, float], Any]) -> Callable[[Any], int]:
    """The rule that picks the first job with the least `rank(job, time waited)`."""

    def pick(server: Any) -> int:
        ranks = [rank(job, server.sim.now - job.arrival) for job in server.line]
        return ranks.index(min(ranks))

    return pick


def _line(rng: Random, size: int) -> tuple[int, list[dict[str, Any]]]:
    arrivals, sizes = sorted(rng.sample(range(20), size)), [0.5, 1, 2, 3, 5, 8]
    return 20, [
        {"arrival": time, "size": rng.choice(sizes), "urgent": rng.random() < 0.4}
        for time in arrivals
    ]


def _line_without_ties(rng: Random, size: int) -> tuple[int, list[dict[str, Any]]]:
    now, line = _line(rng, size)
    by_ratio = {(now - job["arrival"]) / job["size"]: job for job in line}
    return now, sorted(by_ratio.values(), key=lambda job: job["arrival"])


@exercise("10.12")
def a_rule_of_your_own(urgent_then_short: Any) -> None:
    require_function(urgent_then_short)
    ranks: dict[str, Callable[[Any, float], Any]] = {
        "That puts the urgent jobs last.": lambda job, _: (job.urgent, job.size),
        "That is just the shortest job, urgent or not.": lambda job, _: job.size,
        "That looks at size before urgency.": lambda job, _: (job.size, not job.urgent),
        "Among equally urgent jobs, that ignores size.": lambda job, _: not job.urgent,
        "Among equally urgent jobs, that takes the longest.": (
            lambda job, _: (not job.urgent, -job.size)
        ),
        "In a tie, take the job nearest the front.": (
            lambda job, waited: (not job.urgent, job.size, waited)
        ),
    }
    compare(
        urgent_then_short,
        _least(lambda job, _: job.size - 100 * job.urgent),
        _line,
        through=_picked,
        largest=7,
        mistakes={text: _least(rank) for text, rank in ranks.items()},
        hint="Return a place in the whole line, and allow for a line with no urgent job.",
    )


def _try_start(server: Any) -> None:
    if server.job is None and server.line:
        server.job, server.since = server.line.pop(server.pick(server)), server.sim.now
        server.ending = server.sim.schedule(server.job.left, _end_turn, server, priority=-1)
        note(server.sim.now, f"job {server.job.name} runs", work_left=server.job.left)


def _end_turn(server: Any) -> None:
    job, server.job = server.job, None
    job.left -= server.sim.now - server.since
    if job.left:
        server.line.append(job)
    else:
        job.response = server.sim.now - job.arrival
    _try_start(server)


def _interrupts(server: Any, job: Any, slip: str = "") -> None:
    server.line.append(job)
    if server.job and slip != "never":
        may = job.urgent or slip in ("anyone", "always")
        if may and (not server.job.urgent or slip in ("anybody's", "always")):
            server.sim.cancel(server.ending)
            _end_turn(server)
    _try_start(server)


def _responses(arrival: Any, jobs: list[dict[str, Any]]) -> list[float | None]:
    sim, pick = Simulation(), _least(lambda job, _: not job.urgent)
    server = SimpleNamespace(sim=sim, pick=pick, quantum=inf, line=[], job=None)
    server.jobs = [
        SimpleNamespace(**job, name=number, left=job["size"], turns=[], response=None)
        for number, job in enumerate(jobs)
    ]
    for job in server.jobs:
        sim.schedule_at(job.arrival, arrival, server, job)
    sim.run()
    return [job.response for job in server.jobs]


@exercise("10.13")
def only_in_an_emergency(urgent_interrupts: Any) -> None:
    require_function(urgent_interrupts)
    slips = {
        "never": "No job is ever interrupted.",
        "always": "Every arrival interrupts.",
        "anyone": "A job that is not urgent interrupts too.",
        "anybody's": "An urgent job interrupts another urgent job.",
    }
    compare(
        urgent_interrupts,
        _interrupts,
        lambda rng, size: _line(rng, size)[1:],
        through=_responses,
        largest=10,
        mistakes=coded_slips(_interrupts, slips),
        hint="The lists are the jobs' responses. Does every job join the line exactly once?",
    )


@exercise("10.1")
def four_jobs_by_hand(sjf_mean: Any, srpt_mean: Any) -> None:
    expect(
        sjf_mean,
        36.5 / 4,
        {
            _FROM_ZERO: 46.5 / 4,
            _DELAY: 19 / 4,
            "That is FCFS. When the first job ends, which of those waiting is shortest?": 41.5 / 4,
            "That is with interruptions. SJF lets a running job finish.": 33.5 / 4,
        },
        tolerance=0.008,
        what="sjf_mean",
        otherwise="The first job starts at once, because no other has arrived yet.",
    )
    expect(
        srpt_mean,
        33.5 / 4,
        {
            _FROM_ZERO: 43.5 / 4,
            _DELAY: 16 / 4,
            "That is SJF. Under SRPT an arrival can interrupt the running job.": 36.5 / 4,
            "That compares whole sizes. SRPT compares the work that is left.": 36 / 4,
        },
        tolerance=0.008,
        what="srpt_mean",
        otherwise="At each arrival, write down what every job has left, and run the least.",
    )


@exercise("10.2")
def a_rule_with_a_conscience(highest_ratio: Any) -> None:
    require_function(highest_ratio)
    ranks: dict[str, Callable[[Any, float], Any]] = {
        "That job has the lowest ratio. Pick the highest.": lambda job, waited: waited / job.size,
        "That is just the shortest job.": lambda job, _: job.size,
        "That is just the job that has waited longest. Divide by the size.": (
            lambda _, waited: -waited
        ),
        "That is the largest time waited plus size. Divide it by the size.": (
            lambda job, waited: -waited - job.size
        ),
        "That uses the time of arrival. Time waited is now minus arrival.": (
            lambda job, _: -job.arrival / job.size
        ),
    }
    compare(
        highest_ratio,
        _least(lambda job, waited: job.size / (waited + job.size)),
        _line_without_ties,
        through=_picked,
        largest=7,
        mistakes={text: _least(rank) for text, rank in ranks.items()},
        hint="Work out (now - arrival + size) / size for each job, and find the largest of all.",
    )


def _bridge_delays(
    cars: list[tuple[float, str]], crossing: float, spacing: float, limit: float, slip: str = ""
) -> list[float]:
    """Turn by turn: each pass decides which car is the next to enter."""
    limit = {"no limit": inf, "one more": limit + 1}.get(slip, limit)
    spacing = 0 if slip == "bunched" else spacing
    to_go, entered = list(cars), {}
    turn, sent, last = "", 0, -inf
    while to_go:
        own = min((time for time, side in to_go if side == turn), default=inf)
        facing = min((time for time, side in to_go if side != turn), default=inf)
        entry, empty = max(own, last + spacing), last + crossing
        is_faced = facing < entry if slip == "late" else facing <= entry
        in_time = own < empty if slip == "late" else own <= empty
        may_go = sent < limit or (slip == "exactly" and sent > limit)
        if in_time and (may_go or not (is_faced or slip == "always")):
            car, sent = (own, turn), sent + 1
        else:
            first = facing if facing <= empty else to_go[0][0]
            car = next(car for car in to_go if car[0] == first)
            turn, sent, entry = car[1], 1, max(first, empty)
        to_go.remove(car)
        entered[car] = last = entry
        note(entry, f"the car of {car[0]:g} enters", side=turn, number_in_turn=sent)
    extra = crossing * (slip == "response")
    delays = {car: entry + extra - car[0] * (slip != "clock") for car, entry in entered.items()}
    return list(delays.values()) if slip == "order" else [delays[car] for car in cars]


def _traffic(rng: Random, size: int) -> tuple[Any, ...]:
    step, east = rng.choice([1, 1, 0.5]), rng.choice([0.5, 0.75])
    slots = sorted(rng.sample(range(rng.choice([2, 4, 7]) * (size + 2)), size + 1))
    cars = [(step * slot, "east" if rng.random() < east else "west") for slot in slots]
    return cars, rng.choice([4, 5, 10]), rng.choice([1, 2, 3]), rng.randint(1, 4)


@exercise("10.4")
def the_one_lane_bridge(bridge_delays: Any) -> None:
    slips = {
        "no limit": "The limit never holds a car back.",
        "one more": "One car too many enters in a turn. The car that begins it counts.",
        "exactly": "A turn that has already gone past the limit is never stopped.",
        "bunched": "Cars enter together. They must be `spacing` apart.",
        "always": "The limit holds cars back even when nobody waits on the other side.",
        "late": "A car that arrives just as something else is due must be dealt with first.",
        "response": "A delay ends when the car enters the bridge, not when it leaves.",
        "clock": "Those are the times of entering. A delay counts from the car's arrival.",
        "order": "The delays are right, but in order of entering. Give them in the order of cars.",
    }
    sides = ["east", "east", "west", "east", "west", "east"]
    compare(
        bridge_delays,
        _bridge_delays,
        _traffic,
        examples=[
            (list(zip([0, 1, 3, 5, 6, 30], sides, strict=True)), 10, 2, 2),
            ([], 10, 2, 2),
            ([(3, "west")], 10, 2, 1),
            ([(0, "east"), (1, "east"), (2, "west")], 10, 2, 1),
            ([(0, "east"), (1, "west"), (10, "east")], 10, 2, 2),
            ([(0, "east"), (20, "east"), (21, "west"), (23, "east")], 10, 2, 2),
        ],
        mistakes=coded_slips(_bridge_delays, slips),
        hint="Print the count as each car enters. Does it include every car of the turn, and start "
        "again with every turn? Is an arrival dealt with first in a tie?",
    )
