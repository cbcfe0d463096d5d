"""The row order on which a split rests: shuffling it, and noticing when it follows the values."""

import math
import zlib

import numpy as np
from scipy import special

from .._options import Array, Seed, check_choice, resolve_seed
from ..exceptions import OptionError, SortedDataWarning, warn
from .sample import Sample

_BY_CHANCE = 1e-3


def shuffled(sample: Sample, rng: np.random.Generator, copies: int | None = None) -> Sample:
    """The sample with each group in random order; with ``copies``, that many replicates of it."""
    parts = sample.parts("A random split")
    # Groups draw in order of first appearance, so that relabelling or reordering them changes nothing.
    for i in range(sample.k) if sample.first_row is None else np.argsort(sample.first_row):
        part = parts[i] if copies is None else np.broadcast_to(parts[i], (copies, sample.n[i]))
        parts[i] = rng.permuted(part, axis=-1)
    return sample.with_values(np.concatenate(parts, axis=-1))


def _seed_from(sample: Sample) -> int:
    """A checksum of the data's shape, the same under any shift, scale or relabelling.

    One fixed seed would be reproducible too, but in sorted data it would always pick the same order
    statistic, and the level would not hold.
    """
    sums = 0
    for part in sample.parts():
        head = part.reshape(-1, part.shape[-1])[0, :16]
        head = np.abs(head - head[0])
        digits = np.floor(1009.37 * (head / (head.max() or 1))).astype("<i8")
        sums += zlib.crc32(digits.tobytes())
    return sums % 2**32


def arrange(sample: Sample, split: str, rng: Seed) -> tuple[Sample, int | None]:
    """Put the rows in the order that ``split`` asks for; also return the seed, if one was used."""
    if check_choice("split", split, ("order", "random")) == "order":
        return sample, None
    if sample.values is None:
        raise OptionError('split="random" needs the observations; summaries are split already.')
    # In a simulation every replicate gets an order of its own, as if each had its own seed.
    seed = _seed_from(sample) if rng is None or sample.values.ndim > 1 else resolve_seed(rng)
    return shuffled(sample, np.random.default_rng(seed)), seed


def _log_chance_sorted(part: Array) -> float | None:
    """The log chance that a random order of these values ascends; None if this order does not."""
    if (part[1:16] < part[: min(15, len(part) - 1)]).any() or (part[1:] < part[:-1]).any():
        return None
    ties = np.unique(part, return_counts=True)[1]
    return float(special.gammaln(ties + 1).sum() - math.lgamma(len(part) + 1))


def is_sorted(sample: Sample) -> bool:
    """Whether more groups are in rising (or falling) order than chance explains."""
    if sample.values is None:
        return False
    parts = sample.parts()
    for direction in (parts, [part[::-1] for part in parts]):
        chances = sorted(c for part in direction if (c := _log_chance_sorted(part)) is not None)
        for count, log_chance in enumerate(np.cumsum(chances).tolist(), 1):
            if log_chance + math.log(2 * math.comb(sample.k, count)) < math.log(_BY_CHANCE):
                return True
    return False


def sorted_note(sample: Sample, remedy: str) -> tuple[str, ...]:
    """Warn if the values are sorted within groups, and return the line for the summary."""
    if not is_sorted(sample):
        return ()
    message = (
        f"The values of {sample.response!r} are sorted within groups. The split by row order then depends "
        f"on the values, and the stated level does not hold. {remedy}"
    )
    warn(message, SortedDataWarning)
    return (f"Warning: {message}",)
