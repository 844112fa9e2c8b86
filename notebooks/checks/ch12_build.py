"""The check of chapter 12's build-it problem, trucks at the quarry."""

from bisect import insort
from random import Random
from typing import Any

from desim.workbook.checks import compare, exercise, note

from ._common import coded_slips


def _dump_times(
    trucks: int,
    loading: list[float],
    roads: list[float],
    dumping: float,
    shift: float,
    slip: str = "",
) -> list[float]:
    """Dump by dump. A truck's loading is fixed once it is sent, since nobody overtakes it."""
    shovels = range(len(roads))
    trips: list[list[tuple[float, float]]] = [[] for _ in shovels]  # (reaches it, is loaded)
    returns: list[float] = []

    def is_assigned(reaches: float, loaded: float, now: float) -> bool:
        ends_later = loaded >= now if slip == "tie" else loaded > now
        return ends_later and (reaches <= now or slip != "road")

    def send(now: float, event: str) -> None:
        counts = [sum(is_assigned(*trip, now) for trip in trips[k]) for k in shovels]
        k = min(reversed(shovels) if slip == "highest" else shovels, key=counts.__getitem__)
        free = trips[k][-1][1] if trips[k] and slip != "shovel" else 0
        loaded = max(now + roads[k], free) + loading[k]
        back = loaded + roads[k] * (1 if slip == "back" else 2)
        trips[k].append((now + roads[k], loaded))
        insort(returns, back)
        note(now, event, assigned_before=counts, sent_to=k, loaded_at=loaded, back_at=back)

    for _ in range(trucks):
        send(0, "a truck sets out")
    dumps: list[float] = []
    while returns:
        free = dumps[-1] if dumps and slip != "crusher" else 0
        now = max(returns.pop(0), free) + dumping
        if now > shift or (now == shift and slip == "end"):
            break
        dumps.append(now)
        send(now, "a dump ends")
    return dumps


def _quarry(rng: Random, size: int) -> tuple[Any, ...]:
    shovels = range(rng.choice([1, 2, 2, 2, 3, 3]))
    loading, roads = ([rng.choice(times) for _ in shovels] for times in ([1, 2, 3, 5], [0.5, 1, 2]))
    dumping = rng.choice([1, 1.5, 2, 3, 4])
    return rng.randint(1, 3 + size // 3), loading, roads, dumping, rng.randint(10, 18 + 3 * size)


@exercise("12.5")
def trucks_at_the_quarry(dump_times: Any) -> None:
    slips = {
        "road": "A truck on its way to a shovel is already assigned to it.",
        "tie": "A loading that ends just as a truck is sent no longer counts as assigned.",
        "highest": "In a tie, the lowest-numbered shovel gets the truck.",
        "shovel": "A shovel loads one truck at a time.",
        "crusher": "The crusher takes one truck at a time.",
        "back": "The drive back takes twice as long as the drive out.",
        "end": "A dump that ends exactly at the end of the shift counts.",
    }
    compare(
        dump_times,
        _dump_times,
        _quarry,
        examples=[(3, [4, 3], [1, 2], 2, 22), (1, [2], [1], 1, 12), (1, [2], [1], 1, 5)],
        mistakes=coded_slips(_dump_times, slips),
        hint="Print the counts whenever you send a truck. If a loading ends at that same instant, "
        "what makes it fire first?",
    )
