"""Checks of scalar options, shared by every layer."""

import math
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .exceptions import OptionError
from .messages import Given

Array: TypeAlias = NDArray[Any]
Seed: TypeAlias = int | np.random.Generator | None

MAX_GROUPS = 1000
MIN_ALPHA = 1e-6  # a hundred times the quadrature's resolution
SMALLEST_P = 1e-300  # the floor of a p-value from a closed form, which is never reported as 0
DEFAULT_SEED = 0

_ALTERNATIVES = {
    "two-sided": "two-sided",
    "greater": "greater",
    "larger": "greater",
    "less": "less",
    "smaller": "less",
}


def listing(items: Iterable[Any], most: int = 30) -> str:
    """Quote items for a message, cutting a long list short."""
    shown = [repr(item) if isinstance(item, str) else str(item) for item in items]
    more = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more


def not_allowed(name: str, value: Any, remedy: str) -> OptionError:
    return OptionError(Given(name, value), f" is not allowed; {remedy}.")


def check_choice(name: str, value: Any, allowed: Iterable[str]) -> str:
    allowed = list(allowed)
    if not isinstance(value, str) or value not in allowed:
        raise not_allowed(name, value, f"choose from {listing(allowed, 40)}")
    return value


def check_alternative(value: Any) -> str:
    """Return SciPy's spelling of an alternative."""
    return _ALTERNATIVES[check_choice("alternative", value, _ALTERNATIVES)]


def _as_float(value: Any) -> float:
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan


def check_alpha(value: Any) -> float:
    if not MIN_ALPHA <= _as_float(value) < 1:
        raise not_allowed("alpha", value, f"give a probability between 0 and 1 (at least {MIN_ALPHA:g}), such as 0.05")
    return float(value)


def check_power(value: Any) -> float:
    if not 0 < _as_float(value) < 1:
        raise not_allowed("power", value, "give a probability between 0 and 1, such as 0.8")
    return float(value)


def check_positive(name: str, value: Any) -> float:
    if not 0 < _as_float(value) < math.inf:
        raise not_allowed(name, value, "give a positive number")
    return float(value)


def check_integer(name: str, value: Any, least: int, most: float = math.inf) -> int:
    number = _as_float(value)
    if not (least <= number <= most and number.is_integer()):
        span = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
        raise not_allowed(name, value, f"give a whole number {span}")
    return int(value)


def check_numbers(name: str, value: Any) -> Array:
    """Return a finite number, or a flat sequence of them, as floats."""
    try:
        numbers = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if numbers.ndim > 1 or numbers.size == 0 or not np.isfinite(numbers).all():
        raise not_allowed(name, value, "give a finite number or a flat list of them")
    return numbers


def resolve_seed(rng: Any) -> int:
    """Turn ``rng`` into an integer seed that can be recorded. None is a fixed seed."""
    if rng is None:
        return DEFAULT_SEED
    if isinstance(rng, Integral) and int(rng) >= 0:
        return int(rng)
    if isinstance(rng, np.random.Generator | np.random.SeedSequence | np.random.BitGenerator):
        return int(np.random.default_rng(rng).integers(2**32))
    raise not_allowed("rng", rng, "give a non-negative integer or a numpy Generator")
