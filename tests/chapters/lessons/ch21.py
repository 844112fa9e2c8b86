import math
from random import Random
from statistics import fmean

from desim import Estimate, Exponential, simulate
from notebooks.checks.ch21 import _clinic_day


def test_the_model_has_the_same_day_as_a_station(names):
    calls, roster, patience = names["invent_day"](1), names["ROSTER"], Exponential(mean=6)
    ours = names["run_day"](1, calls, roster, patience)
    theirs = simulate(names["as_station"](calls, roster, patience), close=1440, seed=1)["desk"]
    assert len(ours) == theirs.arrived == len(calls)
    assert math.isclose(names["score"](ours)["hang-up share"], theirs.p_abandon)
    assert math.isclose(names["score"](ours)["mean delay"], theirs.mean_delay)


def test_the_study_recovers_the_hidden_inputs(names):
    assert names["current"] == names["ROSTER"]
    assert abs(names["patience"].mean - 6) < 4 * 6 / math.sqrt(len(names["gave_up"]))


def test_the_memo_follows_from_the_shifts(names):
    assert names["validity"] == "passed"
    assert all(4 <= end - start <= 8 for start, end in names["shifts"])
    assert names["after"].low < names["trial"]["service level"].mean() < names["after"].high


def test_the_check_of_the_students_shifts_knows_the_same_clinic(names):
    days = [_clinic_day(names["plan"], Random(n), n % 5 == 0) for n in range(300)]
    checks = Estimate(fmean(in_time for _, in_time in day) for day in days)
    chapters = Estimate(names["trial"]["service level"])
    assert abs(checks.mean - chapters.mean) < 4 * math.hypot(checks.se, chapters.se)
