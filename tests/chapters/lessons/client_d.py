from desim import Replay, Station, consult, simulate


def test_with_no_trips_the_help_line_is_a_station(names):
    system = consult("D", 1)._system
    day = system.draw(system.rng("test"), without="counter")
    times = [0] + [call.rang for call in day.calls]
    station = Station(
        "line",
        arrivals=Replay([b - a for a, b in zip(times, times[1:], strict=False)]),
        service=Replay([call.talk + call.notes for call in day.calls]),
        patience=Replay([call.patience for call in day.calls]),
        servers=4,
        draw_on="arrival",
    )
    assert simulate(station)["line"].abandoned == system.run(day, None) > 0


def test_the_cleaned_log_agrees_with_the_phone_company(names):
    for row in names["company"]:
        calls = [call for call in names["calls"] if call["day"] == row["day"]]
        assert (len(calls), sum(call["hung up"] for call in calls)) == (
            row["calls"],
            row["hung up"],
        )
