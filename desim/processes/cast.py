"""What the processes of one simulation share, and the two exceptions that can end a wait."""

from typing import Any, NamedTuple
from weakref import ref


class Interrupted(Exception):
    """Raised in a process, where it waits, by `job.interrupt(cause)` or by preemption."""

    def __init__(self, cause: Any = None):
        super().__init__(cause)
        #: What was passed to `interrupt`. After preemption, the process that took the server.
        self.cause = cause


class GaveUp(Exception):
    """Raised in a process whose `patience` ran out. It has already left the line."""


class Who(NamedTuple):
    """A process as records know it. They hold it as a plain tuple, which is quicker to make."""

    title: str  # its function's name
    number: int  # from 1, among those with that title
    own_name: str | None
    kind: Any
    began: float
    module: str  # these two tell `Patient.run` from `Lunch.run`
    path: str

    @property
    def name(self) -> str:
        return f"{self.title} {self.number}" if self.own_name is None else self.own_name


class Cast:
    """The processes of one simulation."""

    def __init__(self, records: bool) -> None:
        self.alive: dict[Any, None] = {}  # a dict keeps the order, and deletes at once
        self.started: dict[str, int] = {}  # how many, by title
        self.places: list[Any] = []  # resources, stocks and stores
        self.can_be_rescued = False  # has the model interrupted a process, or added servers?
        self.needless = 0  # how many waits were over at once, and...
        self.looping: Any = None  # who made the last millionth of them, when
        # For whole stays, unless `records` is turned off:
        self.records = records
        self.endings: list[Any] = []  # who, and when; who, and when; ...
        self.helpers: dict[Any, Any] = {}  # who: whoever started it and then awaited it
        self._probe = ref(self, id)  # one with a callback is the first to be cleared

    @property
    def discarded(self) -> bool:
        """Is Python clearing the simulation away? It then runs the `finally` of waiting processes.

        It clears weak references first, which is how we can tell.
        """
        return self._probe() is None
