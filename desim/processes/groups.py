"""Several waits as one: `first_of` and `all_of`."""

from collections.abc import Iterable
from typing import Any

from desim.processes import slips
from desim.processes.waits import Delay, Process, Wait
from desim.support.tables import show


class Group(Wait):
    """It is over when all of its parts are, or when the first is."""

    def __init__(self, sim: Any, things: tuple[Any, ...], first: bool):
        if len(things) == 1 and isinstance(things[0], Iterable):
            things = tuple(things[0])
        if first and not things:
            raise ValueError(f"{slips.at()}sim.first_of() needs at least one thing to wait for.")
        self._first = first
        self._process = slips.expect(self, sim)
        self._parts: list[Wait] = [
            Timer(part) if isinstance(part, Delay) else part for part in slips.claim(self, things)
        ]
        self._left = 1 if first else len(things)  # how many more parts must finish
        self._winner: Wait | None = None
        self._listening = False  # only once every part has begun, and until one is withdrawn

    def _begin(self) -> bool:
        for number, part in enumerate(self._parts):
            part._group = self
            if part._begin():
                part._over, self._left = True, self._left - 1
                self._winner = part  # even over a get that this put has just made possible
            if self._first and self._left <= 0:
                del self._parts[number + 1 :]
                break
        self._listening = self._left > 0
        if not self._listening:
            self._withdraw_losers()
        return not self._listening

    def _part_finished(self, part: Wait) -> None:
        self._left -= 1
        self._winner = self._winner or part
        if self._listening and self._left == 0:
            self._withdraw_losers()
            self._finish()

    def _withdraw_losers(self) -> None:
        if self._first and self._winner:
            losers = [part for part in self._parts if part is not self._winner]
            self._withdraw_parts(losers, self._winner._is_service())

    def _withdraw_parts(self, parts: list[Wait], served_elsewhere: bool) -> None:
        self._listening = False
        # Last first, and those still waiting before the rest, so that none gets another's place.
        for part in sorted(parts, key=lambda part: not part._over)[::-1]:
            part._withdraw(served_elsewhere)

    def _kept(self) -> list[Wait]:
        return [self._winner] if self._first and self._winner else self._parts

    def _withdraw(self, served_elsewhere: bool = False) -> None:
        self._withdraw_parts(self._kept(), served_elsewhere)

    def _can_withdraw(self) -> bool:
        return not self._over or all(part._can_withdraw() for part in self._kept())

    def _is_service(self) -> bool:
        return any(part._is_service() for part in self._kept())

    def _result(self) -> Any:
        results = [part._result() for part in self._kept()]
        return (self._parts.index(self._kept()[0]), *results) if self._first else results

    def _held_up_by(self, stuck: dict[Process, Any]) -> tuple[str, Process] | None:
        reasons = [part._held_up_by(stuck) for part in self._parts if not part._over]
        return None if self._first and None in reasons else next(filter(None, reasons), None)

    def _ending(self) -> str:
        return self._kept()[0]._ending() if self._first else "wakes"

    def _awaits(self) -> str:
        parts = [part._awaits() for part in self._parts if not part._over]
        return (" or " if self._first else " and ").join(parts)

    def _call(self) -> str:
        return "sim.first_of(...)" if self._first else "sim.all_of(...)"


class Timer(Wait):
    """A delay as part of a group."""

    def __init__(self, delay: Delay):
        self._process, self._length, self._priority = delay._process, delay._delay, delay._priority

    def _begin(self) -> bool:
        sim = self._process._sim
        self._timer = sim.schedule(self._length, self._finish, priority=self._priority)
        return False

    def _awaits(self) -> str:
        return f"time {show(self._timer.time if self._timer else self._process._sim.now)}"
