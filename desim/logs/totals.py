"""Tell a row of totals or averages from a customer. It takes two signs to drop a row."""

import re

import numpy as np

from desim.logs.cells import text_of
from desim.logs.headers import is_numeric
from desim.logs.rows import Records
from desim.logs.timeline import Floats, Times

_TOTAL = (
    r"(?:sub-?)?total[esi]{0,2}|totaal|sum(?:me|a|ma)?|somme|gesamt|razem|итого|всего|合计|合計"
)
_MEAN = r"averages?|avg|mean|moyenne|promedio|mittelwert|durchschnitt|среднее|平均"
_SAYS_TOTAL, _SAYS_MEAN = (re.compile(rf"\b(?:{words})\b", re.I) for words in (_TOTAL, _MEAN))
_ONLY_SAYS = re.compile(rf"\W*(?:grand |overall )?(?:{_TOTAL}|{_MEAN})\W*", re.I)
_STATISTIC = re.compile(
    r"\W*(?:(m(?:in|ax))(?:imum)?|median|\d+th percentile|sd|st(?:an)?d(?:ard)?\.? ?dev(?:iation)?"
    r"|variance|count|range|n)\W*",
    re.I,
)


def leave_out_summaries(
    records: Records, values: dict[str, Floats], times: dict[str, Times]
) -> None:
    """One sign is a row's numbers. The other is its label, or its place at the foot."""
    rows = np.flatnonzero(records.good)
    if any(time.is_clock.any() for time in times.values()):
        rows = rows[-200:]  # subtotals have no time of day, and were refused for that
    columns = [values[role][rows] for role in ("gap", "service", "delay") if role in values]
    columns = columns or [t.value[rows] for t in times.values() if not t.is_clock.any()]
    if len(rows) < 3 or not columns:
        return
    numbers = np.nan_to_num(np.column_stack(columns))
    labels = [" ".join(text_of(c[row]) for c in records.labels).strip() for row in rows.tolist()]
    patterns = _SAYS_TOTAL.search, _SAYS_MEAN.search, _STATISTIC.fullmatch
    named = {label for label in set(labels) if any(says(label) for says in patterns)}
    found = _summaries(numbers, labels, named)
    kept = {labels[place] for place in set(range(len(labels))) - set(found)}
    if any(labels[place] in kept & named for place in found):
        # A word that also labels a customer is a name or a rating.
        found = _summaries(numbers, labels, named - kept)
    for place in {0, len(rows) - 1} - set(found):
        if _ONLY_SAYS.fullmatch(labels[place]) and labels.count(labels[place]) == 1:
            records.warn(
                f"Row {records.numbers[rows[place]]}, {labels[place]!r}, was read as a customer: "
                "if it sums up the others, leave it out with where=."
            )
    for index in rows[found].tolist():
        records.leave_out(index, "It sums up other rows.")
    records.note(len(found), "{} rows that sum up the others were left out: see .preview().")


def _summaries(numbers: Floats, labels: list[str], named: set[str]) -> list[int]:
    found: list[int] = []
    last = len(labels) - 1
    for place in sorted({last, *(place for place, label in enumerate(labels) if label in named)}):
        label, row, follows = labels[place], numbers[place], place - 1 in found[-1:]
        if not follows:  # the rows since the last summary; or, for the top row, all the others
            block = numbers[found[-1] + 1 if found else 0 : place] if place else numbers[1:]
        scopes = [block, np.delete(numbers[:place], found, 0)] if last - place < 10 else [block]
        scopes = [scope for scope in scopes if len(scope) > (not found)]
        is_sum = any(scope.any() and _near(row, scope.sum(axis=0)) for scope in scopes)
        is_mean = any(_near(row, scope.mean(axis=0)) for scope in scopes)
        if label not in named:  # with no word to go by, the numbers must be beyond chance
            stands_out = all(map(is_numeric, labels[:last])) and not is_numeric(label)
            sums_up = is_sum and (stands_out or int(np.count_nonzero(block[-200:])) >= 6)
            sums_up |= is_mean and (stands_out or _decimals(row) > _decimals(block[-200:]))
            sums_up &= not label or label not in labels[:last]
        elif statistic := _STATISTIC.fullmatch(label):  # a customer may be called Max, or N
            in_foot = place < last < place + 10 and len(named & {*labels[place:]}) > last - place
            is_extreme = any(_near(row, extreme(block, axis=0)) for extreme in (np.min, np.max))
            sums_up = is_extreme and (follows or in_foot) if statistic[1] else follows
        elif _SAYS_TOTAL.search(label):
            is_largest = place == last and _ONLY_SAYS.fullmatch(label) and (row > block).all()
            sums_up = bool(is_sum or is_largest)
        else:
            sums_up = is_mean
        found += [place] * sums_up
    return found


def _decimals(numbers: Floats) -> int:
    return next((n for n in range(6) if np.allclose(numbers, numbers.round(n), 0, 1e-9)), 6)


def _near(row: Floats, statistic: Floats) -> bool:
    """Is `row` the statistic, as far as its own decimals show?"""
    digits = _decimals(row)
    return bool(np.allclose(row, statistic, 0.002, 0.5 / 10**digits if digits else 0))
