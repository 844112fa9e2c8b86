"""Checks for chapter 20, verification and validation."""

from collections.abc import Mapping
from itertools import accumulate
from math import inf
from random import Random
from types import SimpleNamespace
from typing import Any

from desim import Replay, Simulation
from desim.workbook.checks import Wrong, compare, exercise, expect, note, require_function

from ._common import coded_slips

Times = list[float]

#: Each broken version's fault, and an experiment that reveals it.
_FAULTS = {
    "B": (3, "Trace the five callers. Who is answered at time 7?"),
    "C": (1, "Trace the five callers, and compare the columns queue and holding."),
    "D": (8, "Only random inputs show it. Print a few talk times beside the patiences."),
    "E": (7, "Print delay.values for the five callers, and compare it with your pencil work."),
    "F": (5, "Trace the five callers, and follow the column busy from time 10."),
    "H": (4, "Print the four counts in conserves_callers. Which one is out of line?"),
}


def _five_callers(talks: list[float], shortest_first: bool) -> tuple[list[float], list[float]]:
    """What the pencil test looks at: the delays, and the holds of those who hang up."""
    sim = Simulation()
    queue: list[int] = []
    delays: list[float] = []
    lost: list[float] = []
    free = sim.level("free", 2)

    def arrive(caller: int) -> None:
        sim.schedule(2 if caller == 4 else 9, hang_up, caller)
        queue.append(caller)
        try_start(0)

    def hang_up(caller: int) -> None:
        if caller in queue:
            queue.remove(caller)
            lost.append(sim.now - caller)

    def try_start(freed: int) -> None:
        free.add(freed)
        if queue and free.value:
            caller = min(queue, key=lambda c: talks[c - 1]) if shortest_first else queue[0]
            queue.remove(caller)
            delays.append(sim.now - caller)
            free.add(-1)
            sim.schedule(talks[caller - 1], try_start, 1)

    for caller in range(1, 6):  # each rings at the minute of their own number
        sim.schedule(caller, arrive, caller)
    sim.run()
    return delays, lost


@exercise("20.11")
def a_sharper_case(talk_times: Any) -> str:
    try:
        talks = [float(minutes) for minutes in talk_times]
    except (TypeError, ValueError):
        talks = []
    if len(talks) != 5 or not all(0 < minutes < inf for minutes in talks):
        raise Wrong("Give a list of five talk times, each above zero.")
    right, broken = _five_callers(talks, False), _five_callers(talks, True)
    shown = [", ".join(f"{delay:g}" for delay in delays) for delays, _ in (right, broken)]
    if right == broken:
        raise Wrong(
            f"Both versions give the delays {shown[0]}. An agent must come free while two callers "
            "are on hold, and the later of them must have the shorter talk.",
            mistake="Both versions give the same delays.",
        )
    return f"The sound version's delays are {shown[0]}, and the broken one's {shown[1]}."


def _within_staff(desk: Any, slip: str = "") -> bool:
    values = [desk.busy.value] if slip == "last" else desk.busy.history[1]
    least = -inf if slip == "no floor" else 0
    most = {"no ceiling": inf, "all busy": desk.agents - 1, "three": 3}.get(slip, desk.agents)
    return all(least <= value <= most for value in values)


def _staffed(within_staff: Any, agents: int, busy_values: list[int]) -> Any:
    sim = Simulation()
    desk = SimpleNamespace(sim=sim, agents=agents, busy=sim.level("busy", keep=True))
    for minute, value in enumerate(busy_values, 1):
        sim.schedule(minute, desk.busy.set, value)
    sim.run()
    return within_staff(desk)


def _staffings(rng: Random, size: int) -> tuple[Any, ...]:
    agents, values = rng.randint(1, 4), [0]
    for _ in range(size + 1):
        values.append(values[-1] + rng.choice([-1, 1] if values[-1] else [-1, 1, 1, 1, 1, 1]))
    return agents, values[1:]


@exercise("20.12")
def a_test_of_your_own(within_staff: Any) -> None:
    require_function(within_staff)
    slips = {
        "last": "Only the last value is tested.",
        "no floor": "A count below 0 gets through.",
        "no ceiling": "A count above desk.agents gets through.",
        "all busy": "It is no fault for every agent to be busy.",
        "three": "Not every desk has three agents.",
    }
    compare(
        within_staff,
        _within_staff,
        _staffings,
        through=_staffed,
        mistakes=coded_slips(_within_staff, slips),
        hint="Return True if every value in the history is in range, and otherwise False.",
        largest=10,
    )


@exercise("20.13")
def mark_the_exams(marks: Any) -> None:
    if not isinstance(marks, Mapping):
        raise Wrong("Give a dict with a mark for each of P, Q, R and S.")
    for model, right, ends in [
        ("P", "more days", "−3.4 to +3.6"),
        ("Q", "pass", "+0.7 to +1.7"),
        ("R", "fail", "−4.3 to −2.5"),
        ("S", "more days", "−3.6 to −1.6"),
    ]:
        given = str(marks.get(model)).strip().lower()
        if given not in ("pass", "fail", "more days"):
            raise Wrong(f'Model {model} needs "pass", "fail" or "more days".')
        if given != right:
            raise Wrong(f"{model} runs from {ends}. Is all, none or part of that within ±2?")


@exercise("20.1")
def audit_a_report(mean_holding: Any, utilization: Any) -> None:
    expect(
        mean_holding,
        680 / 500,
        {
            "That leaves out those who hung up. They were on hold too.": 480 / 500,
            "That gives all 400 callers the delay of those who were answered.": 600 / 500,
            "That is the mean time on hold. Little's law turns it into a number.": 680 / 400,
            "The two groups differ in size, so their means cannot just be averaged.": 800 / 500,
            "That includes the callers who are talking.": 2280 / 500,
        },
        tolerance=0.008,
        what="mean_holding",
        otherwise="Add up everyone's minutes on hold, and divide by the length of the run.",
    )
    expect(
        utilization,
        1600 / 2000,
        {
            "That is the mean number of busy agents. There are four to share it.": 1600 / 500,
            "Callers who hung up never talked to an agent.": 2000 / 2000,
            "That is a percentage. Give a share from 0 to 1.": 80,
        },
        tolerance=0.008,
        what="utilization",
        otherwise="Compare the minutes of talk with the minutes that the agents were on duty.",
    )


@exercise("20.2")
def name_the_faults(faults: Any) -> None:
    if not isinstance(faults, Mapping):
        raise Wrong(f"Give a dict with a number for each of {', '.join(_FAULTS)}.")
    for version, (fault, experiment) in _FAULTS.items():
        given = faults.get(version, ...)
        if given is ...:
            raise Wrong(f"Version {version} is still missing.")
        if given not in range(1, 10):
            raise Wrong(f"Version {version} needs a number from 1 to 9, not {given!r:.40}.")
        if given != fault:
            raise Wrong(f"Version {version} does not have fault {given}. {experiment}")


def _switchboard(
    gaps: Times, talks: Times, patiences: Times, agents: int, close: float, slip: str = ""
) -> dict[str, float]:
    """The day's counts, with each caller's fate settled on arrival."""
    free, draws = [0.0] * agents, zip(talks, patiences, strict=True)
    stays: list[tuple[float, float]] = []  # when each caller stops holding, and when they leave
    counts = dict.fromkeys(["calls", "finished", "lost", "holding at the end"], 0.0)
    busy = False
    for now in accumulate(gaps):
        close = inf if now > close and busy and slip == "runs on" else close
        if now > close or (busy and slip == "calls stop"):
            break
        present = sum((held if slip == "holding only" else gone) > now for held, gone in stays)
        untested = busy and slip == "plain arrive"
        busy = not untested and present >= {"six": 6, "four": 4, "no signal": inf}.get(slip, 5)
        if not busy or slip == "draws":
            minutes, patience = next(draws)
        counts["calls"] += not busy or slip != "uncounted"
        start = max(now, min(free))
        if busy:
            counts["lost"] += slip == "lost"
            note(now, "busy signal", finds=present)
        elif start > now + patience:
            counts["lost"] += 1
            stays.append((now + patience, now + patience))
            note(now, f"call, which hangs up at {now + patience:g}", finds=present)
        else:
            counts["finished"] += 1
            free[free.index(min(free))] = start + minutes
            stays.append((start, start + minutes))
            note(now, f"call, talking from {start:g} to {start + minutes:g}", finds=present)
    return counts


def _run(model: Any, gaps: Times, talks: Times, patiences: Times, agents: int, close: float) -> Any:
    return model(gaps, talks, patiences, agents, close)


def _rushes(rng: Random, size: int) -> tuple[Any, ...]:
    """Calls come on whole minutes, and the fractions keep unlike events from tying."""
    gaps = [rng.choice([1, 1, 1, 2]) for _ in range(6 + size)]
    talks = [rng.randint(3, 12) + 0.01 for _ in gaps]
    patiences = [rng.randint(2, 9) + 0.5 for _ in gaps]
    return gaps, talks, patiences, rng.randint(1, 4), sum(gaps) - rng.randint(0, 3) + 0.75


@exercise("20.3")
def a_busy_signal(arrive_or_busy: Any, run_desk: Any) -> None:
    require_function(arrive_or_busy)

    def theirs(gaps: Times, talks: Times, patiences: Times, agents: int, close: float) -> Any:
        inputs = {
            "arrivals": Replay(gaps, then=inf),
            "service": Replay(talks),
            "patience": Replay(patiences),
        }
        desk = run_desk(1, inputs, agents, close, {"arrive": arrive_or_busy})
        counts = {"calls": desk.calls, "finished": desk.finished, "lost": desk.lost.count}
        return counts | {"holding at the end": desk.holding.value}

    slips = {
        "no signal": "Nobody got a busy signal.",
        "holding only": "Callers who are talking take up lines too.",
        "six": "A caller who finds exactly 5 present must be turned away.",
        "four": "A caller who finds 4 present gets the last line.",
        "uncounted": "A caller who gets a busy signal still counts as a call.",
        "lost": "A busy signal is not a hang-up. Leave it out of desk.lost.",
        "calls stop": "The calls stop. A busy signal must still schedule the next arrival.",
        "draws": "A caller who gets a busy signal draws a talk time and a patience.",
        "plain arrive": "The call after a busy signal always gets in. Schedule desk.arrive.",
        "runs on": "Calls go on after closing. Keep the next arrival in desk.next_arrival.",
    }
    compare(
        theirs,
        _switchboard,
        _rushes,
        through=_run,
        mistakes=coded_slips(_switchboard, slips),
        hint="Count each call exactly once. What must happen even at a busy signal?",
        cases=80,
        largest=15,
    )
