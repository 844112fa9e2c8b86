from random import Random

import pytest

from desim import Constant, Replay, Station, consult, simulate


def test_the_hidden_line_is_four_stations_with_blocking(names):
    system = consult("B", 5)._system
    frames = system.draw(Random(1))[:200]
    times = [time + 10_000 for time, _ in frames]
    gaps = [later - earlier for earlier, later in zip([0, *times], times, strict=False)]
    order = ["sanding", "primer", "paint", "oven"]
    line = [Station(name, service=Constant(1), capacity=2) for name in order]
    for at, station in enumerate(line):
        jammed = at == system.jam_at
        station.service = Replay([trips[0][at] + jammed * trips[0][4] for _, trips in frames])
        station.routes = dict.fromkeys(order[at + 1 : at + 2], 1)
    line[0].capacity, line[0].arrivals = None, Replay(gaps)
    result = simulate(line)
    assert result["sanding"].blocked_share > 0
    ours = sum(took for _, took in system._flow(frames, None, "rework")) / len(frames)
    assert ours == pytest.approx(sum(station.mean_response for station in result.values()))


def test_a_rejected_frame_cools_and_goes_through_again(names):
    system = consult("B", 5)._system
    frames = [(0, [(1, 2, 3, 4, 0, "dust"), (2, 2, 2, 2, 0, "")])]
    assert system._flow(frames, None) == [(258, 258)]
    assert system._flow(frames, "air filter") == [(10, 10)]
