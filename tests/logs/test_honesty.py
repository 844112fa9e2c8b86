"""No customer is lost to a guess, no argument is ignored, and the preview shows what was done."""

import datetime
import random
import re
from pathlib import Path

import pytest
from test_layouts import xlsx

from desim import read_log
from desim.support.cautions import ModelWarning

pytestmark = pytest.mark.filterwarnings("error")
A, S = {"arrival": "A"}, {"service": "S"}


def read(text, **options):
    return read_log(text.replace("|", "\n").encode() if isinstance(text, str) else text, **options)


@pytest.mark.parametrize(
    "labels",
    [
        ["Y", "N"],
        ["Blood count", "X-ray", "Range"],
        ["Media", "Alta", "Baja"],
        ["Total knee", "Hip", "Max", "Min", "SD"],
        ["Good", "Average", "Poor"],
    ],
)
def test_a_label_that_resembles_a_statistic_seldom_costs_a_customer(labels):
    rng, lost = random.Random(1), 0
    for _ in range(300):
        rows = [f"{rng.choice(labels)},9:{m:02},{rng.randint(5, 60) / 10}" for m in range(0, 60, 4)]
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("desim.logs.rows.caution", print)
            lost += len(read("|".join(["Kind,A,S", *rows]), **A, **S)) < len(rows)
    assert lost == 0


def test_a_last_row_that_is_only_called_a_total_is_kept_and_questioned():
    with pytest.warns(ModelWarning, match="Row 5, 'Average', was read as a customer"):
        assert len(read("Who,S|Al,1|Bo,2|Cy,9|Average,7", **S)) == 4


DOTTED = xlsx(["A"], [9], [9.05], [9.1], [9.3])


@pytest.mark.parametrize(
    "text, options, result, right",
    [
        (DOTTED, A | {"date_format": "%H.%M"}, "arrivals", [540, 545, 550, 570]),
        ("A|9|9.05|9.1|9.3", A | {"date_format": "%H.%M"}, "arrivals", [540, 545, 550, 570]),
        (DOTTED, A | {"clock": "24h"}, "arrivals", [540, 545, 550, 570]),
        ("A|0930|1000|1405", A | {"clock": "24h"}, "arrivals", [570, 600, 845]),
        ("A|1130|1255|105", A | {"clock": "12h"}, "arrivals", [690, 775, 785]),
        ("A|0.30|1.45|61.15", A | {"clock": "m:s"}, "arrivals", [0.5, 1.75, 61.25]),
        (
            "A,S|9:00,3.20|9:05,1.45|9:09,2",
            A | S | {"durations": "m:s"},
            "services",
            [10 / 3, 1.75, 2],
        ),
        (xlsx(["S"], [1.3], [0.45]), S | {"durations": "h:m"}, "services", [90, 45]),
        (
            "D,A|26-03-02,9:00|26-03-03,9:00",
            A | {"date": "D", "date_format": "%y-%m-%d"},
            "arrivals",
            [540, 1980],
        ),
        ("D,A|46094.375,9:00|46094.625,15:00", A | {"date": "D"}, "arrivals", [540, 900]),
        (
            xlsx(["D", "A"], [46094.9, datetime.time(9)], [46095.1, datetime.time(9)]),
            A | {"date": "D"},
            "arrivals",
            [540, 1980],
        ),
    ],
)
def test_an_argument_is_obeyed(text, options, result, right):
    assert getattr(read(text, **options), result) == pytest.approx(right)


SLIPS = [f"15:{m:02},15:{m + 2:02},15:{m + 4:02}" for m in range(5, 50, 4)]
SLIPS[3], SLIPS[7] = "11:17,15:20,15:21", "13:33,15:36,15:37"


@pytest.mark.parametrize(
    "text, options, words",
    [
        ("S|2.5|1.75", S | {"durations": "m:s"}, "durations='m:s' cannot apply"),
        ("S|90|45", S | {"durations": "m:s", "unit": "seconds"}, "cannot apply"),
        ("A|9.5|10.75", A | {"clock": "24h"}, "clock='24h' cannot apply"),
        ("A|3|8", A | {"clock": "m:s"}, "cannot apply"),
        ("A|3|8", A | {"day_starts": "04:00"}, "day_starts="),
        ("A|1000|1015|1030|1115", A, "date_format='%H%M'"),
        ("A|9.15|9.30|9.45|10.00", A, "date_format='%H.%M'"),
        ("D,A|26-03-02,9:00|26-03-03,9:00", A | {"date": "D"}, "date_format='%y-%m-%d'"),
        ("A|26/03/31 9:00|26/04/01 9:00", A, "date_format='%y/%m/%d'"),
        ("|".join(["A,B,E", *SLIPS]), A | {"start": "B", "end": "E"}, "Row 5's delay.*1 more"),
        ("D,A|Mon,9:00|Tue,9:00|Mon,9:05", A | {"date": "D"}, "comes back"),
        ("A,S|1,3|3,", A | S | {"where": lambda row: int(row["S"])}, "Row 3.*where="),
        ("A,S|1,3|3,", A | S | {"abandoned": lambda row: row["s"]}, "Row 2.*abandoned=.*KeyError"),
        (xlsx(["A", "S"], [1, "=A2*2"]), A | S, "Row 2.*formula"),
        (xlsx(["A", "S"], [1, "=A2*2"]), A | S | {"abandoned": {"S": ""}}, "formula"),
    ],
)
def test_what_cannot_be_obeyed_or_believed_is_said(text, options, words):
    with pytest.raises((ValueError, ModelWarning), match=words):
        read(text, **options)


@pytest.mark.parametrize("names", [["Monday", "Tuesday"], ["Mi", "Do"], ["Day 1", "Day 2"], "12"])
def test_days_may_have_names(names):
    one, two = names
    days = read(f"D,A|{one},10:01|{one},10:05|{two},9:00", **A, date="D").days()
    assert {day: log.arrivals for day, log in days.items()} == {one: [601, 605], two: [540]}


def test_the_preview_shows_the_first_rows_the_extremes_and_all_that_was_left_out():
    rows = [f"C{n},9:{n:02},{1 + n % 3}" for n in range(12)]
    rows[8:8] = ["<b>,9:30,oops", "staff,9:31,1", "Ann,8:15,7"]
    where = {"where": lambda row: row["Who"] != "staff", "skip_bad": True}
    log = read("|".join(["Who,A,S", *rows, "Total,9:59,31"]), **A, **S, **where)
    shown = {row[0]: row[1:] for row in log.preview().rows}
    assert list(shown) == [2, 3, 4, 5, 6, 12, 16, 10, 17, 11]
    assert shown[12][:4] == ["8:15", "7", "495 (day 1, 8:15:00)", "7"]
    assert shown[12][-1] == "earliest arrival, longest service"
    assert [shown[row][1:3] for row in (10, 11, 17)] == [
        [s, "left out"] for s in ("oops", "1", "31")
    ]
    assert repr(log.in_unit("hours").preview()) == repr(log.preview())


def test_the_manuals_recipe_for_a_row_per_event_works(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "book" / "reading_logs.md").read_text("utf-8")
    code = re.search(r"## A row for each event.*?```python\n(.*?)```", page, re.S)[1]
    events = "1,arrive,9:00|2,arrive,9:01|1,start,9:02|2,leave,9:04|1,leave,9:05"
    (tmp_path / "events.csv").write_text(f"Ticket,Event,Time|{events}".replace("|", "\n"))
    monkeypatch.chdir(tmp_path)
    exec(code, names := {"read_log": read_log})
    assert (names["log"].delays, names["log"].services) == ([2, 3], [3, None])
