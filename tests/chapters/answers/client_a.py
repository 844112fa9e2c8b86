WRONG = {
    "A.11": [(('time": "simplification"', 'time": "assumption"'), "every coffee")],
    "A.12": [
        ("half_width, days_needed = 0.31, 16", "t = 3.18"),
        (("4 * 4", "4 * 2"), "square root"),
    ],
    "A.23": [
        (("2 if counter == second else 1", "1"), "still has one person"),
        (("in stops:", "in []:"), "stops make no difference"),
        (("now - joined", "now - joined + minutes"), "includes the service"),
        (("0 and shop.stops[counter]:", "0 and shop.stops[counter] and False:"), "stops make no"),
    ],
}

ALSO_RIGHT = {
    "A.23": [
        """
from desim import Resource

def lunch(customers, stops, second):
    sim, delays = Simulation(), []
    counters = {name: Resource(sim, name, servers=1 + (name == second)) for name in COUNTERS}

    async def job(time, visits, priority):
        await sim.wait(time)
        for name, minutes in visits:
            joined = sim.now
            async with counters[name].request(priority=priority):
                delays.append((sim.now - joined) * priority)
                await sim.wait(minutes)

    for time, visits in customers:
        sim.start(job, time, visits, 1)
    for time, name, minutes in stops:
        sim.start(job, time, [(name, minutes)], 0)
    sim.run()
    return sum(delays) / len(customers)
"""
    ]
}
