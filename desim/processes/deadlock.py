"""Finding processes that wait for each other in a circle."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING, Any

from desim.support.cautions import caution
from desim.support.tables import show

if TYPE_CHECKING:
    from desim.processes.process import Process
    from desim.processes.simulation import Simulation

_WAY_OUT = "have every process ask for resources in the same order, or give a request a patience"


def check_for_deadlock(sim: Simulation) -> None:
    """Raise a `RuntimeError` that names the circle, if there is one."""
    if not sim._cast.alive:
        return
    # Suspect everyone that another might be waiting for. Then clear those who could be freed by
    # time or by someone already cleared, until no more can be.
    stuck: dict[Process, Any] = {
        process: None
        for process in sim._cast.alive
        if (process._held or process._listeners) and process._wait and not process._wait._over
    }
    suspects = -1
    while suspects != len(stuck):
        suspects = len(stuck)
        for process in list(stuck):
            stuck[process] = process._wait and process._wait._held_up_by(stuck)
            if not stuck[process]:
                del stuck[process]
    if not stuck:
        return
    path, process = {}, next(iter(stuck))
    while process not in path:
        path[process], process = f"{process} {stuck[process][0]}", stuck[process][1]
    circle = "; ".join(list(path.values())[list(path).index(process) :])
    if sim._cast.interrupts and sim.next_time < inf:  # an interrupt may yet break the circle
        caution(f"The run stopped in a deadlock ({circle}); if no interrupt is due, {_WAY_OUT}.")
    else:
        raise RuntimeError(
            f"Deadlock by time {show(sim.now)}: {circle}. None of them can go on. To prevent it, "
            f"{_WAY_OUT}. Results so far are kept."
        )
