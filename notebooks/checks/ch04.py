"""Checks for chapter 4, the call center."""

from collections import deque
from random import Random
from types import SimpleNamespace
from typing import Any

from desim import Simulation
from desim.workbook.checks import Wrong, compare, exercise, expect, note, require_function

from ._common import Function, moments, slips


@exercise("4.1")
def alices_rule_by_hand(who: Any, mean_response: Any) -> None:
    if who is ...:
        raise Wrong("who is still missing.")
    initials = ""
    if isinstance(who, str | list | tuple):
        initials = "".join(str(part)[:1] for part in who if str(part)[:1].isalpha()).upper()
    if len(initials) != 7:
        raise Wrong('who should be seven initials in quotes, one for each call, like "ABCABCA".')
    if initials == "ABAABCA":
        raise Wrong("That is the alphabetical rule. Choose the agent who has been idle longest.")
    if initials == "ABCABCA":
        raise Wrong("The agents do not simply take turns. Is Chris free for the sixth call?")
    for number, (got, right) in enumerate(zip(initials, "ABCABAB", strict=True), 1):
        if got != right:
            raise Wrong(
                f"The first slip is at call {number}. General hint: note when each agent's latest "
                "call ends. The earliest of those times wins."
            )
    expect(
        mean_response,
        23 / 7,
        {
            "That is the mean talk time. A response includes the time on hold.": 22 / 7,
            "That is the mean delay. A response runs until the call ends.": 1 / 7,
            "That is the total. Divide by the number of calls.": 23,
        },
        tolerance=0.008,
        what="mean_response",
        otherwise="For each call, subtract the time that it rang from the time that it ended.",
    )


_NO_HANG_UPS = "That leaves out the callers who hung up. They count, as failures."
_ON_HOLD = "That counts callers who are still on hold. Leave them out."
_IN_PROGRESS = "That leaves out calls in progress, whose delay is already known."
_AT_LIMIT = "A delay of exactly `limit` is in time."
_QUICK_HANG_UP = "A quick hang-up is not a quick answer."
_PERCENT = "Return a share from 0 to 1, not a percentage."


def _service_level(calls: list[SimpleNamespace], limit: float, slip: str = "") -> float:
    counted = good = 0
    for call in calls:
        if call.start is not None:
            if call.departure is not None or slip != _IN_PROGRESS:
                delay = call.start - call.arrival
                counted, good = counted + 1, good + (delay <= limit - 0.01 * (slip == _AT_LIMIT))
        elif call.departure is None:
            counted += slip == _ON_HOLD
        else:
            counted += slip != _NO_HANG_UPS
            good += slip == _QUICK_HANG_UP and call.departure - call.arrival <= limit
    return good / counted * (100 if slip == _PERCENT else 1)


def _on_records(measure: Function, arrival_start_departure: list[Any], limit: float) -> Any:
    calls = [
        SimpleNamespace(name=f"C{number}", arrival=arrival, start=start, departure=departure)
        for number, (arrival, start, departure) in enumerate(arrival_start_departure, 1)
    ]
    return measure(calls, limit)


def _fates(rng: Random, size: int) -> tuple[Any, ...]:
    fates: list[tuple[float, float | None, float | None]] = [(1, 1, 4)]
    for arrival in moments(rng, size, 2, first=2):
        start, gone = arrival + rng.randint(0, 5) / 2, arrival + rng.randint(1, 5) / 2
        ends = [(start, start + 3), (start, start + 1), (start, None), (None, gone), (None, None)]
        fates.append((arrival, *rng.choice(ends)))
    return fates, rng.choice([0, 0.5, 1, 2])


@exercise("4.2")
def the_service_level(service_level: Any) -> None:
    require_function(service_level)
    mistakes = _NO_HANG_UPS, _ON_HOLD, _IN_PROGRESS, _AT_LIMIT, _QUICK_HANG_UP, _PERCENT
    compare(
        service_level,
        _service_level,
        _fates,
        mistakes=slips(_service_level, *mistakes),
        hint="Divide those answered within `limit` by all who were answered or hung up.",
        through=_on_records,
    )
    compare(
        service_level,
        _service_level,
        lambda rng, size: ([(0, 0, size), (1, None, 2)], 1),
        hint="A start at time 0 counts as false in an `if`. Test with `is None`.",
        through=_on_records,
        cases=3,
    )


_NO_CHANGE = "Every hang-up happens when it was due anyway."
_NEVER = "Those who hear the message never hang up. Schedule a new hang_up in place of the old."
_FROM_NOW = "That is `extra` from now. Add it to the time when the hang-up was due."
_AS_DELAY = "`schedule` takes a delay from now, but you gave it a clock time."
_AFRESH = "That starts the caller's patience over again."
_ONLY_ONCE = "A second message wipes out the first. They should add up."
_ONLY_FIRST = "Only the caller at the front hears the message. Everyone on hold should."


def _hang_up(center: SimpleNamespace, call: SimpleNamespace) -> None:
    center.line.remove(call)
    call.departure = center.sim.now
    note(center.sim.now, f"{call.name} hangs up")


def _announce(center: SimpleNamespace, extra: float, slip: str = "") -> None:
    now = center.sim.now
    for call in list(center.line)[: 1 if slip == _ONLY_FIRST else None]:
        due = {
            _NO_CHANGE: call.timer.time - extra,
            _NEVER: float("inf"),
            _FROM_NOW: now,
            _AS_DELAY: now + call.timer.time,
            _AFRESH: now + call.patience,
            _ONLY_ONCE: call.arrival + call.patience,
        }.get(slip, call.timer.time)
        center.sim.cancel(call.timer)
        call.timer = center.sim.schedule_at(due + extra, _hang_up, center, call)
    note(now, "announce", due={call.name: call.timer.time for call in center.line})


def _with_messages(
    announce: Function, arrival_patience: list[Any], time_extra: list[Any], agent_free_at: float
) -> dict[str, Any]:
    sim = Simulation(max_events=10_000)
    center = SimpleNamespace(sim=sim, line=deque(), calls=[], agents=[])

    def ring(patience: float) -> None:
        call = SimpleNamespace(name=f"C{len(center.calls) + 1}", patience=patience)
        call.arrival, call.start, call.departure, call.server = sim.now, None, None, None
        call.timer = sim.schedule(patience, _hang_up, center, call)
        center.line.append(call)
        center.calls.append(call)
        note(sim.now, f"{call.name} goes on hold")

    def answer() -> None:
        if center.line:
            note(sim.now, f"{center.line[0].name} is answered")
            sim.cancel(center.line.popleft().timer)

    for arrival, patience in arrival_patience:
        sim.schedule_at(arrival, ring, patience)
    for time, extra in time_extra:
        sim.schedule_at(time, announce, center, extra)
    sim.schedule_at(agent_free_at, answer)
    try:
        sim.run()
    except ValueError as error:
        if "not in deque" not in str(error):
            raise
        raise Wrong(
            "A hang_up fired for a caller who was no longer on hold. Cancel the old event, and "
            "keep the new one in call.timer so that it can be cancelled in its turn."
        ) from error
    return {"hang-up times": [call.departure for call in center.calls]}


def _holds(rng: Random, size: int) -> tuple[Any, ...]:
    callers = [(time, rng.randint(1, 7) + 0.25) for time in moments(rng, size, 1)]
    times = moments(rng, 1 + size // 2, 2)
    extras = sorted(rng.randint(1, 4) for _ in times)  # rising, so no slip reaches into the past
    messages = [(time + 0.5, extra) for time, extra in zip(times, extras, strict=True)]
    return callers, messages, rng.randint(1, size + 6) + 0.75


@exercise("4.3")
def your_call_is_important(announce: Any) -> None:
    require_function(announce)
    mistakes = _NO_CHANGE, _NEVER, _FROM_NOW, _AS_DELAY, _AFRESH, _ONLY_ONCE, _ONLY_FIRST
    compare(
        announce,
        _announce,
        _holds,
        mistakes=slips(_announce, *mistakes),
        hint="Each caller on hold needs a new hang_up, `extra` later than the one that was due.",
        through=_with_messages,
        cases=80,
        largest=7,
    )
