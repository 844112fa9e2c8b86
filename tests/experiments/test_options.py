"""Optional arguments do what they say, and results can be moved to other units and to pandas."""

import random
from statistics import NormalDist

import pytest

from desim import Estimate, Simulation, analysis, proportion, replicate

VALUES = [random.Random(n).gauss(10, 1) for n in range(4000)]
NOISE = [random.Random(-n - 1).gauss(0, 1) + value for n, value in enumerate(VALUES)]


def model(seed, size=1):
    return {"x": (size or 100) + NormalDist().inv_cdf(Simulation(seed).stream(str(size))())}


#: Each gives an `Estimate` from the options that it is handed.
METHODS = {
    "Estimate": lambda **o: Estimate(VALUES, **o),
    "proportion": lambda **o: proportion(900, 2000, **o),
    "controlled": lambda **o: analysis.controlled(NOISE, VALUES, 10, **o),
    "batch_means": lambda **o: analysis.batch_means(VALUES, 400, **o),
    "replicate": lambda **o: replicate(model, 400, **o)["x"],
    "compare": lambda **o: analysis.compare({"a": model}, 400, **o)["a"]["x"],
    "sweep": lambda **o: analysis.sweep(model, {"size": [1, 2]}, 400, **o).differences("x")[2],
    "bootstrap": lambda **o: analysis.bootstrap(
        lambda seed, data: {"x": sum(data)}, VALUES[:30], 1000, **o
    )["x"],
}


@pytest.mark.parametrize("name", METHODS)
def test_the_confidence_level_sets_the_width(name):
    low, usual = METHODS[name](confidence=0.8), METHODS[name]()
    assert (low.confidence, usual.confidence) == (0.8, 0.95)
    slack = 0.1 if name == "bootstrap" else 0.005  # its ends are two of 1,000 draws
    assert low.half_width / usual.half_width == pytest.approx(1.2816 / 1.96, abs=slack)


@pytest.mark.parametrize("name", ["replicate", "compare", "sweep", "bootstrap"])
def test_the_seed_sets_the_runs(name):
    assert METHODS[name](seed=1).values == METHODS[name]().values != METHODS[name](seed=2).values


@pytest.mark.parametrize("name", ["replicate", "compare", "sweep"])
def test_antithetic_runs_cancel_a_symmetric_noise(name):
    assert METHODS[name](antithetic=True).sd < 1e-6


def test_running_until_precise_follows_the_level_and_the_seed():
    def runs(**options):
        return analysis.until_precise(model, "x", 0.1, **options)

    assert runs(confidence=0.8).confidence == 0.8
    assert len(runs(confidence=0.8).seeds) < len(runs().seeds) * 0.7
    assert runs(seed=2).seeds[0] != runs().seeds[0]


@pytest.mark.parametrize("shift", [1.7e9, -5e8])
def test_a_control_does_not_depend_on_the_origin(shift):
    near = analysis.controlled(NOISE[:50], VALUES[:50], 10)
    far = analysis.controlled(*([v + shift for v in vs[:50]] for vs in (NOISE, VALUES)), 10 + shift)
    assert (far.mean - shift, far.half_width) == pytest.approx((near.mean, near.half_width), 1e-5)


@pytest.mark.parametrize("sizes, others", [([5, 10, None], [5, 10]), ([5, 10], [10])])
def test_none_is_the_baseline_where_a_design_has_that_name(sizes, others):
    designs = analysis.sweep(model, {"size": sizes}, 5)
    assert list(designs.differences("x", baseline=None)) == others
    assert list(designs.differences("x")) == sizes[1:]


@pytest.mark.parametrize("name", ["Estimate", "proportion", "controlled", "bootstrap"])
def test_an_estimate_keeps_its_own_interval_in_another_unit(name):
    old = METHODS[name]()
    for change in (lambda x: x / 60, lambda x: 1.8 * x + 32, lambda x: 1 - x, lambda x: x - 5):
        new = change(old)
        assert new.mean == pytest.approx(change(old.mean))
        assert [new.low, new.high] == pytest.approx(sorted(map(change, [old.low, old.high])))
        assert new.agrees_with(change(old.mean + 3.9 * old.se))
        assert not new.agrees_with(change(old.mean + 4.2 * old.se))
    with pytest.raises(TypeError):
        old * old


def test_runs_and_comparisons_go_into_data_frames():
    runs = replicate(model, 5)
    assert runs.to_frame()["x"].to_dict() == dict(zip(runs.seeds, runs["x"].values, strict=True))
    designs = analysis.sweep(model, {"size": [1, 2]}, 5)
    means = designs.to_frame().groupby("size")["x"].mean().to_dict()
    assert means == pytest.approx({size: designs[size]["x"].mean for size in designs})
