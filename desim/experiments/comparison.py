"""Several designs, run on common random numbers."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import product
from typing import Any

from desim.experiments.intervals import Estimate
from desim.experiments.replications import Replications, Study, review
from desim.experiments.running import Model, Results
from desim.randomness.streams import DEFAULT_SEED
from desim.support.cautions import each_once
from desim.support.tables import Rows, Tabular, as_frame
from desim.support.validate import listed, whole


class Comparison(Tabular, Mapping[Any, Replications]):
    """Several designs run on common random numbers: `comparison[design]["delay"]`."""

    def __init__(self, heading: str):
        self._heading = heading
        self._runs: dict[Any, Replications] = {}

    def estimates(self, name: str, *, simultaneous: bool = False) -> dict[Any, Estimate]:
        """Each design's estimate of one result, ready for `plots.intervals`.

        `simultaneous` widens the intervals by Bonferroni's rule, so that the confidence level is
        that of all of them being right together.
        """
        return self._estimates(name, len(self) if simultaneous else 1)

    def differences(
        self, name: str, baseline: Any = ..., *, simultaneous: bool = False
    ) -> dict[Any, Estimate]:
        """Each other design minus `baseline` (the first, by default), paired run by run.

        `simultaneous` is as for `estimates`. It holds for a baseline chosen before the runs.
        """
        if baseline is ... or (baseline is None and None not in self._runs):
            baseline = next(iter(self))
        self[baseline]  # refuse an unknown one by name
        estimates = self._estimates(name, len(self) - 1 if simultaneous else 1)
        base = estimates.pop(baseline)
        with each_once():
            return {design: estimate - base for design, estimate in estimates.items()}

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each run of each design."""
        names = self._names()
        rows = [[design, *row] for design, runs in self.items() for row in runs._rows(names)]
        return as_frame([self._heading, "seed", *names], rows)

    def _names(self) -> list[str]:
        return list(dict.fromkeys(name for runs in self.values() for name in runs))

    def _estimates(self, name: str, claims: int) -> dict[Any, Estimate]:
        """Estimates that share the chance of a miss among so many `claims`."""
        if claims <= 1:
            return {design: runs[name] for design, runs in self.items()}
        return {
            design: Estimate(runs[name].values, 1 - (1 - runs.confidence) / claims, quiet=True)
            for design, runs in self.items()
        }

    def __getitem__(self, design: Any) -> Replications:
        if design not in self._runs:
            raise KeyError(f"There is no design {design!r}; there are {list(self._runs)}.")
        return self._runs[design]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._runs)

    def __len__(self) -> int:
        return len(self._runs)

    def _table(self) -> tuple[list[str], Rows, str]:
        names = self._names()
        rows = [[d, *(str(runs.get(name, "")) for name in names)] for d, runs in self.items()]
        counts = sorted({len(runs.seeds) for runs in self.values()})
        note = ""
        for runs in self.values():
            each = f"{counts[0]:,}" + (f" to {counts[-1]:,}" if len(counts) > 1 else "")
            note = f"{each} replications each; {100 * runs.confidence:g}% intervals."
        if any(estimate.missing for runs in self.values() for estimate in runs.values()):
            note += " NaN values are left out."
        return [self._heading, *names], rows, note


def compare(
    designs: Mapping[Any, Model], n: int, seed: int = DEFAULT_SEED, **options: Any
) -> Comparison:
    """Replicate each of `{name: model}` with the same seeds. `options` go to `replicate`.

    After a failure or an interrupt, the error's `designs` holds the designs that were completed.
    """
    studies, comparison = studies_of(designs, seed, **options), Comparison("design")
    n = whole("n", n)
    with each_once():
        for design, study in studies.items():
            with keeping(design, lambda: comparison):
                study.grow(n)
            comparison._runs[design] = study.finished()
    review(studies)
    return comparison


def sweep(
    model: Callable[..., Results],
    grid: Mapping[str, Iterable[Any]],
    n: int,
    seed: int = DEFAULT_SEED,
    **options: Any,
) -> Comparison:
    """Replicate `model(seed, **setting)` at every combination of `{argument: values}`.

    The designs are named by the value, or by a tuple of values if there are several arguments.
    """
    if not isinstance(grid, Mapping) or not all(isinstance(v, Iterable) for v in grid.values()):
        raise TypeError(f"sweep needs a grid such as {{'servers': [1, 2, 3]}}, not {grid!r:.60}.")
    designs = {
        values[0] if len(grid) == 1 else values: partial(
            model, **dict(zip(grid, values, strict=True))
        )
        for values in product(*map(_settings, grid, grid.values()))
    }
    if not grid or not designs:
        raise ValueError(f"The grid {grid!r} has no settings. Give each argument a value or more.")
    comparison = compare(designs, n, seed, **options)
    comparison._heading = ", ".join(grid)
    return comparison


def studies_of(designs: Mapping[Any, Model], seed: int, **options: Any) -> dict[Any, Study]:
    """A study of each design, all on the same seeds, with nothing run yet."""
    if not isinstance(designs, Mapping) or not designs:
        raise TypeError(f"The designs must be a dict of {{name: model}}, not {designs!r:.60}.")
    return {design: Study(model, seed, **options) for design, model in designs.items()}


@contextmanager
def keeping(design: Any, so_far: Callable[[], Comparison]) -> Iterator[None]:
    """If the runs of `design` fail or are interrupted, put the work done into the error."""
    try:
        yield
    except (RuntimeError, KeyboardInterrupt) as error:
        error.designs = so_far()  # type: ignore[union-attr]
        error.add_note(f"This was design {design!r}. The other designs' runs are in .designs.")
        raise


def _settings(argument: str, values: Any) -> list[Any]:
    name = f"The grid's {argument!r}"
    settings = list(values) if isinstance(values, set | Mapping) else listed(name, values)
    for setting in settings:
        if not isinstance(setting, Hashable):
            raise TypeError(
                f"{name} has {setting!r:.40}, which cannot name a design. Use a tuple, or give "
                "the designs names with compare."
            )
    return settings
