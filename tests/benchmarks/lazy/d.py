"""Lazy studies of client D. Each gets a fresh client, and the worked study's names."""

from statistics import fmean

from desim import Estimate, formulas

FORMS = {"permit form": "permits", "trash form": "trash"}


def _look(client):
    """The log as it comes, less the talks that are plainly too long, and the unlogged work."""
    log, observer = client.observe("log", 20), client.observe("observer", 3)
    talks = [(r["topic"], r["ended"] - r["answered"]) for r in log if r["agent"]]
    talks = [(topic, minutes) for topic, minutes in talks if minutes < 100]
    notes = [r["until"] - r["from"] for r in observer if r["why"] == "notes"]
    trips = [(r["from"], r["until"]) for r in observer if r["why"] == "counter"]
    return log, talks, fmean(notes or [0]), trips


def averages(client, names):
    """Free the most agent minutes, and cut the true count of hang-ups by that share of the work."""
    log, talks, notes, trips = _look(client)
    company = client.observe("phone company", 20)
    calls = fmean(row["calls"] for row in company)
    work = calls * (fmean(minutes for _, minutes in talks) + notes)
    freed = {"short greeting": 0.2 * calls, "notes software": notes * calls / 2}
    freed["counter clerk"] = sum(back - gone for gone, back in trips) / 3
    for form, topic in FORMS.items():
        freed[form] = calls * fmean((m + notes) * (t == topic) for t, m in talks) / 2
    is_early = sum(r["rang"] < 120 for r in log) > sum(r["rang"] > 360 for r in log)
    freed["early helpers" if is_early else "late helpers"] = 240
    best = max(freed, key=freed.get)
    return best, Estimate([row["hung up"] for row in company]) * (1 - freed[best] / work)


def textbook(client, names):
    """Erlang A, with one rate for the day, and the patience of those who hung up."""
    log, talks, notes, trips = _look(client)
    patience = fmean(r["ended"] - r["rang"] for r in log if not r["agent"])

    def lost(option):
        weights = [0.5 if topic == FORMS.get(option) else 1 for topic, _ in talks]
        rate = len(log) / 20 / 480 * fmean(weights)
        service = fmean([minutes for _, minutes in talks], weights)
        service += notes / (1 + (option == "notes software")) - 0.2 * (option == "short greeting")
        total = 0
        for time in range(30, 480, 60):
            away = round(sum(gone < time < back for gone, back in trips) / 3)
            agents = 4 - away * (option != "counter clerk")
            agents += 2 * (option == {0: "early helpers", 3: "late helpers"}.get(time // 120))
            total += 60 * rate * formulas.erlang_a(rate, service, agents, patience).p_abandon
        return total

    best = min(client.options, key=lost)
    return best, lost(best)


def one_run(client, names):
    """The worked model with all its data, run once for each option."""
    client.observe("log", 20)
    lost = {option: names["full_model"](1, 1, option) for option in client.options}
    best = min(lost, key=lost.get)
    return best, lost[best]
