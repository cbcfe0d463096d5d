"""The boxes that fit a tab's figure for a paper: its size, its title and its axes' labels."""

from dataclasses import replace
from functools import partial
from typing import Any

from ..shells.outcome import Outcome
from ..shells.settings import Choice
from ..shells.wording import call_text
from .boxes import Box, Inputs
from .vocabulary import LABELS

_TEXTS = ("title", "xlabel", "ylabel")
_INCHES = {"column": (3.35, 2.6), "page": (7.0, 4.0)}
_SIZES = (
    Choice("", "To suit the data", "Grows with the groups and the panels."),
    Choice("column", "A journal's column", "3.35 × 2.6 inches."),
    Choice("page", "A page's width", "7 × 4 inches."),
)


def figure_boxes(tab: str) -> list[Box]:
    line = "Blank keeps the figure's own."
    texts = [Box(f"{tab}_{name}", LABELS[name], line, kind="text", is_for_one_table=True) for name in _TEXTS]
    return [replace(box, is_rare=True) for box in (Box(f"{tab}_size", LABELS["figsize"], choices=_SIZES), *texts)]


def with_figure_options(outcome: Outcome, tab: str, get: Inputs) -> Outcome:
    """The outcome drawn as the boxes ask. Its code ends with the call that draws, which changes to match."""
    # Between dollar signs, matplotlib would parse the text as a formula.
    options: dict[str, Any] = {name: text.replace("$", r"\$") for name in _TEXTS if (text := get(f"{tab}_{name}"))}
    if size := get(f"{tab}_size"):
        options["figsize"] = _INCHES[size]
    if observations := get(f"{tab}_observations"):
        options["observations"] = observations
    if not options or not isinstance(outcome.draw, partial):
        return outcome
    draw = partial(outcome.draw, **options)
    code = [*outcome.code.split("\n")[:-1], call_text("results.plot", **draw.keywords)]
    return replace(outcome, draw=draw, code="\n".join(code))
