"""A wrong model is shown its own events, and the slips that any model can make are named."""

import pytest

from desim import Simulation
from desim.workbook.checks import Wrong, compare, note

MODEL = """
kept = []

def served(arrivals):
    sim, line, done, busy = Simulation(), [], [], []

    def arrive(who):
        line.append((who, sim.schedule(2.5, give_up, who)))
        start()

    def give_up(who):
        line[:] = [one for one in line if one[0] != who]
        done[:] = [one for one in done if one != who]

    def start():
        if line and not busy:
            who, timer = line.pop(0)
            sim.cancel(timer)
            busy.append(who)
            done.append(who)
            sim.schedule(4, depart)

    def depart():
        busy.clear()
        start()

    for who, time in enumerate(arrivals):
        sim.schedule_at(time, arrive, who)
    sim.run()
    return done
"""


def reference(arrivals):
    free, done = 0, []
    for who, time in enumerate(arrivals):
        note(time, f"{who} arrives")
        if free - time > 2.5:
            note(time + 2.5, f"{who} gives up")
        else:
            free = max(free, time) + 4
            done.append(who)
            note(free, f"{who} departs")
    return done


def judge(old="", new=""):
    names = {"Simulation": Simulation}
    assert old in MODEL
    exec(MODEL.replace(old, new), names)
    inputs = lambda rng, size: (sorted(rng.sample(range(1, 5 * size), size)),)  # noqa: E731
    compare(names["served"], reference, inputs, hint="Think.", cases=30)


def test_the_right_model_passes():
    assert judge() is None


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("sim.run()", "pass", "leave out sim.run()"),
        ("sim.run()", "sim.run(until=10)", "stops at a fixed time"),
        ("Simulation(), [], [], []", "Simulation(), [], kept, []", "kept from one call"),
        ("sim.cancel(timer)", "pass", "Without your give_up(0) at"),
    ],
)
def test_a_common_slip_is_named_in_place_of_the_general_hint(old, new, words):
    with pytest.raises(Wrong) as caught:
        judge(old, new)
    assert words in str(caught.value) and "General hint" not in str(caught.value)
    assert not {"run", "schedule", "schedule_at"} & vars(Simulation).keys()


def test_a_wrong_rule_shows_both_runs_and_marks_where_they_part():
    with pytest.raises(Wrong, match="General hint: Think") as caught:
        judge("sim.schedule(4, depart)", "sim.schedule(5, depart)")
    columns, rows, _ = caught.value.events._table()
    assert columns == ["time", "your event", "expected event"]
    (marked,) = (n for n, row in enumerate(rows) if row[1] == "◀ nothing")
    assert rows[marked][2] == "0 departs" and float(rows[marked][0]) == float(rows[0][0]) + 4
    assert caught.value.events.scene.data["films"][0][0]["events"][1] == "arrive(0)"
