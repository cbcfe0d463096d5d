"""Which panels of crossed factors to read, as the summary advises."""

from collections.abc import Collection
from dataclasses import dataclass

CELLS, LINES = (), None
PanelId = tuple[str, ...] | None
"""An effect's factors, or else ``CELLS`` for the chart of all cells, or ``LINES`` for the cell means as lines."""


@dataclass(frozen=True)
class Findings:
    """``detected`` has the factors of each effect that the tests detect, the smallest p-value first."""

    detected: list[tuple[str, ...]]
    cells_hold_level: bool = True


def reading_order(effects: Collection[tuple[str, ...]], signals: Collection[PanelId], found: Findings) -> list[PanelId]:
    """The panels to read, given the ``effects`` that have a chart and the charts with ``signals`` outside their limits.

    The main effects of factors that interact are not among them, since they mislead when read alone.
    """
    interacting = [effect for effect in found.detected if len(effect) > 1]
    entangled = {factor for effect in interacting for factor in effect}
    free = [effect for effect in effects if len(effect) == 1 and effect[0] not in entangled]
    read_cells = found.cells_hold_level and (entangled or (CELLS in signals and not found.detected))
    order: list[PanelId] = [
        *([CELLS] if read_cells else []),
        *(effect if effect in effects else LINES for effect in interacting),
        *sorted(free, key=lambda effect: (effect not in found.detected, effect not in signals)),
        *(effect for effect in effects if len(effect) > 1 and effect in signals),
    ]
    return list(dict.fromkeys(order))
