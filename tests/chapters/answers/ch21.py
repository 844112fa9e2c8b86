WRONG = {
    "21.1": [
        (("for _, wait, _ in calls", "for _, wait, s in calls if s is None"), "only those who"),
        (("waiting / hang_ups", "waiting / len(calls)"), "the mean wait"),
        (("waiting / hang_ups", "hang_ups / waiting"), "reciprocal"),
        (("service is None", "not service"), "is not a hang-up"),
        (("math.inf", "0"), "return math.inf"),
    ],
    "21.2": [
        (("h < end", "h <= end"), "gone home"),
        (("end for start, end in shifts", "end for start, end in set(shifts)"), "two agents"),
        (("range(first, last)", "range(first, last + 1)"), "outside the working day"),
        (
            """
def roster_from(shifts):
    hours = [h for start, end in shifts for h in range(start, end)]
    return {h: hours.count(h) for h in hours}
""",
            "even with 0 agents",
        ),
    ],
    "21.4": [
        (('["part", "full"]', '["full", "part"]'), "part-time clerk should take"),
        (("now < office.midday", "True"), "never go home"),
        (("now < office.midday", "now <= office.midday"), "at midday itself"),
        (("now - arrival <= patience", "True"), "never give up"),
        (("<= patience", "< patience"), "is served"),
        (("- 2 * stdev", "- 1.96 * stdev"), "not 1.96"),
        (("<= 5", "< 5"), "exactly 5"),
        (("import stdev", "import pstdev as stdev"), "not pstdev"),
        ((" / math.sqrt(len(levels))", ""), "two standard deviations"),
        (("office.sim.schedule(0, call_forward, office)", "call_forward(office)"), "Expected"),
    ],
    "21.11": [
        ("leave_out = ['A', 'B', 'D']", "Busy Mondays"),
        ("leave_out = ['B']", "not complete"),
        ("leave_out = [2, 4]", "list of letters"),
    ],
    "21.12": [("agents_on_duty = 4", "had finished"), ("agents_on_duty = 2", "conversations")],
    "21.16": [
        (("int(time // 60)", "int(before // 60)"), "in which it ends"),
        (("time - before <= 60", "True"), "break in the watching"),
        (("len(some) / sum(some)", "sum(some) / len(some)"), "mean gap"),
        ((" if sum(some) >= 15", ""), "less than 15"),
    ],
    "21.17": [
        (("desk.sim.now - arrival <= patience", "True"), "never give up"),
        (("servers\n    try_start(desk)", "servers"), "more servers come"),
        (("while desk.line and", "if desk.line and"), "Expected"),
    ],
    "21.18": [("one_long_day, four_short_days = 0.212, 0.173", "all four days")],
    "21.14": [
        ("my_shifts = 4 * [(8, 13), (13, 18)]", "from 9:00, with 4 on duty"),
        ("my_shifts = 3 * [(8, 12)] + 3 * [(8, 13)] + 3 * [(13, 18)]", "too close to 80%"),
        ("my_shifts = 5 * [(8, 13), (13, 18)]", "50 hours"),
        ("my_shifts = 5 * [(8, 16)]", "Nobody is on duty from 16:00"),
        ("my_shifts = 4 * [(8, 18)]", "four to eight"),
        ("my_shifts = [(8.5, 13)]", "whole hours"),
        ("my_shifts = {8: 6, 9: 6}", "list of pairs"),
    ],
    "21.15": [("shown = ['A', 'B', 'D']", "not to each day"), ("shown = 'A'", "not complete")],
}

STILL_RIGHT = {"21.14": ["my_shifts"]}  # many plans will do

ALSO_RIGHT = {
    "21.4": [
        """
import numpy as np


def assess(days, full, part, midday):
    levels = []
    for day in days:
        busy_until, line, quick = [0] * (part + full), [], 0
        for minute in range(day[-1][0] + 10):
            line += [visitor for visitor in day if visitor[0] == minute]
            line = [visitor for visitor in line if minute <= visitor[0] + visitor[2]]
            for clerk in range(0 if minute < midday else part, part + full):
                if line and busy_until[clerk] <= minute:
                    arrival, service, _ = line.pop(0)
                    busy_until[clerk], quick = minute + service, quick + (minute <= arrival + 5)
        levels.append(quick / len(day))
    return np.array(levels), np.mean(levels) - 2 * np.std(levels, ddof=1) / len(days) ** 0.5
"""
    ],
    "21.11": ["leave_out = 'b and d'", "leave_out = {'D', 'B'}"],
    "21.14": ["my_shifts = 3 * [[8, 12]] + 4 * [[8, 13]] + [[13, 17]] + 2 * [[13, 18]]"],
    "21.1": [
        """
def mean_patience(calls):
    lost = [call for call in calls if call[2] is None]
    return fmean(call[1] for call in calls) * len(calls) / len(lost) if lost else float("inf")
"""
    ],
    "21.2": [
        """
def roster_from(shifts):
    hours = [h for start, end in shifts for h in range(start, end)]
    return {h: hours.count(h) for h in range(min(hours), max(hours) + 1)}
"""
    ],
}
