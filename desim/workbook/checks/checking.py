"""`check`: the one call that a student makes."""

import json
import os
import sys
from contextlib import nullcontext, redirect_stdout
from math import inf
from typing import Any

from desim.workbook.checks.limits import Capped, Timer
from desim.workbook.checks.registry import Exercise, find
from desim.workbook.checks.running import FAILURES, explained, is_blank
from desim.workbook.checks.trials import trial_with
from desim.workbook.checks.verdicts import (
    NOT_ATTEMPTED,
    RIGHT,
    WRONG,
    NotAttempted,
    Right,
    Verdict,
    Wrong,
)

#: `desim grade` sets this environment variable to a file, and each verdict is added to it.
VERDICT_FILE = "DESIM_VERDICT_FILE"


def check(exercise: str, *answers: Any) -> Verdict:
    """Check an answer: `check("2.1", my_answer)`. A wrong answer gets a diagnosis, not an error."""
    name = str(exercise)
    found = find(name)
    if len(answers) != len(found.answers):
        raise TypeError(f'Call it as check("{name}", {", ".join(found.answers)}).')
    try:
        said = _run(name, found, answers)
        remark, events = said if isinstance(said, Right) else (said or "", None)
        verdict = Verdict(name, RIGHT, remark, events=events)
    except NotAttempted:
        verdict = Verdict(name, NOT_ATTEMPTED, "Replace each ... with your own work.")
    except FAILURES as error:  # any but `Wrong`: the answer had a shape that the check cannot use
        wrong = error if isinstance(error, Wrong) else explained(error)
        verdict = Verdict(name, WRONG, str(wrong), wrong.mistake, wrong.events)
    if VERDICT_FILE in os.environ:
        with open(os.environ[VERDICT_FILE], "a", encoding="utf-8") as file:
            print(json.dumps([name, verdict.status, verdict.message, verdict.mistake]), file=file)
    return verdict


def _run(name: str, found: Exercise, answers: tuple[Any, ...]) -> Any:
    if all(map(is_blank, answers)):
        raise NotAttempted
    timer = Timer(found.seconds)
    with (
        trial_with(exercise=name, seconds=found.seconds, timer=timer),
        redirect_stdout(Capped(sys.stdout)),
        timer.enforced() if found.seconds < inf else nullcontext(),
    ):
        return found.checker(*answers)
