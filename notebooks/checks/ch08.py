"""Checks for chapter 8, event graphs."""

from typing import Any

from desim import EventGraph
from desim.workbook.checks import Wrong, call, exercise, expect
from desim.workbook.checks.matching import plain

_FERRY = ("car", "board", "dock", "sail", "fog", "clear")

#: Each arc of the laboratory with spoiling samples: its kind, and what to ask if it is missing.
_SPOILING = {
    ("courier", "courier"): ("timed", "What brings the courier back?"),
    ("courier", "arrive"): ("immediate", "What makes samples arrive now?"),
    ("arrive", "spoil"): ("timed", "Which event starts a sample's 90 minutes?"),
    ("begin", "spoil"): ("cancelling", "What saves a sample once its test has begun?"),
    ("arrive", "begin"): ("immediate", "What starts a test when the analyzer is idle?"),
    ("begin", "finish"): ("timed", "What brings a test to an end?"),
    ("finish", "begin"): ("immediate", "What starts the next test after one ends?"),
    ("jam", "repair"): ("timed", "What follows a jam?"),
    ("repair", "jam"): ("timed", "What schedules the next jam?"),
    ("repair", "begin"): ("immediate", "What restarts testing after a jam?"),
    ("jam", "finish"): ("cancelling", "What does a jam do to the test in progress?"),
}


@exercise("8.11")
def run_the_picture(n_at_8: Any, next_finish: Any) -> None:
    expect(
        n_at_8,
        1,
        {"The rack is not empty: n counts the sample under test.": 0},
        what="n_at_8",
        otherwise="How many arrivals, and how many finishes, have fired by minute 8?",
    )
    expect(
        next_finish,
        10.5,
        {"That finish has already fired.": 7.5, "That is the next arrival.": 10},
        what="next_finish",
        otherwise="A test time counts from the event that schedules the finish.",
    )


@exercise("8.12")
def more_analyzers(begin_after_arrive: Any, begin_after_finish: Any) -> None:
    for analyzers in (2, 1, 3, 5):
        for n in range(analyzers + 4):
            others = min(n, analyzers - 1)  # under test, if one analyzer is free
            for name, condition, right in [
                ("begin_after_arrive", begin_after_arrive, n - 1 < analyzers),
                ("begin_after_finish", begin_after_finish, n > others),
            ][n == 0 :]:  # an arrival never leaves n at 0
                if bool(call(condition, n, analyzers)) != right:
                    raise Wrong(
                        f"{name}({n}, {analyzers}) should be {right}. With n = {n} after the "
                        "change, is there both a free analyzer and a sample that is not under test?"
                    )


def _ferry_events(name: str, answer: Any) -> set[str]:
    if answer is ...:
        raise Wrong(f"{name} is still missing.")
    events = [answer] if isinstance(answer, str) else plain(answer)
    if not isinstance(events, list | tuple | set) or any(e not in _FERRY for e in events):
        raise Wrong(f"{name} should be a list of names from {list(_FERRY)}.")
    return set(events)


@exercise("8.1")
def the_ferry(can_fold: Any, initial_events: Any) -> None:
    folded = _ferry_events("can_fold", can_fold)
    if extra := sorted(folded - {"board"}):
        raise Wrong(f"{extra[0]} has a timed arc into it. To fold, every arc in must be immediate.")
    if not folded:
        raise Wrong("One event can be folded. Look for a node that only thin arcs enter.")
    initial = _ferry_events("initial_events", initial_events)
    if "car" not in initial:
        raise Wrong("No car ever comes. An arc from an event to itself cannot start it.")
    if not initial & {"fog", "clear"}:
        raise Wrong("Two events wait for each other forever. Which pair does no arc enter?")
    if {"fog", "clear"} <= initial:
        raise Wrong("fog and clear are one component, and one initial event starts it.")
    if extra := sorted(initial & {"board", "dock", "sail"}):
        raise Wrong(f"Rule 2 does not ask for {extra[0]}: an arc enters its component.")


@exercise("8.2")
def samples_that_spoil(spoiling: Any) -> None:
    if not isinstance(spoiling, EventGraph):
        raise Wrong(f"spoiling should be an EventGraph, but it is {spoiling!r:.60}.")
    names = sorted({event for pair in _SPOILING for event in pair})
    if unknown := [event for event in spoiling.events if event not in names]:
        raise Wrong(f"There is no event called {unknown[0]!r}. Use the names {names}.")
    for source, target, kind, _ in spoiling.arcs:
        if source == target == "arrive":
            raise Wrong("Arrivals no longer schedule one another.")
        if (source, target) not in _SPOILING:
            raise Wrong(f"Nothing in the description has {source} schedule or cancel {target}.")
        if kind != _SPOILING[source, target][0]:
            raise Wrong(
                f"The arc from {source} to {target} is not {kind}. Does it put an event on the "
                "list or take one off? Does any time pass?"
            )
    drawn = {(arc.source, arc.target) for arc in spoiling.arcs}
    for pair, (_, question) in _SPOILING.items():
        if pair not in drawn:
            raise Wrong(f"An arc is missing. {question}")
    if unstarted := spoiling.unstarted():
        raise Wrong(f"The arcs are right, but by rule 2 nothing starts {unstarted[0]}.")
    if extra := sorted(set(spoiling.initial) - {"courier", "jam"}):
        raise Wrong(f"With an empty rack and a working analyzer, {extra[0]} is not initial.")
