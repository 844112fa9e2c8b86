"""`Turn`: one process's request for a server, from asking to giving it back."""

from __future__ import annotations

from collections.abc import Awaitable
from math import inf
from typing import Any, NoReturn

from desim.processes import slips
from desim.processes.cast import Interrupted
from desim.processes.deadlock import in_events
from desim.processes.process import Process
from desim.processes.waits import Wait


class Turn(Wait):
    """A request for a server, as returned by `resource.request`. Awaiting it gives itself."""

    __slots__ = (
        *("_amount", "_eviction", "_extra", "_givers", "_group", "_in_block", "_kind"),
        *("_left_block", "_order", "_outcome", "_outer", "_over", "_patience", "_preempt"),
        *("_priority", "_process", "_released", "_resource", "_ticket", "_timer", "_who"),
        *("arrival", "server", "start"),
    )
    #: When it was asked for.
    arrival: float
    #: When it got its server.
    start: float | None
    #: That server's number, from 0; the lowest, if it has several.
    server: int
    _order: int  # of asking
    _ticket: Any  # its entry in the line, while it waits
    _extra: tuple[int, ...]  # its servers beyond the first
    _outcome: str | None
    _outer: Turn | None  # the turn of the `async with resource` around its own
    _givers: tuple[Process, ...]  # who held it before, if it was handed over
    _left_block: float | None  # when a giver's block ended
    _eviction: Interrupted

    def _ask(self, resource: Any, priority: float, amount: int) -> None:
        self._resource, self._priority, self._amount = resource, priority, amount
        self._patience, self._extra, self._givers = inf, (), ()
        self.start = self._outcome = self._ticket = self._timer = self._group = None
        self._over = self._preempt = self._released = False  # by the model, not by preemption
        process = resource._sim._firing
        if type(process) is not Process or process._made is not None:
            process = slips.expect(self, resource._sim)
        self._process, process._made = process, self
        self._who = who = process._who
        self._kind = who[3]

    @property
    def resource(self) -> Any:
        """The resource that was asked."""
        return self._resource

    @property
    def priority(self) -> float:
        """Lower goes first. Assign to it to move a waiting request, which keeps its arrival."""
        return self._priority

    @priority.setter
    def priority(self, priority: float) -> None:
        self._priority = slips.check_number("priority", priority)
        self._resource._rank_again(self)

    def release(self) -> None:
        """Give the server back. If it was preempted, or never came, there is nothing to do."""
        if self._resource._cast.discarded:
            return
        if self._released or (self.start is None and self._outcome is None):
            start = f"{slips.at(self._process)}it released a server of {self._awaits()!r} "
            raise RuntimeError(
                f"{start}twice. Release it once, or use async with."
                if self._released
                else f"{start}before it had one. Write await {self._call()}."
            )
        self._let_go()

    def _let_go(self) -> None:
        self._released = True
        if self._outcome is None:
            self._resource._release(self, "served")
        elif self._outcome == "preempted" and self._resource._sim.current is self._process:
            self._process._forget(self._eviction)  # it no longer needs to be told

    def _evicted(self, cause: Any) -> None:
        self._eviction = Interrupted(cause)
        self._process._interrupt(self._eviction, even_if_over=False)

    # async with

    def __aenter__(self) -> Awaitable[Turn]:
        self._in_block = True
        return self if self.start is None or self._released else self._already_held()

    async def _already_held(self) -> Turn:
        return self

    async def __aexit__(self, *_: object) -> None:
        if not self._resource._cast.discarded:
            self._leave_block()

    def _leave_block(self) -> None:
        if self._givers and self._resource._sim.current in self._givers:
            self._left_block = self._process._sim.now  # it is the new holder's to release
        elif self._outcome is None:
            self._released = True
            self._resource._release(self, "served")
        elif not self._released:
            self._let_go()

    def _unlink(self, resource: Any) -> Turn:
        """Take that resource's turn out of the blocks around this one, as an exit stack may."""
        outer = self._outer
        assert outer
        if outer._resource is not resource:
            return outer._unlink(resource)
        self._outer = outer._outer
        return outer

    def __enter__(self, *_: object) -> NoReturn:
        raise TypeError(f"{slips.at(self._process)}write async with {self._call()}, not with.")

    __exit__ = __enter__

    # Changing hands

    def _hand_to(self, process: Process) -> None:
        if self in self._process._held and process is not self._process:
            self._givers, self._left_block = (*self._givers, self._process), None
            self._pass_to(process)

    def _pass_to(self, process: Process) -> None:
        self._process._held.remove(self)
        self._process, self._in_block = process, False
        process._held.append(self)

    def _outlive_holder(self) -> bool:
        """Its holder has ended. Is there still somebody to release it?"""
        sim = self._process._sim
        if self._givers and self._left_block == sim.now:  # the new process only looked at it
            self._let_go()
        elif self._givers and self._left_block is None and self._givers[-1].alive:
            self._pass_to(self._givers[-1])
            self._givers = self._givers[:-1]
        else:
            return id(self) in in_events(sim)
        return True

    # As a wait

    def _begin(self) -> bool:
        return self._resource._join(self)  # type: ignore[no-any-return]

    def _result(self) -> Turn:
        return self

    def _withdraw(self, served_elsewhere: bool = False) -> None:
        self._stop_timer()
        outcome = "withdrawn" if served_elsewhere else "abandoned"
        if self._ticket:
            self._resource._leave_line(self, outcome)
        elif self._outcome is None and self.start == self._process._sim.now:
            self.start = None  # the server had only just come, and it never knew
            self._resource._release(self, outcome)
        elif self._outcome is None:
            self._resource._release(self, "served")
        elif self._outcome == "preempted" and self._group is None:
            self._process._forget(self._eviction)

    def _is_service(self) -> bool:
        return True

    def _held_up_by(self, stuck: dict[Process, Any]) -> tuple[str, Process] | None:
        holders = [] if self._timer else self._resource._in_the_way(self, stuck)
        if not holders:
            return None
        holds = " and ".join(dict.fromkeys(turn._awaits() for turn in self._process._held))
        waits = f"waits for {self._awaits()}, held by {holders[0]}"
        return f"holds {holds} and {waits}" if holds else waits, holders[0]

    def _awaits(self) -> str:
        return self._resource.name  # type: ignore[no-any-return]

    def _call(self) -> str:
        return f"{self._awaits()}.request()"

    def _ending(self) -> str:
        return f"gets {self._awaits()}"

    def __repr__(self) -> str:
        state = "waiting" if self._ticket else "not awaited" if self.start is None else "held"
        return f"Turn({self._process} at {self._awaits()}, {self._outcome or state})"
