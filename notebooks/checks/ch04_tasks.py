"""Checks for the tasks inside chapter 4's lesson."""

import re
from collections import deque
from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any

from desim import Simulation
from desim.workbook.checks import Wrong, compare, exercise, require_function

from ._common import Function, items_of, slips


@exercise("4.11")
def the_other_three_calls(answered_by: Any, fifth_to_end: Any) -> None:
    rights = [
        ("C4", "B", "Whose call ends first after minute 4?"),
        ("C5", "A", "Who is the next to come free, once C4 has been answered?"),
        ("C6", "A", "Who is idle at 12, and what does the tie rule say?"),
    ]
    for name, (call, initial, nudge) in zip(
        items_of(answered_by, "answered_by", 3), rights, strict=True
    ):
        if name is ...:
            raise Wrong(f"The agent for {call} is still missing.")
        if str(name).strip().upper()[:1] != initial:
            raise Wrong(f"{name!r:.30} does not answer {call}. {nudge}")
    if fifth_to_end is ...:
        raise Wrong("fifth_to_end is still missing.")
    if re.findall(r"\d+", str(fifth_to_end)) != ["3"]:
        raise Wrong(f"{fifth_to_end!r:.30} is not the fifth to end. Write down all six end times.")


def _expect_times(answer: Any, name: str, right: list[float], others: dict[Any, str]) -> None:
    if answer is ...:
        raise Wrong(f"{name} is still missing.")
    times = list(answer) if isinstance(answer, Iterable) else [answer]
    if isinstance(answer, str) or any(isinstance(time, str) for time in times):
        raise Wrong(f"{name} should be a list of times, such as [2, 3.5].")
    if sorted(times) != right:
        hint = "General hint: a hang-up is due 1.5 minutes after a caller goes on hold."
        raise Wrong(f"{name} is {answer!r:.60}. {others.get(tuple(sorted(times)), hint)}")


@exercise("4.12")
def who_gives_up(due: Any, happen: Any) -> None:
    everyone = {(2.5, 3.5, 4.5, 5.5, 6.5, 13.5): "Count only the callers who go on hold."}
    _expect_times(due, "due", [5.5, 6.5], {(5.5,): "C5 goes on hold too.", **everyone})
    both = "Once C4 has gone, who is at the front when Bob comes free?"
    _expect_times(happen, "happen", [5.5], {(5.5, 6.5): both, (): "Is anyone free by 5.5?"})


_LIST_ORDER = "In a tie that takes the first in the list. Use the alphabet."
_MOST = "That is the agent who has talked the most."
_ALPHABET = "That goes by the alphabet alone. An idle agent's `busy.value` is always 0."


def _least_worked(idle: list[SimpleNamespace], slip: str = "") -> SimpleNamespace:
    wanted = (max if slip == _MOST else min)(agent.busy.area for agent in idle)
    equals = [agent for agent in idle if agent.busy.area == wanted or slip == _ALPHABET]
    return equals[0] if slip == _LIST_ORDER else min(equals, key=lambda agent: agent.name)


def _agent(sim: Simulation, name: str, talk: float) -> SimpleNamespace:
    busy = sim.level(name)
    return SimpleNamespace(name=name, mean_talk=talk, talk=lambda: talk, idle_since=0, busy=busy)


def _chosen(rule: Function, minutes_talked: dict[str, int]) -> str:
    sim = Simulation()
    idle = [_agent(sim, name, 2) for name in minutes_talked]
    for agent in idle:
        agent.idle_since = 10 + ord(agent.name[-1]) % 7
        sim.schedule_at(agent.idle_since - minutes_talked[agent.name], agent.busy.set, 1)
        sim.schedule_at(agent.idle_since, agent.busy.set, 0)
    sim.run(until=20)
    chosen = rule(list(idle))
    if not any(chosen is agent for agent in idle):
        raise Wrong(f"A tie rule returns one of the agents in `idle`, not {chosen!r:.60}.")
    return str(chosen.name)


@exercise("4.13")
def a_rule_of_your_own(least_worked: Any) -> None:
    require_function(least_worked)
    names = ["Alice", "Bob", "Chris", "Dana"]
    compare(
        least_worked,
        _least_worked,
        lambda rng, size: ({name: rng.choice([0, 3, 3, 8]) for name in rng.sample(names, size)},),
        mistakes=slips(_least_worked, _LIST_ORDER, _MOST, _ALPHABET),
        hint="An agent's minutes of talking are `agent.busy.area`.",
        through=_chosen,
        largest=4,
    )


_NOT_LISTED = "The new agent is never put on `center.agents`."
_SITS_IDLE = "She sits idle while a caller is on hold. End with try_start."
_SINCE_ZERO = "She seems to have been idle since time 0. Set her `idle_since`."


def _start_shift(center: SimpleNamespace, agent: SimpleNamespace, slip: str = "") -> None:
    if slip != _SINCE_ZERO:
        agent.idle_since = center.sim.now
    if slip != _NOT_LISTED:
        center.agents.append(agent)
    if center.line and slip not in (_NOT_LISTED, _SITS_IDLE):
        call = center.line.popleft()
        call.start, call.server = center.sim.now, agent.name
        center.sim.cancel(call.timer)
        center.sim.schedule(agent.talk(), agent.busy.set, 0)
        agent.busy.set(1)


def _after_joining(event: Function, now: int, on_hold: list[str]) -> dict[str, Any]:
    sim = Simulation()
    sim.run(until=now)
    alice, dana = _agent(sim, "Alice", 2), _agent(sim, "Dana", 4)
    alice.busy.set(1)
    center = SimpleNamespace(sim=sim, agents=[alice], rule=lambda idle: idle[0], line=deque())
    for name in on_hold:
        call = SimpleNamespace(name=name, arrival=0, start=None, departure=None, server=None)
        call.timer = sim.schedule(9, center.line.remove, call)
        center.line.append(call)
    center.calls = list(center.line)
    event(center, dana)
    sim.run(until=now)
    return {
        "agents": sorted(agent.name for agent in center.agents),
        "on hold": [call.name for call in center.line],
        "hang-ups pending": sum(call.timer.pending for call in center.calls),
        "Dana": "busy" if dana.busy.value else f"idle since {dana.idle_since:g}",
    }


@exercise("4.14")
def help_arrives(start_shift: Any) -> None:
    require_function(start_shift)
    compare(
        start_shift,
        _start_shift,
        lambda rng, size: (rng.randint(1, 9), [f"C{number}" for number in range(2, size + 1)]),
        mistakes=slips(_start_shift, _NOT_LISTED, _SITS_IDLE, _SINCE_ZERO),
        hint="Change the state first, and then see whether a call can start.",
        through=_after_joining,
        cases=20,
        largest=4,
    )
