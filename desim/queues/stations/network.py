"""Questions about a list of stations that can be answered without running it."""

import math
from collections.abc import Iterable
from typing import Any

from desim.engine.event_graph import reachable
from desim.queues.stations.station import Station
from desim.randomness.arrivals import VaryingPoisson
from desim.randomness.distributions import Distribution, Replay

Network = dict[str, Station]


def checked_network(stations: Station | Iterable[Station]) -> Network:
    """The stations by name, or an error that says why they do not fit together."""
    network: Network = {}
    if isinstance(stations, Station) or not isinstance(stations, Iterable):
        stations = [stations]
    for station in stations:
        if not isinstance(station, Station):
            raise TypeError(f"Expected a list of Station objects, but found {station!r:.60}.")
        station._check()
        if station.name in network:
            raise ValueError(f"Two stations are called {station.name!r}. Rename one.")
        network[station.name] = station
    if not network:
        raise ValueError("The list of stations is empty. Give at least one Station.")
    for name, station in network.items():
        for target in station.routes:
            if target not in network:
                raise ValueError(
                    f"Station {name!r} routes to {target!r}, but the stations are {list(network)}."
                )
            if (
                station.discipline == "ps"
                and target != name
                and network[target].capacity < math.inf
            ):
                raise ValueError(
                    f"Station {name!r}: discipline='ps' does not support blocking, and {target!r} "
                    "can be full. Remove that capacity, or use discipline='rr'."
                )
    for name, station in network.items():
        for kind in entering(station):
            for target in downstream(network, [name]) if station.routes else [name]:
                _check_class(network[target], kind)
    return network


def entering(station: Station) -> list[str | None]:
    """The classes of customer that start at this station."""
    return [*station.arrivals, *filter(station.initial.get, station.initial)]


def classes(network: Network) -> list[str | None]:
    """Every class of customer in the network."""
    return list({kind: None for station in network.values() for kind in entering(station)})


def downstream(network: Network, starts: Iterable[str]) -> list[str]:
    """The stations that a customer can visit from `starts`, those included."""
    arcs = [(name, to) for name, s in network.items() for to, p in s.routes.items() if p > 0]
    found = reachable(starts, arcs)
    return [name for name in network if name in found]


def traps(network: Network) -> list[str]:
    """The stations that customers can reach, and from which no route leads out."""
    exits = {name for name, s in network.items() if math.fsum(s.routes.values()) < 1 - 1e-9}
    visited = downstream(network, [name for name, s in network.items() if entering(s)])
    return [name for name in visited if not exits.intersection(downstream(network, [name]))]


def comes_to_an_end(gaps: Distribution) -> bool:
    """Is there a last arrival?"""
    if isinstance(gaps, Replay):
        return gaps.then in (None, math.inf) or math.inf in gaps.values
    if isinstance(gaps, VaryingPoisson):
        ends_at_zero = isinstance(gaps.rate, dict) and list(gaps.rate.values())[-1] == 0
        return gaps.until < math.inf or (ends_at_zero and gaps.period is None)
    return gaps.mean == math.inf and gaps.variance == 0


def flows(network: Network, outside: dict[str, float], cut: str | None = None) -> dict[str, float]:
    """Solve the traffic equations: flow in = outside flow + the routed share of others' flow.

    Routes into station `cut` are ignored, which turns a closed network's flows into visit ratios.
    """
    names = list(network)
    rows = [
        [(i == j) - (0 if i == cut else network[j].routes.get(i, 0)) for j in names]
        + [outside.get(i, 0.0)]
        for i in names
    ]
    for k, row in enumerate(rows):  # Gauss-Jordan; the columns are diagonally dominant
        row[:] = [value / row[k] for value in row]
        for other in rows:
            if other is not row and (factor := other[k]):
                other[:] = [a - factor * b for a, b in zip(other, row, strict=True)]
    return {name: row[-1] for name, row in zip(names, rows, strict=True)}


def _check_class(station: Station, kind: str | None) -> None:
    tables: dict[str, dict[Any, Any]] = {
        "service": station.service,
        "patience": station.patience,
        "priorities": station.priorities,
    }
    for argument, table in tables.items():
        if table and None not in table and kind not in table:
            who = "Customers with no class" if kind is None else f"Customers of class {kind!r}"
            raise ValueError(
                f"{who} reach station {station.name!r}, but its {argument} covers only "
                f"{list(table)}. Classes are named in arrivals={{class: gaps}}; cover each one."
            )
