"""A doubtful file gets a question or a warning, and each argument that it offers does its job."""

import datetime
import re

import pytest
from test_layouts import xlsx

from desim import read_log
from desim.support.cautions import ModelWarning

pytestmark = pytest.mark.filterwarnings("error")  # so a warning can be caught like a question
ARGUMENT = re.compile(r"\b(\w+)=('[^']*'|True|False|\{.*?\}|lambda row: row\['.*?'\] != '.*?')")
A, S, FROM_TO = {"arrival": "A"}, {"service": "S"}, {"start": "B", "end": "E"}


def read(text, **options):
    return read_log(text.replace("|", "\n").encode() if isinstance(text, str) else text, **options)


def typed(*times, shown="h:mm"):
    def show(page):
        for (cell,) in page.iter_rows(min_row=2):
            cell.number_format = shown

    return xlsx(["S"], *([time] for time in times), change=show)


NOT_SERVED = "A,B,E|14:00:00,14:01:00,14:03:00|14:02:00,0:00:00,0:00:00"


@pytest.mark.parametrize(
    "text, options, result, outcomes",
    [
        (typed(datetime.time(3, 20)), S, "services", [[10 / 3], [200]]),
        (typed(datetime.time(0, 45)), S, "services", [[0.75], [45]]),
        ("S|03:20:00|25:30:00", S, "services", [[10 / 3, 25.5], [200, 1530]]),
        ("S|3:20", S, "services", [[200], [10 / 3]]),
        ("B,E|00:15,01:10", FROM_TO, "services", [[55 / 60], [55]]),
        (
            "A,S|00:15,0:40|01:10,0:30",
            A | S | {"durations": "m:s"},
            "arrivals",
            [[1 / 4, 7 / 6], [15, 70]],
        ),
        ("A|1:30|12:20|1:05|12:55", A, "arrivals", [[740, 775, 785, 810], [65, 90, 740, 775]]),
        ("A|1:05|1:30|12:20|12:55", A, "arrivals", [[740, 775, 785, 810], [65, 90, 740, 775]]),
        ("A|0958|1002", A, "arrivals", [[598, 602], [958, 1002]]),
        ("A|095830|100200", A, "arrivals", [[598.5, 602], [95830, 100200]]),
        ("A|09.58|10.02", A, "arrivals", [[598, 602], [9.58, 10.02]]),
        (
            "D,A|990207,0958|990207,1002",
            A | {"date": "D", "date_format": "%y%m%d"},
            "arrivals",
            [[598, 602], [958, 1002]],
        ),
        ("A|09.05.10|10.05.10", A, "interarrivals", [[0, 60], [0, 1440]]),
        ("A|46094.375", A, "arrivals", [[540], [46094.375]]),
        ("A,S|1,2|3,", A | S, "services", [[2, None], [2]]),
        ("A,S|1,2|3,-", A | S, "services", [[2, None], [2]]),
        ("1,2|3,", {"arrival": 0, "service": 1}, "services", [[2, None], [2]]),
        ("A,B,E|1,2,4|3,,", A | FROM_TO, "delays", [[1, None], [1]]),
        ("A,B,S|1,2,4|3,n/a,n/a", A | S | {"start": "B"}, "delays", [[1, None], [1]]),
        ("N,B,E|1,2,4|2,,", FROM_TO, "services", [[2, None], [2]]),
        (NOT_SERVED, A | FROM_TO | {"skip_bad": True}, "delays", [[1], [1, None], [1, 598]]),
        ("A,S (sec)|9:00,90", A | {"service": "S (sec)"}, "arrivals", [[32400], [540]]),
        ("A|00:30|45:30|1:00:40", A | {"day_starts": "0:00"}, "rows", [[2, 3, 4], [2, 4, 3]]),
        (
            "B,E|3:10,4:40",
            FROM_TO | {"arrival": "B", "durations": "m:s"},
            "services",
            [[1.5], [90]],
        ),
        ("A|0.375|0.37847222", A, "unit", ["days", "minutes"]),
        ("A|1772445480|1772445720", A, "arrivals", [[1772445480, 1772445720]]),
        ("A,S|hh:mm,s|9:00,90", A | S, "arrivals", [[32400], [540]]),
        ("A,S|9:00:00,170|9:00:30,95", A | S, "interarrivals", [[0, 30], [0, 0.5]]),
    ],
)
def test_following_each_piece_of_advice(text, options, result, outcomes):
    with pytest.raises((ValueError, ModelWarning)) as problem:
        read(text, **options)
    offers = ARGUMENT.findall(str(problem.value))
    assert len(offers) == len(outcomes), problem.value
    for (name, value), outcome in zip(offers, outcomes, strict=True):
        log = read(text, **options | {name: eval(value)})
        assert getattr(log, result) == pytest.approx(outcome), (name, value)


@pytest.mark.parametrize(
    "page, name",
    [("cp1251", "Иван"), ("cp1250", "Michał"), ("cp1250", "Jiří"), ("cp1253", "Νίκος")]
    + [("cp1255", "דוד"), ("cp932", "田中"), ("cp1252", "José Muñoz")],
)
def test_kept_text_in_an_unknown_code_page_is_questioned(page, name):
    data = f"A,Who\n1,{name}\n".encode(page)
    assert read(data, **A).arrivals == [1]
    with pytest.raises(ModelWarning, match="encoding="):
        read(data, **A, keep=["Who"])
    assert read(data, **A, keep=["Who"], encoding=page).columns == {"Who": [name]}


@pytest.mark.parametrize(
    "text, options, arrivals",
    [
        ("A|12:20|12:55|1:05|1:30", {}, [740, 775, 785, 810]),
        ("A|1:30|1:05|12:55|12:20", {}, [740, 775, 785, 810]),
        ("A|8:10|9:30|10:15|3:30|4:05", {}, [490, 570, 615, 930, 965]),
        ("A|8:00|11:50|1:05|4:00|8:30", {}, [480, 710, 785, 960, 1230]),
        ("A|2026-03-02 12:55|2026-03-02 01:05|2026-03-03 02:00", {}, [775, 785, 2280]),
        ("A|11:50 AM|12:20|1:05|1:30 PM", {}, [710, 740, 785, 810]),
        ("A|2026-03-02 09:58:00 IST", {}, [598]),
        (xlsx(["A"], [datetime.datetime(1900, 1, 1, 9)]), {}, [540]),
        (xlsx(["A"], [datetime.datetime(2026, 3, 2, 9)]), {"date_format": "%d/%m/%Y %H:%M"}, [540]),
        ("A|9:00|8:00|7:30", {"clock": "12h", "day_starts": "8:00"}, [480, 540, 1170]),
        ("A|8:00|11:00|12:30|8:05|12:00", {}, [480, 485, 660, 720, 750]),
        ("A|12:55 PM|1:05 AM", {"day_starts": "0:00"}, [65, 775]),
        ("A|00:15|01:10|59:30", {"durations": "m:s"}, [0.25, 7 / 6, 59.5]),
        ("A|00:15.6|01:10.2", {"durations": "m:s"}, [0.26, 1.17]),
        ("A,S|9:05,3:20", S | {"durations": "m:s"}, [545]),
        ("A,S|0:05,3:20|23:50,0:10", S | {"durations": "m:s", "day_starts": "0:00"}, [5, 1430]),
        ("A|9:00:30 AM GMT+1|1:00:00 PM GMT+1", {}, [540.5, 780]),
        ("A|Mon Mar 02 2026 09:00:30 GMT+0100 (Central European Standard Time)", {}, [540.5]),
        ("A|2026-03-02 09:00:30 UTC+05:30", {}, [540.5]),
        ("A|09.00.30|13.05.00", {}, [540.5, 785]),
        ("A|13.03.2026 09.00.30|13.03.2026 9.05", {}, [540.5, 545]),
        ("A|9.30 am|1.05 p.m.", {}, [570, 785]),
        ("A|02/03/2026 09.00.30", {"date_format": "%d/%m/%Y %H.%M.%S"}, [540.5]),
        ("A|02/03/2026 09:58|03/03/2026 09:58", {"date_format": "%d/%m/%Y %H:%M"}, [598, 2038]),
        ("A|02/03/2026 09:58:30", {"date_format": "%d/%m/%Y %H:%M"}, [598.5]),
        ("A|105|958|1002", {"date_format": "%H%M", "clock": "24h"}, [65, 598, 602]),
        (
            "A|9/30/2026 9:05|10/1/2026 9:05|10/10/2026 9:05|9/30/2026 10:05",
            {},
            [545, 605, 1985, 14945],
        ),
        ("A|20260302095830", {"date_format": "%Y%m%d%H%M%S"}, [598.5]),
        ("A|1899-12-31 23:50|1899-12-31 00:10", {}, [1430, 1450]),
    ],
)
def test_times_that_the_file_or_an_argument_settles(text, options, arrivals):
    assert read(text, **A, **options).arrivals == pytest.approx(arrivals)


@pytest.mark.parametrize(
    "text, options, services",
    [
        (typed(datetime.time(3, 20), shown="h:mm:ss"), S | {"durations": "m:s"}, [10 / 3]),
        (typed(datetime.time(0, 3), shown="mm:ss"), S | {"durations": "m:s"}, [3]),
        (typed(datetime.time(0, 3, 30), shown="h:mm:ss"), S | {"durations": "m:s"}, [3.5]),
        ("S|0:03:00|0:05:00", S, [3, 5]),
        ("S|0:45|25:30:00", S | {"durations": "m:s"}, [0.75, 25.5]),
        ("B,E|00:15,01:10", FROM_TO | {"durations": "m:s"}, [55 / 60]),
        ("D,B,E|2026-03-02,00:15,01:15", FROM_TO | {"date": "D", "durations": "m:s"}, [1]),
        ("S|00.03.30", S, [3.5]),
        ("B,E|12:55,1:05", FROM_TO, [10]),
        ("B,E|22:00,0:00|9:00,10:00", FROM_TO, [120, 60]),
    ],
)
def test_lengths_that_the_file_or_an_argument_settles(text, options, services):
    assert read(text, **options).services == pytest.approx(services)


@pytest.mark.parametrize("filler", ["1899-12-31", "1899-12-30", "1970-01-01", "2026-10-01"])
def test_the_date_column_beats_a_date_that_was_put_on_bare_times(filler):
    text = f"D,A|2026-03-02,{filler} 09:00:00|2026-03-03,{filler} 09:05:00"
    days = read(text, **A, date="D").days()
    assert {day.day: log.arrivals for day, log in days.items()} == {2: [540], 3: [545]}


def test_a_start_just_before_an_arrival_at_midnight_is_no_wait_of_a_day():
    assert read("A,B|00:00:01,23:59:59", **A, start="B").delays == [0]
    with pytest.raises(ValueError, match="before the arrival"):
        read("A,B|00:00:10,23:59:00", **A, start="B")


@pytest.mark.parametrize("winter, summer", [("+01:00", "+02:00"), (" CET", " CEST")])
def test_days_follow_the_clock_when_it_changes_and_gaps_do_not(winter, summer):
    times = [f"30 09:00{summer}", f"28 09:00{winter}", f"29 01:50{winter}", f"29 03:10{summer}"]
    days = read("|2026-03-".join(["A", *times]), **A).days().values()
    assert [day.arrivals for day in days] == [[540], [110, 190], [540]]
    assert [day.interarrivals for day in days] == [[0], [0, 20], [0]]


def test_durations_with_three_parts_are_not_changed_on_a_guess():
    with pytest.warns(ModelWarning, match="leave out durations=.*remove their last :00"):
        assert read("S|0:45:00", **S, durations="m:s").services == [45]
    assert read("S|0:45:00", **S).services == [45]
    assert read("S|0:45", **S, durations="m:s").services == [0.75]


def test_an_end_that_did_not_happen_can_be_replaced_by_the_wait():
    text, options = "A,B,E,W|14:00:00,,0:00:00,2", A | FROM_TO | {"abandoned": {"B": ""}}
    with pytest.raises(ValueError, match="did not happen.*delay="):
        read(text, **options)
    assert read(text, **options, delay="W").delays == [2]


RISING = "G|" + "|".join(str(3 * n) for n in range(1, 12))
DOTTED = "S|" + "|".join(f"{n % 4}.{7 * n % 60:02}" for n in range(1, 20))
LEFT_AT = "A,E|9:00:10,9:04:15|9:05:00,9:09:30|9:20:00,9:22:10"


@pytest.mark.parametrize(
    "text, options, words, mended, other_options",
    [
        ("S|3|9999|2|4", S, "Row 3's service", "S|3|2|4", S),
        (RISING, {"gap": "G"}, "arrival=", RISING, {"arrival": "G"}),
        (LEFT_AT, A | {"service": "E"}, "end=", LEFT_AT, {"start": "A", "end": "E"}),
        (DOTTED, S, "durations=", DOTTED, S | {"durations": "m:s"}),
        ("G (min),S (s)|2,150", {"gap": 0, "service": 1}, "units", "G,S (min)|2,2.5", {"gap": 0}),
        ("A|2026-12-03 9:00|13/03/2026 9:00", A, "swapped", "A|12/03/2026|13/03/2026", A),
    ],
)
def test_implausible_numbers_warn_until_they_are_mended(
    text, options, words, mended, other_options
):
    with pytest.warns(ModelWarning, match=words):
        read(text, **options)
    assert len(read(mended, **other_options))


@pytest.mark.parametrize("cell, value", [("1", True), ("TRUE", 1), ("0.0", 0), ("2", 2.0)])
def test_a_filter_matches_a_number_or_a_flag_however_it_is_written(cell, value):
    assert read(f"S,Left|3,x|4,{cell}", **S, abandoned={"Left": value}).services == [3, None]


def test_skipping_a_large_share_of_the_rows_is_not_silent():
    with pytest.warns(ModelWarning, match="10 of 30 rows"):
        read("S" + "|1|2|x" * 10, **S, skip_bad=True)


ONE_DAY = "9:00,3|11:00,4|15:00,2"
UNEVEN = "|".join(f"{gap},5" for gap in (2, 4, 1, 3, 2, 5, 1, 4, 2, 3, 1, 2))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text, options, words, mended_text, mended",
    [
        ("A,B|9:01,9:05", {"start": 1, "end": 1}, "both name 'B'", None, {"start": 0, "end": 1}),
        (
            "S (ms)|1500|900",
            {"service": 0},
            "in ms",
            "S (s)|1.5|0.9",
            {"service": 0, "unit": "seconds"},
        ),
        (
            "S,O|3,ok|0,hung up",
            {"service": 0, "abandoned": {"O": "hang"}},
            "matched no row",
            None,
            {"service": 0, "abandoned": {"O": "hung up"}},
        ),
        ("Gap|2|4|1", {"arrival": 0}, "with gap=", None, {"gap": 0}),
        (
            f"A,S|{UNEVEN}",
            {"arrival": 0, "service": 1},
            "with gap=",
            None,
            {"gap": 0, "service": 1},
        ),
        (
            f"A,S|{ONE_DAY}|{ONE_DAY}",
            {"arrival": 0},
            "starts over",
            f"A,S|{ONE_DAY}",
            {"arrival": 0},
        ),
    ],
)
def test_a_wrong_description_warns_until_it_is_mended(text, options, words, mended_text, mended):
    with pytest.warns(UserWarning, match=words):
        read(text, **options)
    assert read(mended_text or text, **mended).rows


@pytest.mark.filterwarnings("error")
def test_two_columns_of_whole_numbers_are_not_one_with_decimal_commas():
    assert read("Arrival,Service|1,3|2,4", arrival=0).arrivals == [1, 2]
    with pytest.warns(ModelWarning, match="decimal commas"):
        read("Time, min|1,3|2,4", arrival=0)
    assert read("Time, min|1,3|2,4", arrival="Time, min").arrivals == [1.3, 2.4]
    assert read("Time, min|1,3|2,4", arrival="Time").arrivals == [1, 2]
