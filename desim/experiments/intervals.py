"""Estimates with confidence intervals: Student's t for a mean, Wilson's for a proportion."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from copy import copy
from functools import lru_cache
from numbers import Real
from operator import mul
from statistics import NormalDist, median_low
from typing import Any

from desim.support.attributes import Once
from desim.support.cautions import caution
from desim.support.tables import show
from desim.support.validate import finite, numbers, whole


class Estimate:
    """The mean of independent `values`, with a confidence interval.

    NaN marks a value that does not exist, such as the mean delay on a day with no customers. It
    stays in `values`, is left out of the estimate, and is counted in `missing`. If all values are
    True or False the mean is a proportion, and the interval is Wilson's, which stays inside 0 to
    1 and keeps a width when every value is the same.

    Values that plainly depend on their neighbors, like the delays of one run, draw a warning
    unless `quiet` is True.

    To change its unit, use `*`, `/`, `+` or `-` with a number: `minutes / 60`, or `1 - share`.

    Attributes:
        values: The values, as given.
        count: How many are not NaN.
        missing: How many are NaN.
        mean: Their average; NaN if there is none.
        sd: Their standard deviation; NaN with fewer than two.
        se: The standard error of the mean, `sd / sqrt(count)`.
        low: The interval's lower end.
        high: Its upper end.
        half_width: Half the distance between them.
    """

    confidence = Once[float]("Make it again, as in Estimate(old.values, confidence=0.99).")
    _unit: tuple[float, float] = (1, 0)  # its values are the first ones times this, plus that

    def __init__(self, values: Iterable[float], confidence: float = 0.95, *, quiet: bool = False):
        self._confidence = confidence = checked_confidence(confidence)
        self.values = numbers("Estimate's values", values, ordered=False, missing=True)
        present = [value for value in self.values if value == value]
        self.count = n = len(present)
        self.missing = len(self.values) - n
        mean = math.fsum(present) / n if n else math.nan
        if n and min(present) == max(present):
            mean = float(present[0])  # or rounding would pass for a spread
        self.mean = mean
        squares = math.fsum([(value - mean) ** 2 for value in present])
        self.sd = math.sqrt(squares / (n - 1)) if n > 1 else math.nan
        self.se = self.sd / math.sqrt(n) if n > 1 else math.nan
        self._is_proportion = n > 0 and all(type(value) is bool for value in present)
        if self._is_proportion:
            self.low, self.high = _wilson(mean, n, confidence)
            self.half_width = (self.high - self.low) / 2
        else:
            t = t_quantile((1 + confidence) / 2, n - 1) if n > 1 else math.nan
            self._reach(t * self.se)
        if not quiet and not isinstance(values, Counter) and _come_in_waves(present):
            caution(
                "Neighboring values are alike, as within one run, so this interval is too narrow: "
                "take one value from each of many runs, or use analysis.batch_means."
            )

    def _reach(self, half_width: float) -> None:
        self.half_width = half_width
        self.low, self.high = self.mean - half_width, self.mean + half_width

    def agrees_with(self, exact: float, within: float = 4) -> bool:
        """Is the mean no more than `within` standard errors from `exact`?

        With 30 or more bell-shaped values, a right model fails the default less than once in 2,000
        tries. Skewed values, such as mean delays from short runs, fail more often: use more.
        """
        se = self.se
        factor, shift = self._unit
        share = (exact - shift) / (factor or 1)
        if self._is_proportion and 0 <= share <= 1:  # `se` is 0 when every value is the same
            se = abs(factor) * math.sqrt(share * (1 - share) / self.count)
        return bool(abs(self.mean - exact) <= within * se + 1e-12 * abs(self.mean))

    def _in_other_unit(self, factor: Any, shift: Any = 0) -> Estimate:
        if not (isinstance(factor, Real) and isinstance(shift, Real)):
            return NotImplemented  # type: ignore[no-any-return]
        factor, shift = finite("The factor", factor), finite("The number added", shift)
        new = copy(self)
        new.values = [value * factor + shift for value in self.values]
        new.mean = self.mean * factor + shift
        new.low, new.high = sorted([self.low * factor + shift, self.high * factor + shift])
        new.sd, new.se, new.half_width = (
            spread * abs(factor) for spread in (self.sd, self.se, self.half_width)
        )
        new._unit = self._unit[0] * factor, self._unit[1] * factor + shift
        return new

    def __mul__(self, factor: float) -> Estimate:
        return self._in_other_unit(factor)

    def __truediv__(self, divisor: float) -> Estimate:
        return self._in_other_unit(1 / divisor) if isinstance(divisor, Real) else NotImplemented  # type: ignore[no-any-return]

    def __add__(self, shift: float) -> Estimate:
        return self._in_other_unit(1, shift)

    def __rsub__(self, number: float) -> Estimate:
        return self._in_other_unit(-1, number)

    def __neg__(self) -> Estimate:
        return self._in_other_unit(-1)

    __rmul__, __radd__ = __mul__, __add__
    __array_ufunc__ = None  # so that a numpy number on the left leaves the work to these

    def __sub__(self, other: Estimate | float) -> Estimate:
        """The paired difference: each value minus the other estimate's value in the same place."""
        if not isinstance(other, Estimate):
            return self + -other if isinstance(other, Real) else NotImplemented  # type: ignore[no-any-return]
        if len(self.values) != len(other.values):
            raise ValueError(
                f"Cannot pair {len(self.values):,} values with {len(other.values):,}. "
                "Run both designs the same number of times."
            )
        pairs = zip(self.values, other.values, strict=True)
        gaps = type(self)([float(a) - float(b) for a, b in pairs], self.confidence, quiet=True)
        if gaps.missing > min(self.missing, other.missing):
            caution(
                "Some runs are NaN on one side only, so this difference covers just the runs where "
                "both have a value, and need not be the difference of the two means: report "
                "something that exists in every run, such as a total."
            )
        if self._is_proportion and other._is_proportion and gaps.sd == 0:
            # No pair has gone another way yet, but Wilson's interval says how many still might.
            might = _wilson(0, gaps.count, self.confidence)[1]
            gaps._reach(might * (abs(self._unit[0]) + abs(gaps.mean)))
        return gaps

    def __format__(self, spec: str) -> str:
        """`f"{estimate:.2f}"` gives "1.23 ± 0.04"; with no format, the width sets the digits."""
        if not spec:
            if not self.half_width > 0:
                return show(self.mean) + (" ± 0" if self.half_width == 0 else "")
            spec = f",.{min(max(0, 1 - math.floor(math.log10(self.half_width))), 10)}f"
        if self._is_lopsided():
            return f"{self.mean:{spec}} ({self.low:{spec}} to {self.high:{spec}})"
        return f"{self.mean:{spec}} ± {self.half_width:{spec.replace('+', '')}}"

    def _is_lopsided(self) -> bool:
        return self._is_proportion

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        basis = f"{100 * self.confidence:g}% interval, {self.count:,} values"
        if math.isnan(self.half_width):
            basis = "an interval needs at least two values"
        elif self.half_width == 0:
            basis = f"all {self.count:,} values are equal, which cannot rule out a rare exception"
        if self.missing:
            basis += f"; {self.missing:,} NaN left out"
        return f"{self} [{basis}]"


def proportion(successes: int, trials: int, confidence: float = 0.95) -> Estimate:
    """The chance of success, estimated from independent trials, with Wilson's interval."""
    successes, trials = whole("successes", successes, least=0), whole("trials", trials)
    if successes > trials:
        raise ValueError(f"successes cannot exceed trials; got {successes=}, {trials=}.")
    return Estimate([True] * successes + [False] * (trials - successes), confidence, quiet=True)


def checked_confidence(confidence: float) -> float:
    """Refuse a level that is not between 0 and 1."""
    if not 0 < finite("confidence", confidence) < 1:
        raise ValueError(f"confidence must be between 0 and 1, like 0.95, not {confidence!r}.")
    return float(confidence)


def neighbor_correlation(series: Sequence[float]) -> float:
    """The correlation of each value with the next; 0 if they are all equal."""
    if min(series) == max(series):
        return 0.0
    mean = math.fsum(series) / len(series)
    offsets = [value - mean for value in series]
    return float(sum(map(mul, offsets, offsets[1:])) / (sum(map(mul, offsets, offsets)) or 1))


def _come_in_waves(values: list[float]) -> bool:
    """Are neighbors more alike than chance allows, and not just because someone sorted them?"""
    limit = max(0.3, 5 / math.sqrt(len(values) or 1))
    if len(values) < 50 or neighbor_correlation(values) < limit:
        return False
    middle = median_low(values)  # two huge values may meet by chance, so try above and below too
    above = [value > middle for value in values]
    if sum(above) < 10 or neighbor_correlation(above) < limit:
        return False
    return sorted(values) not in (values, values[::-1])


@lru_cache(maxsize=1024)
def t_quantile(p: float, df: int) -> float:
    """The `p` quantile of Student's t with `df` degrees of freedom, for `p` of 0.5 or more."""
    if df > 300:  # Fisher's expansion around the normal (Abramowitz and Stegun 26.7.5)
        z = NormalDist().inv_cdf(p)
        return (
            z
            + (z**3 + z) / (4 * df)
            + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * df**2)
            + (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / (384 * df**3)
        )
    low, high = 0.0, math.pi / 2  # bisect on the angle whose tangent is t / sqrt(df)
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if _t_central(middle, df) < 2 * p - 1 else (low, middle)
    return math.sqrt(df) * math.tan(low)


def _t_central(angle: float, df: int) -> float:
    """P(|T| < sqrt(df) tan(angle)), a finite sum (Abramowitz and Stegun 26.7.3 and 26.7.4)."""
    cos, odd = math.cos(angle), df % 2
    total, term = 0.0, cos if odd else 1.0
    for power in range(odd, df - 1, 2):
        total += term
        term *= cos * cos * (power + 1) / (power + 2)
    total *= math.sin(angle)
    return 2 / math.pi * (angle + total) if odd else total


def _wilson(share: float, n: int, confidence: float) -> tuple[float, float]:
    z = NormalDist().inv_cdf((1 + confidence) / 2)
    center = (share + z * z / (2 * n)) / (1 + z * z / n)
    reach = z * math.sqrt(share * (1 - share) / n + z * z / (4 * n * n)) / (1 + z * z / n)
    return (0.0 if share == 0 else center - reach), (1.0 if share == 1 else center + reach)
