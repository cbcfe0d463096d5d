"""The row order on which a split rests: shuffling it, and noticing when it follows the values."""

import math
import zlib
from collections.abc import Sequence

import numpy as np
from scipy import special

from .._options import Array, Seed, check_choice, resolve_seed
from ..exceptions import OptionError, SortedDataWarning, warn
from .sample import Sample

_BY_CHANCE = 1e-3


def _checksum(part: Array) -> int:
    """A number that tells groups of values apart, but is the same under any shift or scale."""
    head = part.reshape(-1, part.shape[-1])[0, :16]
    head = np.abs(head - head[0])
    return zlib.crc32(np.floor(1009.37 * (head / (head.max() or 1))).astype("<i8").tobytes())


def shuffled(sample: Sample, seed: Sequence[int], copies: int | None = None) -> Sample:
    """The sample with each group in random order; with ``copies``, that many replicates of it.

    A group's stream depends on the seed and on a checksum of its values. So labels and group order
    change nothing, and a fixed seed does not always pick the same order statistic from sorted data,
    which would void the level.
    """
    parts, streams = [], {}
    for part in sample.parts("A random split"):
        key = _checksum(part), part.shape[-1]
        if key not in streams or (copies is None and part.ndim == 1):  # in replicates, like groups move apart
            streams[key] = np.random.default_rng([*seed, *key])
        parts.append(streams[key].permuted(part if copies is None else np.tile(part, (copies, 1)), axis=-1))
    return sample.with_values(np.concatenate(parts, axis=-1))


def arrange(sample: Sample, split: str, rng: Seed) -> tuple[Sample, int | None]:
    """Put the rows in the order that ``split`` asks for; also return the seed, if one was used."""
    if check_choice("split", split, ("order", "random")) == "order":
        return sample, None
    if sample.values is None:
        raise OptionError('split="random" needs the observations; summaries are split already.')
    seed = resolve_seed(rng)
    return shuffled(sample, [seed]), seed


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
