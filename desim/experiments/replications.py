"""Run a model many times, each time with its own seed."""

import math
import os
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from typing import Any

from desim.experiments.intervals import Estimate, checked_confidence
from desim.experiments.running import Failure, Job, Model, Outcomes, Results, Run, run_each
from desim.randomness.streams import DEFAULT_SEED, checked_seed, replication_seed
from desim.support.attributes import Once
from desim.support.cautions import caution, each_once
from desim.support.tables import Rows, Tabular, as_frame
from desim.support.validate import whole


class Replications(Tabular, Mapping[str, Estimate]):
    """What `replicate` returns: an `Estimate` for each number that the model reports."""

    _kind = Estimate
    confidence = Once[float]("Give confidence= when you run them.")

    def __init__(self, seeds: list[int], results: list[Results], confidence: float):
        #: The seed that each replication was given.
        self.seeds = seeds
        self._confidence = confidence
        self._results = results
        self._estimates = {
            name: self._kind([result[name] for result in results], confidence, quiet=True)
            for name in (results[0] if results else ())
        }

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each run, indexed by its seed."""
        rows = self._rows(list(self))
        return as_frame(list(self), [row[1:] for row in rows], index=self.seeds, label="seed")

    def _rows(self, names: list[str]) -> Rows:
        runs = zip(self.seeds, self._results, strict=True)
        return [[seed, *(run.get(name, math.nan) for name in names)] for seed, run in runs]

    def __getitem__(self, name: str) -> Estimate:
        if name not in self._estimates:
            raise KeyError(f"The model reported {list(self._estimates)}, but not {name!r}.")
        return self._estimates[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._estimates)

    def __len__(self) -> int:
        return len(self._estimates)

    def _table(self) -> tuple[list[str], Rows, str]:
        rows = [(name, str(estimate), estimate.sd) for name, estimate in self.items()]
        note = f"{len(self.seeds):,} replications." + "".join(
            f" {name} is NaN in {estimate.missing:,}, which are left out."
            for name, estimate in self.items()
            if estimate.missing
        )
        return ["result", f"mean, with {100 * self.confidence:g}% interval", "SD"], rows, note


class ReplicationError(RuntimeError):
    """A replication failed: `number` and `seed` say which, and `finished` holds the others."""

    number: int
    seed: int
    finished: Replications


def replicate(
    model: Model,
    n: int,
    seed: int = DEFAULT_SEED,
    workers: Any = 1,
    *,
    antithetic: bool = False,
    confidence: float = 0.95,
) -> Replications:
    """Call `model(seed)` `n` times, and estimate the mean of each number that it returns.

    A run that lasts more than three seconds shows its progress, unless the environment variable
    DESIM_PROGRESS is 0. A warning from the model is shown once. If every run gives the same
    numbers, so that no interval has a width, there is a warning too.

    Args:
        model: A function of a seed that returns a dict of numbers, with the same keys each time.
        n: The number of replications.
        seed: Replication i's seed depends only on this and i. So the values are the same for any
            `workers`, and two designs run with one `seed` share their random numbers.
        workers: A number of processes, -1 for one per core, or a Dask `Client`.
        antithetic: Make each replication the average of two runs, the second with every uniform u
            replaced by 1 - u. The model must hand its seed, unchanged, to `Simulation` or
            `simulate`. A run that gives NaN is left out, and its twin still counts.
        confidence: The level of the intervals.

    Raises:
        RuntimeError: If a replication fails. Its attributes are `number` (from 0), `seed`, and
            `finished`, the replications that were done. A `KeyboardInterrupt` has `finished` too.
    """
    study = Study(model, seed, workers, antithetic=antithetic, confidence=confidence)
    study.grow(whole("n", n))
    review({None: study})
    return study.finished()


class Study:
    """The replications of one model so far. Every method that runs a model is built on it."""

    def __init__(
        self,
        model: Model,
        seed: int,
        workers: Any = 1,
        *,
        antithetic: bool = False,
        confidence: float = 0.95,
    ):
        if not callable(model):
            raise TypeError(f"Give the model's function itself, day and not day(1): {model!r:.60}.")
        self.model, self.workers, self.antithetic = model, workers, antithetic
        self.seed, self.confidence = checked_seed(seed), checked_confidence(confidence)
        self.runs: dict[int, Run] = {}

    def grow(self, n: int, on_each: Callable[[], None] | None = None) -> None:
        """Run more, to make `n`. `on_each` is called after each, in place of the progress bar."""
        runs, progress = self.runs, Progress(n)
        jobs = [(number, replication_seed(self.seed, number)) for number in range(len(runs), n)]
        names = next((run.results.keys() for run in runs.values()), None)
        try:
            with each_once(), closing(self._start(jobs)) as outcomes, closing(progress):
                for number, outcome in outcomes:
                    if isinstance(outcome, Failure):
                        raise self._error(number, outcome)
                    names = names or outcome.results.keys()
                    if outcome.results.keys() != names:
                        problem = f"it returned {list(outcome.results)}, others {list(names)}."
                        raise self._error(number, Failure(problem, ""))
                    runs[number] = outcome
                    if on_each:
                        on_each()
                    else:
                        progress.show(len(runs))
        except KeyboardInterrupt as interrupt:
            interrupt.finished = self.finished()  # type: ignore[attr-defined]
            interrupt.add_note(f"{len(runs):,} replications are kept in sys.last_value.finished.")
            raise

    def finished(self, most: int | None = None) -> Replications:
        """The replications that are done, or the first `most` of them."""
        numbers = sorted(self.runs)[:most]
        runs = [self.runs[number] for number in numbers]
        results = _pair_means(runs) if self.antithetic and runs else [run.results for run in runs]
        seeds = [replication_seed(self.seed, number) for number in numbers]
        return Replications(seeds, results, self.confidence)

    def constants(self) -> dict[str, float]:
        """The results that have been the same in every run, if there are two or more runs."""
        if len(self.runs) < 2:
            return {}
        every = [one for run in self.runs.values() for one in (run.results, run.twin) if one]
        return {
            name: value
            for name, value in every[0].items()
            if all(_same(one[name], value) for one in every)
        }

    def is_flat(self) -> bool:
        """Is every interval without a width? (A proportion's always has one.)"""
        constants = self.constants()
        measured = any(type(value) is not bool and value == value for value in constants.values())
        return measured and len(constants) == len(self.runs[0].results)

    def ignores_seed(self) -> bool:
        """Does a result never change, while every run makes its streams from the same seed?"""
        first = self.runs[0].seeds
        fixed = bool(first) and all(run.seeds == first for run in self.runs.values())
        return fixed and bool(self.constants())

    def _start(self, jobs: list[Job]) -> Outcomes:
        if self.workers == 1:
            return run_each(self.model, jobs, self.antithetic)
        from desim.experiments.workers import run_in_parallel  # joblib loads only when it is wanted

        return run_in_parallel(self.model, jobs, self.workers, self.antithetic)

    def _error(self, number: int, failure: Failure) -> ReplicationError:
        seed = replication_seed(self.seed, number)
        error = ReplicationError(
            f"Replication {number} (seed {seed}) failed: {failure.summary}\n"
            f"To rerun it alone, call your model with seed {seed}. The {len(self.runs):,} that "
            "finished are in this error's .finished (in a notebook: sys.last_value.finished)."
        )
        error.number, error.seed, error.finished = number, seed, self.finished()
        if failure.details:
            error.add_note(f"\nThe replication's own traceback:\n{failure.details}")
        return error


def review(studies: Mapping[Any, Study]) -> None:
    """Warn, once for all the designs, if their runs show that the intervals mean nothing."""
    stuck = [design for design, study in studies.items() if study.ignores_seed()]
    twinned = [study for study in studies.values() if study.antithetic and not study.is_flat()]
    if stuck:
        which = "The model" if len(stuck) == len(studies) else f"Design {stuck[0]!r}"
        caution(
            f"{which} does not pass its seed on, so every replication is the same run: write "
            "Simulation(seed) or simulate(..., seed=seed)."
        )
    elif all(study.is_flat() for study in studies.values()):
        caution(
            "Every replication gave the same results, so ± 0 holds only if nothing in the model is "
            "random: check that it uses its seed, and run more if a rare event may be missing."
        )
    elif any(_has_idle_twins(study) for study in twinned):
        caution(
            "Every antithetic twin gave the same results as its partner, so the pairs gain "
            "nothing: hand the seed unchanged to Simulation or simulate, or drop antithetic=True."
        )


def _same(a: float, b: float) -> bool:
    return a == b or (a != a and b != b)


def _has_idle_twins(study: Study) -> bool:
    runs = study.runs.values()
    varies = len(runs) >= 10 and len(study.constants()) < len(study.runs[0].results)
    return varies and all(
        _same(run.results[name], run.twin[name]) for run in runs if run.twin for name in run.twin
    )


def _pair_means(runs: list[Run]) -> list[Results]:
    """One value for each antithetic pair, such that their mean is that of all the runs."""
    columns = {}
    for name in runs[0].results:
        pairs = [
            [one[name] for one in (run.results, run.twin) if one and one[name] == one[name]]
            for run in runs
        ]
        values = [value for pair in pairs for value in pair]
        if set(map(type, values)) == {bool} and len(set(values)) == 1:  # keep Wilson's width
            columns[name] = [pair[0] if pair else math.nan for pair in pairs]
        elif all(len(pair) != 1 for pair in pairs):
            columns[name] = [sum(pair) / 2 if pair else math.nan for pair in pairs]
        else:  # a pair with one NaN has half the weight: the delta method for a ratio
            mean, size = math.fsum(values) / len(values), len(values) / sum(map(bool, pairs))
            columns[name] = [
                mean + (sum(pair) - mean * len(pair)) / size if pair else math.nan for pair in pairs
            ]
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


class Progress:
    """A one-line bar on stderr, which appears only once a run has proved to be long."""

    #: Where there is no stderr to draw on, as in the page, a function that takes the words.
    listener: Callable[[str], None] | None = None

    def __init__(self, total: int, doing: str = "", after: float = 3):
        self.total, self.doing, self.shown = total, doing, False
        is_wanted = Progress.listener or os.environ.get("DESIM_PROGRESS") != "0"
        self.due = time.monotonic() + (after if is_wanted else math.inf)

    def show(self, done: int) -> None:
        if time.monotonic() < self.due and not (self.shown and done == self.total):
            return
        self.due = time.monotonic() + 0.25
        words = f"{self.doing}: {done}%" if self.doing else f"{done:,} of {self.total:,}"
        if Progress.listener:
            Progress.listener(words)
        else:
            bar, self.shown = "#" * (30 * done // self.total), True
            print(f"\r[{bar:.<30}] {words}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self.shown:
            print(file=sys.stderr)
