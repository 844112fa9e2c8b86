from desim import Estimate, consult


def test_the_true_system_matches_a_day_by_hand(names):
    system = consult("C", 0)._system
    buyers = [(10, 5), (200, 10), (300, 25), (400, 2)]
    day = system.draw(system.rng("test"))._replace(buyers=buyers)
    # The 10 come from the first batch or from the second, which leaves 20 or 10 for the 25.
    system.newest = False
    assert system.run(day, (20, 20, 20)) == 4 * (5 + 18) + 6 * 5
    system.newest = True
    assert system.run(day, (20, 20, 20)) == 4 * (15 + 18) + 6 * 15


def test_the_records_account_for_every_chicken_and_for_the_stated_demand(names):
    system, demands = consult("C", 0)._system, []
    for day in range(1, 201):
        sold, thrown, missed = (
            sum(row[column] for row in system.record(source, day))
            for source, column in [("till", "bought"), ("bin", "thrown"), ("observer", "missed")]
        )
        assert sold + thrown == sum(system.as_is)
        demands.append(sold + missed)
    games = 0 if system.game is None else 0.2 * 0.4 * system.wanted[system.game]
    demand = Estimate(demands)
    assert abs(demand.mean - sum(system.wanted) - games) < 4 * demand.se
