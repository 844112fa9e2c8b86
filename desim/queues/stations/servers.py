"""A station whose servers each take one customer from the line, and finish with them."""

from heapq import heappop, heappush
from math import fsum, inf
from typing import Any

from desim.engine.clock import end_of
from desim.engine.events import Event
from desim.queues.results import StationResult, Visit, ratio
from desim.queues.shifts import Shifts
from desim.queues.stations.census import Census
from desim.queues.stations.disciplines import make_line
from desim.queues.stations.node import ABANDONMENT, SERVICE_END, SHIFT_CHANGE, Node
from desim.queues.stations.station import Station

SERVING, BLOCKED, ON_DUTY = range(3)


class Server:
    """A `ServerNode`'s record of one server: who is with it, and where its time has gone."""

    __slots__ = ("came", "since", "spent", "state", "visit")

    def __init__(self) -> None:
        self.visit: Visit | None = None
        self.state, self.since = SERVING, 0.0  # what it is doing with that visit, and since when
        self.came: float | None = None  # when it came on duty; None while it is off
        self.spent = [0.0, 0.0, 0.0]  # serving, blocked and on duty

    def add_up(self, now: float) -> list[float]:
        """Bring `spent` up to `now`, and return it."""
        if self.visit is not None:
            self.spent[self.state] += now - self.since
            self.since = now
        if self.came is not None:
            self.spent[ON_DUTY] += now - self.came
            self.came = now
        return self.spent

    def set_duty(self, on: bool, now: float) -> None:
        self.add_up(now)
        self.came = now if on else None


class ServerNode(Node):
    """A line in front of numbered servers. The idle server with the lowest number goes first."""

    def __init__(self, station: Station, census: Census):
        super().__init__(station, census)
        self.line = make_line(station, self.sim, self.work_needed)
        self.queued = 0  # customers who are waiting
        self.gone = 0  # in the line, but abandoned
        self.waiting = self.sim.level(f"{self.name} waiting")
        self.timers: dict[int, Event] = {}  # each waiting customer's abandonment
        self.own_service = [
            self.sampler("service", number, recipe)
            for number, recipe in enumerate(station.service_by_server)
        ]
        self.servers: list[Server] = []
        self.idle: list[int] = []  # a heap of server numbers
        self.unlimited = station.servers == inf
        if isinstance(station.servers, Shifts):
            self.roster = station.servers._changes()
            self.change_shift(next(self.roster)[1])
        else:
            self.staff(0 if self.unlimited else int(station.servers))

    def admit(self, visit: Visit, patience: float) -> None:
        if self.unlimited and not self.idle:
            self.staff(len(self.servers) + 1)
        if self.idle and not self.queued:
            self.begin(visit, heappop(self.idle))
            return
        self.enqueue(visit, patience)
        if self.idle:  # a customer fed back, while their old server is still free
            self.fill()
        else:
            self.waiting.set(self.queued)

    def enqueue(self, visit: Visit, patience: float) -> None:
        if patience != inf:
            if not patience >= 0.0:
                raise ValueError(
                    f"Station {self.name!r} drew a patience of {patience!r}. "
                    "Use a distribution that stays at or above 0."
                )
            timer = self.sim.schedule(patience, self.abandon, visit, priority=ABANDONMENT)
            self.timers[visit.customer] = timer
        self.line.add(visit)
        self.queued += 1

    def fill(self) -> None:
        if not self.queued:
            return
        while self.idle and self.queued:
            visit = self.line.take()
            if visit.outcome is not None:
                self.gone -= 1
                continue
            self.queued -= 1
            if self.timers and visit.customer in self.timers:
                self.sim.cancel(self.timers.pop(visit.customer))
            self.begin(visit, heappop(self.idle))
        self.waiting.set(self.queued)

    def begin(self, visit: Visit, number: int) -> None:
        """Server `number` takes the visit."""
        server, now = self.servers[number], self.sim.now
        server.visit, server.since, visit.server = visit, now, number
        if self.own_service:
            visit.service = self.own_service[number]()
        if visit.start is None:
            visit.start = now
            if visit.arrival >= self.warmup:
                counts = self.counts[visit.kind]
                counts.started += 1
                if now > visit.arrival:
                    counts._waited += 1
                    counts._delay += now - visit.arrival
            if self.census.counting:
                self.census.count_start(visit)
        self.work_on(visit)

    def work_on(self, visit: Visit) -> None:
        """Schedule the end of the work that has just begun."""
        work = visit.service
        if work is None or not work >= 0.0:
            work = self.work_needed(visit)  # says what is wrong
        self.sim.schedule(work, self.finish, visit, priority=SERVICE_END)

    def release(self, visit: Visit) -> None:
        number = visit.server or 0
        server = self.servers[number]
        server.spent[server.state] += self.sim.now - server.since
        server.visit, server.state = None, SERVING
        if number < self.on_duty:
            heappush(self.idle, number)
        else:
            server.set_duty(False, self.sim.now)

    def block(self, visit: Visit) -> None:
        server = self.servers[visit.server or 0]
        server.add_up(self.sim.now)
        server.state = BLOCKED

    def abandon(self, visit: Visit) -> None:
        del self.timers[visit.customer]
        self.queued -= 1
        self.waiting.set(self.queued)
        self.gone += 1
        self.drop(visit)
        if self.gone > 50 + self.queued:
            self.line.sweep()
            self.gone = 0
        self.after_leaving()

    def staff(self, on_duty: int) -> None:
        """Put servers 0 to `on_duty - 1` on duty, and send the others home once they are free."""
        self.on_duty, self.idle = on_duty, []
        first = len(self.servers) if self.unlimited else 0  # unlimited: the rest are all busy
        while len(self.servers) < on_duty:
            self.servers.append(Server())
        for number in range(first, len(self.servers)):
            if self.servers[number].visit is None:
                self.servers[number].set_duty(number < on_duty, self.sim.now)
                if number < on_duty:
                    self.idle.append(number)

    def change_shift(self, on_duty: int) -> None:
        self.staff(on_duty)
        self.fill()
        time, then_on_duty = next(self.roster, (inf, 0))
        self.sim.schedule_at(time, self.change_shift, then_on_duty, priority=SHIFT_CHANGE)

    def is_stuck(self) -> bool:
        if self.timers or any(s.visit is not None and s.state == SERVING for s in self.servers):
            return False
        staffing, ever_on_duty = self.station.servers, self.on_duty
        if isinstance(staffing, Shifts):
            for time, number in staffing.counts.items():
                if staffing.period or end_of(time) >= self.sim.now:
                    ever_on_duty = max(ever_on_duty, number)
        blocked = sum(server.state == BLOCKED for server in self.servers[:ever_on_duty])
        return not self.queued or blocked == ever_on_duty

    def end_warmup(self) -> None:
        super().end_warmup()
        self.waiting.reset()
        for server in self.servers:
            server.add_up(self.sim.now)
            server.spent = [0.0, 0.0, 0.0]

    def report(self, result: StationResult, elapsed: float) -> None:
        result.max_in_queue = self.waiting.max
        if not elapsed:
            return
        spent = [server.add_up(self.sim.now) for server in self.servers]
        serving, blocked, duty = map(fsum, zip([0, 0, 0], *spent, strict=True))
        result.mean_in_queue = self.waiting.mean
        result.mean_in_system = result.mean_in_queue + (serving + blocked) / elapsed
        if self.unlimited:
            result.utilization = result.blocked_share = 0.0
            return
        spent += [[0.0, 0.0, 0.0]] * (int(self.station.most_servers) - len(spent))  # never came
        result.server_utilization = [_share(times[SERVING], times[ON_DUTY]) for times in spent]
        result.utilization, result.blocked_share = _share(serving, duty), _share(blocked, duty)

    def picture(self) -> dict[str, Any]:
        def servers() -> dict[str, Any]:
            return {
                f"server {number}": f"{s.visit} (blocked)" if s.state == BLOCKED else s.visit
                for number, s in enumerate(self.servers)
                if s.came is not None
            }

        return {"line": self.line.in_order, "servers": servers}


def _share(part: float, whole: float) -> float:
    """`part / whole`, and exactly 1 where only rounding says otherwise."""
    share = ratio(part, whole)
    return 1.0 if share > 1 - 1e-12 else share
