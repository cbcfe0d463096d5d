"""A figure that is a notebook cell's value is shown once."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class _CloseWhenShown:
    """IPython shows a cell's value, and then the inline backend shows and closes every open figure.

    Closing the figure as it is shown as the value spares the second showing. Until then it is pyplot's as usual.
    """

    def __init__(self, figure: Figure) -> None:
        self._figure = figure

    def __call__(self, **_: Any) -> None:
        import matplotlib.pyplot as plt

        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        if shell is None or "inline" not in plt.get_backend():
            return
        # A Jupyter kernel's hook does not mark itself active, but holds a message while it shows a cell's value.
        # Older IPython has no such mark at all.
        if getattr(shell.displayhook, "is_active", False) or getattr(shell.displayhook, "msg", None):
            plt.close(self._figure)


def show_once(figure: Figure) -> None:
    """IPython asks every value for this method; returning nothing leaves the picture to the usual formatters."""
    if not hasattr(figure, "_repr_mimebundle_"):
        figure._repr_mimebundle_ = _CloseWhenShown(figure)  # type: ignore[attr-defined]
