"""The hidden warehouse, against cases worked by hand."""

import sys

import pytest

from desim import consult


def _waits(routes, option=None, carts=(), battery=10_000):
    """All the calls come at time 0. Handling takes 1 minute at each end, at 100 meters a minute."""
    hidden = sys.modules[type(consult("E")._system).__module__]
    calls = [hidden.Call(0, origin, goal, False, 1, 0, 1, 100) for origin, goal in routes]
    shift = hidden.Shift(hidden.Day(calls, list(carts), [(battery, 20)]), option)
    return sorted(wait for _, wait in shift.waits)


def test_forklifts_cross_the_passage_one_at_a_time_behind_a_cart(names):
    routes, carts = [("packing", "dock")] * 2, [(0.1, 5)]
    assert _waits(routes, carts=carts) == pytest.approx([6.9, 7.9])
    assert _waits(routes, "wide passage", carts) == pytest.approx([2.3, 2.3])


def test_the_dispatch_rule_chooses_among_the_waiting_calls(names):
    routes = [("inbound", "racks")] * 4 + [("racks", "inbound")]
    assert _waits(routes) == pytest.approx([1.3] * 4 + [4.3])
    assert _waits(routes, "nearest first") == pytest.approx([0.3] + [1.3] * 3 + [3.3])


def test_forklifts_take_turns_at_the_charger(names):
    routes = [("inbound", "racks")] * 6  # all four reach the charger at 4.6
    assert _waits(routes, battery=200)[4:] == pytest.approx([25.9, 45.9])
    assert _waits(routes, "spare batteries", battery=200)[4:] == pytest.approx([8.9, 11.9])
