import math
from itertools import accumulate, cycle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from desim import (
    Constant,
    Discrete,
    Empirical,
    Erlang,
    Estimate,
    Exponential,
    Lognormal,
    Normal,
    Replay,
    Simulation,
    Triangular,
    Uniform,
    VaryingPoisson,
    Weibull,
    replicate,
)
from desim.randomness.distributions import as_distribution

TWINS = [
    (Exponential(rate=4), stats.expon(scale=0.25)),
    (Uniform(2, 5), stats.uniform(2, 3)),
    (Triangular(1, 2, 5), stats.triang(0.25, 1, 4)),
    (Normal(3, 2), stats.norm(3, 2)),
    (Lognormal(mean=2, sd=2), stats.lognorm(math.log(2) ** 0.5, scale=2**0.5)),
    (Weibull(shape=1.5, scale=2), stats.weibull_min(1.5, scale=2)),
    (Discrete({1: 0.25, 3: 0, 4: 0.75}), stats.rv_discrete(values=([1, 4], [0.25, 0.75]))),
    (Empirical([3, 1, 2]), stats.randint(1, 4)),
]


@pytest.mark.parametrize("ours, theirs", TWINS, ids=lambda d: type(d).__name__)
def test_draws_are_scipys_quantiles_of_the_uniforms(ours, theirs):
    uniforms = [1e-9, 0.1, 0.3, 0.5, 0.9, 1 - 1e-9]
    draw = Simulation().sampler("x", ours, source=iter([*uniforms, 0.0]).__next__)
    assert [draw() for _ in uniforms] == pytest.approx(theirs.ppf(uniforms), rel=1e-6)
    assert math.isfinite(draw())
    assert (ours.mean, ours.variance) == pytest.approx((theirs.mean(), theirs.var()))


@pytest.mark.parametrize(
    "recipe", [Erlang(3, mean=6), stats.gamma(3, scale=2)], ids=["own", "scipy"]
)
def test_erlang_and_a_frozen_scipy_distribution_have_the_right_shape(recipe):
    draw = Simulation().sampler("x", recipe)
    sample = [draw() for _ in range(20_000)]
    for point in (2, 5, 12):
        assert Estimate(x < point for x in sample).agrees_with(stats.gamma.cdf(point, 3, scale=2))


def test_replay_runs_out_clearly_and_starts_again_for_each_sampler():
    recorded = Replay(np.array([1, 2]))
    draw = Simulation().sampler("x", recorded)
    assert [draw(), draw(), Simulation().sampler("x", recorded)()] == [1, 2, 1]
    with pytest.raises(ValueError, match="ran out.*then="):
        draw()
    draw = Simulation().sampler("x", Replay([1], then=0))
    assert [draw(), draw(), draw()] == [1, 0, 0]


@pytest.mark.parametrize(
    "make, words",
    [
        (lambda: Exponential(2), r"mean=2.*rate=2"),
        (lambda: Exponential(mean=1, rate=1), "one of"),
        (lambda: Exponential(rate=0), "rate.*0"),
        (lambda: Exponential(mean="2"), "mean.*'2'"),
        (lambda: Uniform(3, 1), "low=3"),
        (lambda: Constant(math.nan), "value.*nan"),
        (lambda: Triangular(0, 5, 2), "mode=5"),
        (lambda: Erlang(1.5, mean=1), "k.*1.5"),
        (lambda: Normal(0, -1), "sd.*-1"),
        (lambda: Lognormal(mean=-1, sd=1), "mean.*-1"),
        (lambda: Weibull(shape=0, scale=1), "shape.*0"),
        (lambda: Discrete({1: 0.5, 2: 0.4}), "0.9"),
        (lambda: Empirical([]), "empty"),
        (lambda: Replay([1, math.nan]), r"values\[1\]"),
        (lambda: VaryingPoisson({1: 2}), "time 0"),
        (lambda: VaryingPoisson(lambda t: 1), "max_rate"),
        (lambda: Simulation().sampler("x", VaryingPoisson(lambda t: 3, 2))(), "3.*max_rate=2"),
    ],
)
def test_bad_parameters_are_refused_by_name(make, words):
    with pytest.raises((ValueError, TypeError), match=words):
        make()


RUSH = {0: 0, 50: 30, 50.1: 0.02}


@pytest.mark.parametrize(
    "arrivals",
    [
        VaryingPoisson(RUSH, period=60, until=120),
        VaryingPoisson(VaryingPoisson(RUSH).rate_at, 30, period=60, until=120),
    ],
    ids=["table", "thinning"],
)
def test_a_short_rush_after_a_long_lull_is_not_skipped(arrivals):
    def day(seed):
        gaps = iter(Simulation(seed).sampler("x", arrivals), math.inf)
        times = list(accumulate(gaps))
        assert all(t % 60 >= 50 and t <= 120 for t in times)
        return {
            "first": sum(t < 50.1 for t in times),
            "second": sum(110 <= t < 110.1 for t in times),
        }

    runs = replicate(day, 200)
    assert runs["first"].agrees_with(3) and runs["second"].agrees_with(3)


def test_varying_arrivals_follow_the_clock_when_they_start_late():
    sim = Simulation()
    gap = sim.sampler("x", VaryingPoisson({0: 100, 1: 0, 7: 100, 8: 0}))
    sim.run(until=2)
    assert 5 < gap() < 6


def test_a_gap_drawn_ahead_is_drawn_again_if_it_is_to_start_now():
    for seed in range(20):
        sim = Simulation(seed)
        gap = sim.sampler("x", VaryingPoisson({0: 0, 9: 10, 17: 0}))
        first, second = gap(), gap()
        assert second < 9  # they follow each other
        assert sim.schedule(first, int).time == first
        assert 9 < sim.schedule(second, int).time < 17


def test_arrivals_keep_their_hours_after_a_draw_is_thrown_away():
    def day(seed):
        def arrive():
            times.append(sim.now)
            sim.schedule(gap(), arrive)

        sim, times = Simulation(seed), []
        gap = sim.sampler("x", VaryingPoisson({0: 0, 9: 10, 17: 0}))
        gap()
        sim.schedule(gap(), arrive)
        sim.run()
        assert min(times) > 9 and max(times) < 17
        return {"count": len(times)}

    assert replicate(day, 100)["count"].agrees_with(80)


def test_gaps_that_stay_ahead_of_the_clock_are_named():
    def arrive():
        sim.schedule_at(sim.now + gap(), arrive)

    sim = Simulation()
    gap = sim.sampler("x", VaryingPoisson({0: 0, 9: 10, 17: 0}))
    gap()
    arrive()
    with pytest.warns(UserWarning, match="ahead of the clock") as caught:
        sim.run(until=8)
    assert len(caught) == 1


@pytest.mark.parametrize(
    "make, low, high",
    [
        (lambda: stats.rv_discrete(values=([2, 5], [0.5, 0.5])), 2, 5),
        (lambda: stats.rv_histogram(([1, 1], [2, 3.5, 5])), 2.3, 4.7),
        pytest.param(
            lambda: stats.Uniform(a=2, b=5),
            2.3,
            4.7,
            marks=pytest.mark.skipif(not hasattr(stats, "Uniform"), reason="needs scipy 1.15"),
        ),
    ],
)
def test_scipys_other_distributions_are_accepted(make, low, high):
    draw = Simulation().sampler("x", make(), source=cycle([0.1, 0.9]).__next__)
    assert [draw(), draw()] == pytest.approx([low, high])
    assert as_distribution(make()).mean == 3.5 and "scipy" in repr(as_distribution(make()))


@pytest.mark.parametrize(
    "thing, words",
    [
        (lambda: 3, "subclass Distribution"),
        (np.array([1, 2]), "Replay.*Empirical"),
        (pd.Series([1, 2]), "Replay.*Empirical"),
        ({1: 0.5, 2: 0.5}, "Discrete"),
        (np.int64(5), r"Constant\(5\)"),
        (Exponential, r"Exponential\(\.\.\.\)"),
        (stats.expon, r"expon\(\.\.\.\)"),
        (stats.gamma, r"gamma\(\.\.\.\)"),
    ],
)
def test_what_is_not_a_distribution_is_told_the_way_out(thing, words):
    with pytest.raises(TypeError, match=words):
        Simulation().sampler("x", thing)
