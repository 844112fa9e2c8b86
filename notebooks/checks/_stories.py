"""What the checks of the chapters on processes have in common."""

from collections.abc import Callable
from inspect import iscoroutinefunction
from typing import Any

from desim.workbook.checks import Wrong, require_function


class Coincidence(Exception):
    """Two things fell at one instant, in a problem that promises they will not."""


def require_story(answer: Any) -> None:
    """Refuse an answer that is not an `async def` function."""
    require_function(answer)
    if not iscoroutinefunction(answer):
        raise Wrong("A process must begin with async def, and wait with await, not yield.")


def earliest(agenda: list[Any], strict: bool) -> Any:
    """Take the earliest entry off a list of `(time, event, ...)`. If `strict`, refuse a tie."""
    # A mistaken model can meet ties. Settle them as processes do, with patience last.
    agenda.sort(key=lambda entry: (entry[0], entry[1] in ("gives up", "goes back")))
    if strict and len(agenda) > 1 and agenda[0][0] == agenda[1][0]:
        raise Coincidence
    return agenda.pop(0)


def without_coincidences(
    count: int, draw: Callable[[list[Any]], Any], run: Callable[[list[Any]], object]
) -> list[Any]:
    """Up to `count` rows, each from `draw(rows so far)`, on which `run` meets no coincidence."""
    rows: list[Any] = []
    for _ in range(3 * count):
        rows.append(draw(rows))
        try:
            run(rows)
        except Coincidence:
            rows.pop()
        if len(rows) == count:
            break
    return rows
