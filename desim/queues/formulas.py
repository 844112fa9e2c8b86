"""Exact steady-state answers, to check a model against.

`rate` is the Poisson arrival rate. Times are exponential unless a function says otherwise, and
the line is first come, first served. Results use the same names as a `Station`'s.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, replace
from decimal import Decimal, localcontext
from typing import Any

from desim.queues.results import Result, ratio
from desim.queues.shifts import Shifts
from desim.queues.stations.network import Network, checked_network, downstream, flows, traps
from desim.queues.stations.station import Station
from desim.randomness.distributions import Distribution, Exponential, as_distribution
from desim.support.cautions import caution
from desim.support.tables import Rows, Table, Tabular
from desim.support.validate import not_negative, positive, whole

__all__ = [
    "erlang_a",
    "erlang_b",
    "erlang_c",
    "finite_population",
    "jackson",
    "littles_law",
    "mg1",
    "mm1",
    "mmc",
    "mmck",
    "mva",
]


@dataclass(frozen=True, repr=False)
class Steady(Tabular):
    """Long-run averages. Where there is no steady state, delays and numbers are infinite."""

    mean_delay: float
    mean_response: float
    mean_in_queue: float
    mean_in_system: float
    utilization: float
    throughput: float
    p_wait: float
    p_reject: float = 0.0
    p_abandon: float = 0.0

    def _table(self) -> tuple[list[str], Rows, str]:
        note = "No steady state: the line grows without end." if self.mean_delay == math.inf else ""
        return ["result", "exact"], list(asdict(self).items()), note


def erlang_b(load: float, servers: int) -> float:
    """The share rejected when there is no room to wait. `load` is rate × mean service."""
    load, servers = not_negative("load", load), whole("servers", servers, least=0)
    share = 1.0
    for count in range(1, servers + 1):  # no powers or factorials, so nothing overflows
        share = load * share / (count + load * share)
    return share


def erlang_c(load: float, servers: int) -> float:
    """The share who wait, with unlimited room. `load` is rate × mean service."""
    load, servers = not_negative("load", load), whole("servers", servers)
    lost = erlang_b(load, servers)
    return lost / (1 - load / servers * (1 - lost)) if _stable(load, servers) else 1.0


def mm1(rate: float, mean_service: float) -> Steady:
    """One server, unlimited room."""
    return mmc(rate, mean_service, 1)


def mmc(rate: float, mean_service: float, servers: int) -> Steady:
    """Equal servers who share one unlimited line."""
    rate, mean_service, load = _load(rate, mean_service)
    servers = whole("servers", servers)
    p_wait = erlang_c(load, servers)
    delay = p_wait * mean_service / (servers - load) if _stable(load, servers) else math.inf
    return _from_delay(min(rate, servers / mean_service), mean_service, servers, delay, p_wait)


def mg1(rate: float, service: Any) -> Steady:
    """One server with any `service` distribution (the Pollaczek-Khinchine formula)."""
    recipe = as_distribution(service, "service")
    mean = recipe.mean
    if math.isnan(mean + recipe.variance):
        raise ValueError(f"The mean and variance of {recipe!r} are not known. Try Empirical.")
    rate, mean, load = _load(rate, mean)
    if _can_be_negative(recipe):
        caution(
            f"mg1 assumes that no service time is below 0, but some from {recipe!r} are; use a "
            "distribution that stays above 0, such as Lognormal."
        )
    delay = rate * (recipe.variance + mean**2) / (2 * (1 - load)) if _stable(load, 1) else math.inf
    return _from_delay(min(rate, 1 / mean), mean, 1, delay, min(load, 1.0))


def mmck(rate: float, mean_service: float, servers: int, capacity: int) -> Steady:
    """Equal servers, with room for `capacity` customers, those in service included."""
    rate, mean_service, load = _load(rate, mean_service)
    servers = whole("servers", servers)
    capacity = whole("capacity", capacity, least=servers)
    p = _birth_death(lambda n: load / min(n, servers), capacity)
    admitted = math.fsum(p[:-1])
    delay = _queue(p, servers) / (rate * admitted) if rate else 0.0
    p_wait = math.fsum(p[servers:-1]) / admitted
    return _from_delay(rate * admitted, mean_service, servers, delay, p_wait, p_reject=p[-1])


def erlang_a(rate: float, mean_service: float, servers: int, mean_patience: float) -> Steady:
    """Equal servers, and customers who abandon. Delay and response are over those served."""
    rate, mean_service, load = _load(rate, mean_service)
    servers = whole("servers", servers)
    if mean_patience == math.inf:
        return mmc(rate, mean_service, servers)
    mean_patience = positive("mean_patience", mean_patience)
    impatience = mean_service / mean_patience
    p = _birth_death(lambda n: load / (min(n, servers) + max(n - servers, 0) * impatience))
    served, delay, wait = math.fsum(p[:servers]), 0.0, 0.0
    for place, chance in enumerate(p[servers:], 1):  # an arrival who is `place`-th in the line
        wait += mean_service / (servers + place * impatience)
        gets_through = chance * servers / (servers + place * impatience)
        served, delay = served + gets_through, delay + gets_through * wait
    queue = _queue(p, servers)
    return Steady(
        mean_delay=delay / served,
        mean_response=delay / served + mean_service,
        mean_in_queue=queue,
        mean_in_system=queue + load * served,
        utilization=min(load * served / servers, 1.0),
        throughput=rate * served,
        p_wait=math.fsum(p[servers:]),
        p_abandon=queue / mean_patience / rate if rate else 0.0,
    )


def finite_population(
    users: int, mean_think: float, mean_service: float, servers: int = 1
) -> Steady:
    """`users` who each think, queue, are served, and think again. Results are for the queue."""
    users, servers = whole("users", users), whole("servers", servers)
    mean_think = positive("mean_think", mean_think)
    _, mean_service, load = _load(1 / mean_think, mean_service)
    p = _birth_death(lambda n: (users - n + 1) * load / min(n, servers), users)
    coming = [(users - n) * chance / mean_think for n, chance in enumerate(p)]
    rate = math.fsum(coming)
    p_wait = math.fsum(coming[servers:]) / rate
    return _from_delay(rate, mean_service, servers, _queue(p, servers) / rate, p_wait)


def jackson(stations: Iterable[Station]) -> dict[str, Steady]:
    """Each station of an open network, with exponential inputs and unlimited room.

    Under `"ps"` nobody waits, as in `simulate`: the delay is 0, and the response tells the cost.
    """
    network, means = _product_form(stations, "jackson")
    if traps(network) or not any(station.arrivals for station in network.values()):
        raise ValueError("jackson needs customers to enter and leave. For a closed network: mva.")
    outside = {name: 1 / s.arrivals[None].mean for name, s in network.items() if s.arrivals}
    rates = flows({name: network[name] for name in downstream(network, outside)}, outside)
    answers = {}
    for name, station in network.items():
        rate, servers = max(rates.get(name, 0.0), 0.0), station.most_servers
        if not _stable(rate * means[name], servers):
            raise ValueError(
                f"Station {name!r} has a load of {rate * means[name] / servers:.3g}, so the "
                "network has no steady state. Add servers or lower the arrival rate."
            )
        if servers == math.inf:
            answers[name] = _from_delay(rate, means[name], servers, 0.0, 0.0)
        else:
            answers[name] = mmc(rate, means[name], int(servers))
    return _by_discipline(network, answers)


def mva(stations: Iterable[Station]) -> dict[str, Steady]:
    """Each station of a closed network, by mean value analysis. Jobs are given by `initial=`."""
    network, means = _product_form(stations, "mva")
    jobs = sum(count for station in network.values() for count in station.initial.values())
    if (
        any(station.arrivals for station in network.values())
        or len(traps(network)) < len(network)
        or any(len(downstream(network, [name])) < len(network) for name in network)
    ):
        raise ValueError(
            f"mva needs a closed network: jobs given by initial=, no arrivals, and routes that "
            f"add up to 1 and link all of {list(network)}."
        )
    first = next(iter(network))
    ratios = flows(network, {first: 1.0}, cut=first)
    # With more servers than jobs, nobody waits: such a station is a pure delay.
    servers = {n: int(s.most_servers) for n, s in network.items() if s.most_servers < jobs}
    with localcontext() as context:
        # With many servers the recursion subtracts nearly equal numbers, which floats cannot bear.
        context.prec = 30 + (2 * jobs if any(count > 1 for count in servers.values()) else 0)
        demand = {name: Decimal(ratios[name]) * Decimal(means[name]) for name in network}
        number = dict.fromkeys(network, Decimal(0))
        short = {name: [Decimal(1)] + [Decimal(0)] * (c - 1) for name, c in servers.items()}
        for population in range(1, jobs + 1):  # short[name][j]: the chance of j present, j < c
            stay, p_wait = dict(demand), {name: 1 - sum(p) for name, p in short.items()}
            for name, c in servers.items():
                spare = sum((c - 1 - j) * chance for j, chance in enumerate(short[name]))
                stay[name] = demand[name] / c * (1 + number[name] + spare)
            rate = population / sum(stay.values(), Decimal(0))
            number = {name: rate * stay[name] for name in network}
            for name, c in servers.items():
                busy = rate * demand[name]
                p = [busy / j * short[name][j - 1] for j in range(1, c)]
                spare = sum((c - j) * chance for j, chance in enumerate(p, 1))
                short[name] = [1 - (busy + spare) / c, *p]
    answers = {
        name: _from_delay(
            float(rate) * ratios[name],
            means[name],
            station.most_servers,
            max(float(stay[name] - demand[name]) / ratios[name], 0.0),
            float(p_wait.get(name, 0)),
        )
        for name, station in network.items()
    }
    return _by_discipline(network, answers)


class LittlesLaw(Table):
    """L beside λW for each station. `gap` is the largest relative difference."""

    gap: float


def littles_law(result: Result) -> LittlesLaw:
    """Compare each station's mean number present, L, with λW measured from its customers.

    λ is the rate of visits that ended, and W their mean length, abandoned ones included. The two
    sides are equal if the run starts and ends empty; otherwise the gap shrinks as the run grows.
    """
    if not isinstance(result, Result):
        raise TypeError(f"littles_law needs the result of simulate, not {result!r:.60}.")
    rows: list[list[Any]] = []
    for name, station in result.items():
        ended, time = station.served + station.abandoned, station._response + station._patience
        elapsed, number = result.end_time - result.warmup, station.mean_in_system
        product = ratio(time, elapsed)
        gap = abs(number - product) / number if number else 0.0
        rows.append(
            [name, number, ratio(ended, elapsed), ratio(time, ended), product, round(gap, 9)]
        )
    check = LittlesLaw(["station", "L", "λ", "W", "λW", "relative gap"], rows)
    check.gap = max(row[-1] for row in rows)
    return check


def _load(rate: float, mean_service: float) -> tuple[float, float, float]:
    """The two arguments as plain numbers, and their product."""
    rate, mean_service = not_negative("rate", rate), positive("mean_service", mean_service)
    return rate, mean_service, rate * mean_service


def _stable(load: float, servers: float) -> bool:
    return load < servers * (1 - 1e-14)  # 49 * (1 / 49) is a rounding error below 1


def _can_be_negative(recipe: Distribution) -> bool:
    """Is more than one draw in a thousand below 0?"""
    try:
        return bool(recipe.quantile(0.001) < 0)
    except NotImplementedError:
        return False


def _by_discipline(network: Network, answers: dict[str, Steady]) -> dict[str, Steady]:
    """Turn the answers for first come, first served into those for each station's discipline."""
    for name, station in network.items():
        answer, feedback = answers[name], station.routes.get(name, 0)
        if station.discipline == "ps":  # everybody begins at once, and is slowed down instead
            answers[name] = replace(answer, mean_delay=0.0, mean_in_queue=0.0, p_wait=0.0)
        elif station.discipline == "lifo":  # whoever is fed back gets their own server again
            answers[name] = replace(answer, p_wait=answer.p_wait * (1 - feedback))
        elif station.discipline == "random" and feedback and answer.p_wait:  # or may get it
            answers[name] = replace(answer, p_wait=math.nan)
    return answers


def _from_delay(
    rate: float, mean: float, servers: float, delay: float, p_wait: float, p_reject: float = 0.0
) -> Steady:
    """The other averages follow from the delay by Little's law."""
    busy = min(rate * mean / servers, 1.0)
    return Steady(
        delay, delay + mean, rate * delay, rate * (delay + mean), busy, rate, p_wait, p_reject
    )


def _birth_death(step: Callable[[int], float], last: float = math.inf) -> list[float]:
    """The chances of 0, 1, ... present, where p[n] = p[n - 1] × step(n). Works in logs."""
    logs, peak = [0.0], 0.0
    while len(logs) <= last and (last < math.inf or logs[-1] > peak - 45):
        if len(logs) > 5_000_000:
            raise ValueError("The line is millions long at these settings. Lower the rate.")
        factor = step(len(logs))
        logs.append(logs[-1] + math.log(factor) if factor else -math.inf)
        peak = max(peak, logs[-1])
    weights = [math.exp(value - peak) for value in logs]
    total = math.fsum(weights)
    return [weight / total for weight in weights]


def _queue(p: list[float], servers: int) -> float:
    return math.fsum(waiting * chance for waiting, chance in enumerate(p[servers:]))


def _product_form(stations: Iterable[Station], formula: str) -> tuple[Network, dict[str, float]]:
    """The network and its mean service times, or an error if the formula does not apply."""
    network = checked_network(stations)
    for name, s in network.items():
        any_service = s.servers == math.inf or s.discipline == "ps"
        if (
            list(s.service) != [None]
            or list(s.arrivals) not in ([], [None])
            or not all(isinstance(gaps, Exponential) for gaps in s.arrivals.values())
            or not (isinstance(s.service[None], Exponential) or any_service)
            or not 0 < s.service[None].mean < math.inf
            or isinstance(s.servers, Shifts)
            or s.capacity < math.inf
            or s.patience
            or s.discipline not in ("fifo", "lifo", "random", "ps")
        ):
            raise ValueError(
                f"{formula} does not apply to station {name!r}. It needs exponential inputs, one "
                "class, equal servers, a discipline that ignores job size, and no shifts, "
                "capacity or patience. Simulate it instead."
            )
    return network, {name: float(station.service[None].mean) for name, station in network.items()}
