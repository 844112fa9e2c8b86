"""`Resource`: servers that processes queue for, hold and give back."""

from __future__ import annotations

from collections.abc import Container, Generator
from heapq import heappop, heappush
from math import fsum, inf
from types import coroutine
from typing import Any, NoReturn

from desim.engine.events import FIRST, LAST, Event
from desim.processes import slips
from desim.processes.process import Process
from desim.processes.simulation import Simulation
from desim.queues.ledger import EXTRA, Ledger, Reading
from desim.queues.results import StationResult, ratio
from desim.queues.roster import Roster
from desim.queues.shifts import Shifts
from desim.queues.turns import Turn
from desim.queues.visits import Visits
from desim.support.attributes import Once
from desim.support.tables import Rows, Tabular
from desim.support.validate import whole


class Resource(Tabular):
    """Servers with one line in front of them. It measures itself: see `result`.

    `async with resource:` waits for a server, and holds it until the block ends.

    Args:
        sim: The simulation that it belongs to.
        name: What traces, results and messages call it.
        servers: A count, `math.inf` or `Shifts`. The idle server with the lowest number is used.
        warmup: Start the time averages at this time, and count only requests made from then. The
            default is the simulation's.
        records: False keeps no visits, so that memory does not grow with the length of the run.
            Percentiles, periods, timelines and whole stays need them.
    """

    name = Once[str]("Give the name when you make it.")
    warmup = Once[float]("Give warmup= when you make it, or to Simulation for the whole model.")
    records = Once[bool]("Give records= when you make it.")
    capacity = Once[int]("Use .servers for the number of servers.")

    def __init__(
        self,
        sim: Simulation,
        name: str,
        servers: int | float | Shifts = 1,
        *,
        warmup: float | None = None,
        records: bool | None = None,
    ):
        slips.check_place("Resource", sim, name)
        if not isinstance(servers, Shifts) and servers != inf:
            servers = whole(f"Resource {name!r}: servers", servers)
        self._sim, self._cast, self._name = sim, sim._cast, name
        self._ledger = ledger = Ledger(sim, name, warmup, records)
        self._warmup, self._records = ledger.warmup, ledger.records
        self._roster = Roster(servers, ledger.since) if isinstance(servers, Shifts) else None
        self._on_duty = self._free = 0 if isinstance(servers, Shifts) else servers
        self._shift_change: Event | None = None
        self._planned_for: float = 0
        self._seats: list[Turn | None] = []  # who holds each server that has been used so far
        self._idle: list[int] = []  # a heap of the empty seats' numbers; `_free` are on duty
        self._line: list[Any] = []  # a heap of tickets: [priority, order, turn], some void
        self._waiting = self._asked = 0
        sim.watch(f"{name} present", lambda: self.present)
        sim.watch(f"{name} line", lambda: self.line)
        sim.watch(f"{name} servers", self._picture)
        self._cast.places.append(self)
        self._cast.records &= bool(ledger.records)

    def request(
        self,
        priority: float = 0,
        patience: float = inf,
        preempt: bool = False,
        *,
        kind: Any = None,
        amount: int = 1,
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
            amount: How many servers it needs. It takes all at once or none, counts as one visit,
                and is not passed by a smaller request that ranks behind it.
        """
        if type(priority) is not int:
            priority = slips.check_number("priority", priority)
        if patience is not inf:
            patience = slips.check_length("patience", patience, self._sim.now)
        if amount != 1 or type(amount) is not int:
            amount = whole(f"{slips.at()}the amount at {self.name!r}", amount)
            most = self._roster.most_ever if self._roster else self._on_duty
            if amount > max(most, 1):
                raise ValueError(
                    f"{slips.at()}{amount=} would wait for ever at {self.name!r}, which has at "
                    f"most {most} servers. Ask for fewer, or give it more."
                )
        turn = Turn()
        turn._ask(self, priority, amount)
        turn._patience, turn._preempt, turn._in_block = patience, preempt, False
        if kind is not None:
            turn._kind = kind
        return turn

    @coroutine
    def __aenter__(self) -> Generator[None, None, Turn]:
        turn = Turn()
        turn._ask(self, 0, 1)
        process = turn._process  # the rest is `await turn`, written out since most visits come here
        if process._unawaited or process._interrupts:
            raise process._objection(turn)
        process._made = None
        if self._join(turn):
            slips.count_needless_wait(process)
        else:
            process._wait = turn
            yield
        turn._in_block, turn._outer, process._block = True, process._block, turn
        return turn

    async def __aexit__(self, kind: object, error: object, traceback: object) -> None:
        process = self._sim._firing
        if type(process) is Process:  # if not, Python is clearing the simulation away
            turn = process._block
            if turn._resource is self:
                process._block = turn._outer
            else:
                turn = turn._unlink(self)
            turn._leave_block()

    def __enter__(self, *_: object) -> NoReturn:
        raise TypeError(
            f"{slips.at()}to hold a server of {self.name!r}, write async with "
            f"{self.name}: ..., or turn = await {self.name}.request()."
        )

    __exit__ = __await__ = __enter__

    # What a model can ask

    @property
    def busy(self) -> int:
        """How many servers are held."""
        return len(self._seats) - len(self._idle)

    @property
    def waiting(self) -> int:
        """How many are in the line."""
        return self._waiting

    @property
    def present(self) -> int:
        """How many requests are held or waiting: `busy + waiting`, if each is for one server."""
        return len(self._holding()) + self._waiting

    @property
    def servers(self) -> float:
        """How many servers are on duty now.

        Assign a count or `Shifts` to change it from now on. A holder beyond the new count
        finishes, as at the end of a shift.
        """
        self._catch_up()
        return self._on_duty

    @servers.setter
    def servers(self, servers: int | Shifts) -> None:
        if self._on_duty == inf:
            raise AttributeError(f"{self.name!r} has unlimited servers. Make it with a count.")
        if not isinstance(servers, Shifts):
            servers = Shifts({0: whole(f"Resource {self.name!r}: servers", servers, least=0)})
        self._roster = self._roster or Roster(Shifts({0: int(self._on_duty)}), self._ledger.since)
        self._catch_up()
        self._roster.book(self._sim.now, self._seats)
        self._roster.follow(servers)
        self._cast.can_be_rescued = True
        self._settle()

    @property
    def holders(self) -> list[Process]:
        """The processes that hold a server, by the server's number."""
        return [turn._process for turn in self._holding()]

    @property
    def line(self) -> list[Process]:
        """The processes that are waiting, the next to be served first."""
        return [turn._process for turn in self._in_line()]

    @property
    def result(self) -> StationResult:
        """The results up to now, with a station's names and meanings. Each request is a visit."""
        return self._reading().result

    @property
    def visits(self) -> Visits:
        """A `Visit` for every request so far, unfinished ones and those of the warm-up too."""
        return self._reading().records.visits

    # Joining, being served and leaving

    def _join(self, turn: Turn) -> bool:
        """Give the turn its servers and return True, or put it in the line."""
        if self._roster:
            self._settle()
        turn.arrival = self._sim.now
        turn._order = self._asked = self._asked + 1
        if turn._amount <= self._free and (
            not self._waiting or turn._priority < self._next()._priority
        ):
            self._seat(turn)
        elif turn._preempt and (victims := self._victims(turn, self._on_duty)):
            self._preempt(turn, victims)
        else:
            turn._ticket = ticket = [turn._priority, turn._order, turn]
            heappush(self._line, ticket)
            self._waiting += 1
            if self._waiting > self._ledger.longest:
                self._ledger.note_line(self._waiting, turn.arrival)
            if turn._patience < inf:
                turn._lose_patience_after(turn._patience)
        if self._roster:
            self._plan()
        return turn._ticket is None

    def _next(self) -> Turn:
        while len(self._line[0]) < 3:
            heappop(self._line)
        return self._line[0][2]  # type: ignore[no-any-return]

    def _seat(self, turn: Turn) -> None:
        """The turn takes the idle servers with the lowest numbers."""
        idle, seats = self._idle, self._seats
        while len(idle) < turn._amount:  # some have never been used before
            idle.append(len(seats))
            seats.append(None)
        turn.start = self._sim.now
        turn.server = server = heappop(idle)
        seats[server] = turn
        self._free -= turn._amount
        turn._process._held.append(turn)
        if turn._amount > 1:
            turn._extra = tuple(heappop(idle) for _ in range(turn._amount - 1))
            for server in turn._extra:
                seats[server] = turn

    def _release(self, turn: Turn, outcome: str) -> None:
        """The turn ends, and its servers go to the next in the line, unless it was preempted."""
        now = self._sim.now
        if self._roster:
            self._catch_up()
            self._roster.book(now, self._seats)
        turn._process._held.remove(turn)
        turn._outcome, server = outcome, turn.server
        self._ledger.book(turn, now, outcome, None if turn.start is None else server)
        heir = self._next() if self._waiting and not (self._roster or turn._extra) else None
        if heir and heir._amount == 1 and outcome != "preempted":  # one out, one in
            heappop(self._line)
            self._waiting -= 1
            self._seats[server], heir.server, heir.start, heir._ticket = heir, server, now, None
            heir._process._held.append(heir)
            heir._finish()
            return
        for server in (turn.server, *turn._extra):
            if server != turn.server and turn.start is not None:
                self._ledger.book(turn, now, EXTRA, server)
            self._seats[server] = None
            heappush(self._idle, server)
            self._free += server < self._on_duty
        if outcome != "preempted":
            self._fill()

    def _leave_line(self, turn: Turn, outcome: str) -> None:
        self._void_ticket(turn)
        turn._outcome = outcome
        self._waiting -= 1
        self._ledger.book(turn, self._sim.now, outcome, None)
        self._fill()  # it may have been keeping smaller requests waiting

    def _void_ticket(self, turn: Turn) -> None:
        """Take the turn off it. It stays in the heap, until void tickets are the majority."""
        del turn._ticket[2]
        turn._ticket = None
        if len(self._line) > 50 + 2 * self._waiting:
            self._line[:] = [turn._ticket for turn in self._in_line()]

    def _fill(self) -> None:
        """Give idle servers to the next in the line."""
        while self._free > 0 and self._waiting:
            turn = self._next()
            if turn._amount > self._free:
                break
            heappop(self._line)
            turn._ticket = None
            self._waiting -= 1
            self._seat(turn)
            turn._finish()
        if self._roster:
            self._plan()

    # Preemption

    def _victims(self, turn: Turn, servers: float) -> list[Turn]:
        """Whom `turn` may preempt, to get what it needs of the first `servers`; or nobody."""
        seats = self._seats[: int(min(servers, len(self._seats)))]
        short = turn._amount - (servers - sum(map(bool, seats)))
        worse = [
            holder
            for holder in filter(None, dict.fromkeys(seats))
            if holder._priority > turn._priority and holder._process is not turn._process
        ]
        worse.sort(key=lambda holder: (holder._priority, holder._order))
        victims = []
        while worse and short > 0:
            victims.append(worse.pop())
            short -= seats.count(victims[-1])
        return victims if short <= 0 else []

    def _preempt(self, turn: Turn, victims: list[Turn]) -> None:
        for victim in victims:
            self._release(victim, "preempted")
        if turn._ticket is None:
            self._seat(turn)
        self._fill()
        for victim in victims:
            victim._evicted(turn._process)

    # When the servers or the priorities change

    def _rank_again(self, turn: Turn) -> None:
        if turn._ticket:
            self._void_ticket(turn)
            turn._ticket = [turn._priority, turn._order, turn]
            heappush(self._line, turn._ticket)
        self._settle()

    def _settle(self) -> None:
        """Serve whoever can now be served, by preemption too."""
        self._catch_up()
        self._fill()
        while self._waiting and self._next()._preempt:
            if not (victims := self._victims(self._next(), self._on_duty)):
                break
            self._preempt(self._next(), victims)

    def _catch_up(self) -> None:
        roster = self._roster
        if roster:
            roster.catch_up(self._sim.now, self._seats)
        if roster and roster.on_duty != self._on_duty:
            self._on_duty = roster.on_duty
            self._free = roster.on_duty - sum(map(bool, self._seats[: roster.on_duty]))

    def _change_shift(self) -> None:
        self._settle()
        if self._roster and not self._roster.overtime and any(self._seats[self._roster.on_duty :]):
            self._sim.schedule(0, self._send_home, priority=LAST)  # work that ends now is done

    def _send_home(self) -> None:
        for turn in filter(None, dict.fromkeys(self._seats[int(self.servers) :])):
            if turn._outcome is None:
                self._release(turn, "preempted")
                turn._evicted("end of shift")

    def _plan(self) -> None:
        """Keep the next change of shift on the event list for as long as it could matter."""
        roster = self._roster
        assert roster
        event, when = self._shift_change, roster.next_change
        matters = (self.busy and not roster.overtime) or (
            self._waiting
            and self._next()._amount <= roster.most_ahead
            and not self._in_the_way(self._next())
        )
        if event and event.pending and when != self._planned_for and not roster.overtime:
            return  # that change is due at this instant, and has holders to send home
        if event and (not matters or when != self._planned_for):
            self._sim.cancel(event)
        if matters and not (event and event.pending):
            self._shift_change = self._sim.schedule_at(when, self._change_shift, priority=FIRST)
            self._planned_for = when

    def _in_the_way(self, turn: Turn, among: Container[Process] | None = None) -> list[Process]:
        """The holders (of those `among`), if `turn` cannot be served until one of them leaves."""
        most = self._roster.most_ahead if self._roster else self._on_duty
        if among is not None and self._roster and not self._roster.overtime:
            return []  # the end of a shift will move them
        holders = [holder._process for holder in self._seats[: int(most)] if holder]
        holders = [holder for holder in holders if among is None or holder in among]
        if turn._preempt and self._victims(turn, most):
            return []
        needed = max(turn._amount, self._next()._amount)  # it cannot pass the first in the line
        return holders if len(holders) + needed > most else []

    # Showing

    def _holding(self) -> list[Turn]:
        return list(filter(None, dict.fromkeys(self._seats)))

    def _in_line(self) -> list[Turn]:
        return [ticket[2] for ticket in sorted(self._line) if len(ticket) == 3]

    def _reading(self) -> Reading:
        now, since, servers = self._sim.now, self._ledger.since, self.servers
        unfinished: list[Any] = [(turn, None, None) for turn in self._in_line()]
        for server, turn in enumerate(self._seats):
            unfinished += [(turn, None if server == turn.server else EXTRA, server)] if turn else []
        reading = self._ledger.reading(now, unfinished)
        result, busy = reading.result, reading.time_held(by=2)
        if now > since:
            result.utilization = result.blocked_share = 0.0
        if now > since and servers < inf:
            always = [now - since] * int(servers)
            duty = self._roster.duty(now, self._seats) if self._roster else always
            worked = [min(busy[n], time) for n, time in enumerate(duty)]  # for rounding
            result.server_utilization = list(map(ratio, worked, duty))
            result.utilization = ratio(fsum(worked), fsum(duty))
            by_class = reading.time_held(by=1)
            result._by_class_use = {kind: ratio(by_class[kind], fsum(duty)) for kind in by_class}
        return reading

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
