"""Error distributions for simulation. Each is called as ``(rng, size)`` and has mean 0 and variance 1."""

from dataclasses import dataclass, field

import numpy as np
from scipy import optimize

from .._options import Array, check_numbers, check_positive
from ..exceptions import OptionError


def normal(rng: np.random.Generator, size: tuple[int, ...]) -> Array:
    return rng.standard_normal(size)


@dataclass(frozen=True)
class VarianceGamma:
    """Variance-gamma errors, as Elamir uses them: θG + σ√G·Z, standardised, with G gamma of variance ν.

    With ``theta=0`` they are symmetric, with excess kurtosis 3ν.

    Examples
    --------
    >>> VarianceGamma(nu=4)(np.random.default_rng(0), (2, 3)).shape
    (2, 3)
    """

    nu: float
    theta: float = 0.0
    sigma: float = 1.0

    def __post_init__(self) -> None:
        check_positive("nu", self.nu)
        check_positive("sigma", self.sigma)
        check_numbers("theta", self.theta)

    def __call__(self, rng: np.random.Generator, size: tuple[int, ...]) -> Array:
        g = rng.gamma(1 / self.nu, self.nu, size)
        y = self.theta * (g - 1) + self.sigma * np.sqrt(g) * rng.standard_normal(size)
        return y / np.sqrt(self.sigma**2 + self.nu * self.theta**2)


@dataclass(frozen=True)
class SkewKurtosis:
    """Errors of given skewness and excess kurtosis: Fleishman's (1978) cubic in a normal variable.

    Examples
    --------
    >>> np.round(SkewKurtosis(skewness=1.75, kurtosis=3.75).coefficients, 5).tolist()
    [0.92966, 0.3995, -0.03647]
    """

    skewness: float = 0.0
    kurtosis: float = 0.0
    coefficients: tuple[float, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        skewness, kurtosis = check_numbers("skewness and kurtosis", [self.skewness, self.kurtosis])

        def gaps(x: Array) -> list[float]:
            b, c, d = x
            fourth = b * d + c * c * (1 + b * b + 28 * b * d) + d * d * (12 + 48 * b * d + 141 * c * c + 225 * d * d)
            return [
                b * b + 6 * b * d + 2 * c * c + 15 * d * d - 1,
                2 * c * (b * b + 24 * b * d + 105 * d * d + 2) - skewness,
                24 * fourth - kurtosis,
            ]

        for d in (0.0, 0.1, 0.2, 0.3):
            root = optimize.root(gaps, [1 - 3 * d, skewness / 8, d], tol=1e-12).x
            if np.abs(gaps(root)).max() < 1e-8 and root[0] + 3 * root[2] > 0:
                object.__setattr__(self, "coefficients", tuple(root.tolist()))
                return
        raise OptionError(
            f"No cubic has skewness {skewness:g} and excess kurtosis {kurtosis:g}. The kurtosis must be at least "
            f"about {1.64 * skewness**2 - 1.15:.2f} and under 100; or pass a function as the distribution."
        )

    def __call__(self, rng: np.random.Generator, size: tuple[int, ...]) -> Array:
        (b, c, d), z = self.coefficients, rng.standard_normal(size)
        return ((d * z + c) * z + b) * z - c
