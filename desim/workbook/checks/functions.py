"""Check a function against a reference, on many inputs."""

import inspect
import io
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import redirect_stdout, suppress
from copy import deepcopy
from random import Random
from typing import Any

from desim.workbook.checks.evidence import Evidence, common_slip, stale_event, traced
from desim.workbook.checks.limits import Capped, work_done
from desim.workbook.checks.matching import (
    OtherShape,
    Rounding,
    close,
    paired,
    plain,
    shortened,
    written,
)
from desim.workbook.checks.numbers import MORE_DIGITS
from desim.workbook.checks.running import TOO_LONG, guarded, require_function
from desim.workbook.checks.trials import random_for, trial
from desim.workbook.checks.verdicts import Wrong, general

Function = Callable[..., Any]
Arguments = tuple[Any, ...]

_notes: list[list[dict[str, Any]]] = []  # holds a list only while the reference is being replayed


def note(time: float, event: str, **state: Any) -> None:
    """In a reference model: record an event and the state after it, for the verdict's table."""
    if _notes:
        shown = {
            k.replace("_", " "): v if isinstance(v, str) else written(plain(v))
            for k, v in state.items()
        }
        _notes[-1].append({"time": time, "event": event, **shown})


class Bench:
    """Runs the answer, the reference and each mistake in the same way, on copies of the input."""

    def __init__(self, answer: Any, reference: Function, through: Function | None):
        if through is None:
            require_function(answer)
        self.answer, self.reference, self.through = answer, reference, through
        self.printed = io.StringIO()
        #: The first input that the answer was given, the right result, and what it gave then.
        self.first: list[tuple[Arguments, Any, Any]] = []
        self._began = work_done()

    def run(self, function: Function, arguments: Arguments, like: Any = None) -> Any:
        """What `function` gives for this input, as plain data."""
        arguments = deepcopy(arguments)
        result = self.through(function, *arguments) if self.through else function(*arguments)
        if inspect.iscoroutine(result):
            result.close()
            raise Wrong("The function that is checked must be a plain def, not an async def.")
        return plain(result, like)

    def run_ours(self, function: Function, arguments: Arguments, like: Any = None) -> Any:
        """The same for the reference or a mistake, whose time is not the student's."""
        trial.timer.restart(trial.seconds)
        return self.run(function, arguments, like)

    def run_answer(self, arguments: Arguments, like: Any) -> Any:
        """What the answer gives. Raises `Wrong` if it fails, and keeps what it printed."""
        if work_done() - self._began > 4 * trial.seconds * trial.effort:
            raise Wrong(
                "Your answer is too slow to be tried on all the inputs. "
                "Does it run on after the work is done?"
            )
        self.printed = io.StringIO()
        with redirect_stdout(Capped(self.printed, 1500)):
            result = guarded(lambda: self.run(self.answer, arguments, like), trial.seconds / 2)
        if result is None and like is not None and self.through is None:
            raise Wrong("Your function returned None. Does every path end with a return statement?")
        self.first = self.first or [(arguments, like, result)]
        return result

    def input_of(self, arguments: Arguments) -> str:
        """The input as a call to paste into a cell, or as named values if it is no plain call."""
        if self.through is None:
            name = getattr(self.answer, "__name__", "")
            return shortened(
                f"{name if name.isidentifier() else 'f'}({', '.join(map(written, arguments))})"
            )
        names = list(inspect.signature(self.through).parameters)[1:]
        return shortened(
            ", ".join(f"{n} = {written(v)}" for n, v in zip(names, arguments, strict=False))
        )

    def report(
        self,
        arguments: Arguments,
        lines: Iterable[str],
        mistake: str,
        events: bool = True,
        hint: str = "",
    ) -> Wrong:
        """A diagnosis that starts with the input, and ends with what the answer did with it."""
        lines = [f"\nInput:    {self.input_of(arguments)}", *lines]
        printed, evidence = self.printed.getvalue().rstrip(), None
        if events:
            evidence, slip = self._look_closer(arguments, mistake)
            lines.append(slip)
            mistake, hint = slip.partition("\n")[0] or mistake, "" if slip else hint
        lines += [general(hint), printed and f"Your code printed:\n{printed}"]
        lines.append(evidence.introduction if evidence else "")
        return Wrong("\n".join(filter(None, lines)), mistake=mistake, events=evidence or None)

    def _look_closer(self, arguments: Arguments, mistake: str) -> tuple[Evidence, str]:
        """The events of both models on this input, and any slip that every model can make."""
        _notes.append([])
        try:
            right = self.run_ours(self.reference, arguments)
        finally:
            expected = _notes.pop()
        if mistake == TOO_LONG:
            return Evidence(expected, []), ""

        def again(given: Arguments = arguments, like: Any = right) -> Any:
            try:
                self._began = work_done()
                return self.run_answer(given, like)
            except Wrong as wrong:
                return wrong.mistake

        def is_right() -> bool:
            return agree(again(), right)

        got, traces = traced(again)
        evidence = Evidence(expected, traces)
        pairs = [(got, again())] + [(old, again(given, like)) for given, like, old in self.first]
        # Two results that are objects of the student's own differ without meaning anything by it.
        repeats = all(agree(*pair) or not _is_data(pair) for pair in pairs)
        slip = common_slip(traces, is_right, repeats)
        if not slip and (not mistake or mistake.startswith("Raised")):
            slip = stale_event(traces, is_right, [row["time"] for row in expected])
        return evidence, slip


def agree(got: Any, right: Any) -> bool:
    """Are two plain results the same?"""
    try:
        return all(close(number, wanted, 1e-7) for _, number, wanted in paired(got, right))
    except OtherShape:
        return False


def _is_data(value: Any) -> bool:
    if isinstance(value, list | tuple | set | dict):
        return all(map(_is_data, value.values() if isinstance(value, dict) else value))
    return isinstance(value, int | float | str | None)


def _first_difference(got: Any, right: Any) -> str:
    """Where two long results first part, as an index to look up."""
    path = ""
    while isinstance(right, list | tuple | dict) and isinstance(got, list | tuple | dict):
        keys = right if isinstance(right, dict) else range(len(right))
        try:
            key = next(key for key in keys if not agree(got[key], right[key]))
        except (StopIteration, LookupError, TypeError):
            break
        path, got, right = f"{path}[{key!r}]", got[key], right[key]
    return path and f"They first differ at {path}: {written(right):.60}, not {written(got):.60}."


def compare(
    answer: Any,
    reference: Function,
    inputs: Callable[[Random, int], Arguments],
    *,
    examples: Sequence[Arguments] = (),
    mistakes: Mapping[str, Function] | None = None,
    hint: str = "",
    through: Function | None = None,
    cases: int = 150,
    largest: int = 25,
    tolerance: float = 1e-7,
) -> None:
    """Raise `Wrong` unless `answer` gives what `reference` gives, on every input tried.

    Args:
        inputs: `inputs(rng, size)` makes one tuple of arguments. It is called `cases` times, with
            sizes that rise from 1 to `largest`.
        examples: Tuples of arguments that are always tried: the worked case, and the edges.
        mistakes: Each diagnosis, and a function that makes that mistake. One is named only if it
            gives what the answer gives on every input.
        hint: Given, as a general hint, when no mistake fits.
        through: For an answer that is only part of a model. `through(part, *arguments)` runs the
            model around the answer, the reference or a mistake, and returns what to compare.
    """
    bench, rng, count = (
        Bench(answer, reference, through),
        random_for("inputs"),
        cases * trial.effort,
    )
    tried = [*examples, *(inputs(rng, 1 + int(largest * (i / count) ** 2)) for i in range(count))]
    tried.sort(key=lambda arguments: len(written(arguments)))
    results, rights, failure = [], [], None
    for arguments in tried:
        right = bench.run_ours(reference, arguments)
        try:
            results.append(bench.run_answer(arguments, right))
        except Wrong as wrong:
            lines = [f"Expected: {shortened(written(right))}", str(wrong)]
            failure = bench.report(arguments, lines, wrong.mistake)
            break
        rights.append(right)

    def difference(
        got: Any, right: Any, rounding: Rounding | None, coarse: bool = True
    ) -> str | None:
        """None if the two agree. Otherwise words on their shapes, or "" if those agree."""
        try:
            for place, number, wanted in paired(got, right):
                slack = rounding.slack(place, wanted, coarse) if rounding else 0
                if not close(number, wanted, max(slack, tolerance)):
                    return ""
        except OtherShape as shape:
            return str(shape)
        return None

    def first_miss(rounding: Rounding | None, coarse: bool = True) -> int | None:
        pairs = enumerate(zip(results, rights, strict=True))
        return next((i for i, p in pairs if difference(*p, rounding, coarse) is not None), None)

    def explains(slip: Function, rounding: Rounding | None, first: int) -> bool:
        with suppress(Exception):  # a mistake that fails where the answer did not is not theirs
            return all(
                difference(results[i], bench.run_ours(slip, tried[i], rights[i]), rounding) is None
                for i in [first, *range(len(results))]
            )
        return False

    miss = first_miss(None)
    if miss is None:
        if failure:
            raise failure
        return
    rounding = Rounding(results, rights)
    real_miss = first_miss(rounding)
    if real_miss is None and failure:
        raise failure
    allowing, miss = (None, miss) if real_miss is None else (rounding, real_miss)
    slips = {} if failure else mistakes or {}
    named = next((text for text, slip in slips.items() if explains(slip, allowing, miss)), "")
    if real_miss is None and not named:
        if first_miss(rounding, coarse=False) is None:
            return
        raise Wrong(f"{MORE_DIGITS} Return the result without rounding it.", mistake=MORE_DIGITS)
    with suppress(Wrong):
        bench.run_answer(tried[miss], rights[miss])  # once more, for what it prints
    shape = difference(results[miss], rights[miss], allowing)
    if type(results[miss]) in {type(right) for right in rights} - {type(rights[miss])}:
        shape = ""  # a form that is right for other inputs, such as None for "nobody"
    lines = [
        f"Expected: {shortened(written(rights[miss]))}",
        f"Got:      {shortened(written(results[miss]))}",
        _first_difference(results[miss], rights[miss]) * (len(written(rights[miss])) > 24),
        named or shape or "",
    ]
    raise bench.report(tried[miss], lines, named, hint="" if named else hint)
