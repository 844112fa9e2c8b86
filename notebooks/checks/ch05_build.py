"""The check of chapter 5's build-it problem, the charging station."""

from itertools import pairwise
from math import inf, nan
from random import Random
from statistics import fmean
from typing import Any

from desim.workbook.checks import compare, exercise, note

from ._common import moments, slips

Cars = list[tuple[float, float]]

_NOT_SHARED = "Every car gets `point_kw`, however many are plugged in. The supply is shared."
_NO_CAP = "Yours gives a car more than `point_kw`, which is the most that a point can give."
_FIXED = "A car keeps the rate that it had on plugging in. Its rate changes whenever `n` does."
_LINE_SHARES = "Cars in the line take a share of the supply. Only those plugged in do."
_NEWEST = "The newest car in the line plugs in first. It should be the one that came first."
_AT_CLOSE = "A car that comes at exactly `close` is shut out. It is let in."
_NO_GATE = "Yours lets in cars that come after `close`. They should be ignored."
_NEGATIVE = "Finishing early is no overtime, not negative overtime."
_AS_ZERO = "With no cars the mean response is nan, not 0."
_NO_WAIT = "That response leaves out the wait in line. Count from the arrival."


def _visits(
    points: int, point_kw: float, supply_kw: float, cars: Cars, slip: str = ""
) -> list[tuple[float, float, float]]:
    """Each car's arrival, start and departure, found by forecasting every plugged-in car's end."""
    ends: dict[int, float] = {}
    rates: dict[int, float] = {}
    starts: dict[int, float] = {}
    line, visits, came = [], [], 0
    while came < len(cars) or ends:
        comes = cars[came][0] if came < len(cars) else inf
        gone = min(
            (car for car in ends if ends[car] < comes - 1e-9),
            key=lambda car: ends[car],
            default=None,
        )
        now = comes if gone is None else ends[gone]
        if gone is None:
            line.append(came)
            came += 1
        else:
            visits.append((cars[gone][0], starts[gone], ends.pop(gone)))
        needs = {car: (end - now) * rates[car] for car, end in ends.items()}
        if line and len(needs) < points:
            car = line.pop(-1 if slip == _NEWEST else 0)
            starts[car], needs[car] = now, cars[car][1]
        share = supply_kw / max(len(needs) + len(line) * (slip == _LINE_SHARES), 1)
        rate = {_NOT_SHARED: point_kw, _NO_CAP: share}.get(slip, min(point_kw, share))
        for car, energy in needs.items():
            rates[car] = rates.get(car, rate) if slip == _FIXED else rate
            ends[car] = now + energy / rates[car]
        event = f"car {came - 1} arrives" if gone is None else f"car {gone} leaves"
        shown = {car: round(energy, 2) for car, energy in needs.items()}
        note(now, event, kWh_needed=shown, kW_each=rate if needs else 0, line=line)
    return visits


def _day(
    points: int, point_kw: float, supply_kw: float, cars: Cars, close: float, slip: str = ""
) -> tuple[float, float]:
    gate = {_AT_CLOSE: close - 0.001, _NO_GATE: inf}.get(slip, close)
    visits = _visits(points, point_kw, supply_kw, [car for car in cars if car[0] <= gate], slip)
    late = max((left for _, _, left in visits), default=0) - close
    stays = [left - (start if slip == _NO_WAIT else came) for came, start, left in visits]
    nothing = 0 if slip == _AS_ZERO else nan
    return late if slip == _NEGATIVE else max(late, 0), fmean(stays) if stays else nothing


def _days(rng: Random, size: int) -> tuple[Any, ...]:
    while True:
        site = rng.randint(1, 3), rng.choice([20, 40]), rng.choice([30, 60, 60])
        cars = [(k / 2, 5.0 * rng.randint(1, 14)) for k in moments(rng, size + 1, 2, first=0)]
        close = rng.randint(size + 1, 2 * size + 5) / 2
        visits = _visits(*site, [car for car in cars if car[0] <= close])
        times = sorted([time for time, _ in cars] + [left for _, _, left in visits])
        if all(later - earlier > 1e-4 for earlier, later in pairwise(times)):
            return *site, cars, close


@exercise("5.5")
def the_charging_station(charging_day: Any) -> None:
    worked = [(0, 70), (1, 45), (1.75, 55), (3.25, 20)]
    power = _NOT_SHARED, _NO_CAP, _FIXED, _LINE_SHARES
    compare(
        charging_day,
        _day,
        _days,
        examples=[(2, 40, 60, worked, 3), (1, 40, 60, [], 3), (1, 40, 60, [(4, 10)], 3)],
        mistakes=slips(_day, *power, _NEWEST, _AT_CLOSE, _NO_GATE, _NEGATIVE, _AS_ZERO, _NO_WAIT),
        hint="After each event, print the clock and the energy that each car still needs.",
        largest=10,
        tolerance=1e-6,
    )
