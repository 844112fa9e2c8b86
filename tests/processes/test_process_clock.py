from desim import Simulation


def test_a_process_that_waits_in_tenths_does_not_drift():
    sim, times = Simulation(), []

    async def meter():
        while True:
            await sim.wait(0.1)
            times.append(sim.now)

    sim.start(meter)
    sim.run(until=500)
    assert times == [k / 10 for k in range(1, 5001)]
