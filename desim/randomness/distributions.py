"""Distributions: recipes that turn uniform numbers into gaps, service times and choices.

A distribution holds no random state, so one object can serve any number of runs. Draws come from
a *sampler*, made by `sim.sampler(name, distribution)` or `distribution.sampler(source)`.
"""

import math
import sys
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from itertools import accumulate
from math import log
from numbers import Real
from statistics import NormalDist, fmean, pvariance
from typing import Any

from desim.randomness.streams import Source
from desim.support.attributes import Rebuilt
from desim.support.validate import (
    finite,
    listed,
    not_negative,
    numbers,
    plain,
    positive,
    table,
    whole,
)

Sampler = Callable[[], Any]

_STANDARD_NORMAL = NormalDist()


class Distribution(Rebuilt):
    """The base of all distributions. To add your own, subclass it and write `quantile`."""

    #: The expected value of a draw; NaN where it is not known.
    mean: float = math.nan
    #: The variance of a draw; NaN where it is not known.
    variance: float = math.nan
    _parameters: tuple[str, ...] = ()

    def quantile(self, u: float) -> Any:
        """The value that a share `u` of all draws fall below: the inverse of the CDF."""
        raise NotImplementedError(f"{self!r} has no quantile function. Draw from its sampler.")

    def sampler(self, source: Source) -> Sampler:
        """A function that makes one draw per call, from the uniforms that `source()` returns."""
        quantile = self.quantile
        return lambda: quantile(source())

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={getattr(self, name)!r}" for name in self._parameters)
        return f"{type(self).__name__}({arguments})"


class Exponential(Distribution):
    """The time between purely random events. Give `mean=` or `rate=`, by name: mean = 1 / rate."""

    _parameters = ("mean",)

    def __init__(self, *unnamed: float, mean: float | None = None, rate: float | None = None):
        if unnamed:
            raise TypeError(
                f"Is {unnamed[0]!r} a mean or a rate? Write Exponential(mean={unnamed[0]!r}) "
                f"or Exponential(rate={unnamed[0]!r})."
            )
        if mean is not None and rate is None:
            mean = positive("Exponential's mean", mean)
            self.mean, self.rate = mean, 1 / mean
        elif rate is not None and mean is None:
            rate = positive("Exponential's rate", rate)
            self.mean, self.rate = 1 / rate, rate
        else:
            raise TypeError(f"Exponential needs one of mean= and rate=; got {mean=}, {rate=}.")
        self.variance, self._scale = self.mean * self.mean, -float(self.mean)

    def _with(self, name: str, value: Any) -> dict[str, Any] | None:
        return {name: value} if name in ("mean", "rate") else None

    def quantile(self, u: float) -> float:
        return -self.mean * log(1.0 - u)

    def sampler(self, source: Source) -> Sampler:
        return lambda: self._scale * log(1.0 - source())  # `quantile`, written out for speed


class Uniform(Distribution):
    """Any value from `low` to `high`, all equally likely."""

    _parameters = ("low", "high")

    def __init__(self, low: float, high: float):
        low = finite("Uniform's low", low)
        high = finite("Uniform's high", high)
        if low > high:
            raise ValueError(f"Uniform needs low <= high; got {low=}, {high=}.")
        self.low, self.high = low, high
        self.mean, self.variance = (low + high) / 2, (high - low) ** 2 / 12

    def quantile(self, u: float) -> float:
        return self.low + (self.high - self.low) * u


class Constant(Distribution):
    """Always `value`. `Constant(math.inf)` is a delay that never ends."""

    _parameters = ("value",)

    def __init__(self, value: float):
        value = plain("Constant's value", value)
        if value != math.inf:
            finite("Constant's value", value)
        self.value = self.mean = value
        self.variance = 0.0

    def quantile(self, u: float) -> float:
        return self.value


class Triangular(Distribution):
    """From `low` to `high`, most likely near `mode`: for when all you have is a guess."""

    _parameters = ("low", "mode", "high")

    def __init__(self, low: float, mode: float, high: float):
        low = finite("Triangular's low", low)
        mode = finite("Triangular's mode", mode)
        high = finite("Triangular's high", high)
        if not low <= mode <= high or low == high:
            raise ValueError(
                f"Triangular needs low <= mode <= high, low < high; got {low=}, {mode=}, {high=}."
            )
        self.low, self.mode, self.high = low, mode, high
        self.mean = (low + mode + high) / 3
        self.variance = ((high - low) ** 2 - (mode - low) * (high - mode)) / 18

    def quantile(self, u: float) -> float:
        width = self.high - self.low
        if u * width < self.mode - self.low:
            return self.low + math.sqrt(u * width * (self.mode - self.low))
        return self.high - math.sqrt((1 - u) * width * (self.high - self.mode))


class Erlang(Distribution):
    """The sum of `k` equal exponential stages; `mean` is that of the sum. Uses `k` uniforms."""

    _parameters = ("k", "mean")

    def __init__(self, k: int, *, mean: float):
        k = whole("Erlang's k", k)
        mean = positive("Erlang's mean", mean)
        self.k, self.mean, self.variance = k, mean, mean * mean / k

    def sampler(self, source: Source) -> Sampler:
        def draw() -> float:
            scale = -self.mean / self.k
            return math.fsum([scale * log(1.0 - source()) for _ in range(self.k)])

        return draw


class Normal(Distribution):
    """The bell curve. It can go below zero, so for durations prefer `Lognormal`."""

    _parameters = ("mean", "sd")

    def __init__(self, mean: float, sd: float):
        mean = finite("Normal's mean", mean)
        sd = not_negative("Normal's sd", sd)
        self.mean, self.sd, self.variance = mean, sd, sd * sd

    def quantile(self, u: float) -> float:
        return self.mean + self.sd * _STANDARD_NORMAL.inv_cdf(u or 2**-54)  # no quantile at 0


class Lognormal(Distribution):
    """Positive, with a long right tail. `mean` and `sd` are those of the draws, not their logs."""

    _parameters = ("mean", "sd")

    def __init__(self, *, mean: float, sd: float):
        mean = positive("Lognormal's mean", mean)
        sd = not_negative("Lognormal's sd", sd)
        self.mean, self.sd, self.variance = mean, sd, sd * sd
        log_variance = math.log1p((sd / mean) ** 2)
        self._logs = Normal(log(mean) - log_variance / 2, math.sqrt(log_variance))

    def quantile(self, u: float) -> float:
        return math.exp(self._logs.quantile(u))


class Weibull(Distribution):
    """A lifetime: parts wear out if `shape` is above 1, and shape 1 is the exponential."""

    _parameters = ("shape", "scale")

    def __init__(self, *, shape: float, scale: float):
        shape = positive("Weibull's shape", shape)
        scale = positive("Weibull's scale", scale)
        if shape < 0.02:  # the variance would overflow a float
            raise ValueError(f"Weibull's shape must be at least 0.02, not {shape!r}.")
        self.shape, self.scale = shape, scale
        self.mean = scale * math.gamma(1 + 1 / shape)
        self.variance = scale**2 * math.gamma(1 + 2 / shape) - self.mean**2

    def quantile(self, u: float) -> float:
        return self.scale * math.pow(-log(1.0 - u), 1 / self.shape)


class Discrete(Distribution):
    """One of a few values, given as `{value: probability}`. The values need not be numbers."""

    _parameters = ("probabilities",)

    def __init__(self, probabilities: Mapping[Any, float]):
        probabilities = table("Discrete's argument", probabilities, "{value: probability}")
        for value, probability in probabilities.items():
            if isinstance(value, float) and math.isnan(value):
                raise ValueError("One of Discrete's values is missing (nan). Remove it.")
            not_negative(f"Discrete's probability of {value!r}", probability)
        total = math.fsum(probabilities.values())
        if abs(total - 1) > 2e-7:  # 32-bit numbers are no closer
            raise ValueError(
                f"Discrete's probabilities must add up to 1, not {total:.10g}. If they are counts "
                "or weights, divide each by their total."
            )
        self.probabilities = dict(probabilities)
        possible = {value: p for value, p in probabilities.items() if p > 0}
        self._values = list(possible)
        self._steps = list(accumulate(possible.values()))[:-1]
        if all(isinstance(value, Real) for value in possible):
            self.mean = math.fsum(value * p for value, p in possible.items())
            self.variance = math.fsum((v - self.mean) ** 2 * p for v, p in possible.items())

    def quantile(self, u: float) -> Any:
        return self._values[bisect_right(self._steps, u)]


class Empirical(Distribution):
    """One of the observed `values`, picked at random, all equally likely.

    They can be a list, an array, a column of a table, or a `Counter` of how often each was seen.
    """

    def __init__(self, values: Iterable[float]):
        observed = numbers("Empirical's values", values, ordered=False)
        if not observed:
            raise ValueError("Empirical's values are empty. Give it at least one observation.")
        self.values = sorted(map(float, observed))
        self.mean, self.variance = fmean(self.values), pvariance(self.values)

    def quantile(self, u: float) -> float:
        return self.values[min(int(u * len(self.values)), len(self.values) - 1)]

    def __repr__(self) -> str:
        return f"Empirical({len(self.values):,} values, mean {self.mean:.4g})"


class Replay(Distribution):
    """Recorded `values`, in order. When they run out: `then` forever, or an error without it.

    Each sampler starts again from the first value. For gaps, `then=math.inf` means that nobody
    else arrives.
    """

    def __init__(self, values: Iterable[Any], then: Any = None):
        self.values, self.then = listed("Replay's values", values), plain("Replay's then", then)
        for index, value in enumerate(self.values):
            if value is None or value != value:
                raise ValueError(f"Replay's values[{index}] is {value!r}. Fill it in or remove it.")

    def sampler(self, source: Source | None = None) -> Sampler:
        remaining = iter(self.values)

        def draw() -> Any:
            value = next(remaining, self.then)
            if value is None:
                raise ValueError(
                    f"{self!r} ran out: all {len(self.values):,} values are used. Give it more, "
                    "stop the run sooner, or say what follows with then= (then=math.inf is never)."
                )
            return value

        return draw

    def __repr__(self) -> str:
        shown = ", ".join(map(str, self.values[:4])) + (", ..." if len(self.values) > 4 else "")
        return f"Replay([{shown}]" + (")" if self.then is None else f", then={self.then!r})")


class _FromScipy(Distribution):
    """A scipy distribution, inverted in batches because each call into scipy is slow."""

    def __init__(self, frozen: Any):
        self._frozen = frozen
        is_classic = hasattr(frozen, "ppf")  # scipy's newer classes have other names for things
        self._invert = frozen.ppf if is_classic else frozen.icdf
        median = self._invert(0.5)
        if getattr(median, "ndim", 0):
            raise ValueError("This scipy distribution has arrays for parameters. Give it numbers.")
        if math.isnan(median):
            raise ValueError(f"{self!r} has impossible parameters. See its scipy page.")
        self.mean = float(frozen.mean())
        self.variance = float(frozen.var() if is_classic else frozen.variance())

    def quantile(self, u: float) -> float:
        return float(self._invert(u or 2**-54))

    def sampler(self, source: Source) -> Sampler:
        from numpy import array  # loaded already, by scipy

        ready: list[float] = []

        def draw() -> float:
            if not ready:
                batch = self._invert(array([source() or 2**-54 for _ in range(256)]))
                ready.extend(reversed(batch.tolist()))
            return ready.pop()

        return draw

    def __repr__(self) -> str:
        if not hasattr(self._frozen, "dist"):
            name = type(self._frozen).__name__ if hasattr(self._frozen, "ppf") else self._frozen
            return f"scipy.stats.{name}"
        given = [f"{value:.4g}" for value in self._frozen.args]
        given += [f"{name}={value:.4g}" for name, value in self._frozen.kwds.items()]
        return f"scipy.stats.{self._frozen.dist.name}({', '.join(given)})"


def as_distribution(thing: Any, name: str = "distribution") -> Distribution:
    """`thing` as a `Distribution`; `name` is what to call it in the error if it is none."""
    if isinstance(thing, Distribution):
        return thing
    if isinstance(thing, type) or _is_scipy_family(thing):
        family = thing.__name__ if isinstance(thing, type) else thing.name
        raise TypeError(f"{name} needs its parameters: write {family}(...), not just {family}.")
    if hasattr(thing, "ppf") or (hasattr(thing, "icdf") and hasattr(thing, "variance")):
        return _FromScipy(thing)
    thing = plain(name, thing)
    hint = "such as Exponential(mean=2) or one from scipy.stats"
    if isinstance(thing, Real):
        hint = f"such as Constant({thing!r}) or Exponential(mean={thing!r})"
    elif isinstance(thing, Mapping):
        hint = "such as Discrete({value: probability}) or Empirical(Counter({value: count}))"
    elif isinstance(thing, Iterable) and not isinstance(thing, str):
        hint = "such as Replay(values) to use them in order or Empirical(values) to pick at random"
    elif hasattr(thing, "distribution"):
        hint = "such as this one's .distribution"
    elif callable(thing):
        hint = (
            "not a function, whose random numbers the seed could not control. Use one such as "
            "Exponential(mean=2), or subclass Distribution and write its quantile(self, u)"
        )
    raise TypeError(f"{name} must be a distribution, {hint}; got {thing!r:.80}.")


def _is_scipy_family(thing: Any) -> bool:
    """Is it like `stats.expon`, as against `stats.expon(scale=2)` or `rv_discrete(values=...)`?"""
    if not hasattr(thing, "numargs"):
        return False
    return thing.numargs > 0 or getattr(sys.modules["scipy.stats"], thing.name, None) is thing
