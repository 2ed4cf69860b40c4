"""The privacy rule, and the probability of each published count under it.

A positive count gets Laplace noise of scale 10/9 and is floored. A result under 2 is dropped, and
2 and 3 are published as 4.
"""

import math
from typing import Any

import numpy as np

from bankaccess.base.errors import InputError
from bankaccess.base.kernels import kernel
from bankaccess.base.sphere import Floats

NOISE_SCALE = 10 / 9
LEAST_KEPT, LEAST_PUBLISHED = 2, 4


def mask(true_counts: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    noisy = np.floor(true_counts + rng.laplace(0, NOISE_SCALE, len(true_counts)))
    return np.where(
        (true_counts > 0) & (noisy >= LEAST_KEPT), np.maximum(noisy, LEAST_PUBLISHED), 0
    )


def check_masked(counts: Floats, where: str) -> None:
    """Refuse positive counts that the rule cannot have produced."""
    impossible = counts[(counts < LEAST_PUBLISHED) | (counts % 1 != 0)]
    values, times = np.unique(counts, return_counts=True)
    if len(impossible):
        cause = f"{len(impossible):,} of them, such as {impossible[0]:g}, are under 4 or not whole"
    elif len(counts) >= 100 and values[times.argmax()] != LEAST_PUBLISHED:
        cause = f"the commonest is {values[times.argmax()]:g}, not 4, so they look scaled up"
    else:
        return
    raise InputError(
        f"The counts for {where} cannot have come from the privacy rule: {cause}. "
        "Use the ppml method (--method ppml), which does not assume the rule."
    )


def log_chance_hidden(log_mean: Floats) -> tuple[Floats, Floats]:
    """log P(nothing is published | Poisson mean), and its derivative in the log mean.

    From a true count of 2 upward the chance of being dropped is geometric, so the sum has a closed
    form: e^−μ · (1 + p₁μ + c · (e^rμ − 1 − rμ)).
    """
    mean, r = np.exp(log_mean), math.exp(-1 / NOISE_SCALE)
    one_dropped, c = 1 - r / 2, 0.5 / r**2
    damp, rest = np.exp(-r * mean), -np.expm1(-r * mean)
    # The bracket over e^rμ, less one, which keeps its precision for tiny means.
    excess = (c - 1) * rest + (one_dropped - c * r) * mean * damp
    slope = (c - 1) * r * damp + (one_dropped - c * r) * damp * (1 - r * mean)
    return (r - 1) * mean + np.log1p(excess), mean * (r - 1 + slope / (1 + excess))


@kernel
def _log_chance_given(published: float, true_count: int) -> float:
    low = (LEAST_KEPT if published == LEAST_PUBLISHED else published) - true_count
    high = published + 1 - true_count
    if low < 0 < high:
        return math.log(1 - 0.5 * math.exp(low / NOISE_SCALE) - 0.5 * math.exp(-high / NOISE_SCALE))
    nearer = low if low >= 0 else -high
    return math.log(-0.5 * math.expm1((low - high) / NOISE_SCALE)) - nearer / NOISE_SCALE


@kernel
def published_term(published: float, log_mean: float, scratch: Any) -> tuple[float, float, float]:
    """log P(published | mean), with its slope and minus its curvature in the log mean.

    They are log Σₖ Pois(k) P(published | k), E[k] − μ and μ − Var[k] under that sum's weights.
    """
    mean, tilt = math.exp(log_mean), math.exp(1 / NOISE_SCALE)
    # The sum's terms peak at the published value, unless the mean is far from it.
    peak = min(max(published, mean / tilt), mean * tilt)
    spread = min(7 + 7 * math.sqrt(peak), len(scratch) // 2 - 1)
    first, last = max(1, int(peak - spread)), int(peak + spread)
    log_poisson, largest = first * log_mean - math.lgamma(first + 1), -math.inf
    for k in range(first, last + 1):
        scratch[k - first] = log_poisson + _log_chance_given(published, k)
        largest = max(largest, scratch[k - first])
        log_poisson += log_mean - math.log(k + 1)
    total = first_moment = second_moment = 0.0
    for k in range(last - first + 1):
        weight = math.exp(scratch[k] - largest)
        total, first_moment, second_moment = (
            total + weight,
            first_moment + weight * k,
            second_moment + weight * k * k,
        )
    center = first_moment / total
    variance = second_moment / total - center**2
    return largest + math.log(total) - mean, first + center - mean, mean - variance
