"""Client F's hidden system, against a formula and a case by hand."""

from math import factorial
from random import Random

from desim import Estimate, consult


def test_one_town_passes_calls_to_the_city_as_erlangs_loss_formula_says(names):
    """Fern's three ambulances are its only ones: the four at Ash are too far away."""
    system, rng, load = consult("F", 0)._system, Random(1), 2.0
    shares = []
    for _ in range(30):
        jobs, time = [], 0.0
        for _ in range(2000):
            time += rng.expovariate(load / 30)
            jobs.append((time, 5, True, 0, rng.uniform(10, 50), 0))
        total, count = system.run(jobs, (4, 0, 0, 0, 0, 3))
        shares.append(total / 40 / count)  # a call takes 0 minutes, or the city's 40
    terms = [load**busy / factorial(busy) for busy in range(4)]
    assert Estimate(shares).agrees_with(terms[-1] / sum(terms))


def test_a_morning_by_hand(names):
    """Dale's one ambulance is back at 10 + 4 + 20 + 23 + 15 + 13 = 85, by way of the hospital."""
    jobs = [(0, 4, True, 4, 20, 15), (84, 4, True, 4, 20, 0), (86, 4, True, 5, 20, 0)]
    assert consult("F", 0)._system.run(jobs, (6, 0, 0, 1, 0, 0)) == (14 + 40 + 15, 3)
