"""Which function checks which exercise."""

import os
import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from inspect import signature
from pathlib import Path

from desim.workbook.folders import CHECKS, load

Checker = Callable[..., object]

#: This environment variable names a folder of an instructor's own checks.
OWN_CHECKS = "DESIM_CHECKS"


@dataclass(frozen=True)
class Exercise:
    """A registered check."""

    checker: Checker
    seconds: float
    retired: bool

    @property
    def answers(self) -> list[str]:
        """The names of the answers that it takes."""
        return list(signature(self.checker).parameters)


#: The checks of each folder, and under None those that a notebook defined or imported itself.
_found: dict[Path | None, dict[str, Exercise]] = defaultdict(dict)
_loading: list[Path | None] = [None]


def exercise(
    name: str, *, seconds: float = 8, retired: bool = False
) -> Callable[[Checker], Checker]:
    """Register a check. It takes the answers, raises `Wrong`, and may return a closing remark.

    One call of the student's code is stopped after `seconds`. A `retired` exercise is no longer
    in its chapter, and keeps its check for those who hold an earlier edition.
    """

    def register(checker: Checker) -> Checker:
        _found[_loading[-1]][str(name)] = Exercise(checker, seconds, retired)
        return checker

    return register


@cache
def checks_from(folder: Path, files: str = "[!._]*") -> dict[str, Exercise]:
    """The checks of `folder`, once `files` are loaded. Names that start with _ are helpers."""
    _loading.append(folder)
    try:
        for path in sorted(folder.glob(f"{files}.py")) or sorted(folder.glob(f"{files}.pyc")):
            load(path)
    finally:
        _loading.pop()
    return _found[folder]


def own_checks(folder: Path) -> dict[str, Exercise]:
    """An instructor's checks. They may also import their helpers by plain name."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    return checks_from(folder)


def exercises_of(chapter: str) -> dict[str, Exercise]:
    """The checks of a chapter or a client, such as "2" or "A", by exercise number."""
    files = f"ch{chapter:0>2}*" if chapter.isdecimal() else f"client_{chapter.lower()}*"
    ours = checks_from(CHECKS, files) if chapter.isalnum() else {}
    folder = os.environ.get(OWN_CHECKS)
    known = ours | _found[None] | (own_checks(Path(folder)) if folder else {})  # the last one wins
    names = sorted((name for name in known if name.partition(".")[0] == chapter), key=in_order)
    return {name: known[name] for name in names}


def in_order(name: str) -> list[str]:
    """A key that sorts "2.9" before "2.11", and that before "10.1"."""
    return [part.rjust(9, "0") if part.isdecimal() else part for part in name.split(".")]


def checked_exercises(chapter: str) -> list[str]:
    """The exercises of a chapter, such as "2", that have checks."""
    return list(exercises_of(chapter))


def find(name: str) -> Exercise:
    """The exercise called `name`."""
    chapter = name.partition(".")[0]
    known = exercises_of(chapter)
    if name not in known:
        hint = (
            f"Chapter {chapter} has checks for {list(known)}." if known else 'Name one like "2.1".'
        )
        raise ValueError(f"There is no check for exercise {name!r}. {hint}")
    return known[name]


def find_checker(exercise: str) -> Checker:
    """The function that checks `exercise`."""
    return find(exercise).checker
