"""`Turn`: one process's request for a server, from asking to giving it back."""

from __future__ import annotations

from collections.abc import Awaitable, Generator
from typing import TYPE_CHECKING, Any, NoReturn

from desim.processes import slips
from desim.processes.process import Process
from desim.processes.waits import Interrupted, Wait

if TYPE_CHECKING:
    from desim.queues.resource import Resource


class _Done:
    """Something to await that is over at once."""

    __await__ = ().__iter__


DONE: Any = _Done()


class Turn(Wait):
    """A request for a server, as returned by `resource.request`. Awaiting it gives itself."""

    __slots__ = (
        *("_eviction", "_in_line", "_kind", "_order", "_patience", "_outer"),
        *("_preempt", "_priority", "_released", "_outcome", "arrival", "resource"),
        *("server", "start"),
    )
    resource: Resource
    #: When it was asked for.
    arrival: float
    #: When it got its server.
    start: float | None
    #: That server's number, from 0.
    server: int
    _outcome: str | None
    _kind: Any
    _priority: float
    _patience: float
    _preempt: bool
    _in_line: bool
    _released: bool
    _order: int
    _outer: Turn | None  # that of the enclosing `async with resource`
    _eviction: Interrupted

    def __await__(self) -> Generator[Wait, None, Turn]:
        yield self
        return self

    def release(self) -> None:
        """Give the server back. If it was preempted, or never came, there is nothing to do."""
        if self.resource._cast.discarded:
            return
        if self._released or (self.start is None and self._outcome is None):
            start = f"{slips.at(slips.running() or self._process)}it released a server of "
            raise RuntimeError(
                f"{start}{self.resource.name!r} twice. Release it once, or use async with."
                if self._released
                else f"{start}{self.resource.name!r} before it had one. Write await {self._call()}."
            )
        self._let_go()

    def __aenter__(self) -> Awaitable[Turn]:
        return self if self.start is None or self._released else self._already_held()

    def __aexit__(self, *_: object) -> Awaitable[None]:
        if not (self._released or self.resource._cast.discarded):
            self._let_go()
        return DONE  # type: ignore[no-any-return]

    def __enter__(self, *_: object) -> NoReturn:
        raise TypeError(f"{slips.at(self._process)}write async with {self._call()}, not with.")

    __exit__ = __enter__

    async def _already_held(self) -> Turn:
        return self

    def _let_go(self) -> None:
        self._released = True
        if self._outcome is None:
            self.resource._release(self)
        elif self._outcome == "preempted" and self.resource._cast.current is self._process:
            self._process._forget(self._eviction)  # it no longer needs to be told

    def _evicted_by(self, other: Turn) -> None:
        self._eviction = Interrupted(other._process)
        self._process._interrupt(self._eviction, even_if_over=False)

    def _begin(self) -> bool:
        return self.resource._join(self)

    def _withdraw(self) -> None:
        self._stop_timer()
        if self._in_line:
            self.resource._leave_line(self)
        elif self._outcome is None:
            just_now = self.start == self._process._sim.now
            self.resource._release(self, "abandoned" if just_now else "served")
        elif self._outcome == "preempted" and self._group is None:
            self._process._forget(self._eviction)

    def _result(self) -> Turn:
        return self

    def _held_up_by(self, stuck: dict[Process, Any]) -> tuple[str, Process] | None:
        holders = [] if self._timer else self.resource._in_the_way(self)
        if not holders or not all(holder in stuck for holder in holders):
            return None
        holds = " and ".join(dict.fromkeys(turn.resource.name for turn in self._process._held))
        waits = f"waits for {self.resource.name}, held by {holders[0]}"
        return f"holds {holds} and {waits}" if holds else waits, holders[0]

    def _awaits(self) -> str:
        return self.resource.name

    def _call(self) -> str:
        return f"{self.resource.name}.request()"

    def _ending(self) -> str:
        return f"gets {self.resource.name}"

    def __repr__(self) -> str:
        state = self._outcome or ("held" if self.start is not None else "waiting")
        asked = self._in_line or self.start is not None or self._outcome
        return f"Turn({self._process} at {self.resource.name}, {state if asked else 'not awaited'})"
