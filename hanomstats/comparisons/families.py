"""Families of contrasts. The group is the last axis, so the same code serves one sample and a block of replicates."""

from abc import ABC, abstractmethod
from collections.abc import Hashable

import numpy as np

from .._options import Array, check_choice
from ..distributions.normal_max import center_law, control_law
from ..distributions.studentized import StudentizedMax
from ..distributions.sums import sum_of_others


class Family(ABC):
    """Linear contrasts of the groups' estimates. Equal families share cached laws."""

    key: Hashable = None

    @abstractmethod
    def estimate(self, value: Array) -> Array:
        """Σ_j c_ij · value_j for each contrast i."""

    @abstractmethod
    def moment(self, values: Array, power: int) -> Array:
        """Σ_j c_ij^power · values_j for each contrast i; ``power`` is even."""

    @abstractmethod
    def normal_law(self, variance: Array, two_sided: bool, noise: float) -> StudentizedMax:
        """The law of the largest standardised contrast of independent normal estimates, to about ``noise``."""

    def matrix(self, k: int) -> Array:
        """The coefficients, a row a contrast."""
        return self.estimate(np.eye(k)).T

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Family) and type(other) is type(self) and other.key == self.key


class AgainstCenter(Family):
    """Each estimate less a weighted mean of them all."""

    def __init__(self, weight: Array) -> None:
        self.weight = weight / weight.sum()
        self.key = self.weight.tobytes()

    @classmethod
    def named(cls, center: str, n: Array) -> "AgainstCenter":
        """The family that the option ``center`` asks for."""
        weighted = check_choice("center", center, ("unweighted", "weighted")) == "weighted"
        return cls(n * 1.0 if weighted else np.ones(len(n)))

    def center(self, value: Array) -> Array:
        return (value * self.weight).sum(axis=-1)

    def estimate(self, value: Array) -> Array:
        return value - self.center(value)[..., None]

    def moment(self, values: Array, power: int) -> Array:
        return (1 - self.weight) ** power * values + sum_of_others(self.weight**power * values)

    def normal_law(self, variance: Array, two_sided: bool, noise: float) -> StudentizedMax:
        return center_law(variance, self.weight, noise)


class AgainstControl(Family):
    """Each later estimate less the first."""

    def estimate(self, value: Array) -> Array:
        return value[..., 1:] - value[..., :1]

    def moment(self, values: Array, power: int) -> Array:
        return values[..., 1:] + values[..., :1]

    def normal_law(self, variance: Array, two_sided: bool, noise: float) -> StudentizedMax:
        return control_law(variance, two_sided, noise)
