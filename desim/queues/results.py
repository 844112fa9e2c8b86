"""What stations and resources report."""

from __future__ import annotations

import math
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from functools import cached_property
from operator import attrgetter
from typing import Any, Self

from desim.engine.clock import end_of, tidy
from desim.engine.trace import Trace
from desim.processes.simulation import Simulation
from desim.queues import percentiles
from desim.queues.stations.network import Network, entering
from desim.queues.visits import Records, Visit, Visits
from desim.support.attributes import Once
from desim.support.tables import Rows, Tabular, as_frame, show
from desim.support.validate import not_negative, positive

__all__ = [
    "Breakdown",
    "Customers",
    "Overall",
    "Result",
    "StationResult",
    "Visit",
    "Visits",
    "ratio",
]


class _Recorded:
    # Kept out of the fields, which a station and a resource have alike.
    __slots__ = ("_by_class_use", "_mean_level", "_records")

    _by_class_use: dict[Any, float]
    _mean_level: float
    _records: Records

    def _keep(self, records: Records) -> None:
        self._records = records


@dataclass(slots=True)
class Customers(_Recorded):
    """Counts and averages over the visits that began at or after the warm-up.

    Its methods need the visits, which `records=False` does not keep.
    """

    #: Equal to `served + rejected + abandoned + preempted + present`.
    arrived: int = 0
    served: int = 0
    rejected: int = 0
    abandoned: int = 0
    #: How many began service.
    started: int = 0
    _waited: int = field(default=0, repr=False)
    _delay: float = field(default=0.0, repr=False)
    _response: float = field(default=0.0, repr=False)
    _patience: float = field(default=0.0, repr=False)
    #: How many lost their server at a resource. Asking again is a new visit. At a station it is 0,
    #: since a preempted customer stays and resumes.
    preempted: int = field(default=0, repr=False)
    _left_later: int = field(default=0, repr=False)  # whole stays: began, and then abandoned

    @property
    def present(self) -> int:
        """How many were still there at the end."""
        return self.arrived - self.served - self.rejected - self.abandoned - self.preempted

    @property
    def mean_delay(self) -> float:
        """Arrival to first service, over those who began."""
        return ratio(self._delay, self.started)

    @property
    def mean_response(self) -> float:
        """Arrival to leaving, over those served."""
        return ratio(self._response, self.served)

    @property
    def p_wait(self) -> float:
        """The share who had to wait, of those who began service or abandoned."""
        unseen = self.abandoned - self._left_later
        return ratio(self._waited + unseen, self.started + unseen)

    @property
    def p_reject(self) -> float:
        """The share of arrivals who were rejected."""
        return ratio(self.rejected, self.arrived)

    @property
    def p_abandon(self) -> float:
        """The share of arrivals who abandoned."""
        return ratio(self.abandoned, self.arrived)

    def delay_percentile(self, percent: float) -> float:
        """The delay that `percent` in 100 of those who begin service do not exceed.

        Those still waiting are neither dropped nor counted as done. Each will wait longer than
        they have so far, so their weight is shared among those who did (Kaplan and Meier's
        method). If too few did, the answer is NaN, with a warning.
        """
        visits, end = self._records.visits, self._records.end
        known = [v.start - v.arrival for v in visits if v.start is not None]
        so_far = [end - v.arrival for v in visits if v.start is None and v.outcome is None]
        return percentiles.percentile(known, so_far, percent)

    def response_percentile(self, percent: float) -> float:
        """The response that `percent` in 100 of those served do not exceed.

        Those still present are allowed for, as in `delay_percentile`.
        """
        visits, end = self._records.visits, self._records.end
        known = [(v.departure or 0) - v.arrival for v in visits if v.outcome == "served"]
        so_far = [end - v.arrival for v in visits if v.outcome is None]
        return percentiles.percentile(known, so_far, percent)

    def started_within(self, limit: float) -> float:
        """The share of arrivals whose service began within `limit`: the service level.

        Those who left unserved count as misses, and so do those still waiting beyond the limit.
        Anyone else still waiting is taken to fare like those who waited longer.
        """
        return self._share_within(limit, attrgetter("start"))

    def finished_within(self, limit: float) -> float:
        """The share of arrivals who were served and gone within `limit`; see `started_within`."""
        return self._share_within(limit, lambda v: v.departure if v.outcome == "served" else None)

    def by_period(self, length: float, *, period: float | None = None) -> Breakdown:
        """`Customers` for those who arrived in each stretch of `length`, keyed by its start.

        `period` folds the run as in `Shifts`: in minutes, `by_period(60, period=1440)` gives the
        24 hours of the day, over all days.
        """
        positive("length", length)
        if period is not None:
            positive("period", period)
        visits, end = self._records.visits, self._records.end
        if (period or end) / length > 100_000:
            raise ValueError(f"{length=} makes over 100,000 periods. Give a longer one.")
        count = math.ceil(tidy((period or end) / length))
        groups: dict[int, list[Visit]] = {number: [] for number in range(count)}
        for visit in visits:
            time = end_of(visit.arrival)  # so that 0.3 falls in the tenth that starts at 0.3
            groups.setdefault(int((time % period if period else time) / length), []).append(visit)
        return Breakdown(
            (tidy(number * length), Customers._of_visits(Records(group.copy, end)))
            for number, group in groups.items()
        )

    def _share_within(self, limit: float, when: Callable[[Visit], float | None]) -> float:
        not_negative("limit", limit)
        cases: list[tuple[float, bool | None]] = []
        for visit in self._records.visits:
            time, due = when(visit), visit.arrival + limit
            left = self._records.end if visit.departure is None else visit.departure
            if time is not None and time <= end_of(due):
                cases.append((time - visit.arrival, True))
            elif end_of(left) >= due:
                cases.append((math.inf, False))
            else:
                cases.append((left - visit.arrival, False if visit.outcome else None))
        return percentiles.share(cases)

    @classmethod
    def _of_visits(cls, records: Records) -> Self:
        counts = cls()
        counts._keep(records)
        for visit in records.visits:
            counts.arrived += 1
            if visit.outcome:
                setattr(counts, visit.outcome, getattr(counts, visit.outcome) + 1)
            if visit.start is not None:
                counts.started += 1
                counts._waited += visit.start > visit.arrival
                counts._delay += visit.start - visit.arrival
                counts._left_later += visit.outcome == "abandoned"
            if visit.outcome == "served":
                counts._response += (visit.departure or 0) - visit.arrival
        return counts


_as_row = attrgetter(*(column.name for column in fields(Customers)))


class Breakdown(Tabular, dict[Any, Customers]):
    """`Customers` for each class or period. A class that nobody came from has NaN means."""

    _possible: list[Any] | None = []  # the classes that could have come; None for any

    def __missing__(self, key: Any) -> Customers:
        if self._possible is not None and key not in self._possible:
            raise KeyError(f"There is no {key!r}; there are {self._possible or list(self)}.")
        return Customers._of_visits(Records([].copy, 0))

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each class or period."""
        return _frame(self, _CUSTOMERS.split(), None)

    def _table(self) -> tuple[list[str], Rows, str]:
        names = _worth_showing(_CUSTOMERS, list(self.values()))
        return ["", *names], [[k, *(getattr(c, n) for n in names)] for k, c in self.items()], ""


@dataclass(slots=True, repr=False)
class Overall(Customers, Tabular):
    """Whole stays: all that `Customers` has, with one visit for each customer's time in the system.

    The delay is the time to the first service anywhere. The outcome is that of the last visit. A
    process that ends at once, having asked for nothing, counts as rejected.
    """

    #: `Customers` for each class, if there are classes.
    by_class: dict[Any, Customers] = field(default_factory=dict)

    @property
    def visits(self) -> Visits:
        """One `Visit` for each customer who came at or after the warm-up."""
        return self._records.visits

    def __repr__(self) -> str:
        return Tabular.__repr__(self)

    def _table(self) -> tuple[list[str], Rows, str]:
        names = _worth_showing(_CUSTOMERS, [self])
        return ["whole stays", "value"], [[name, getattr(self, name)] for name in names], ""


@dataclass(slots=True, repr=False)
class StationResult(Customers, Tabular):
    """One station's or resource's results: all that `Customers` has, and averages over time."""

    mean_in_queue: float = math.nan
    mean_in_system: float = math.nan
    max_in_queue: float = 0
    #: Time serving over time on duty. It is 0 with unlimited servers.
    utilization: float = math.nan
    #: Time blocked over time on duty.
    blocked_share: float = math.nan
    #: Each server's utilization; empty with unlimited servers.
    server_utilization: list[float] = field(default_factory=list)
    #: Customers served per unit of time.
    throughput: float = math.nan
    #: `Customers` for each class, if there are classes.
    by_class: dict[Any, Customers] = field(default_factory=dict)

    @property
    def utilization_by_class(self) -> dict[Any, float]:
        """At a resource, each class's part of `utilization`. None stands for no class."""
        return getattr(self, "_by_class_use", {})

    @property
    def mean_level(self) -> float:
        """For a stock or store, the time average of how much it holds; otherwise NaN."""
        return getattr(self, "_mean_level", math.nan)

    @classmethod
    def _of_classes(cls, counts: Mapping[Any, Customers]) -> StationResult:
        totals: Any = map(sum, zip(*map(_as_row, counts.values()), strict=True))
        result = cls(*totals)
        result.by_class = {k: c for k, c in counts.items() if k is not None and c.arrived}
        return result

    def _attach(self, records: Records, classes: list[Any] | None = None) -> None:
        self._keep(records)
        self.by_class = _by_class(self.by_class, records, classes)

    def __repr__(self) -> str:
        return Tabular.__repr__(self)

    def _table(self) -> tuple[list[str], Rows, str]:
        rows, parts = list(_rows([self])), self.utilization_by_class
        for kind in parts if len(parts) > 1 else ():
            rows.append([f"utilization, {'no class' if kind is None else kind}", parts[kind]])
        return ["result", "value"], rows, ""


class Result(Tabular, Mapping[str, StationResult]):
    """A run's results: `result["pay"]` is that station's or resource's `StationResult`."""

    end_time = Once[float]("Run the model again with another until=.")
    warmup = Once[float]("Run the model again with another warmup=.")

    def __init__(
        self,
        sim: Simulation,
        network: Network | None,
        stations: dict[str, StationResult],
        visits: Visits | Records | None,
        warmup: float,
        notes: list[str],
        stays: Callable[[], list[Visit]] | None = None,
    ):
        self._trace, self._network, self._stations = sim._trace, network, stations
        self._end_time, self._warmup = sim.now, warmup
        self._measured_from = dict.fromkeys(stations, warmup)
        self._gets: dict[str, Records] = {}  # the visits of stocks and stores
        #: Warnings about the run, such as an overloaded station. The table shows them too.
        self.notes = notes
        if not isinstance(visits, Records):
            visits = Records(None if visits is None else visits.copy, sim.now)
        self._records, self._stays = visits, stays
        self._classes = None
        if network is not None:
            self._classes = [k for s in network.values() for k in [*entering(s), *s.initial] if k]
            for name, result in stations.items():
                here = visits.where(lambda visit, name=name: visit.station == name)  # type: ignore[misc]
                result._attach(here.since(warmup), self._classes)

    @property
    def visits(self) -> Visits:
        """Every `Visit` to a server, unfinished ones and those of the warm-up too."""
        return self._records.visits

    @cached_property
    def overall(self) -> Overall:
        """Results for each customer's whole time in the system, over all their visits."""
        stays = self._stays() if self._stays else _whole_stays(self.visits)
        records = Records(stays.copy, self.end_time).since(self.warmup)
        overall = Overall._of_visits(records)
        kinds = dict.fromkeys(stay.kind for stay in records.visits if stay.kind is not None)
        counts = {kind: Customers._of_visits(_of_class(records, kind)) for kind in kinds}
        overall.by_class = _by_class(counts, records, self._classes)
        return overall

    @property
    def trace(self) -> Trace:
        """The trace, for `stepper` and `plots.steps`. Needs a run with `trace=True`."""
        if self._trace is None:
            maker = "Simulation(" if self._network is None else "simulate(..., "
            raise ValueError(f"Tracing was off. Run again with {maker}trace=True).")
        return self._trace

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each station, resource, stock and store."""
        names = [*_CUSTOMERS.split(), *_TIME_AVERAGES.split(), "mean_level"]
        return _frame(self, names, "station")

    def history(self, station: str) -> tuple[list[float], list[float]]:
        """`(times, number present)` at one station, for a step plot."""
        self[station]  # refuses an unknown name
        visits = self._gets.get(station, self._records).visits
        return Visits(v for v in visits if v.station == station)._history(self.end_time)

    def __getitem__(self, name: str) -> StationResult:
        if name not in self._stations:
            raise KeyError(f"There is no station {name!r}; there are {list(self._stations)}.")
        return self._stations[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._stations)

    def __len__(self) -> int:
        return len(self._stations)

    def __getstate__(self) -> dict[str, Any]:
        state = vars(self) | {"_trace": None if self._trace is None else self._trace._detached()}
        try:
            pickle.dumps(self._network)
        except (pickle.PicklingError, AttributeError, TypeError):
            state["_network"] = None  # it holds a lambda, say. Only the stepper's drawing needs it
        return state

    def _table(self) -> tuple[list[str], Rows, str]:
        starts = self._measured_from
        period = f"From time {show(max(starts.values(), default=self.warmup))}"
        if len(set(starts.values())) > 1:
            period = "Measured " + ", ".join(f"{n} from {show(t)}" for n, t in starts.items()) + ","
        period += f" to {show(self.end_time)}."
        return ["", *self], _rows(list(self.values())), " ".join([period, *self.notes])


def ratio(part: float, whole: float) -> float:
    """`part / whole`, where the mean of nothing is NaN."""
    return part / whole if whole > 0 else math.nan


def _of_class(records: Records, kind: Any) -> Records:
    return records.where(lambda visit: visit.kind == kind)


def _by_class(counts: dict[Any, Customers], records: Records, classes: Any) -> Breakdown:
    for kind, customers in counts.items():
        customers._keep(_of_class(records, kind))
    if classes is None:  # nothing lists them, and the order in which they came is chance
        with suppress(TypeError):  # names mixed with numbers, say
            counts = {kind: counts[kind] for kind in sorted(counts)}
    by_class = Breakdown(counts)
    by_class._possible = classes and list(dict.fromkeys(classes))
    return by_class


def _whole_stays(visits: Iterable[Visit]) -> list[Visit]:
    """Join each customer's visits to the stations of a network into one."""
    stays: dict[int, Visit] = {}
    for visit in visits:
        stay = stays.setdefault(visit.customer, Visit(visit.customer, "system", visit.arrival))
        stay.start = visit.start if stay.start is None else stay.start
        stay.departure, stay.outcome, stay.kind = visit.departure, visit.outcome, visit.kind
    return list(stays.values())


_CUSTOMERS = "arrived served rejected abandoned preempted present p_wait mean_delay mean_response"
_TIME_AVERAGES = "mean_in_queue mean_in_system max_in_queue utilization blocked_share throughput"


def _frame(results: Mapping[Any, Any], names: list[str], label: str | None) -> Any:
    rows = [[getattr(result, name) for name in names] for result in results.values()]
    return as_frame(names, rows, index=results, label=label)


def _worth_showing(names: str, results: list[Any]) -> list[str]:
    rare = ("rejected", "abandoned", "preempted", "blocked_share")
    return [n for n in names.split() if n not in rare or any(getattr(r, n) for r in results)]


def _rows(results: list[StationResult]) -> Rows:
    names = _worth_showing(f"{_CUSTOMERS} {_TIME_AVERAGES}", results)
    names += ["mean_level"] * any(hasattr(result, "_mean_level") for result in results)
    rows = [[name, *(_cell(result, name) for result in results)] for name in names]
    if any(len(result.server_utilization) > 1 for result in results):
        each = [result.server_utilization for result in results]
        texts = [" ".join(f"{u:.2f}" for u in us[:6]) + " …" * (len(us) > 6) for us in each]
        rows.append(["server_utilization", *texts])
    return rows


def _cell(result: StationResult, name: str) -> Any:
    """Empty where it does not apply: a server has no level, and a stock no utilization."""
    has_level = hasattr(result, "_mean_level")
    absent = ("utilization", "blocked_share") if has_level else ("mean_level",)
    return None if name in absent else getattr(result, name)
