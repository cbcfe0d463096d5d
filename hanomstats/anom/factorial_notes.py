"""What a summary of crossed factors says of its level. The thresholds follow tests/benchmarks/factorial_level.py."""

from ..comparisons import cautions, notes
from ..messages import Message, Method
from ..samples.sample import Sample


def welch_type(sample: Sample) -> list[str]:
    return [
        *cautions.welch_type(sample, "center"),
        Message("The levels are approximate. ", Method("simulate()"), " measures them for a design."),
    ]


def pooled(sample: Sample) -> list[str]:
    return notes.pooled_t(sample, "center")
