"""Control variates: correct an estimate for the luck that its runs are known to have had."""

import math
from collections.abc import Iterable

from desim.experiments.intervals import Estimate, t_quantile
from desim.support.cautions import caution
from desim.support.validate import finite, numbers


def controlled(
    values: Iterable[float] | Estimate,
    controls: Iterable[float] | Estimate,
    mean: float,
    confidence: float = 0.95,
) -> Estimate:
    """The mean of `values`, sharpened by one control variate whose true `mean` is known.

    It fits a straight line of the values against the controls, and reads it at `mean`. The
    interval is the regression's, which allows for the slope being estimated from the same runs.

    Args:
        values: One result from each run: a list, or an `Estimate` such as `runs["delay"]`.
        controls: The control in the same runs, such as the average of the service times drawn.
        mean: The control's exact expected value, not its average in these runs.
        confidence: The level of the interval.

    Returns:
        An `Estimate` whose `values` are the corrected ones.
    """
    ys = numbers("values", values.values if isinstance(values, Estimate) else values)
    xs = numbers("controls", controls.values if isinstance(controls, Estimate) else controls)
    mean, n = finite("mean", mean), len(ys)
    if n != len(xs) or n < 3:
        raise ValueError(
            f"There are {n:,} values and {len(xs):,} controls. Give one of each from every run, "
            "and at least three runs."
        )
    control = Estimate(map(float, xs), quiet=True)
    if control.sd == 0:
        caution(
            "The control is the same in every run, so it corrects nothing: use one that varies."
        )
        return Estimate(ys, confidence)
    luck = control.mean - mean
    if abs(luck) > t_quantile(1 - 1e-6, n - 1) * control.se:
        caution(
            "The controls average too far from mean= for chance, so the correction is likely "
            "wrong: check the control's exact expected value."
        )
    squares = (n - 1) * control.sd**2
    middle = math.fsum(ys) / n
    products = ((x - control.mean) * (y - middle) for x, y in zip(xs, ys, strict=True))
    slope = math.fsum(products) / squares
    estimate = Estimate([y - slope * (x - mean) for x, y in zip(xs, ys, strict=True)], confidence)
    if min(ys) == max(ys):
        caution("Every value is the same, so ± 0 means little: run more, in case of a rare event.")
    estimate.se = estimate.sd * math.sqrt((n - 1) / (n - 2) * (1 / n + luck**2 / squares))
    estimate._reach(t_quantile((1 + estimate.confidence) / 2, n - 2) * estimate.se)
    return estimate
