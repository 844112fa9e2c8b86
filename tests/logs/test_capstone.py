"""The bank page's worked study, on generated logs whose truth is known."""

import gzip
import math
import random
import re
import runpy
from datetime import date, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from desim import Estimate, formulas

BOOK = Path(__file__).resolve().parents[2] / "book"
bank = SimpleNamespace(**runpy.run_path(BOOK / "bank_study.py"))
Call = bank.Call
HEADER = "call_id priority type date vru_exit q_time outcome ser_time server"


def one_day(rng, agents=3, rate=0.8, patience=6, wrap_up=0.5, kind="PS", close=24):
    """One line's calls from 7:00, by a recursion that shares no code with the study."""
    free, calls, now = [0.0] * agents, [], 7 * 60
    while (now := now + rng.expovariate(rate)) < 60 * close:
        seat, limit = free.index(min(free)), rng.expovariate(1 / patience)
        wait, service = max(0, free[seat] - now), rng.expovariate(1 / 3)
        if wait > limit:
            calls.append(Call(now, limit, None, kind))
        else:
            free[seat] = now + wait + service + wrap_up
            calls.append(Call(now, wait, service, kind, f"{kind}{seat}"))
    return calls


def some_days(count, seed=1, **options):
    rng = random.Random(seed)
    return [one_day(rng, **options) for _ in range(count)]


def write(path, days, month=8):
    """The days as a monthly file, on Sundays to Thursdays."""
    dates = (date(1999, month, 1) + timedelta(n) for n in range(31))
    rows = [HEADER.split()]
    for when, day in zip((d for d in dates if d.weekday() not in (4, 5)), days, strict=False):
        for call in day:
            clock = timedelta(seconds=int(60 * call.arrival))
            wait, service = math.ceil(60 * call.wait), math.ceil(60 * (call.service or 0))
            ending = ["AGENT", service, call.agent] if service else ["HANG", 0, "NO_SERVER"]
            rows.append([len(rows), 0, call.kind, f"{when:%y%m%d}", clock, wait, *ending])
    data = "\r\n".join("\t".join(map(str, row)) for row in rows).encode()
    path.write_bytes(gzip.compress(data) if path.suffix == ".gz" else data)
    return path


def test_staffing_patience_and_wrap_up_are_recovered():
    days = some_days(10)
    assert bank.roster_of(days) == dict.fromkeys(range(7, 24), 3)
    assert bank.habits_of(days) == pytest.approx((6, 0.5), rel=0.1)


def test_both_simulators_agree_with_erlang_a():
    days, roster = some_days(20, wrap_up=0), dict.fromkeys(range(7, 24), 3)
    exact = formulas.erlang_a(rate=0.8, mean_service=3, servers=3, mean_patience=6).p_abandon
    curve, rng = bank.patience_curve(days), random.Random(1)
    replayed = [bank.replay(day, roster, 0, curve, rng) for day in days]
    for result in (bank.run(days, roster, bank.Habits(6, 0)), replayed):
        assert list(map(len, result)) == list(map(len, days))
        assert bank.per_caller(bank.totals(result, "hang-up share"), result).agrees_with(exact)


def test_the_replay_by_hand():
    """The priority caller passes one who came a minute earlier, and seat 1 closes at 8:00."""
    day = [Call(470, 0, 20), Call(471, 0, 10), Call(472, 0, 5), Call(473, 0, 3, priority=True)]
    day.append(Call(474, 2, None))
    roster = dict.fromkeys(range(7, 24), 1) | {7: 2}
    done = bank.replay(day, roster, 1, ([0], [0]), random.Random(1))
    expected = [(470, 0, 20), (471, 0, 10), (472, 23, 5), (473, 18, 3), (474, 2, None)]
    assert [call[:3] for call in sorted(done)] == expected


def test_the_model_is_blind_to_the_logged_waits():
    days, roster, habits = some_days(2), dict.fromkeys(range(7, 24), 3), bank.Habits(6, 0.5)
    altered = [[call._replace(wait=9) for call in day] for day in days]
    assert bank.run(altered, roster, habits) == bank.run(days, roster, habits)


def test_validation_passes_a_true_model_and_fails_when_patience_changes():
    fitting = some_days(10)
    assert bank.validate(fitting, some_days(10, seed=2))[0] == "passed"
    assert bank.validate(fitting, some_days(10, seed=2, patience=0.5))[0] == "failed"


def test_the_service_level_is_per_caller():
    assert bank.level([[Call(500, 1, 3)] * 9, [Call(500, 0.5, None)]]).mean == pytest.approx(0.9)


def test_the_promise_widens_with_drift_and_with_the_models_error():
    def month(shares):
        return [[Call(500, 0, 1)] * n + [Call(500, 5, 1)] * (100 - n) for n in shares]

    steady, drifting = month([85, 88, 92, 95] * 4), month(sorted([85, 88, 92, 95] * 4))
    low, high = bank.promise(steady, 0, 0)
    assert low < Estimate([0.85, 0.88, 0.92, 0.95] * 4, quiet=True).low < high
    assert bank.promise(drifting, 0, 0)[0] < low - 0.05
    assert bank.promise(steady, 0, 0.3)[0] < low
    assert bank.promise(steady, 0.3, 0)[0] < low == bank.promise(steady, -0.3, 0)[0]


@pytest.mark.parametrize("seed", range(5))
def test_shifts_meet_the_need_and_have_lawful_lengths(seed):
    rng = random.Random(seed)
    needs = {hour: rng.randint(1, 9) for hour in range(7, 24)}
    shifts = bank.cover(needs)
    assert all(4 <= end - start <= 8 and start >= 7 and end <= 24 for start, end in shifts)
    assert all(bank.on_duty(shifts)[hour] >= need for hour, need in needs.items())


def test_a_type_is_apart_only_if_it_has_agents_of_its_own():
    main, other = some_days(1)[0], some_days(1, kind="XY", agents=1, rate=0.1)[0]
    assert bank.types_apart([main + other]) == {"XY"}
    assert bank.types_apart([main + [call._replace(agent="PS0") for call in other]]) == set()


@pytest.mark.parametrize("shifts, warned", [([(7, 15), (15, 23)], True), ([(7, 15)] * 8, False)])
def test_the_memo_warns_of_a_plan_with_fewer_people(shifts, warned, capsys):
    bank.memo(shifts, some_days(2), "not settled")
    printed = capsys.readouterr().out
    assert ("FEWER people" in printed) == warned and "Recommended" not in printed


def test_a_plan_that_breaks_its_promise_is_reported(capsys):
    bank.try_plan([(7, 15), (15, 20), (20, 24)] * 2, 0.8, 0.9, some_days(3))
    assert "OUTSIDE its interval. Promise BROKEN" in capsys.readouterr().out


@pytest.mark.slow
def test_a_whole_study_and_its_test_on_the_next_month(tmp_path, capsys):
    small = {"agents": 2, "rate": 0.5}
    apart = some_days(11, seed=3, kind="XY", agents=1, rate=0.1)
    days = [main + other for main, other in zip(some_days(11, **small), apart, strict=True)]
    days[2] = some_days(1, close=12)[0]
    later = write(tmp_path / "later.gz", some_days(10, seed=2, **small), month=9)
    bank.study(write(tmp_path / "month.txt", days), later)
    printed = capsys.readouterr().out
    assert "set aside: 03 Aug" in printed and "agents of their own: XY" in printed
    assert "inside its interval. Promise kept" in printed


def test_the_page_shows_only_what_the_script_defines():
    shown = re.findall(r":pyobject: (\w+)", (BOOK / "bank_calls.md").read_text("utf-8"))
    assert shown and set(shown) <= set(vars(bank))


@pytest.mark.parametrize(
    "name, contents, words",
    [
        ("absent.txt", None, "absent.txt"),
        ("empty.txt", b"", "Cannot read"),
        ("other.txt", b"Date,Arrived\n990801,9:00\n", "Cannot read"),
        ("cut.gz", gzip.compress(HEADER.encode(), mtime=0)[:-9], "Cannot read"),
    ],
)
def test_an_unreadable_file_stops_the_study(tmp_path, name, contents, words):
    if contents is not None:
        (tmp_path / name).write_bytes(contents)
    with pytest.raises(bank.Unsuitable, match=words):
        bank.study(tmp_path / name)


@pytest.mark.parametrize(
    "count, options, words",
    [(5, {}, "takes 10 full days"), (10, {"agents": 9}, "hung up"), (10, {}, "must begin after")],
)
def test_an_unsuitable_log_stops_the_study(tmp_path, count, options, words):
    path = write(tmp_path / "month.txt", some_days(count, rate=0.2, **({"agents": 1} | options)))
    with pytest.raises(bank.Unsuitable, match=words):
        bank.study(path, path)
