"""`Stock` and `Store`: things that processes put in and get out, waiting when they must."""

from __future__ import annotations

from collections import OrderedDict, deque
from collections.abc import Callable, Iterable
from math import inf
from typing import Any

from desim.processes import slips
from desim.engine.counters import Level, Tally, _NotANumber
from desim.processes.simulation import Simulation
from desim.engine.trace import _label
from desim.processes.waits import FIRST, Wait
from desim.support.tables import show
from desim.support.validate import not_negative, positive, whole

_DUST = 1e-9  # as a share of an amount: ten puts of 0.1 must allow a get of 1


class Transfer(Wait):
    """One put or get. `_thing` is the amount or the item; for a store's get, how to choose one."""

    __slots__ = ("_asked", "_patience", "_place", "_thing", "_verb")

    def __init__(self, place: Place, verb: str, thing: Any, patience: float):
        if patience is not inf:
            patience = slips.check_number("patience", patience, place._sim.now)
        self._place, self._verb, self._thing, self._patience = place, verb, thing, patience
        self._asked = place._sim.now
        self._belong_to(place._sim)

    def _begin(self) -> bool:
        place, line = self._place, self._place._lines[self._verb]
        if not (line and place._in_order(self._verb)) and place._try(self):
            place._settle()
            return True
        line[self] = None
        self._lose_patience_after(self._patience)
        return False

    def _can_withdraw(self) -> bool:
        return not self._over or (self._verb == "get" and self._place._has_room_for(self._value))

    def _withdraw(self) -> None:
        self._stop_timer()
        self._place._lines[self._verb].pop(self, None)
        if self._over and self._verb == "get":
            self._place._take_back(self._value)
        self._place._settle()

    def _awaits(self) -> str:
        return self._place.name

    def _call(self) -> str:
        return f"{self._place.name}.{self._verb}({_label(self._thing) or '...'})"

    def _ending(self) -> str:
        return f"{'gets from' if self._verb == 'get' else 'puts in'} {self._place.name}"

    def __str__(self) -> str:
        return f"{self._process} {self._verb}s {_label(self._thing) or 'one'}"


class Place:
    """What a stock and a store share: a line to put, a line to get, and their statistics."""

    def __init__(self, sim: Simulation, name: str, capacity: float, level: Level, warmup: float):
        not_negative(f"{name!r}: warmup", warmup)
        self._sim, self.name, self.capacity, self._warmup = sim, name, capacity, warmup
        #: How much it holds, as a `Level`. With `keep=True`, `plots.steps` can draw it.
        self.level = level
        self._delays = Tally(name)
        self._lines: dict[str, OrderedDict[Transfer, None]] = {
            "get": OrderedDict(),
            "put": OrderedDict(),
        }
        sim.watch(f"{name} line", lambda: [*self._lines["get"], *self._lines["put"]])
        if warmup > sim.now:
            sim.schedule_at(warmup, level.reset, priority=FIRST)

    @property
    def value(self) -> float:
        """How much it holds now."""
        return self.level.value

    @property
    def mean(self) -> float:
        """The time average of `value`, from the warm-up on."""
        return self.level.mean if self._sim.now > self._warmup else float("nan")

    @property
    def waiting(self) -> int:
        """How many gets are waiting."""
        return len(self._lines["get"])

    @property
    def mean_delay(self) -> float:
        """The mean wait of the gets that have been met, of those made from the warm-up on."""
        return self._delays.mean

    def _try(self, transfer: Transfer) -> bool:
        """Do the put or get, if it can be done now."""
        done = self._put(transfer._thing) if transfer._verb == "put" else self._get(transfer)
        if done and transfer._verb == "get" and transfer._asked >= self._warmup:
            self._delays.add(self._sim.now - transfer._asked)
        return done

    def _serve(self, transfer: Transfer) -> bool:
        """Do a waiting put or get if it can be done, and wake its process."""
        if done := self._try(transfer):
            del self._lines[transfer._verb][transfer]
            transfer._finish(transfer._value)
        return done

    def _serve_first(self, verb: str) -> bool:
        return bool(self._lines[verb]) and self._serve(next(iter(self._lines[verb])))

    def _put(self, thing: Any) -> bool:
        raise NotImplementedError

    def _get(self, transfer: Transfer) -> bool:
        raise NotImplementedError

    def _settle(self) -> None:
        """Serve everyone in the lines who can now be served."""
        raise NotImplementedError

    def _take_back(self, thing: Any) -> None:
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


class Stock(Place, _NotANumber):
    """An amount of one thing, such as fuel or identical parts.

    Gets are met whole and strictly in order of asking: a small one does not pass a large one that
    must wait. So are puts. Either raises `GaveUp` if its `patience` runs out.

    Args:
        initial: The amount at the start.
        capacity: The most that it can hold.
        warmup: Start the averages at this time.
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
        warmup: float = 0,
        keep: bool = False,
    ):
        slips.check_place("Stock", sim, name)
        initial = not_negative(f"Stock {name!r}: initial", initial)
        if capacity != inf:
            capacity = positive(f"Stock {name!r}: capacity", capacity)
        if initial > capacity:
            raise ValueError(f"Stock {name!r}: {initial=} does not fit in {capacity=}.")
        super().__init__(sim, name, capacity, sim.level(name, initial, keep=keep), warmup)

    def put(self, amount: float, *, patience: float = inf) -> Wait:
        """Await this to add `amount`, once there is room for all of it."""
        return Transfer(self, "put", self._checked("put", amount), patience)

    def get(self, amount: float, *, patience: float = inf) -> Wait:
        """Await this to take `amount`, once all of it is there. It gives the amount."""
        return Transfer(self, "get", self._checked("get", amount), patience)

    def __bool__(self) -> bool:
        self._refuse()

    def _checked(self, verb: str, amount: float) -> float:
        if type(amount) not in (int, float) or not 0 <= amount < self.capacity:
            what = f"the amount to {verb} at {self.name!r}"
            amount = slips.check_number(what, amount, 0)
            if not 0 <= amount <= self.capacity * (1 + _DUST) or amount == inf:
                raise ValueError(
                    f"{slips.at(slips.running())}{what} is {amount!r}, which would wait for ever. "
                    f"Keep it finite, and from 0 to the capacity of {show(self.capacity)}."
                )
        return amount

    def _has_room_for(self, thing: float) -> bool:
        return self.value + thing <= self.capacity + _dust(thing, self.value)

    def _put(self, thing: float) -> bool:
        if fits := self._has_room_for(thing):
            self.level.set(min(self.value + thing, self.capacity))
        return fits

    def _get(self, transfer: Transfer) -> bool:
        amount = transfer._value = transfer._thing
        left, dust = self.value - amount, _dust(amount, self.value)
        if enough := left >= -dust:
            self.level.set(left if left > dust else 0)
        return bool(enough)

    def _take_back(self, thing: float) -> None:
        self.level.add(thing)

    def _settle(self) -> None:
        while self._serve_first("get") or self._serve_first("put"):
            pass


def _dust(amount: float, value: float) -> float:
    """How far rounding may have taken a sum. Whole numbers are exact."""
    return 0 if amount % 1 == 0 == value % 1 else min(_DUST * amount, 1e-4)


class Store(Place):
    """Things that can be told apart, such as orders or agents, kept in the order that they came.

    A new item goes to the longest-waiting get that will have it. Puts wait for room, in order.

    Args:
        capacity: The most items that it can hold.
        initial: The items at the start.
        warmup: Start the averages at this time.
        keep: Store the history of `level`, for plotting.
    """

    def __init__(
        self,
        sim: Simulation,
        name: str,
        capacity: float = inf,
        *,
        initial: Iterable[Any] = (),
        warmup: float = 0,
        keep: bool = False,
    ):
        slips.check_place("Store", sim, name)
        if capacity != inf:
            whole(f"Store {name!r}: capacity", capacity)
        if isinstance(initial, str) or not isinstance(initial, Iterable):
            raise TypeError(f"Store {name!r}: initial must be a list of items, not {initial!r}.")
        self._items = sim.watch(name, deque(initial))
        self._fresh: deque[Any] = deque()  # items that the waiting gets have not been shown
        if len(self._items) > capacity:
            raise ValueError(f"Store {name!r}: {len(self._items)} items exceed {capacity=}.")
        super().__init__(sim, name, capacity, Level(sim, name, len(self._items), keep), warmup)

    @property
    def items(self) -> list[Any]:
        """A copy of the items, oldest first."""
        return list(self._items)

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
                    f"{slips.at(slips.running())}a store gives one item at a time, and {argument} "
                    f"must be a function of an item, not {function!r}. For amounts, use a Stock."
                )
        return Transfer(self, "get", [where, key], patience)

    def __len__(self) -> int:
        return len(self._items)

    def _in_order(self, verb: str) -> bool:
        return verb == "put"

    def _has_room_for(self, thing: Any) -> bool:
        return len(self._items) < self.capacity

    def _put(self, thing: Any) -> bool:
        if fits := self._has_room_for(thing):
            self._items.append(thing)
            self._fresh.append(thing)
            self.level.set(len(self._items))
        return fits

    def _get(self, transfer: Transfer) -> bool:
        (where, key), items = transfer._thing, self._items
        suitable = (pair for pair in enumerate(items) if where is None or where(pair[1]))
        found = (
            min(suitable, key=lambda p: key(p[1]), default=None) if key else next(suitable, None)
        )
        if found:
            transfer._value = found[1]
            del items[found[0]]
            self.level.set(len(items))
        return bool(found)

    def _take_back(self, thing: Any) -> None:
        self._items.appendleft(thing)
        self._fresh.append(thing)
        self.level.set(len(self._items))

    def _settle(self) -> None:
        while self._fresh or self._serve_first("put"):
            if self._fresh:
                item = self._fresh.popleft()
                gets = self._lines["get"]
                taker = next((g for g in gets if g._thing[0] is None or g._thing[0](item)), None)
                if taker:
                    self._serve(taker)
