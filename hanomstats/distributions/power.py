"""The power of a HANOM chart, and the effect that gives a power."""

from collections.abc import Callable
from functools import cache
from itertools import combinations_with_replacement

import numpy as np
from scipy import optimize

from .._options import Array
from ..exceptions import UnreachableTargetError
from .max_deviation import MaxDeviation

_MOST_SIZES = 20  # the pairs tried grow with its square
_NO_EFFECT, _ENDLESS = 1e-9, 1e7  # multiples of the first guess, between which an effect is sought


def least_favourable_power(df: Array, scale: Array, critical: float, delta: float) -> float:
    """The power at means (δ/2, −δ/2, 0, …), for the pair of groups that makes it least.

    Pairs are drawn from the 20 smallest group sizes; larger groups have narrower limits.
    """
    alike: dict[tuple[float, float], list[int]] = {}
    for i, key in enumerate(zip((-scale).tolist(), df.tolist(), strict=True)):
        alike.setdefault(key, []).append(i)
    powers = []
    for first, second in combinations_with_replacement(sorted(alike)[:_MOST_SIZES], 2):
        if (pair := [alike[first][0], alike[second][-1]])[0] != pair[1]:
            shift = np.zeros(len(df))
            shift[pair] = delta / 2, -delta / 2
            powers.append(float(MaxDeviation(df, scale, shift=shift).sf(critical)))
    return min(powers)


def solve_effect(power_at: Callable[[float], float], power: float, guess: float) -> float:
    """The positive effect at which a rising power curve reaches ``power``."""
    if (floor := power_at(_NO_EFFECT * guess)) >= power:
        raise UnreachableTargetError(
            f"power={power:g} is no more than the {floor:.3g} that equal means give; ask for a higher power."
        )
    # With few df the curve is nearly a step, close to a good guess, so the bracket grows from there.
    power_at, low, high, step = cache(power_at), guess, guess, min(guess / 2, 2.0)
    while power_at(low) >= power:
        low, high, step = max(low - step, _NO_EFFECT * guess), low, 3 * step
    while power_at(high) < power:
        low, high, step = high, high + step, 3 * step
        if high > _ENDLESS * guess:
            raise UnreachableTargetError(f"No effect reaches power={power:g}; ask for less, or take larger groups.")
    return float(optimize.brentq(lambda effect: power_at(effect) - power, low, high, xtol=1e-12 * guess, rtol=1e-8))
