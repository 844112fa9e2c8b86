"""Exercise checks: `check` for students, and the tools for writing one.

The checks for chapter N live in `notebooks/checks/chNN.py`. Everything here needs only the
standard library, so the same check runs in a notebook and on the published page.
"""

from desim.workbook.checks.checking import VERDICT_FILE, check
from desim.workbook.checks.functions import compare, note
from desim.workbook.checks.means import compare_means
from desim.workbook.checks.numbers import expect
from desim.workbook.checks.registry import checked_exercises, exercise, find_checker
from desim.workbook.checks.running import call, require_function
from desim.workbook.checks.trials import random_for
from desim.workbook.checks.verdicts import (
    NOT_ATTEMPTED,
    RIGHT,
    WRONG,
    NotAttempted,
    Verdict,
    Wrong,
)

__all__ = [
    "NOT_ATTEMPTED",
    "RIGHT",
    "VERDICT_FILE",
    "WRONG",
    "NotAttempted",
    "Verdict",
    "Wrong",
    "call",
    "check",
    "checked_exercises",
    "compare",
    "compare_means",
    "exercise",
    "expect",
    "find_checker",
    "note",
    "random_for",
    "require_function",
]
