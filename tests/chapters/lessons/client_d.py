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


def test_the_log_without_its_faults_agrees_with_the_phone_company(names):
    for variant in range(6):
        client = consult("D", variant)
        log, (company,) = client.observe("log"), client.observe("phone company")
        agents = {(r["caller"], r["rang"]): r["agent"] for r in log if r["caller"] != "000000"}
        assert len(agents) == company["calls"]
        assert list(agents.values()).count(None) == company["hung up"]
