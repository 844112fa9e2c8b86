"""Checks for chapter 12, closed networks."""

import itertools
import sys
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from math import inf, isclose, sqrt
from random import Random
from statistics import fmean, stdev
from types import SimpleNamespace
from typing import Any

from desim import Exponential, Simulation
from desim.workbook.checks import (
    Wrong,
    call,
    compare,
    exercise,
    expect,
    random_for,
    require_function,
)
from desim.workbook.checks.matching import plain
from desim.workbook.checks.verdicts import general

_THINKING_INCLUDED = "That is a whole lap. The response leaves out the thinking."


@exercise("12.11")
def two_clerks(answered_at: Any, its_response: Any) -> None:
    slips = {"That is the third query.": 13, "It has to wait for the query ahead.": 16}
    hint = "Is the computer ever idle after second 1?"
    expect(answered_at, 17, slips, what="answered_at", otherwise=hint)
    slips = {
        "That is its service alone.": 4,
        "That is its delay alone.": 1,
        "Either that is when it was asked, or your clerks think while they wait.": 12,
        _THINKING_INCLUDED: 8,
    }
    hint = "When was that clerk last answered, and so when did she ask again?"
    expect(its_response, 5, slips, what="its_response", otherwise=hint)


@exercise("12.12")
def turn_it_off_and_on(restart: Any) -> None:
    require_function(restart)
    for waiting in (3, 1, 0):
        _restart_with(restart, waiting)


def _restart_with(restart: Any, waiting: int) -> None:
    answers: list[str] = []
    sim = Simulation()
    sim.run(until=10)
    thinks = itertools.count(5, 1 / 64)
    office = SimpleNamespace(sim=sim, think=thinks.__next__, service=lambda: 100)
    office.line = deque((clerk, 0) for clerk in range(1, waiting + 1))
    office.present, office.response = sim.level("present", waiting), sim.tally("response")
    if waiting:
        office.next_answer = sim.schedule(1, answers.append, "answered")
    call(restart, office, returns=False)
    start = f"I restarted with {waiting} at the computer."
    if office.line:
        raise Wrong(f"{start} The line should be empty afterwards.")
    if office.present.value:
        raise Wrong(f"{start} office.present is {office.present.value}, and should be 0.")
    if office.response.count:
        raise Wrong(f"{start} A lost query has no response to record.")
    sim.run(until=14)
    if answers:
        raise Wrong(f"{start} The answer to the lost query still fires.")
    if office.line:
        raise Wrong(f"{start} A clerk asks again without a fresh think time.")
    sim.run(until=16)
    clerks = [clerk for clerk, _ in office.line]
    if len(clerks) != waiting:
        raise Wrong(
            f"{start} After a think time, {len(clerks)} have asked again. All should, once."
        )
    if set(clerks) != set(range(1, waiting + 1)):
        raise Wrong(f"{start} `ask` was given {clerks} as clerks. The line holds (clerk, time).")
    if len({asked for _, asked in office.line}) < waiting:
        raise Wrong(f"{start} They all ask again together. Draw a think time for each.")


@exercise("12.13")
def two_rungs(with_one_job: Any, with_two_jobs: Any) -> None:
    slips: dict[str, float] = {"That is the time for a lap. How many laps in a unit of time?": 4}
    hint = "A lone job's lap is the sum of the demands."
    expect(with_one_job, 0.25, slips, tolerance=0.001, what="with_one_job", otherwise=hint)
    slips = {
        "That is for two jobs that never meet. Each finds a Q ahead of it.": 0.5,
        "Two jobs are doing laps, so divide 2 by the lap.": 1 / 6.5,
        "That is the time for a lap.": 6.5,
        "That is the ceiling, which two jobs do not reach.": 1 / 3,
    }
    hint = "Use the Q from one job in step 1."
    expect(with_two_jobs, 2 / 6.5, slips, tolerance=0.001, what="with_two_jobs", otherwise=hint)


@exercise("12.1")
def the_office_next_door(response: Any, disk_utilization: Any, ceiling: Any) -> None:
    expect(
        response,
        7,
        {
            _THINKING_INCLUDED: 25,
            "That is the service alone. Queries also wait in line.": 1.3,
            "Divide the clerks by the throughput; do not multiply.": 18,
        },
        tolerance=0.008,
        what="response",
        otherwise="Use the response time law.",
    )
    expect(
        disk_utilization,
        0.96,
        {
            "That allows one visit to the disk per query. How many are there?": 0.24,
            "That is the disk's demand. How many queries a second make that demand?": 0.8,
            "That is the processor's utilization.": 0.6,
            "Give it as a share from 0 to 1, not as a percentage.": 96,
        },
        tolerance=0.008,
        what="disk_utilization",
        otherwise="Utilization is throughput times demand.",
    )
    expect(
        ceiling,
        1.25,
        {
            "That is the processor's ceiling. Which server fills up first?": 2,
            "That counts visits to the disk, and a query makes several.": 5,
            "The servers work at the same time, so their demands do not add.": 1 / 1.3,
            "That is the limit for 30 clerks who never queue. More can be hired.": 30 / 19.3,
        },
        tolerance=0.008,
        what="ceiling",
        otherwise="At what throughput would the bottleneck be busy all the time?",
    )


def _mva_response(demands: Sequence[float], think: float, users: int, slip: str = "") -> float:
    times, throughput = list(demands), 0.0
    for n in range(1, users + (slip != "one fewer")):
        times = [d * (1 + throughput * time) for d, time in zip(demands, times, strict=True)]
        throughput = n / (think + sum(times))
    return {"lap": think + sum(times), "throughput": throughput}.get(slip, sum(times))


def _office(rng: Random, size: int) -> tuple[list[float], int, int]:
    demands = [rng.choice([0.25, 0.5, 1, 2, 3]) for _ in range(rng.randint(1, 4))]
    return demands, rng.randint(1, 20), size + 1


@exercise("12.2")
def mva_with_thinkers(mva_response: Any) -> None:
    compare(
        mva_response,
        _mva_response,
        _office,
        examples=[([1], 10, 10)],
        mistakes={
            _THINKING_INCLUDED: partial(_mva_response, slip="lap"),
            "That is the throughput. Return the time at the servers.": (
                partial(_mva_response, slip="throughput")
            ),
            "The think time is missing from the lap.": lambda d, z, n: _mva_response(d, 0, n),
            "That is for one user too few. Where does your loop stop?": (
                partial(_mva_response, slip="one fewer")
            ),
            "That makes users queue to think. They can all think at once.": (
                lambda d, z, n: _mva_response([*d, z], 0, n) - z
            ),
            "No query ever waited. Update the mean numbers on each pass.": lambda d, z, n: sum(d),
        },
        hint="With one user the response is the sum of the demands. Work up from there.",
    )


_MEANS = {1: 1, 2: 2, 3: 2.5, 4: 4}
_Rule = Callable[[dict[int, int], float], int]
_WRONG_RULES: dict[str, _Rule] = {
    "That is the old, random routing. Is your rule stored in net.pick_disk?": (
        lambda count, u: 2 + (u >= 0.5) + (u >= 0.8)
    ),
    "Every job went to disk 2. Read the counts anew at each choice, and take the least.": (
        lambda count, u: 2
    ),
    "Ties go to the slowest disk, not to the lowest-numbered.": (
        lambda count, u: min((4, 3, 2), key=count.__getitem__)
    ),
    "That weighs each line by its disk's speed. The rule looks only at the counts.": (
        lambda count, u: min((2, 3, 4), key=lambda k: (count[k] + 1) * _MEANS[k])
    ),
}


def _fewest(count: dict[int, int], u: float) -> int:
    return min((2, 3, 4), key=count.__getitem__)


def _night(seed: int, rule: _Rule) -> float:
    """One run's throughput, on the streams that the chapter's network uses."""
    sim = Simulation(seed)
    draw = {k: sim.sampler(f"server {k} service", Exponential(mean=m)) for k, m in _MEANS.items()}
    count, due = {1: 6, 2: 0, 3: 0, 4: 0}, {1: draw[1](), 2: inf, 3: inf, 4: inf}
    laps, luck = 0, sim.stream("server 1 routing")
    while (now := min(due.values())) <= 2100:
        k = min(due, key=due.__getitem__)
        count[k] -= 1
        due[k] = now + draw[k]() if count[k] else inf
        to = rule(count, luck()) if k == 1 else 1
        laps += k == 1 and now > 100
        count[to] += 1
        if count[to] == 1:
            due[to] = now + draw[to]()
    return laps / 2000


def _simulates(model: Any) -> bool:
    """Does a run do the work of one? Results alone cannot tell a model from noise of its size.

    A run has some 3,500 events, so any design goes through thousands of lines of Python.
    The seed is new each time, so that a model which remembers its results must run too.
    """
    seed, lines, before = Random().randrange(10**6, 10**7), itertools.count(), sys.gettrace()

    def count_line(*_: Any) -> Any:
        next(lines)
        return count_line

    def counted() -> None:
        sys.settrace(count_line)
        try:
            model(seed)
        finally:
            sys.settrace(before)

    call(counted, returns=False)
    return next(lines) > 1000


@exercise("12.3")
def an_upgrade_for_nothing(mirrored_throughput: Any) -> None:
    seeds = random_for("seeds").sample(range(1, 10**6), 40)

    def run(seed: int) -> float:
        value = plain(call(mirrored_throughput, seed), like=0.0)
        if not isinstance(value, int | float):
            raise Wrong(f"Return one number, the throughput, not {value!r:.60}.")
        return value

    def follows(rule: _Rule) -> bool:
        pairs = zip(values, seeds, strict=False)
        return all(isclose(value, _night(seed, rule), abs_tol=6e-4) for value, seed in pairs)

    values = [run(seed) for seed in seeds[:6]]
    if follows(_fewest):
        return
    for diagnosis, rule in _WRONG_RULES.items():
        if follows(rule):
            raise Wrong(diagnosis)
    if fmean(values) > 10:
        raise Wrong("That looks like a count of laps. Divide by the time measured.")
    values += [run(seed) for seed in seeds[6:]]
    if len(set(values)) == 1:
        raise Wrong("Every seed gave the same result. Pass `seed` on to the network.")
    if stdev(values) > 0.04:
        raise Wrong("Your runs vary too much to judge. Measure each for 2,000 ms.")
    # Run by run, so that a rule that is nearly right stands out if it uses the chapter's streams.
    rights = [_night(seed, _fewest) for seed in seeds]
    gaps = [value - right for value, right in zip(values, rights, strict=True)]
    if not abs(fmean(gaps)) <= max(4.5 * stdev(gaps) / sqrt(len(gaps)), 6e-4):
        raise Wrong(
            f"Over {len(seeds)} seeds your mean throughput is {fmean(values):.4f}, where the rule "
            f"gives {fmean(rights):.4f}. "
            + general("Compare the numbers present now at servers 2, 3 and 4, and no others.")
        )
    if not _simulates(mirrored_throughput):
        raise Wrong("Your function does too little to be running the network. Measure a run.")
