"""Chapter 21's worked study, on logs such as a student keeps."""

import sys
from pathlib import Path
from random import Random

import pytest

sys.path.append(str(Path(__file__).parents[1] / "benchmarks"))
from short_logs import study  # noqa: E402

pytestmark = pytest.mark.slow


def clock(minutes):
    return f"{minutes // 60:.0f}:{minutes % 60 // 1:02.0f}:{60 * minutes % 60 // 1:02.0f}"


def cafe(path, sessions, paperwork=0):
    """One server, and a customer every three minutes. A session is (day, from, to)."""
    rng, lines = Random(1), ["Day,Came,Ordered,Done"]
    for day, now, end in sessions:
        free = 0
        while (now := now + rng.expovariate(1 / 3)) < end:
            start = max(now, free)
            done = start + rng.uniform(1, 3)
            lines.append(",".join([f"2026-05-1{day}", *map(clock, (now, start, done))]))
            free = done + paperwork
    path.write_text("\n".join(lines))
    columns = {"date": "Day", "arrival": "Came", "start": "Ordered", "end": "Done"}
    roster = dict.fromkeys(range(8, 18), 1)
    return {"LOG_FILE": path, "COLUMNS": columns, "ROSTER": roster, "WITHIN": 2, "LEAVE_OUT": []}


def test_one_lunch_with_no_dates_reaches_a_decision_with_a_wide_interval(tmp_path):
    settings = cafe(tmp_path / "cafe.csv", [(1, 700, 800)])
    del settings["COLUMNS"]["date"]
    names = study(lambda _: settings)
    assert list(names["plan"]) == [11, 12, 13] and names["e"] > 0.25
    assert names["low"] < names["middle"] < names["high"]
    assert "patience from the same day: more days" in names["printed"]


def test_a_plan_covers_only_the_hours_that_were_watched(tmp_path):
    sessions = [(1, 540, 600), (1, 900, 960), (2, 540, 600), (3, 900, 960)]
    names = study(lambda _: cafe(tmp_path / "cafe.csv", sessions))
    assert list(names["plan"]) == [9, 15] and ": pass." in names["printed"]


def test_work_that_the_log_does_not_show_fails_validation(tmp_path):
    sessions = [(day, 540, 900) for day in range(5)]
    assert "FAIL" in study(lambda _: cafe(tmp_path / "cafe.csv", sessions, 0.8))["printed"]


def test_the_clinics_roster_is_refused_for_other_hours(tmp_path):
    settings = cafe(tmp_path / "cafe.csv", [(1, 1140, 1260)])
    with pytest.raises(AssertionError, match=r"ROSTER needs an entry for each of \[19, 20\]"):
        study(lambda _: settings)
