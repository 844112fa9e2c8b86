"""`Stock` and `Store`: things that processes put in and get out, waiting when they must."""

from __future__ import annotations

from bisect import insort
from collections import OrderedDict, deque
from collections.abc import Callable, Iterable
from itertools import count
from math import inf, nan, ulp
from typing import Any

from desim.engine.counters import Level, NotANumber
from desim.engine.events import FIRST
from desim.engine.trace import label_of
from desim.processes import slips
from desim.processes.simulation import Simulation
from desim.processes.waits import Wait
from desim.queues.ledger import Ledger, Reading
from desim.queues.results import StationResult
from desim.support.attributes import Once
from desim.support.tables import show
from desim.support.validate import not_negative, positive, whole


class Transfer(Wait):
    """One put or get. `_thing` is the amount or the item; for a store's get, how to choose one."""

    _order: int
    _taken: Any  # what a get has taken, in the form in which it can be handed back

    def __init__(self, place: Place, verb: str, thing: Any, patience: float):
        if patience is not inf:
            patience = slips.check_length("patience", patience, place._sim.now)
        self._place, self._verb, self._thing, self._patience = place, verb, thing, patience
        self.arrival = place._sim.now
        self.start: float | None = None
        self._outcome: str | None = None
        self._process = slips.expect(self, place._sim)
        self._who, self._kind = self._process._who, self._process._who[3]

    def _begin(self) -> bool:
        return self._place._join(self)

    def _result(self) -> Any:
        self._place._close(self, "served")
        return self._value

    def _can_withdraw(self) -> bool:
        return not self._over or (self._verb == "get" and self._place._has_room_for(self._value))

    def _withdraw(self, served_elsewhere: bool = False) -> None:
        self._stop_timer()
        place = self._place
        place._lines[self._verb].pop(self, None)
        if self._verb == "get" and self.start is not None:
            place._take_back(self._taken)
            self.start = None
        place._close(self, "withdrawn" if served_elsewhere else "abandoned")
        place._settle()

    def _is_service(self) -> bool:
        return True

    def _awaits(self) -> str:
        return self._place.name

    def _call(self) -> str:
        return f"{self._place.name}.{self._verb}({label_of(self._thing) or '...'})"

    def _ending(self) -> str:
        return f"{'gets from' if self._verb == 'get' else 'puts in'} {self._place.name}"

    def __str__(self) -> str:
        return f"{self._process} {self._verb}s {label_of(self._thing) or 'one'}"


class Place:
    """What a stock and a store share: a line to put, a line to get, and their statistics."""

    name = Once[str]("Give the name when you make it.")
    warmup = Once[float]("Give warmup= when you make it, or to Simulation for the whole model.")
    #: How much it holds, as a `Level`. With `keep=True`, `plots.steps` can draw it.
    level = Once[Level]("To change how much it holds, await its put or get.")

    def __init__(
        self, sim: Simulation, name: str, capacity: float, level: Level, warmup: float | None
    ):
        self._sim, self._name, self._capacity, self._level = sim, name, capacity, level
        self._ledger = Ledger(sim, name, warmup, None)  # of the gets
        self._failed_puts = Ledger(sim, name, warmup, None)
        self._warmup, self._asked = self._ledger.warmup, count()
        self._lines: dict[str, OrderedDict[Transfer, None]] = {
            "get": OrderedDict(),
            "put": OrderedDict(),
        }
        self._open: dict[Transfer, None] = {}  # gets that wait, or could still be handed back
        sim.watch(f"{name} line", lambda: [*self._lines["get"], *self._lines["put"]])
        sim._cast.places.append(self)
        sim._own_warmups.add(name)
        if self._warmup > sim.now:
            sim.schedule_at(self._warmup, level.reset, priority=FIRST)

    @property
    def value(self) -> float:
        """How much it holds now."""
        return self._level.value

    @property
    def capacity(self) -> float:
        """The most that it can hold. Assign to it to change that; nothing inside is lost."""
        return self._capacity

    @capacity.setter
    def capacity(self, capacity: float) -> None:
        self._capacity = self._checked_capacity(self.name, capacity)
        self._settle()

    @property
    def mean(self) -> float:
        """The time average of `value`, from the warm-up on."""
        return self._level.mean if self._sim.now > self._warmup else nan

    @property
    def waiting(self) -> int:
        """How many gets are waiting."""
        return len(self._lines["get"])

    @property
    def mean_delay(self) -> float:
        """The mean wait of the gets that have been met, of those made from the warm-up on."""
        return self.result.mean_delay

    @property
    def result(self) -> StationResult:
        """The results up to now, as for a resource. Each get is a visit that takes no time."""
        return self._reading().result

    def _reading(self) -> Reading:
        unfinished = [(get, None, None if get.start is None else 0) for get in self._open]
        reading = self._ledger.reading(self._sim.now, unfinished)
        reading.result._mean_level, reading.result.blocked_share = self.mean, 0.0
        return reading

    def _join(self, transfer: Transfer) -> bool:
        """Do the put or get and return True, or put it in its line."""
        line, transfer._order = self._lines[transfer._verb], next(self._asked)
        if transfer._verb == "get":
            self._open[transfer] = None
        if not (line and self._in_order(transfer._verb)) and self._try(transfer):
            self._settle()
            return True
        line[transfer] = None
        self._ledger.note_line(self.waiting, transfer.arrival)
        transfer._lose_patience_after(transfer._patience)
        return False

    def _close(self, transfer: Transfer, outcome: str) -> None:
        """Book it, now that its process knows how it went."""
        transfer._outcome, start = outcome, transfer.start
        if self._open.pop(transfer, True) is None:
            end, server = (self._sim.now, None) if start is None else (start, 0)
            self._ledger.book(transfer, end, outcome, server)
        elif transfer._verb == "put" and start is None:
            self._failed_puts.book(transfer, self._sim.now, outcome, None)

    def _try(self, transfer: Transfer) -> bool:
        """Do the put or get, if it can be done now."""
        done = self._put(transfer._thing) if transfer._verb == "put" else self._get(transfer)
        if done:
            transfer.start = self._sim.now
        return done

    def _serve(self, transfer: Transfer) -> bool:
        """Do a waiting put or get if it can be done, and wake its process."""
        if done := self._try(transfer):
            del self._lines[transfer._verb][transfer]
            transfer._finish()
        return done

    def _serve_first(self, verb: str) -> bool:
        return bool(self._lines[verb]) and self._serve(next(iter(self._lines[verb])))

    # What a stock and a store each do their own way

    @staticmethod
    def _checked_capacity(name: str, capacity: float) -> float:
        raise NotImplementedError

    def _put(self, thing: Any) -> bool:
        raise NotImplementedError

    def _get(self, transfer: Transfer) -> bool:
        raise NotImplementedError

    def _settle(self) -> None:
        """Serve everyone in the lines who can now be served."""
        raise NotImplementedError

    def _take_back(self, taken: Any) -> None:
        raise NotImplementedError

    def _has_room_for(self, thing: Any) -> bool:
        raise NotImplementedError

    def _in_order(self, verb: str) -> bool:
        """Must a newcomer wait behind those in this line?"""
        return True

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__} {self.name!r}: now {show(self.value)}, "
            f"time average {show(self.mean)}, {self.waiting} waiting to get"
        )


class Stock(Place, NotANumber):
    """An amount of one thing, such as fuel or identical parts.

    Gets are met whole and strictly in order of asking: a small one does not pass a large one that
    must wait. So are puts. Either raises `GaveUp` if its `patience` runs out.

    Args:
        initial: The amount at the start.
        capacity: The most that it can hold.
        warmup: Start the averages at this time. The default is the simulation's.
        keep: Store the history of `level`, for plotting.
    """

    _way_out = "Use .value to read it, and await .put(amount) or .get(amount) to change it."

    def __init__(
        self,
        sim: Simulation,
        name: str,
        initial: float = 0,
        capacity: float = inf,
        *,
        warmup: float | None = None,
        keep: bool = False,
    ):
        slips.check_place("Stock", sim, name)
        initial = not_negative(f"Stock {name!r}: initial", initial)
        capacity = self._checked_capacity(name, capacity)
        if initial > capacity:
            raise ValueError(f"Stock {name!r}: {initial=} does not fit in {capacity=}.")
        self._error = 0.0  # how far rounding may have taken `value`, since it was last empty
        super().__init__(sim, name, capacity, sim.level(name, initial, keep=keep), warmup)

    def put(self, amount: float, *, patience: float = inf) -> Wait:
        """Await this to add `amount`, once there is room for all of it."""
        return Transfer(self, "put", self._checked("put", amount), patience)

    def get(self, amount: float, *, patience: float = inf) -> Wait:
        """Await this to take `amount`, once all of it is there. It gives the amount."""
        return Transfer(self, "get", self._checked("get", amount), patience)

    def __bool__(self) -> bool:
        self._refuse()

    @staticmethod
    def _checked_capacity(name: str, capacity: float) -> float:
        return inf if capacity == inf else positive(f"Stock {name!r}: capacity", capacity)

    def _checked(self, verb: str, amount: float) -> float:
        if type(amount) not in (int, float) or not 0 <= amount < self._capacity:
            what = f"the amount to {verb} at {self.name!r}"
            amount = slips.check_length(what, amount, 0)
            if amount == inf or amount > max(self._capacity, self.value) + self._dust(amount):
                raise ValueError(
                    f"{slips.at()}{what} is {amount!r}, which would wait for ever. "
                    f"Keep it finite, and from 0 to the capacity of {show(self._capacity)}."
                )
        return amount

    def _dust(self, amount: float) -> float:
        """What may be only rounding, in `amount` or in the sums so far. Whole ones are exact."""
        is_whole = amount % 1 == 0 == self.value % 1
        return self._error + (0 if is_whole else min(1e-9 * amount, 1e-4))

    def _set(self, value: float) -> None:
        if value % 1 or self.value % 1:
            self._error = self._error + ulp(max(value, self.value)) if value else 0.0
        self._level.set(value)

    def _has_room_for(self, thing: float) -> bool:
        return self.value + thing <= self._capacity + self._dust(thing)

    def _put(self, thing: float) -> bool:
        if fits := self._has_room_for(thing):
            self._set(min(self.value + thing, self._capacity))
        return fits

    def _get(self, transfer: Transfer) -> bool:
        amount = transfer._value = transfer._taken = transfer._thing
        left, dust = self.value - amount, self._dust(amount)
        if enough := left >= -dust:
            self._set(left if left > dust else 0)
        return bool(enough)

    def _take_back(self, taken: float) -> None:
        self._set(self.value + taken)

    def _settle(self) -> None:
        while self._serve_first("get") or self._serve_first("put"):
            pass


class Store(Place):
    """Things that can be told apart, such as orders or agents, kept in the order that they came.

    A new item goes to the longest-waiting get that will have it. Puts wait for room, in order.

    Args:
        capacity: The most items that it can hold.
        initial: The items at the start.
        warmup: Start the averages at this time. The default is the simulation's.
        keep: Store the history of `level`, for plotting.
    """

    def __init__(
        self,
        sim: Simulation,
        name: str,
        capacity: float = inf,
        *,
        initial: Iterable[Any] = (),
        warmup: float | None = None,
        keep: bool = False,
    ):
        slips.check_place("Store", sim, name)
        capacity = self._checked_capacity(name, capacity)
        if isinstance(initial, str) or not isinstance(initial, Iterable):
            raise TypeError(f"Store {name!r}: initial must be a list of items, not {initial!r}.")
        self._numbers = count()
        self._shelf = deque((next(self._numbers), item) for item in initial)  # oldest first
        self._fresh: deque[Any] = deque()  # items that the waiting gets have not been shown
        if len(self._shelf) > capacity:
            raise ValueError(f"Store {name!r}: {len(self._shelf)} items exceed {capacity=}.")
        sim.watch(name, lambda: self.items)
        super().__init__(sim, name, capacity, Level(sim, name, len(self._shelf), keep), warmup)

    @property
    def items(self) -> list[Any]:
        """A copy of the items, oldest first."""
        return [item for _, item in self._shelf]

    def put(self, item: Any, *, patience: float = inf) -> Wait:
        """Await this to add `item`, once there is room."""
        return Transfer(self, "put", item, patience)

    def get(
        self,
        where: Callable[[Any], object] | None = None,
        *,
        key: Callable[[Any], Any] | None = None,
        patience: float = inf,
    ) -> Wait:
        """Await this to take the oldest item for which `where(item)` is true, once there is one.

        With `key`, take the one with the lowest `key(item)` rather than the oldest.
        """
        for argument, function in (("where", where), ("key", key)):
            if function is not None and not callable(function):
                raise TypeError(
                    f"{slips.at()}a store gives one item at a time, and {argument} "
                    f"must be a function of an item, not {function!r}. For amounts, use a Stock."
                )
        return Transfer(self, "get", [where, key], patience)

    def __len__(self) -> int:
        return len(self._shelf)

    @staticmethod
    def _checked_capacity(name: str, capacity: float) -> float:
        return inf if capacity == inf else whole(f"Store {name!r}: capacity", capacity)

    def _in_order(self, verb: str) -> bool:
        return verb == "put"

    def _has_room_for(self, thing: Any) -> bool:
        return len(self._shelf) < self._capacity

    def _put(self, thing: Any) -> bool:
        if fits := self._has_room_for(thing):
            self._shelf.append((next(self._numbers), thing))
            self._fresh.append(thing)
            self._level.set(len(self._shelf))
        return fits

    def _get(self, transfer: Transfer) -> bool:
        (where, key), shelf = transfer._thing, self._shelf
        suitable = ((at, item) for at, (_, item) in enumerate(shelf) if not where or where(item))
        found = (
            min(suitable, key=lambda p: key(p[1]), default=None) if key else next(suitable, None)
        )
        if found:
            transfer._value, transfer._taken = found[1], shelf[found[0]]
            del shelf[found[0]]
            self._level.set(len(shelf))
        return bool(found)

    def _take_back(self, taken: tuple[int, Any]) -> None:
        insort(self._shelf, taken)  # to its old place
        self._fresh.append(taken[1])
        self._level.set(len(self._shelf))

    def _settle(self) -> None:
        while self._fresh or self._serve_first("put"):
            if self._fresh:
                item = self._fresh.popleft()
                gets = self._lines["get"]
                taker = next((g for g in gets if g._thing[0] is None or g._thing[0](item)), None)
                if taker:
                    self._serve(taker)
