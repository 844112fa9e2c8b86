"""`report`: the results of a process model, in the form that `simulate` gives for stations."""

from collections.abc import Callable
from functools import partial
from math import inf
from operator import attrgetter, itemgetter
from typing import Any

from desim.engine.events import name_of
from desim.processes.process import Who, name_in
from desim.processes.simulation import Simulation
from desim.queues.ledger import Row
from desim.queues.resource import Resource
from desim.queues.results import Result
from desim.queues.visits import Records, Visit
from desim.support.cautions import caution


def report(sim: Simulation, *customers: Callable[..., Any]) -> Result:
    """The `Result` of all of a simulation's resources, as they are now.

    In its `overall`, a customer is a process that has asked for a resource, and their time in the
    system runs from its start to its end. If other processes ask too, such as breaks or repairs,
    name the functions that are customers: `report(sim, patient).overall`.
    """
    if not isinstance(sim, Simulation):
        raise TypeError(f"report takes the Simulation, not a {type(sim).__name__}.")
    resources: list[Resource] = sim._cast.resources
    if not resources:
        raise ValueError("This simulation has no Resource to report on. Show sim for its levels.")
    for function in customers:
        if not callable(function):
            raise TypeError(f"report takes the customers' async def function, not {function!r}.")
    notes = []
    stranded = [resource.name for resource in resources if resource.present]
    if stranded and sim.next_time == inf:
        notes.append(f"The events ran out with customers still at {stranded}.")
    if early := [resource.name for resource in resources if sim.now <= resource._warmup > 0]:
        notes.append(f"The warm-up has not ended at {early}: nothing was measured there.")
    ledgers = [resource._ledger.as_of(sim.now, resource._unfinished()) for resource in resources]
    rows = [ledger.find_rows for ledger in ledgers]
    records = [ledger.records for ledger in ledgers]
    endings, alive = sim._cast.endings, [process._who for process in sim._cast.alive]
    return Result(
        sim,
        None,
        {resource.name: resource.result for resource in resources},
        Records(partial(_merged, records) if all(rows) else None, sim.now),
        max(resource._given_warmup for resource in resources),
        notes,
        partial(_stays, rows, endings, len(endings), alive, set(map(name_of, customers))),
    )


def _merged(records: list[Records]) -> list[Visit]:
    return sorted((visit for one in records for visit in one.visits), key=attrgetter("arrival"))


def _stays(
    rows: list[Any],
    endings: list[tuple[Who, float]],
    ended: int,
    alive: list[Who],
    wanted: set[str],
) -> list[Visit]:
    """Each customer's whole stay, at a moment when the first `ended` processes had ended."""
    if not all(rows):
        raise ValueError("Whole stays need every resource's visits. Leave out records=False.")
    turns: dict[Who, list[Row]] = {}
    for row in sorted((row for find in rows for row in find()), key=itemgetter(2)):
        turns.setdefault(row[1], []).append(row)
    if not wanted and len(titles := sorted({who[0] for who in turns})) > 1:
        raise ValueError(
            f"The functions {titles} all use resources. Name those that are customers, as in "
            f"report(sim, {titles[0]}).overall."
        )
    ends: dict[Who, float | None] = {who: max(row[4] for row in turns[who]) for who in turns}
    ends |= dict(endings[:ended]) | dict.fromkeys(alive)
    customers = [who for who in turns if who[0] in (wanted or who[:1])]
    starts, first_requests = {who[4] for who in customers}, {turns[who][0][2] for who in customers}
    if len(starts) == 1 < len(first_requests):
        caution(
            "All the customers' processes began together, and overall counts each stay from then; "
            "if they begin by waiting for their arrival time, start each with "
            "sim.schedule_at(arrival, sim.start, customer, ...) in place of that wait."
        )
    stays = [_stay(who, turns[who], ends[who]) for who in customers]
    return sorted(stays, key=attrgetter("arrival"))


def _stay(who: Who, rows: list[Row], end: float | None) -> Visit:
    _, _, _, starts, _, _, _, kinds, _ = zip(*rows, strict=True)
    *_, own_kind, began = who
    *_, outcome, _, _ = max(rows, key=_decided)
    return Visit(
        name_in(who),
        "system",
        began,
        start=min((start for start in starts if start is not None), default=None),
        departure=end,
        outcome=None if end is None else outcome,
        kind=next((kind for kind in (own_kind, *kinds) if kind is not None), None),
    )


def _decided(row: Row) -> tuple[Any, ...]:
    """When a turn began service or left the line. In a `first_of`, the winner counts as last."""
    order, _, arrival, start, departure, _, _, _, grouped = row
    served = start is not None
    return start if served else departure or arrival, arrival, grouped and served, order
