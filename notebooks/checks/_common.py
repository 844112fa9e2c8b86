"""What the checks of several chapters have in common."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from random import Random
from typing import Any

from desim.workbook.checks import Wrong

Function = Callable[..., Any]


def slips(reference: Function, *diagnoses: str) -> dict[str, Function]:
    """The mistakes of a reference that makes each one when given its diagnosis as `slip=`."""
    return {text: partial(reference, slip=text) for text in diagnoses}


def coded_slips(reference: Function, diagnoses: Mapping[str, str]) -> dict[str, Function]:
    """The same, for a reference that takes a short code as `slip=`. Give `{code: diagnosis}`."""
    return {text: partial(reference, slip=code) for code, text in diagnoses.items()}


def moments(rng: Random, count: int, spread: int, first: int = 1) -> list[int]:
    """`count` different whole times in order, about `spread` apart."""
    return sorted(rng.sample(range(first, first + spread * count + 1), count))


def require_entries(answer: Any, name: str, keys: Iterable[str]) -> None:
    """Refuse a dict that the exercise gave, unless every entry has been filled in."""
    if not isinstance(answer, Mapping):
        raise Wrong(f"{name} should be a dict, as in the exercise, but it is {answer!r:.60}.")
    for key in keys:
        if answer.get(key, ...) is ...:
            raise Wrong(f'The entry for "{key}" is still missing.')


def expect_truths(answer: Any, name: str, truths: Mapping[str, tuple[bool, str]]) -> None:
    """Check a dict of True and False. `truths` gives each right value, and a question to ask."""
    require_entries(answer, name, truths)
    for key, (right, nudge) in truths.items():
        if answer[key] not in (True, False):
            raise Wrong(f'Answer True or False for "{key}", without quotation marks.')
        if answer[key] != right:
            raise Wrong(f'Think again about "{key}". {nudge}')


def items_of(answer: Any, name: str, count: int) -> list[Any]:
    """The items of a list, tuple or array that should have `count` of them."""
    is_list = isinstance(answer, Iterable) and not isinstance(answer, str | Mapping | set)
    items = list(answer) if is_list else []
    if len(items) != count:
        raise Wrong(f"{name} should be a list of {count} items, but it is {answer!r:.60}.")
    return items


def letters(answer: Any) -> set[str]:
    """The options that were picked from "A" to "E", given as a list or as one string."""
    try:
        given = {letter.strip().upper() for letter in answer} - {"", ","}
    except (TypeError, AttributeError):
        given = {"?"}
    if not given <= set("ABCDE"):
        raise Wrong('Give a list of letters from "A" to "E".')
    return given
