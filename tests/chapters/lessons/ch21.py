import math
from random import Random

import pytest

from desim import Estimate, check, read_log
from notebooks.checks.ch21 import _clinic_day


def test_the_check_of_the_students_shifts_knows_the_clinic_that_wrote_the_log(names):
    logs = [read_log(names["generate_log"](seed, 5), **names["COLUMNS"]) for seed in range(1, 21)]
    logged = Estimate(
        sum(s is not None and d <= 1 for d, s in zip(log.delays, log.services, strict=True))
        for log in logs
    )
    weeks = [
        [_clinic_day(names["ROSTER"], Random(5 * w + n), n == 0) for n in range(5)]
        for w in range(40)
    ]
    checks = Estimate(sum(in_time for day in week for _, in_time in day) for week in weeks)
    assert abs(checks.mean - logged.mean) < 4 * math.hypot(checks.se, logged.se)


def test_the_retired_task_takes_its_own_words_and_chapter_20s(names):
    assert check("21.13", ["passed", "not settled", "failed", "not settled"])
    assert check("21.13", ["pass", "more days", "fail", "more days"])
    assert not check("21.13", ["pass", "pass", "fail", "more days"])


def test_the_page_gets_the_records_that_the_file_holds(names):
    read = names["days_in"](names["log"])
    assert list(read) == list(names["every_day"])
    for date, day in names["every_day"].items():
        assert read[date] == [pytest.approx(call, abs=1e-6) for call in day]
