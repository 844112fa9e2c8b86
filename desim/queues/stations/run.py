"""`simulate`: run a list of stations until a stopping rule says to stop."""

import gc
import math
from collections.abc import Iterable
from functools import partial

from desim.engine.clock import tidy
from desim.processes.simulation import Simulation
from desim.queues.results import Result
from desim.queues.stations.census import Census
from desim.queues.stations.network import Network, checked_network, classes, comes_to_an_end, traps
from desim.queues.stations.node import WARMUP, Node
from desim.queues.stations.overload import overload_notes
from desim.queues.stations.routing import Deadlock, Router
from desim.queues.stations.station import Station
from desim.randomness.distributions import Replay
from desim.randomness.streams import DEFAULT_SEED
from desim.support.validate import not_negative, whole


def simulate(
    stations: Station | Iterable[Station],
    *,
    until: float | None = None,
    close: float | None = None,
    customers: int | None = None,
    warmup: float = 0,
    seed: int = DEFAULT_SEED,
    records: bool = True,
    trace: bool | int = False,
    max_events: int = 10_000_000,
) -> Result:
    """Run a network of stations and return its `Result`.

    With several stopping rules the first to apply ends the run. With none it goes on until the
    last customer has left. At one instant, shifts change first, then services end, then customers
    abandon, then they arrive. The discipline chooses among customers who come together.

    Args:
        stations: A `Station`, or a list of them.
        until: Cut the run off at this time.
        close: Admit arrivals up to and including this time, then finish with those inside.
        customers: Stop when this many customers have begun their first service.
        warmup: Start the time averages at this time, and count only visits that begin from then.
        seed: Fixes every random stream.
        records: False keeps no visits, so that memory does not grow with the length of the run.
        trace: As for `Simulation`. The trace is `result.trace`.
        max_events: As for `Simulation`.

    Raises:
        RuntimeError: If blocking deadlocks, or `max_events` is reached. Its `result` attribute
            holds the run so far, as does that of a `KeyboardInterrupt`.
    """
    network = checked_network(stations)
    until = None if until is None or until == math.inf else tidy(not_negative("until", until))
    close = None if close is None or close == math.inf else tidy(not_negative("close", close))
    customers = None if customers is None else whole("customers", customers)
    warmup = tidy(not_negative("warmup", warmup))
    _check_stopping(network, until, close, customers, warmup)
    sim = Simulation(seed, trace=trace, max_events=max_events)
    census = Census(sim, classes(network), warmup, customers, records)
    stop_empty = until is None or close is not None
    router = Router(network, census, close, stop_empty)
    for name, node in router.nodes.items():
        if warmup:
            sim.schedule_at(warmup, node.end_warmup, priority=WARMUP)
        if sim._trace is not None:
            sim.watch(f"{name} present", partial(getattr, node, "count"))
            for part, look in node.picture().items():
                sim.watch(f"{name} {part}", look)

    # Python's cycle collector would inspect the growing list of visits again and again, and a run
    # makes no cycles for it to find.
    pause_collector = records and gc.isenabled()
    try:
        if pause_collector:
            gc.disable()
        if census.starts_left > 0 and not (stop_empty and router.is_over()):
            sim.run(until)
        if census.starts_left > 0 and close is not None and sim.now < close:
            sim.run(close if until is None else min(close, until))
        router.check_for_deadlock()
    except (RuntimeError, KeyboardInterrupt) as error:
        why = "ended in deadlock" if isinstance(error, Deadlock) else "was cut short"
        error.result = _result(router, census, network, close, [f"The run {why}."])  # type: ignore[union-attr]
        said = str(error).replace("Give run", "Give simulate").replace(", or call sim.stop()", "")
        error.args = (f"{said} The run so far is this error's .result.".strip(),)
        raise
    finally:
        if pause_collector:
            gc.enable()

    notes = []
    if sim.now <= warmup and warmup:
        notes.append(f"The run ended before the warm-up did, at {warmup}: nothing was measured.")
    if until is None and census.starts_left > 0:
        if customers:
            notes.append(f"Only {customers - census.starts_left:g} of {customers} began service.")
        if stranded := [name for name, node in router.nodes.items() if node.count]:
            notes.append(f"The events ran out with customers still at {stranded}.")
    result = _result(router, census, network, close, notes)
    router.disconnect()
    return result


def _result(
    router: Router, census: Census, network: Network, close: float | None, notes: list[str]
) -> Result:
    results = {}
    for name, node in router.nodes.items():
        results[name] = node.result()
        if node.has_rejected and _log_is_shifted(node):
            notes.append(
                f"Station {name!r} rejected customers, whose recorded times went to those who came "
                "later; if the log has a row for every arrival, use draw_on='arrival'."
            )
    open_for = census.sim.now if close is None else min(close, census.sim.now)
    notes += overload_notes(network, results, open_for)
    return Result(census.sim, network, results, census.visits, census.warmup, notes)


def _log_is_shifted(node: Node) -> bool:
    inputs = [*node.station.service.values(), *node.station.patience.values()]
    return node.station.draw_on == "join" and any(isinstance(one, Replay) for one in inputs)


def _check_stopping(
    network: Network, until: float | None, close: float | None, customers: int | None, warmup: float
) -> None:
    for name, time in (("until", until), ("close", close)):
        if warmup and time is not None and warmup >= time:
            raise ValueError(f"{warmup=} leaves nothing to measure. Keep it below {name}={time}.")
    if until is not None or (close is not None and not any(s.routes for s in network.values())):
        return
    endless = [
        name
        for name, station in network.items()
        if close is None and not all(map(comes_to_an_end, station.arrivals.values()))
    ]
    if endless and customers is None:
        raise ValueError(
            f"Arrivals at station {endless[0]!r} never end, so the run would not stop. "
            "Give until=, close= or customers=."
        )
    initial = sum(count for station in network.values() for count in station.initial.values())
    will_count_out = customers is not None and (endless or customers <= initial)
    if not will_count_out and (trapped := traps(network)):
        raise ValueError(
            f"Customers can never leave {trapped}, so the run would not stop. Give until=."
        )
