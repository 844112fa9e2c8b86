"""Checks for chapter 27, variance reduction."""

import math
from random import Random
from statistics import fmean, pvariance, variance
from typing import Any

from desim.workbook.checks import compare, exercise, expect, note

from ._common import coded_slips

Pair = tuple[float, float]


@exercise("27.11")
def worth_it(clever_minutes: Any) -> None:
    mistakes = {
        "You used the SDs. The runs needed go with the variance.": 100,
        "That would be so if a clever run took no longer than a plain one.": 20,
        "That would be so if the clever study needed as many runs as the plain one.": 200,
        "The ratio is upside down. A smaller variance × cost needs less time.": 128,
    }
    hint = "Work out variance × cost for each."
    expect(clever_minutes, 50, mistakes, what="clever_minutes", otherwise=hint)


def _combined(shares: list[float], samples: list[list[int]], slip: str = "") -> Pair:
    if slip == "pooled":
        shares = [len(sample) / sum(map(len, samples)) for sample in samples]
    mean = noise = 0.0
    for share, sample in zip(shares, samples, strict=True):
        spread = (pvariance if slip == "n" else variance)(sample)
        spread /= 1 if slip == "sd" else len(sample)
        mean += share * fmean(sample)
        noise += {"share": share * spread, "add": share * spread**0.5}.get(slip, share**2 * spread)
    return mean, noise if slip in ("add", "variance") else math.sqrt(noise)


def _strata(rng: Random, size: int) -> tuple[list[float], list[list[int]]]:
    cuts = [0, *sorted(rng.sample(range(1, 20), rng.randint(1, 1 + size // 3))), 20]
    shares = [(high - low) / 20 for low, high in zip(cuts, cuts[1:], strict=False)]
    return shares, [rng.sample(range(40), rng.randint(2, 2 + size)) for _ in shares]


@exercise("27.12")
def unequal_strata(combined: Any) -> None:
    slips = {
        "pooled": "You weight each stratum by its number of runs. Use its true share.",
        "share": "The mean is right. A stratum's variance is multiplied by its share squared.",
        "add": "The mean is right. Standard errors do not add, but their squares do.",
        "sd": "The mean is right. Use each stratum's standard error, not its SD.",
        "variance": "The mean is right, and the other is its variance. Take the square root.",
        "n": "The mean is right. A sample variance divides by n − 1.",
    }
    compare(
        combined,
        _combined,
        _strata,
        examples=[([1], [[2, 4, 9]])],
        mistakes=coded_slips(_combined, slips),
        hint="Return (mean, standard error). Try two strata of two results by hand.",
        cases=60,
        largest=8,
    )


@exercise("27.13")
def another_control(true_mean: Any, corrected_delay: Any) -> None:
    short = -math.expm1(-0.5)
    mistakes = {
        "That is the mean number of long gaps.": 99 * (1 - short),
        "That is the chance for one gap. There are 99.": short,
        "A hundred payments have 99 gaps between them.": 100 * short,
        "Gaps are exponential, not uniform.": 49.5,
    }
    hint = "What is the chance that one gap is under half a second?"
    expect(true_mean, 99 * short, mistakes, tolerance=0.006, what="true_mean", otherwise=hint)
    luck = 0.3 * (45 - 99 * short)
    mistakes = {
        "This run was unlucky, so the correction should lower its delay.": 6 + luck,
        "That is the correction. Take it off the run's delay.": luck,
        "Correct only for the short gaps beyond the true mean.": 6 - 0.3 * 45,
    }
    hint = "Use Y − b (X − μ)."
    expect(
        corrected_delay, 6 - luck, mistakes, tolerance=0.006, what="corrected_delay", otherwise=hint
    )


@exercise("27.14")
def one_weight(path_score: Any) -> None:
    true, simulated = 2 / 3**5, 0.8**4 * 0.2
    mistakes = {
        "That is upside down. The true chance goes on top.": simulated / true,
        "That is the path's true chance. Divide by its chance in the simulation.": true,
        "That is the path's chance in the simulation.": simulated,
        "The step down has a factor too.": (1 / 2.4) ** 4,
        "The spell starts at 1, so there are four steps up.": true / simulated / 2.4,
    }
    hint = "Write one factor for each of the five steps."
    expect(
        path_score, true / simulated, mistakes, tolerance=1e-4, what="path_score", otherwise=hint
    )


@exercise("27.1")
def conditioning(expected_delay: Any) -> None:
    def exact(work: float, mean_gap: float) -> float:
        return work + mean_gap * math.expm1(-work / mean_gap)

    compare(
        expected_delay,
        exact,
        lambda rng, size: (rng.randint(1, 4 + size) / 2, rng.randint(1, 8) / 2),
        examples=[(0, 1), (1, 1), (2, 4)],
        mistakes={
            "You put the mean gap into the formula. The mean of a max is not the max of a mean.": (
                lambda work, mean_gap: max(work - mean_gap, 0)
            ),
            "That lets the delay go below zero.": lambda work, mean_gap: work - mean_gap,
            "You took mean_gap for a rate.": lambda work, mean_gap: exact(work, 1 / mean_gap),
            "That holds only for a mean gap of 1.": lambda work, mean_gap: exact(work, 1),
        },
        hint="Find a formula, with no sampling. It should be 0 when the work is 0.",
        tolerance=1e-5,
    )


def _floods(storms: list[Pair], capacity: float, real: Pair, used: Pair, slip: str = "") -> Any:
    """Gather each spell's storms, and weigh a flood by their counts and totals."""

    def weight(spell: list[Pair]) -> float:
        gaps = [gap for gap, _ in spell][slip != "first gap" :] if slip != "no gaps" else []
        logarithm = sum(
            len(drawn) * math.log(fake / true) * (slip != "no 1/m")
            + sum(drawn) * (1 / fake - 1 / true)
            for drawn, true, fake in zip([gaps, [v for _, v in spell]], real, used, strict=True)
        )
        return math.exp(-logarithm if slip == "inverted" else logarithm)

    scores: list[float] = []
    spell: list[Pair] = []
    now = dry_at = 0.0
    for gap, volume in storms:
        now += gap
        if spell and (dry_at < now or (dry_at == now and slip != "just dry")):
            note(dry_at, "the spell ends dry", level=0, score=0)
            scores, spell = scores + [0] * (slip != "no zeros"), []
        dry_at = (dry_at if spell else now) + volume
        spell.append((gap, volume))
        note(now, "storm", level=dry_at - now, weight=round(weight(spell), 5))
        if dry_at - now > capacity or (dry_at - now == capacity and slip == "brim"):
            note(now, "flood", level=0, score=round(weight(spell), 5))
            scores, spell = [*scores, weight(spell)], []
    return scores + [0] * (bool(spell) and slip == "unfinished")


def _weather(rng: Random, size: int) -> tuple[list[Pair], float, Pair, Pair]:
    storms: list[Pair] = [(rng.randint(1, 4), rng.randint(1, 4)) for _ in range(size + 1)]
    real, used = (
        (rng.choice([2, 3, 4]), rng.choice([1, 1.5])),
        (rng.choice([1, 1.5]), rng.choice([2, 3])),
    )
    return storms, rng.randint(2, 5), real, used


@exercise("27.3")
def flood_basin(flood_scores: Any) -> None:
    slips = {
        "first gap": "Your weight includes the gap before a spell's first storm.",
        "no gaps": "Your weight leaves out the gaps between a spell's storms.",
        "no 1/m": "Your densities lack their 1/m.",
        "inverted": "Your factors are upside down. The real density goes on top.",
        "just dry": "A basin that empties just as a storm comes has ended its spell.",
        "no zeros": "You leave out the dry spells. Each scores 0, and counts in the mean.",
        "brim": "A level of exactly the capacity is not a flood.",
        "unfinished": "You score the unfinished last spell. Leave it out.",
    }
    compare(
        flood_scores,
        _floods,
        _weather,
        examples=[([(5, 2), (1, 3), (2, 1), (4, 2)], 3, (2, 1), (1, 2)), ([], 3, (2, 1), (1, 2))],
        mistakes=coded_slips(_floods, slips),
        hint="Print the level and the weight after each storm. Both start afresh in each spell.",
        largest=14,
    )
