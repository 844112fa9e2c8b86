"""Finding processes that wait for each other in a circle."""

from contextlib import suppress
from math import inf
from typing import Any

from desim.engine.events import is_pending, name_of
from desim.engine.loop import EventLoop
from desim.processes.process import Process
from desim.support.cautions import caution
from desim.support.tables import show

_WAY_OUT = "have every process ask for resources in the same order, or give a request a patience"


def check_for_deadlock(sim: Any) -> None:
    """Raise a `RuntimeError` that names the circle, if there is one."""
    # Suspect everyone that another might be waiting for. Then clear those who could be freed by
    # time, by an event or by someone already cleared, until no more can be.
    stuck: dict[Process, Any] = {
        process: None
        for process in sim._cast.alive
        if (process._held or process._listeners) and process._wait and not process._wait._over
    }
    _clear_suspects(stuck)
    if stuck:
        due = in_events(sim)
        stuck = {p: None for p in stuck if due.isdisjoint(map(id, p._held))}
        _clear_suspects(stuck)
    if not stuck:
        return
    path, process = {}, next(iter(stuck))
    while process not in path:
        path[process], process = f"{process} {stuck[process][0]}", stuck[process][1]
    circle = "; ".join(list(path.values())[list(path).index(process) :])
    turns = [turn for process in path for turn in process._held]
    within_reach = not due.isdisjoint(map(id, [*path, *(turn.resource for turn in turns)]))
    is_certain = not (within_reach or sim._cast.can_be_rescued) and all(t._in_block for t in turns)
    if is_certain or sim.next_time == inf:
        raise RuntimeError(
            f"Deadlock by time {show(sim.now)}: {circle}. None of them can go on. To prevent it, "
            f"{_WAY_OUT}. Results so far are kept."
        )
    caution(f"The run stopped in a deadlock ({circle}); unless an event will end it, {_WAY_OUT}.")


def _clear_suspects(stuck: dict[Process, Any]) -> None:
    suspects = -1
    while suspects != len(stuck):
        suspects = len(stuck)
        for process in list(stuck):
            stuck[process] = process._wait and process._wait._held_up_by(stuck)
            if not stuck[process]:
                del stuck[process]


def in_events(sim: EventLoop) -> set[int]:
    """The ids of what the model's own pending events can reach, as `turn` in `turn.release`."""
    found: list[Any] = []
    for *_, call in filter(is_pending, sim._events):
        if call._own_words() and name_of(call._handler) != "interrupt":  # it resumes a process
            continue
        handler, args = call._handler, call._args
        owner = getattr(handler, "__self__", None)
        found += [owner, *args, *getattr(handler, "args", ())]
        found += getattr(handler, "__defaults__", None) or ()
        for cell in getattr(handler, "__closure__", None) or ():
            with suppress(ValueError):  # a name that has no value yet
                found.append(cell.cell_contents)
    return set(map(id, found))
