"""`Resource`: servers that processes queue for, hold and give back."""

from __future__ import annotations

from collections.abc import Awaitable, Generator
from heapq import heappop, heappush
from math import fsum, inf
from types import coroutine
from typing import Any, NoReturn

from desim.processes import slips
from desim.engine.events import Event
from desim.processes.process import Process
from desim.processes.simulation import Simulation
from desim.processes.waits import FIRST
from desim.queues.ledger import Ledger
from desim.queues.results import StationResult, ratio
from desim.queues.roster import Roster
from desim.queues.stations.station import Shifts
from desim.queues.turns import DONE, Turn
from desim.queues.visits import Visits
from desim.support.tables import Rows, Tabular
from desim.support.validate import not_negative, whole


class Resource(Tabular):
    """Servers with one line in front of them. It measures itself: see `result`.

    `async with resource:` waits for a server, and holds it until the block ends.

    Args:
        sim: The simulation that it belongs to.
        name: What traces, results and messages call it.
        servers: A count, `math.inf` or `Shifts`. The idle server with the lowest number is used.
        warmup: Start the time averages at this time, and count only requests made from then.
        records: False keeps no visits, so that memory does not grow with the length of the run.
            Percentiles, periods and timelines need them.
    """

    def __init__(
        self,
        sim: Simulation,
        name: str,
        servers: int | float | Shifts = 1,
        *,
        warmup: float = 0,
        records: bool = True,
    ):
        slips.check_place("Resource", sim, name)
        if not isinstance(servers, Shifts) and servers != inf:
            servers = whole(f"Resource {name!r}: servers", servers)
        warmup = not_negative(f"Resource {name!r}: warmup", warmup)
        self._sim, self._cast, self.name, self._servers = sim, sim._cast, name, servers
        self._given_warmup, self._warmup = warmup, float(max(warmup, sim.now))
        self._roster = Roster(servers, self._warmup) if isinstance(servers, Shifts) else None
        self._on_duty = 0 if isinstance(servers, Shifts) else servers
        self._shift_change: Event | None = None
        self._planned_for: float = 0
        self._seats: list[Turn | None] = []  # who holds each server that has been used so far
        self._idle: list[int] = [0]  # a heap of the empty seats' numbers, and of the next new one
        self._line: list[tuple[float, int, Turn]] = []  # a heap; those who left are skipped later
        self._waiting = self._asked = self._longest = 0
        self._ledger = Ledger(name, self._warmup, records)
        sim.watch(f"{name} present", lambda: self.present)
        sim.watch(f"{name} line", lambda: self.line)
        sim.watch(f"{name} servers", self._picture)
        self._cast.resources.append(self)

    def request(
        self, priority: float = 0, patience: float = inf, preempt: bool = False, *, kind: Any = None
    ) -> Turn:
        """Ask for a server: `async with resource.request(...):`, or `turn = await` it.

        Args:
            priority: Lower goes first; among equals, whoever asked first.
            patience: Raise `GaveUp` after waiting this long. A server that comes free at that
                very instant is taken.
            preempt: If no server is idle, take that of the worst-ranked holder (the last to ask,
                among equals) if their priority is strictly worse. They get `Interrupted`. A server
                working overtime is not taken.
            kind: The class to count this visit under, if not the process's own.
        """
        if type(priority) is not int:
            priority = slips.check_number("priority", priority)
        if patience is not inf:
            patience = slips.check_number("patience", patience, self._sim.now)
        turn = Turn()
        turn.resource, turn._priority, turn._patience = self, priority, patience
        turn._preempt = preempt
        turn._in_line = turn._released = False
        turn.start = turn._outcome = None
        turn._belong_to(self._sim)
        turn._kind = turn._process._who[3] if kind is None else kind
        return turn

    @coroutine
    def __aenter__(self) -> Generator[Turn, None, Turn]:
        process = self._cast.current
        if process is None or process._fresh is not None:
            turn = self.request()
        else:  # the same, without the calls: nearly every customer comes this way
            process._fresh = turn = Turn()
            turn.resource, turn._process, turn._kind = self, process, process._who[3]
            turn._priority, turn._patience = 0, inf
            turn._preempt = turn._in_line = turn._released = turn._over = False
            turn.start = turn._outcome = turn._group = turn._timer = None
        yield turn
        process = turn._process
        turn._outer, process._block = process._block, turn  # for __aexit__ to find
        return turn

    def __aexit__(self, kind: object, error: object, traceback: object) -> Awaitable[None]:
        process = self._cast.current
        if process is not None:  # None: Python is clearing the simulation away
            turn = process._block
            process._block = turn._outer
            if turn._outcome is None:
                self._release(turn)
            else:
                turn._let_go()
            turn._released = True
        return DONE  # type: ignore[no-any-return]

    def __enter__(self, *_: object) -> NoReturn:
        raise TypeError(
            f"{slips.at(slips.running())}to hold a server of {self.name!r}, write async with "
            f"{self.name}: ..., or turn = await {self.name}.request()."
        )

    __exit__ = __await__ = __enter__

    # What a model can ask

    @property
    def busy(self) -> int:
        """How many servers are held."""
        return len(self._seats) + 1 - len(self._idle)

    @property
    def waiting(self) -> int:
        """How many are in the line."""
        return self._waiting

    @property
    def present(self) -> int:
        """`busy + waiting`."""
        return self.busy + self._waiting

    @property
    def servers(self) -> float:
        """How many servers are on duty now."""
        self._catch_up()
        return self._on_duty

    @property
    def holders(self) -> list[Process]:
        """The processes that hold a server, by the server's number."""
        return [turn._process for turn in self._seats if turn]

    @property
    def line(self) -> list[Process]:
        """The processes that are waiting, the next to be served first."""
        return [turn._process for *_, turn in sorted(self._line) if turn._in_line]

    @property
    def result(self) -> StationResult:
        """The results up to now, with a station's names and meanings. Each request is a visit."""
        now, servers = self._sim.now, self.servers
        ledger = self._ledger.as_of(now, self._unfinished())
        result = ledger.result(now)
        if now >= self._warmup:
            result.max_in_queue = max(self._longest, ledger.waiting_at_warmup)
        if now > self._warmup:
            result.utilization = result.blocked_share = 0.0
        if now > self._warmup and servers < inf:
            always = [now - self._warmup] * int(servers)
            duty = self._roster.duty(now, self._seats) if self._roster else always
            worked = [min(ledger.worked[n], time) for n, time in enumerate(duty)]  # for rounding
            result.server_utilization = list(map(ratio, worked, duty))
            result.utilization = ratio(fsum(worked), fsum(duty))
        return result

    @property
    def visits(self) -> Visits:
        """A `Visit` for every request so far, unfinished ones and those of the warm-up too."""
        return self._ledger.as_of(self._sim.now, self._unfinished()).records.visits

    # Joining, being served and leaving

    def _join(self, turn: Turn) -> bool:
        """Give the turn a server and return True, or put it in the line."""
        if self._roster:
            self._change_shift()
        turn.arrival = self._sim.now
        turn._order = self._asked = self._asked + 1
        if not self._waiting and self._idle[0] < self._on_duty:
            self._seat(turn)
            return True
        if turn._preempt and (victim := self._victim(turn, self._on_duty)):
            self._release(victim, "preempted")
            self._seat(turn)
            victim._evicted_by(turn)
            return True
        heappush(self._line, (turn._priority, turn._order, turn))
        turn._in_line = True
        self._waiting += 1
        if self._waiting > self._longest and turn.arrival >= self._warmup:
            self._longest = self._waiting
        if turn._patience < inf:
            turn._lose_patience_after(turn._patience)
        if self._roster:
            self._plan()
        return False

    def _seat(self, turn: Turn) -> None:
        """The turn takes the idle server with the lowest number."""
        turn.server = server = heappop(self._idle)
        if not self._idle:  # it has never been used before
            self._idle.append(server + 1)
            self._seats.append(None)
        turn.start = self._sim.now
        self._seats[server] = turn
        turn._process._held.append(turn)

    def _release(self, turn: Turn, outcome: str = "served") -> None:
        """The turn ends, and its server is free."""
        if self._roster:
            self._catch_up()
            self._roster.book(self._sim.now, self._seats)
        turn._process._held.remove(turn)
        turn._outcome = outcome
        if outcome == "abandoned":  # it was given the server at this instant, and never knew
            turn.start = None
        server, now = turn.server, self._sim.now
        self._ledger.book(turn, now)
        wanted = self._waiting and outcome != "preempted"
        if wanted and not self._roster and self._line[0][2]._in_line:  # the usual case: hand over
            self._seats[server] = turn = heappop(self._line)[2]
            turn.server, turn.start, turn._in_line = server, now, False
            self._waiting -= 1
            turn._process._held.append(turn)
            turn._finish()
        else:
            self._seats[server] = None
            heappush(self._idle, server)
            if wanted:
                self._fill()

    def _leave_line(self, turn: Turn) -> None:
        turn._in_line, turn._outcome = False, "abandoned"
        self._waiting -= 1
        self._ledger.book(turn, self._sim.now)
        if len(self._line) > 50 + 2 * self._waiting:
            self._line[:] = sorted(entry for entry in self._line if entry[2]._in_line)
        if self._roster:
            self._plan()

    def _next(self) -> Turn:
        while not self._line[0][2]._in_line:
            heappop(self._line)
        return self._line[0][2]

    def _fill(self) -> None:
        """Give idle servers to the next in the line."""
        while self._waiting and self._idle[0] < self._on_duty:
            turn = heappop(self._line)[2]
            if turn._in_line:
                turn._in_line = False
                self._waiting -= 1
                self._seat(turn)
                turn._finish()
        if self._roster:
            self._plan()

    # Preemption

    def _victim(self, turn: Turn, servers: float) -> Turn | None:
        """The holder whom `turn` may preempt, if any, while this many are on duty."""
        worse = [
            holder
            for holder in self._seats[: int(servers) if turn._preempt else 0]
            if holder and holder._priority > turn._priority and holder._process is not turn._process
        ]
        return max(worse, key=lambda holder: (holder._priority, holder._order), default=None)

    # Shifts

    def _catch_up(self) -> None:
        if self._roster:
            self._roster.catch_up(self._sim.now, self._seats)
            self._on_duty = self._roster.on_duty

    def _change_shift(self) -> None:
        self._catch_up()
        self._fill()
        # A server that was in overtime, and is on duty again, can be preempted after all.
        while self._waiting and (victim := self._victim(self._next(), self._on_duty)):
            turn = self._next()
            self._release(victim, "preempted")
            self._fill()
            victim._evicted_by(turn)

    def _plan(self) -> None:
        """Keep the next change of shift on the event list for as long as it could help somebody."""
        assert self._roster
        event, when = self._shift_change, self._roster.next_change
        helps = self._waiting and not self._in_the_way(self._next()) and self._roster.most_ahead
        if event and (not helps or when != self._planned_for):
            self._sim.cancel(event)
        if helps and not (event and event.pending):
            self._shift_change = self._sim.schedule_at(when, self._change_shift, priority=FIRST)
            self._planned_for = when

    def _in_the_way(self, turn: Turn) -> list[Process]:
        """The holders, if `turn` cannot be served until one of them leaves."""
        most = self._roster.most_ahead if self._roster else self._on_duty
        holders = [holder._process for holder in self._seats[: int(most)] if holder]
        return holders if len(holders) == most and not self._victim(turn, most) else []

    # Showing

    def _unfinished(self) -> list[Turn]:
        return [turn for *_, turn in self._line if turn._in_line] + [t for t in self._seats if t]

    def _picture(self) -> dict[str, Process | None]:
        shown = max(len(self._seats), 0 if self.servers == inf else min(int(self.servers), 100))
        seats = [*self._seats, *[None] * (shown - len(self._seats))]
        return {
            f"server {number}": turn._process if turn else None
            for number, turn in enumerate(seats)
            if turn or number < self._on_duty
        }

    def _table(self) -> tuple[list[str], Rows, str]:
        _, rows, _ = self.result._table()
        return ["", self.name], rows, f"Now {self.busy} busy and {self.waiting} waiting."
