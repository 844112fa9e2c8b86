WRONG = {
    "16.11": [
        ("def sign_up(fund, number): fund.members += number; collect(fund)", "before they joined"),
        ("def sign_up(fund, number): collect(fund)", "never changes"),
    ],
    "16.12": [
        (("collect(fund)", "pass"), "out of date"),
        (("max(goal - fund.capital, 0)", "(goal - fund.capital)"), "the answer is 0"),
        (("fund.members * ", ""), "every member"),
        (("fund.members * fund.premium", "11_000"), "Not every fund"),
        (("return max", "return fund.sim.now + max"), "on the clock"),
    ],
    "16.13": [
        ("mean_wait, chance_of_claim = 25, 0.8", "That is the rate"),
        ("mean_wait, chance_of_claim = 0.04, 0.91", "joins are missing"),
    ],
    "16.1": [
        ("least_capital = 40", "closing balance"),
        ("least_capital = 20", "later dip"),
        ("least_capital = 130", "fifth member"),
        ("least_capital = -100", "positive"),
    ],
    "16.2": [
        ("fewest_runs = 1000", "believable"),
        ("fewest_runs = 3000", "rule of three"),
        ("fewest_runs = 3837", "a hair above"),
        ("fewest_runs = 3839", "not quite the fewest"),
        (("< 0.001", "< 0.01"), "enough for 1%"),
        ((".high", ".half_width"), "upper end"),
    ],
    "16.3": [
        (("    collect_and_refund(fund)  # the last stretch\n", ""), "after the last claim"),
        (("pay_claim(fund)", "fund.capital -= fund.size()"), "after it is ruined"),
        (
            ("pay_claim(fund)", "pay_claim(fund)\n    if fund.capital == 0: fund.sim.stop()"),
            "exactly zero",
        ),
        (("fund.capital = min(fund.capital, fund.ceiling)", "pass"), "move the excess"),
        (
            (
                "collect_and_refund(fund)  # the last stretch",
                "collect(fund)\n    if fund.capital >= 0: fund.refunded += fund.capital - ceiling",
            ),
            "negative",
        ),
    ],
    "16.5": [
        (("clinic.sim.cancel(clinic.next_switch)", "pass"), "Without your switch at 6"),
        (("min(max(charge, 0), clinic.capacity)", "max(charge, 0)"), "beyond its capacity"),
        (("clinic.starts += clinic.on.value", "clinic.starts += 1"), "Stops are counted"),
        (("hours)\n    settle(clinic)", "hours)"), "Expected"),
        (("distance * clinic.rate > 0", "distance / clinic.rate > 0"), "ZeroDivisionError"),
    ],
}

ALSO_RIGHT = {
    "16.1": ["least_capital = 100.0"],
    "16.2": ["fewest_runs = math.ceil(1.96**2 * 999)"],
    "16.3": [
        """
def refunds(ceiling, income, gaps, sizes, days):
    capital, now, total = ceiling, 0, 0
    for gap, size in zip(gaps + [math.inf], sizes + [0]):
        capital += income * min(gap, days - now)
        now += gap
        total += max(capital - ceiling, 0)
        capital = min(capital, ceiling) - size
        if now > days or capital < 0:
            return total
"""
    ],
    "16.5": [
        """
def battery(changes, capacity, low, high, power, hours):
    todo = changes[1:] + [(hours, 0)]
    now, net, charge, on, starts, running, unmet = 0, changes[0][1], capacity, False, 0, 0, 0
    while todo:
        rate = net + (power if on else 0)
        mark = math.inf
        if on and rate > 0 or not on and rate < 0:
            mark = now + ((high if on else low) - charge) / rate
        then = min(mark, todo[0][0])
        charge += rate * (then - now)
        unmet, running = unmet - min(charge, 0), running + on * (then - now)
        now, charge = then, sorted([0, charge, capacity])[1]
        if then == mark:
            on, starts = not on, starts + (not on)
        else:
            net = todo.pop(0)[1]
    return [starts, round(running, 2), round(unmet, 2)]
"""
    ],
}
