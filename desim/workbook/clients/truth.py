"""How every option really does: many runs of the true system, all options on the same chance."""

from collections.abc import Callable, Iterable, Sequence
from math import fsum
from statistics import fmean
from typing import Any

from desim.experiments.intervals import Estimate
from desim.workbook.clients.system import Score, System

#: With many options, each round runs those that are left to this share of all the runs...
_ROUNDS = (0.025, 0.12, 1)
#: ...and keeps this many for the next.
_KEPT = (40, 8, 8)


def estimate(scores: Sequence[Score]) -> Estimate:
    """The measure over some runs. A mean over customers weighs each run by its count."""
    if not isinstance(scores[0], tuple):
        return Estimate(scores, quiet=True)  # type: ignore[arg-type]
    totals, counts = zip(*scores, strict=True)
    ratio, size = fsum(totals) / fsum(counts), fmean(counts)
    pairs = zip(totals, counts, strict=True)
    return Estimate([ratio + (total - ratio * count) / size for total, count in pairs], quiet=True)


class Truth:
    """The runs so far of each option, and of the system as it is."""

    def __init__(self, system: System, without: str = ""):
        self.system, self.without = system, without
        self._chances: list[Any] = []
        self._scores: dict[Any, list[Score]] = {}

    def of(self, option: Any, runs: int | None = None) -> Estimate:
        """The option's measure over the first `runs` runs; by default, all that the truth takes."""
        system, runs = self.system, runs or self.system.runs
        chances, scores = self._chances, self._scores.setdefault(option, [])
        for number in range(len(chances), runs):
            chances.append(system.draw(system.rng("truth", number), self.without))
        scores += [system.run(c, option, self.without) for c in chances[len(scores) : runs]]
        return estimate(scores[:runs])

    def ranking(
        self,
        options: Iterable[Any],
        runs: int | None = None,
        on_progress: Callable[[float], None] = lambda share: None,
    ) -> dict[Any, Estimate]:
        """The options, best first. Of many, those that are plainly poor get fewer runs."""
        left, runs = list(options), runs or self.system.runs
        dropped: dict[Any, Estimate] = {}
        rounds = [r for r in zip(_ROUNDS, _KEPT, strict=True) if r[0] == 1 or len(left) > r[1]]
        for number, (share, kept) in enumerate(rounds):
            found = {}
            for option in left:
                found[option] = self.of(option, max(round(share * runs), min(runs, 5)))
                on_progress((number + len(found) / len(left)) / len(rounds))
            left = sorted(left, key=lambda option: found[option].mean)
            dropped = {option: found[option] for option in left[kept:]} | dropped
            left = left[:kept]
        return {option: found[option] for option in left} | dropped
