"""Run a student's code, and put what goes wrong with it into words."""

import dis
import inspect
import os
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from desim.workbook.checks.limits import TooLong
from desim.workbook.checks.trials import trial
from desim.workbook.checks.verdicts import NotAttempted, Wrong
from desim.workbook.folders import CHECKS

_OURS = (Path(__file__).parents[2], CHECKS, Path(os.__file__).parent)
_NOT_THEIRS = (*(f"{folder}{os.sep}" for folder in _OURS), "<frozen")
TOO_LONG = "Did not finish."
#: What a student's code may raise without ending the notebook's run.
FAILURES = (Exception, SystemExit, TooLong)


def call(function: Any, *args: Any, returns: bool = True, **kwargs: Any) -> Any:
    """Run a student's function. With `returns=False` it need not return anything.

    A function that still has a `...` in it counts as not attempted.
    """
    require_function(function)
    result = guarded(lambda: function(*args, **kwargs), trial.seconds)
    if returns and result is None:
        raise Wrong("Your function returned None. Does it end with a return statement?")
    return result


def require_function(answer: Any) -> None:
    """Refuse what cannot be called, or has not been written yet."""
    if is_blank(answer):
        raise NotAttempted
    if not callable(answer):
        raise Wrong(
            f"Pass the function itself, without parentheses. I got {answer!r:.60}.",
            mistake="Passed a value where a function was wanted.",
        )


def guarded(work: Callable[[], Any], seconds: float) -> Any:
    """The result of `work()`. If it fails or takes over `seconds`, raise `Wrong`."""
    try:
        try:
            trial.timer.restart(seconds * trial.patience)
            return work()
        finally:
            trial.timer.restart(trial.seconds)
    except (Wrong, NotAttempted):
        raise
    except FAILURES as error:
        raise explained(error) from error


def explained(error: BaseException) -> Wrong:
    """An exception as a diagnosis, with the student's line if it can be found."""
    theirs = [
        frame
        for failure in filter(None, [error, error.__cause__])  # `replicate` wraps a model's error
        for frame in traceback.extract_tb(failure.__traceback__)
        if not frame.filename.startswith(_NOT_THEIRS) and "site-packages" not in frame.filename
    ]
    where = ""
    if theirs and theirs[-1].lineno:
        where = f" at line {theirs[-1].lineno} of its cell, in {theirs[-1].name}"
        where += f", `{theirs[-1].line}`" if theirs[-1].line else ""
    if isinstance(error, TooLong):
        return Wrong(
            f"Your answer did not finish in time, and was stopped{where}. Look for an endless "
            "loop, or for events that never stop scheduling more.",
            mistake=TOO_LONG,
        )
    kind = type(error).__name__
    words = " ".join([f"{error!s:.600}", *getattr(error, "__notes__", [])])
    return Wrong(
        f"Running your answer raised {kind}{where}: {words:.1000}", mistake=f"Raised {kind}."
    )


def is_blank(answer: Any) -> bool:
    """Is this `...`, a collection of them, or a function or class with one left in it?"""
    if isinstance(answer, dict):
        answer = list(answer.values())
    if isinstance(answer, list | tuple | set):
        return bool(answer) and all(map(is_blank, answer))
    if isinstance(answer, type):
        return any(is_blank(part) for part in vars(answer).values() if inspect.isfunction(part))
    if inspect.isfunction(answer):
        return _does_nothing(answer.__code__) or ... in _constants(answer.__code__)
    return answer is ...


def _constants(constant: Any) -> Iterator[Any]:
    if inspect.iscode(constant):
        constant = constant.co_consts
    if isinstance(constant, tuple):
        for part in constant:
            yield from _constants(part)
    else:
        yield constant


def _does_nothing(code: Any) -> bool:
    """A line that is only `...` compiles to nothing, so look for a body with no work in it."""
    idle = (
        "RESUME",
        "NOP",
        "RETURN_VALUE",
        "RETURN_GENERATOR",
        "POP_TOP",
        "CALL_INTRINSIC_1",
        "RERAISE",
    )
    return all(
        step.opname in idle or (step.opname.endswith("_CONST") and step.argval is None)
        for step in dis.get_instructions(code)
    )
