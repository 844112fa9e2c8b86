"""`Simulation`: an event model, with the methods that start processes and let them wait."""

from collections.abc import Callable
from functools import partial
from itertools import islice
from types import FunctionType
from typing import Any

from desim.engine.model import EventModel
from desim.processes import slips
from desim.processes.cast import Cast
from desim.processes.deadlock import check_for_deadlock
from desim.processes.forgotten import watching
from desim.processes.groups import Group
from desim.processes.process import Process
from desim.processes.waits import Delay, Wait
from desim.randomness.streams import DEFAULT_SEED
from desim.support.attributes import Once
from desim.support.tables import Rows


class Simulation(EventModel):
    """One run of one model. Events fire by time, then priority (lower first), then as scheduled.

    Times that differ only by rounding are the same time: 0.1 + 0.2 ties with 0.3.

    Args:
        seed: Fixes every random stream. The same seed gives the same run.
        trace: True records a snapshot of each of the first 1,000 events in `sim.trace`; a number
            records that many.
        max_events: One call of `run` gives up with a `RuntimeError` after this many events, or
            when a tenth as many fire without the clock moving. The run can be continued.
        warmup: Reset every level and tally at this time, and measure resources, stocks and stores
            from then, unless they have a `warmup` of their own.
        records: False keeps nothing for each process or visit, so that memory does not grow with
            the length of the run. Whole stays, percentiles and timelines need them.
    """

    records = Once[bool]("Give records= to Simulation.")

    def __init__(
        self,
        seed: int = DEFAULT_SEED,
        *,
        trace: bool | int = False,
        max_events: int = 10_000_000,
        warmup: float = 0,
        records: bool = True,
    ):
        super().__init__(seed, trace=trace, max_events=max_events, warmup=warmup)
        self._records, self._cast = records, Cast(records)

    def start(
        self,
        function: Callable[..., Any],
        *args: Any,
        name: str | None = None,
        kind: Any = None,
        **keywords: Any,
    ) -> Process:
        """Begin the `async def` function `function(*args, **keywords)`, once this event is over.

        A turn among the arguments is handed over: the new process holds its server.

        Args:
            name: What traces and messages call it. The default is like "patient 3".
            kind: Its class, for results by class.
        """
        cast, origin = self._cast, function
        if type(function) is not FunctionType or name is not None or kind is not None or keywords:
            origin = slips.check_start(function, args, name, kind)
            function = partial(function, **keywords)
        title = origin.__name__
        cast.started[title] = number = cast.started.get(title, 0) + 1
        job = Process()
        job._sim, job._starter = self, getattr(self._firing, "_who", None)
        job._who = title, number, name, kind, self.now, origin.__module__, origin.__qualname__
        job._made = job._unawaited = job._wait = job._block = job._listeners = None
        job._interrupts, job._held = (), []
        # Nothing runs yet. The loop will call next(life, None), which is None once it has ended.
        job._handler, job._args = next, (job._life(function, args), None)
        cast.alive[job] = None
        job._wake()
        if args or keywords:
            for argument in (*args, *keywords.values()):
                if isinstance(argument, Wait):
                    argument._hand_to(job)
        return job

    def wait(self, delay: float, *, priority: float = 0) -> Wait:
        """Await this in a process to let `delay` pass. The arguments are as for `schedule`."""
        if not ((type(delay) is float or type(delay) is int) and delay >= 0.0 and priority == 0):
            delay = slips.check_length("the delay in sim.wait", delay, self.now)
            priority = slips.check_number("priority", priority)
        wait, process = Delay(), self._firing
        if type(process) is not Process or process._made is not None:
            process = slips.expect(wait, self)
        process._made, wait._process = wait, process
        wait._delay, wait._priority = delay, priority
        return wait

    def first_of(self, *things: Any) -> Wait:
        """Await this for whichever thing comes first. It gives `(position, what that one gives)`.

        A thing is a delay, a request, a put or get, a signal, a process, or another `first_of` or
        `all_of`. The others are withdrawn, except that processes go on running.
        """
        return Group(self, things, first=True)

    def all_of(self, *things: Any) -> Wait:
        """Await this for all the things at once. It gives the list of what each one gives.

        A server that comes early is held while waiting for the rest. After `Interrupted` or
        `GaveUp`, the servers and whatever was got are handed back, even to a stock or store that
        has filled up since. What was put stays put.
        """
        return Group(self, things, first=False)

    @property
    def current(self) -> Process | None:
        """The process that is running, if one is."""
        return self._firing if type(self._firing) is Process else None

    def _run(self, until: float, most: int) -> bool:
        with watching(self):
            return super()._run(until, most)

    def _look_into(self, time: float, returned: object) -> None:
        while returned is not None and self.current:  # our own waits yield nothing
            returned = self.current._throw(slips.not_simulated(self.current))
        super()._look_into(time, returned)

    def _check_ending(self) -> None:
        for job in self._cast.alive:  # nothing will ever resume one that awaited asyncio.sleep(0)
            if job._order is None and not (job._interrupts or job._awaits()):
                raise slips.not_simulated(job)
        check_for_deadlock(self)

    def _cannot_be_copied(self) -> bool:
        return bool(self._cast.alive or self._cast.places) or super()._cannot_be_copied()

    def _actors(self, most: int) -> dict[str, dict[str, Any]]:
        return {
            job.name: {"holds": [turn.resource.name for turn in job._held], "waits": job._awaits()}
            for job in islice(self._cast.alive, most)
        }

    def _table(self) -> tuple[list[str], Rows, str]:
        columns, rows, note = super()._table()
        more = " report(sim) has the results of its resources." if self._cast.places else ""
        return columns, rows, note + more
