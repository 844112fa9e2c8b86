"""`report`: the results of a process model, in the form that `simulate` gives for stations."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from math import inf
from operator import attrgetter
from typing import Any, NoReturn

from desim.processes.simulation import Simulation
from desim.processes.slips import origin_of
from desim.queues.ledger import Reading
from desim.queues.resource import Resource
from desim.queues.results import Result
from desim.queues.stays import Stays
from desim.queues.visits import Records, Visit


def report(sim: Simulation, *customers: Callable[..., Any]) -> Result:
    """The `Result` of all of a simulation's resources, stocks and stores, as they are now.

    In its `overall`, a customer is a process, and their time in the system runs from its start to
    its end, whatever they wait for. Name the functions that are customers, as in
    `report(sim, patient).overall`, unless only one function uses resources.
    """
    if not isinstance(sim, Simulation):
        raise TypeError(f"report takes the Simulation, not a {type(sim).__name__}.")
    for function in customers:
        if not callable(function) or isinstance(function, type):
            raise TypeError(f"report takes the customers' async def function, not {function!r}.")
    cast = sim._cast
    if not cast.places and not customers:
        raise ValueError(
            "This simulation has no Resource, Stock or Store to report on. Show sim for its "
            "levels, or name a function for the stays of its processes: report(sim, patient)."
        )
    resources = [place for place in cast.places if isinstance(place, Resource)]
    stores = [place for place in cast.places if not isinstance(place, Resource)]
    readings: dict[str, Reading] = {place.name: place._reading() for place in resources + stores}
    wanted = {(one.__module__, one.__qualname__) for one in map(origin_of, customers)}

    notes = []
    stranded = [r.name for r in resources if r.present] + [s.name for s in stores if s.waiting]
    if stranded and sim.next_time == inf:
        notes.append(f"The events ran out with customers still at {stranded}.")
    if early := [place.name for place in cast.places if sim.now <= place.warmup > 0]:
        notes.append(f"The warm-up has not ended at {early}: nothing was measured there.")
    for resource in resources if wanted else ():
        notes += _held_by_others(resource.name, readings[resource.name], wanted)

    stays: Callable[[], list[Visit]] = _no_stays
    if cast.records:
        stays = Stays(
            wanted,
            [readings[resource.name].rows or list for resource in resources],
            [readings[store.name].rows or list for store in stores],
            [store._failed_puts.reading(sim.now, ()).rows for store in stores],
            cast.endings,
            len(cast.endings),
            [process._who for process in cast.alive],
            dict(cast.helpers),
        )
    records = [readings[resource.name].records for resource in resources]
    has_visits = all(resource.records for resource in resources)
    result = Result(
        sim,
        None,
        {name: reading.result for name, reading in readings.items()},
        Records(partial(_merged, records) if has_visits else None, sim.now),
        max((place.warmup for place in resources or stores), default=sim.warmup),
        notes,
        stays,
    )
    result._measured_from = {place.name: place._ledger.since for place in resources + stores}
    result._gets = {store.name: readings[store.name].records for store in stores}
    return result


def _merged(records: list[Records]) -> list[Visit]:
    return sorted((visit for one in records for visit in one.visits), key=attrgetter("arrival"))


def _no_stays() -> NoReturn:
    raise ValueError("Whole stays need every resource's visits. Leave out records=False.")


def _held_by_others(name: str, reading: Reading, wanted: set[tuple[str, str]]) -> list[str]:
    """A repair or a break that holds a server counts as busy time. Say how much of it that is."""
    held: dict[tuple[str, str], float] = defaultdict(float)
    for row in reading.rows() if reading.rows else ():
        if row.start is not None:
            held[row.who[-2:]] += max(row.end - max(row.start, reading.since), 0)
    others = sorted(key for key in held.keys() - wanted if held[key])
    if not others or not held.keys() & wanted or not reading.result.utilization > 0:
        return []
    share = reading.result.utilization * sum(held[key] for key in others) / sum(held.values())
    names = ", ".join(path.rpartition("<locals>.")[2] for _, path in others)
    return [f"The utilization of {name!r} includes {share:.3g} held by {names}."]
