"""`Shifts`: how many servers are on duty at each time."""

from collections.abc import Iterator, Mapping
from itertools import count

from desim.support.attributes import Rebuilt
from desim.support.validate import not_negative, positive, table, whole


class Shifts(Rebuilt):
    """Servers on duty from each time on: `Shifts({0: 2, 8: 0, 9: 1})`.

    With `n` on duty they are servers 0 to `n - 1`. One who goes off shift finishes the customer
    in hand, and that overtime counts as time on duty.

    Args:
        counts: `{from_time: servers}`, starting at 0.
        period: Repeat the pattern every `period` time units (24, say).
        overtime: For a `Resource`, False stops work at the end of a shift: the holder gets
            `Interrupted`, as when preempted. Work that ends at that very instant is finished.
    """

    def __init__(
        self, counts: Mapping[float, int], *, period: float | None = None, overtime: bool = True
    ):
        counts = table("Shifts' argument", counts, "{from_time: servers, ...}")
        for time, number in counts.items():
            not_negative("A time in Shifts", time)
            whole(f"The number of servers from time {time}", number, least=0)
        if 0 not in counts:
            raise ValueError(f"Shifts must say how many are on duty at time 0: {counts!r}.")
        if period is not None:
            period = positive("Shifts' period", period)
            if max(counts) >= period:
                raise ValueError(f"{period=} must exceed the last time in Shifts, {max(counts)}.")
            if not any(counts.values()):
                raise ValueError(f"Nobody is ever on duty in {counts!r}. Staff at least one shift.")
        if overtime not in (True, False):
            raise TypeError(f"Shifts' overtime must be True or False, not {overtime!r}.")
        self.counts, self.period, self.overtime = dict(sorted(counts.items())), period, overtime

    def _changes(self) -> Iterator[tuple[float, int]]:
        """Each (time, servers on duty) at a station, for as long as the pattern goes on."""
        self._need_overtime()
        for cycle in count() if self.period else [0]:
            for time, number in self.counts.items():
                yield cycle * (self.period or 0) + time, number

    def _need_overtime(self) -> None:
        if not self.overtime:
            raise ValueError(
                "overtime=False works only for a Resource, whose process says what becomes of "
                "unfinished work. Leave it out here, or write the model with processes."
            )

    def __repr__(self) -> str:
        more = f", period={self.period}" if self.period else ""
        return f"Shifts({self.counts}{more}{'' if self.overtime else ', overtime=False'})"
