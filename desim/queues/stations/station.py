"""The description of a station. It holds no state, so one list of them serves many runs."""

import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

from desim.queues.shifts import Shifts
from desim.randomness.arrivals import VaryingPoisson
from desim.randomness.distributions import Constant, Distribution, as_distribution
from desim.support.validate import finite, is_series, not_negative, plain, positive, table, whole

#: A distribution for each class of customer. The key None stands for "whatever the class".
ByClass = dict[str | None, Distribution]

PREEMPTIVE = ("srpt", "preemptive", "rr", "ps")
DISCIPLINES = ("fifo", "lifo", "random", "sjf", "priority", *PREEMPTIVE)


class Station:
    """One queue with its servers. Pass a list of stations to `simulate`.

    Args:
        name: What routes and results call it.
        service: One distribution: the k-th customer to join gets the k-th draw. Or a list, one
            per server: the first idle server in the list takes the customer, and draws then. Or
            `{class: distribution}`.
        arrivals: Gaps between outside arrivals, the first after one gap; a `Replay` that runs out
            ends them. `{class: gaps}` makes classes of customer.
        servers: A count, `math.inf` or `Shifts`. The default is 1, or one per `service` in a list.
        capacity: The most customers present, those in service included. When it is full, outside
            arrivals are rejected, and a routed customer blocks the server that it is leaving.
        discipline: `"fifo"`, `"lifo"`, `"random"`, `"sjf"` (shortest job first), `"priority"`, or
            a function of the visit, called as it joins, whose lowest value goes first. These
            interrupt a service and resume it later: `"srpt"` (shortest remaining time),
            `"preemptive"` (priority), `"rr"` (round robin) and `"ps"` (processor sharing).
        quantum: The length of a turn under `"rr"`.
        priorities: `{class: rank}` for `"priority"` and `"preemptive"`; lower goes first.
        patience: A time or distribution (or one per class) after which a customer who has not
            begun service abandons, and leaves the network.
        routes: `{next station: probability}`, this one included. The remainder leaves.
        initial: Customers present at time 0: a count, or `{class: count}`.
        draw_on: With `"join"`, a rejected customer draws nothing, so their service and patience
            go to the next who gets in. With `"arrival"`, the k-th customer to arrive gets the k-th
            of each, even if rejected. Use that to replay a log with a row for every arrival, or
            to compare capacities on the same customers.

    Station "pay" draws from the streams "pay arrivals", "pay service", "pay patience", "pay
    routing" and "pay discipline". A class or a server's number is added last: "pay service 0".
    """

    service: ByClass
    service_by_server: list[Distribution]
    arrivals: ByClass
    patience: ByClass
    servers: Any
    capacity: Any
    priorities: Any
    routes: Any
    initial: Any

    def __init__(
        self,
        name: str,
        *,
        service: Any,
        arrivals: Any = None,
        servers: int | float | Shifts | None = None,
        capacity: int | float | None = math.inf,
        discipline: str | Callable[[Any], Any] = "fifo",
        quantum: float | None = None,
        priorities: Mapping[str, float] | None = None,
        patience: Any = None,
        routes: Mapping[str, float] | None = None,
        initial: int | Mapping[str, int] = 0,
        draw_on: str = "join",
    ):
        if not isinstance(name, str) or not name:
            raise TypeError(f"A station's name comes first and is text, like 'pay'; got {name!r}.")
        self.name, self.discipline, self.draw_on, self.quantum = name, discipline, draw_on, quantum
        self.service, self.arrivals, self.patience = service, arrivals, patience
        self.servers, self.capacity, self.priorities = servers, capacity, priorities
        self.routes, self.initial = routes, initial
        self._check()

    def __setattr__(self, name: str, value: Any) -> None:
        """An argument that is assigned later is read in the same way, and checked at the run."""
        try:
            if name == "service":
                vars(self)["service_by_server"] = _by_server(value)
                value = None if self.service_by_server else _by_class(name, value)
            elif name == "servers" and value is None:
                value = len(self.service_by_server) or 1
            vars(self).update({name: _read(name, value), "_checked": False})
        except (TypeError, ValueError) as error:
            raise type(error)(f"Station {self.name!r}: {error}") from None

    def _check(self) -> None:
        try:
            if not vars(self)["_checked"]:
                self._check_drawing()
                self._check_sizes()
                self._check_routes()
                self._check_discipline()
            vars(self)["_checked"] = True
        except (TypeError, ValueError) as error:
            raise type(error)(f"Station {self.name!r}: {error}") from None

    @property
    def most_servers(self) -> float:
        """The most servers that are ever on duty."""
        return (  # type: ignore[no-any-return]
            max(self.servers.counts.values()) if isinstance(self.servers, Shifts) else self.servers
        )

    def __repr__(self) -> str:
        return f"Station({self.name!r}, servers={self.servers!r}, routes={self.routes!r})"

    def _check_sizes(self) -> None:
        if isinstance(self.servers, Shifts):
            self.servers._need_overtime()
        elif self.servers != math.inf:
            whole("servers", self.servers)
        if self.service_by_server and self.most_servers != len(self.service_by_server):
            raise ValueError(
                f"service lists {len(self.service_by_server)} distributions, but servers="
                f"{self.servers!r}. Give one per server, or one distribution for all."
            )
        if self.capacity != math.inf:
            whole("capacity", self.capacity)
        if self.capacity < self.most_servers:
            raise ValueError(
                f"capacity={self.capacity} is below the {self.most_servers} servers. Capacity "
                "counts those in service, so it is the servers plus the places to wait."
            )
        for number in self.initial.values():
            whole("initial", number, least=0)
        if sum(self.initial.values()) > self.capacity:
            raise ValueError(
                f"initial={sum(self.initial.values())} does not fit in capacity={self.capacity}."
            )

    def _check_routes(self) -> None:
        for target, probability in self.routes.items():
            not_negative(f"the probability of route {target!r}", probability)
        total = math.fsum(self.routes.values())
        if total > 1 + 1e-9:
            raise ValueError(f"its routes' probabilities add up to {total:g}. The most is 1.")

    def _check_drawing(self) -> None:
        if self.draw_on not in ("join", "arrival"):
            raise ValueError(f"draw_on={self.draw_on!r} must be 'join' or 'arrival'.")
        if self.draw_on == "arrival" and self.service_by_server:
            raise ValueError(
                "draw_on='arrival' does not support a list of services, since each server draws "
                "as it begins. Give one distribution, or leave draw_on out."
            )

    def _check_discipline(self) -> None:
        rule = self.discipline
        if not callable(rule) and rule not in DISCIPLINES:
            raise ValueError(f"discipline={rule!r} is not a function or one of {DISCIPLINES}.")
        if (rule == "rr") != (self.quantum is not None):
            raise ValueError("discipline='rr' and quantum= go together. Give both or neither.")
        if self.quantum is not None:
            positive("quantum", self.quantum)
        if (rule in ("priority", "preemptive")) != bool(self.priorities):
            raise ValueError(
                "priorities={class: rank} goes with discipline='priority' or 'preemptive'. "
                "Give both or neither."
            )
        for kind, rank in self.priorities.items():
            finite(f"the priority of {kind!r}", rank)
        for unsupported, what, way_out in [
            (self.service_by_server and rule in ("sjf", *PREEMPTIVE), "a list of services", "one"),
            (isinstance(self.servers, Shifts) and rule in PREEMPTIVE, "Shifts", "a fixed count"),
            (self.patience and rule == "ps", "patience (nobody waits)", "none"),
        ]:
            if unsupported:
                raise ValueError(
                    f"discipline={rule!r} does not support {what}. "
                    f"Give {way_out}, or use another discipline."
                )


def _read(argument: str, given: Any) -> Any:
    """An argument in the form that the station keeps it in."""
    if argument in ("service", "arrivals", "patience", "priorities", "routes") and given is None:
        return {}
    if argument in ("arrivals", "patience"):
        return _by_class(argument, given)
    if argument == "priorities":
        return table(argument, given)
    if argument == "routes":
        return _routes(given)
    if argument == "initial":
        is_table = isinstance(given, Mapping) or is_series(given)
        return table(argument, given) if is_table else {None: plain(argument, given)}
    if argument in ("quantum", "capacity", "servers"):
        return math.inf if given is None and argument == "capacity" else plain(argument, given)
    return given


def _by_server(service: Any) -> list[Distribution]:
    """Each server's distribution, if `service` lists them; otherwise nothing."""
    if getattr(service, "dtype", None) == "object" and not _names_classes(service):
        service = service.tolist()  # an array or Series of distributions
    if not isinstance(service, list | tuple):
        return []
    if service and all(isinstance(one, Real) for one in service):
        raise TypeError(
            f"service={service!r:.60} is a list of numbers. Use Replay(values) to give them to "
            "customers in order, or Empirical(values) to pick from them at random."
        )
    return [_distribution("Each service in the list", one) for one in service]


def _by_class(argument: str, given: Any) -> ByClass:
    if not _names_classes(given):
        return {None: _distribution(argument, given)}
    return {kind: _distribution(argument, one) for kind, one in table(argument, given).items()}


def _names_classes(given: Any) -> bool:
    if not (isinstance(given, Mapping) or is_series(given)):
        return False
    return len(given) > 0 and all(isinstance(kind, str | None) for kind, _ in given.items())


def _distribution(argument: str, given: Any) -> Distribution:
    if argument == "patience" and isinstance(plain(argument, given), Real):
        given = Constant(given)
    recipe = as_distribution(given, argument)
    if isinstance(recipe, VaryingPoisson) and argument != "arrivals":
        raise TypeError(
            f"{argument} cannot be a VaryingPoisson, which makes gaps between arrivals. "
            "Use a distribution of durations, such as Exponential(mean=2)."
        )
    if recipe.mean < 0 or (recipe.mean == 0 and argument == "arrivals"):
        raise ValueError(f"{argument}={recipe!r} has a mean of {recipe.mean!r}. Make it positive.")
    return recipe


def _routes(given: Any) -> dict[Any, float]:
    routes = table("routes", given, "{next station: probability}")
    if getattr(given, "dtype", None) == "float32" or any(
        getattr(p, "dtype", None) == "float32" for _, p in given.items()
    ):  # as they were typed, or 0.3 and 0.7 would not add up to 1
        return {target: float(f"{p:.7g}") for target, p in routes.items()}
    return routes
