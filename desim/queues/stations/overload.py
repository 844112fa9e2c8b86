"""Notice a queue that gets more work than its servers can do."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise

from desim.queues.results import StationResult
from desim.queues.shifts import Shifts
from desim.queues.stations.network import Network, comes_to_an_end, downstream
from desim.queues.stations.station import Station
from desim.randomness.arrivals import VaryingPoisson
from desim.randomness.distributions import Distribution


def overload_notes(network: Network, results: Mapping[str, StationResult], end: float) -> list[str]:
    """A warning for each station whose line can grow without end, and will.

    The load is worked out from the means where they are known. Overload that the means do not
    show (from blocking, say) is noticed once the line is far longer than chance would explain.
    `end` is when arrivals stopped: a rush or a break is overload only if it never evens out.
    """
    flow, most = {}, {}
    for name, station in network.items():
        if not all(map(comes_to_an_end, station.arrivals.values())):
            flow[name] = sum([_arrival_rate(gaps, end) for gaps in station.arrivals.values()])
    routed = any(station.routes for station in network.values())
    for name in downstream(network, flow) if routed else flow:
        most[name] = _most_served(network[name], results[name], end)
    if routed:
        flow = _settled(network, results, flow, most)

    notes = []
    for name in most:
        result, load = results[name], flow[name] / most[name] if most[name] else math.nan
        if load > 1 - 1e-9 and _is_random(network, load):
            reason = f"is overloaded (load {load:.3g}; it must stay below 1)"
        elif result.present > network[name].most_servers + 50 + 3 * math.sqrt(result.arrived):
            reason = f"looks overloaded ({result.present:,} customers were left there)"
        else:
            continue
        if not _loses(network[name]):
            notes.append(
                f"Station {name!r} {reason}: its averages will not settle in a longer run."
            )
    return notes


def _settled(
    network: Network,
    results: Mapping[str, StationResult],
    outside: dict[str, float],
    most: dict[str, float],
) -> dict[str, float]:
    """The flow into each station, found by passing it round until it settles."""
    flow = outside = dict.fromkeys(most, 0.0) | outside
    for _ in range(2000):
        before, flow = flow, dict(outside)
        for name in most:
            station = network[name]
            passed = results[name].throughput if _loses(station) else min(before[name], most[name])
            for target, probability in station.routes.items():
                if probability:
                    flow[target] += probability * passed
        if not any(abs(flow[name] - before[name]) > 1e-13 * flow[name] for name in most):
            break
    return flow


def _loses(station: Station) -> bool:
    return station.capacity < math.inf or any(p.mean != math.inf for p in station.patience.values())


def _is_random(network: Network, load: float) -> bool:
    """A load of exactly 1 is overload unless the whole network runs like clockwork."""
    inputs = [
        recipe
        for s in network.values()
        for recipe in (*s.arrivals.values(), *s.service.values(), *s.service_by_server)
    ]
    return load > 1 + 1e-9 or any(recipe.variance != 0 for recipe in inputs)


def _arrival_rate(gaps: Distribution, end: float) -> float:
    """NaN if it is not known."""
    if isinstance(gaps, VaryingPoisson) and isinstance(gaps.rate, dict):
        return _lasting(gaps.rate, gaps.period, end, min)
    return 1 / gaps.mean


def _most_served(station: Station, result: StationResult, end: float) -> float:
    """The rate at which the station can serve; NaN if the means do not tell."""
    if None in station.service:
        mean = station.service[None].mean
    elif station.service:  # weigh each class's mean by how many came
        work = sum(station.service[k].mean * c.arrived for k, c in result.by_class.items())
        mean = work / result.arrived if result.arrived else math.nan

    def rate(servers: float) -> float:
        if station.service:
            return servers / mean if mean else math.inf
        on_duty = station.service_by_server[: int(servers)]
        return sum(1 / one.mean if one.mean else math.inf for one in on_duty)

    shifts = station.servers
    if not isinstance(shifts, Shifts):
        return rate(shifts)
    most = _lasting({time: rate(n) for time, n in shifts.counts.items()}, shifts.period, end, max)
    if shifts.period:  # each server who goes home may finish one more customer in overtime
        counts = list(shifts.counts.values())
        most += sum(max(a - b, 0) for a, b in pairwise(counts + counts[:1])) / shifts.period
    return most


def _lasting(
    steps: Mapping[float, float],
    period: float | None,
    end: float,
    kinder: Callable[[float, float], float],
) -> float:
    """The `kinder` of a timetable's average up to `end` and its average in the long run."""

    def mean(until: float) -> float:
        times = [*(time for time in steps if time < until), until]
        return sum(steps[a] * (b - a) for a, b in pairwise(times)) / until if until else math.nan

    if period and end >= period:
        return mean(period)
    return kinder(mean(end), mean(period) if period else steps[max(steps)])
