import math
from random import Random

from desim import Estimate
from notebooks.checks.ch27 import _floods


def test_the_flood_basins_rules_give_the_exact_risk(names):
    """The basin is an M/M/1 queue's backlog of work, whose peak in a busy period is known."""
    rng = Random(1)
    storms = [(rng.expovariate(1), rng.expovariate(0.5)) for _ in range(20_000)]
    for capacity in (3, 20):
        tail = 0.5 * math.exp(-0.5 * capacity)
        assert Estimate(_floods(storms, capacity, (2, 1), (1, 2))).agrees_with(tail / (1 - tail))
