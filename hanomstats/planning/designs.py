"""The designs of a simulation, and drawing replicates of one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from .._options import Array, check_numbers, listing
from ..exceptions import OptionError
from ..samples.sample import Sample
from .critical import check_sizes
from .errors import normal

Draw = Callable[[np.random.Generator, tuple[int, ...]], Array]

_PARTS = ("nobs", "sd", "means", "distribution")
_MOST_AT_ONCE = 2**20


@dataclass(frozen=True)
class Design:
    """Sizes, standard deviations, means and error laws by group, and the columns that label them."""

    n: Array
    sd: Array
    means: Array
    draws: tuple[Draw, ...]
    labels: Mapping[str, Any]

    def _errors(self, i: int, rng: np.random.Generator, size: tuple[int, ...]) -> Array:
        try:
            errors = np.asarray(self.draws[i](rng, size), float)
        except (TypeError, ValueError) as error:
            raise OptionError(
                f"distribution(rng, size) failed: {error}. Give a function such as "
                "lambda rng, size: rng.standard_t(5, size), whose draws have mean 0."
            ) from error
        if errors.shape != size or (self.draws[i] is not normal and not np.isfinite(errors).all()):
            raise OptionError(f"distribution(rng, size) must return finite numbers of shape size, here {size}.")
        return errors

    def sample(self, rng: np.random.Generator, replicates: int) -> Sample:
        # Replicates lie side by side in memory, so that sums over a small group run along long rows.
        values, start = np.empty((self.n.sum(), replicates)), 0
        for i, n in enumerate(self.n.tolist()):
            part = np.multiply(self._errors(i, rng, (n, replicates)), self.sd[i], out=values[start : start + n])
            if self.means[i]:
                part += self.means[i]
            start += n
        return Sample(pd.RangeIndex(len(self.n)), self.n, values.T)

    def sums(self, rng: np.random.Generator, counts: Array) -> Array:
        """For each replicate and group, the sum of that many further observations."""
        if counts.sum() > 2e9:
            raise OptionError("The second stages are too large to simulate; raise delta or half_width.")
        out = np.zeros(counts.shape)
        for i, count in enumerate(counts.T):
            ends = np.cumsum(count)
            for start in range(0, ends[-1], _MOST_AT_ONCE):
                owner = np.searchsorted(ends, np.arange(start, min(start + _MOST_AT_ONCE, ends[-1])), "right")
                out[:, i] += np.bincount(owner, self._errors(i, rng, (len(owner),)), len(count))
        return out * self.sd + counts * self.means


def _draw(distribution: Any) -> Draw:
    if callable(distribution):
        return distribution
    if not isinstance(distribution, str) or distribution != "normal":
        raise OptionError(
            f"distribution={distribution!r} is not allowed; choose 'normal', VarianceGamma(...), "
            "SkewKurtosis(...), or a function of (rng, size)."
        )
    return normal


def _label(value: Any) -> str:
    if isinstance(value, str) or callable(value):
        return str(getattr(value, "__name__", value))
    if np.ndim(value) and any(callable(part) for part in value):
        return ", ".join(dict.fromkeys(map(_label, value)))
    return ", ".join(f"{number:g}" for number in np.atleast_1d(0 if value is None else value))


def _design(parts: Mapping[str, Any], labels: Mapping[str, Any]) -> Design:
    numbers = {name: check_numbers(name, 0 if parts[name] is None else parts[name]) for name in _PARTS[:3]}
    laws = parts["distribution"] if isinstance(parts["distribution"], list | tuple) else None
    lengths = {len(value) for value in numbers.values() if value.ndim} | ({len(laws)} if laws else set())
    if len(lengths) != 1:
        sizes = ", ".join(f"{name} has {value.size}" for name, value in numbers.items())
        raise OptionError(f"nobs, sd and means must agree on the number of groups, and one must list them: {sizes}.")
    k = lengths.pop()
    n, sd, means = (np.broadcast_to(value, k) for value in numbers.values())
    if not 1e-100 < sd.min() <= sd.max() < 1e100:
        raise OptionError(f"sd={sd.tolist()} is not allowed; each must be positive, from 1e-100 to 1e100.")
    draws = tuple(map(_draw, laws or [parts["distribution"]] * k))
    shown = {"k": k} | {name: labels[name] if name in labels else _label(parts[name]) for name in _PARTS}
    return Design(check_sizes(n, 2).astype(int), sd, means, draws, shown | dict(labels))


def _levels(name: str, value: Any) -> list[tuple[Any, Any]]:
    """The levels of one argument of a grid, each with its name if it has one."""
    if isinstance(value, Mapping):
        return list(value.items())
    many = isinstance(value, list | tuple | np.ndarray) and (name == "distribution" or any(map(np.ndim, value)))
    return [(None, level) for level in (value if many else [value])]


def grid(arguments: Mapping[str, Any], designs: Any) -> list[Design]:
    """Every combination of the arguments' levels, applied to each listed design."""
    if designs is None:
        designs = [{}]
    rows = designs.to_dict("records") if isinstance(designs, pd.DataFrame) else list(designs)
    out = []
    for row in rows:
        if not isinstance(row, Mapping):
            raise OptionError(f"Each design must be a mapping with some of the keys {listing(_PARTS)}.")
        free = [name for name in _PARTS if name not in row]
        for levels in product(*(_levels(name, arguments[name]) for name in free)):
            parts = dict(row) | {name: level for name, (_, level) in zip(free, levels, strict=True)}
            if parts["nobs"] is None:
                raise OptionError("nobs is needed: give the group sizes, such as nobs=[5, 10, 15].")
            names = {name: key for name, (key, _) in zip(free, levels, strict=True) if key is not None}
            out.append(_design(parts, names | {key: value for key, value in row.items() if key not in _PARTS}))
    if not out:
        raise OptionError("The grid is empty; give at least one design.")
    return out
