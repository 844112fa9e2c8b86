"""What all the stations of one run share."""

from math import inf

from desim.processes.simulation import Simulation
from desim.queues.results import Visit, Visits


class Census:
    """The record of visits, and the count for the `customers=` stopping rule."""

    def __init__(
        self,
        sim: Simulation,
        classes: list[str | None],
        warmup: float,
        customers: int | None,
        records: bool,
    ):
        self.sim, self.classes, self.warmup = sim, classes, warmup
        self.visits = Visits() if records else None
        self.counting = customers is not None
        #: The run stops when this many more customers have begun service.
        self.starts_left = customers or inf
        self._yet_to_start: set[int] = set()

    def expect_start(self, customer: int) -> None:
        """A new customer is about to be let in."""
        self._yet_to_start.add(customer)

    def count_start(self, visit: Visit) -> None:
        """A service has begun. Only a customer's first, at any station, counts."""
        if visit.customer in self._yet_to_start:
            self._yet_to_start.remove(visit.customer)
            self.starts_left -= 1
            if self.starts_left <= 0:
                self.sim.stop()
