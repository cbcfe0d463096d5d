"""A figure of panels keeps those to read, names the rest, and has a key to what it shows."""

import numpy as np
import pandas as pd
import pytest
from chart_cases import COLUMN, faults

import hanomstats as hs
from hanomstats.report.panel_order import CELLS, LINES, Findings, reading_order

A, B, C, AB, AC, BC, ABC = EFFECTS = [tuple(name) for name in ("A", "B", "C", "AB", "AC", "BC", "ABC")]


def fitted(means, **levels):
    frame = pd.MultiIndex.from_product([*levels.values(), [-1, 0, 1]], names=[*levels, "error"]).to_frame(index=False)
    return hs.ANOM.from_formula(f"y ~ {' * '.join(levels)}", frame.assign(y=means(frame) + frame.error)).fit()


def titles(figure):
    return [" ".join(ax.get_title().split()).split(",")[0] for ax in figure.axes if ax.get_visible()]


def key(figure):
    (legend,) = figure.legends
    return legend.get_title().get_text(), [text.get_text() for text in legend.get_texts()]


def test_a_small_figure_keeps_what_the_summary_says_to_read():
    results = fitted(lambda f: 4 * f.A * f.B, A=[0, 1], B=[0, 1], C=[0, 1])
    assert "For A and B, read the chart of all cells" in " ".join(str(results.summary()).split())
    figure = results.plot(figsize=COLUMN)
    assert faults(figure) == [] and titles(figure) == ["Main effect of C", "Interaction A:B", "All cells"]
    note = 'Left out: A, B, A:C, B:C, A:B:C and line plot\nEnlarge the figure, or use which="A"'
    assert key(figure) == (note, ["Estimate", "Outside"])


def test_the_key_has_each_marker_once_and_only_those_shown():
    figure = fitted(lambda f: 0.1 * f.A, A=[0, 1], B=[0, 1]).plot()
    assert key(figure) == ("", ["Estimate"])
    figure.set_size_inches(COLUMN)
    figure.draw_without_rendering()
    assert titles(figure) == ["Main effect of A", "Main effect of B"] and key(figure)[1] == ["Mean"]


def test_levels_with_a_signal_stay():
    figure = fitted(lambda f: 9 * f.A * (f.B == 5), A=[0, 1], B=np.arange(1, 6)).plot(within="B", figsize=COLUMN)
    assert titles(figure) == [f"A at B = {level}" for level in (1, 2, 3, 5)]
    assert key(figure)[0] == 'Left out: 4\nEnlarge the figure, or use within("B")[level].plot()'


@pytest.mark.parametrize(
    ("effects", "signals", "found", "order"),
    [
        (EFFECTS, [], Findings([C]), [C, A, B]),
        (EFFECTS, [CELLS, BC], Findings([]), [CELLS, A, B, C, BC]),
        (EFFECTS, [], Findings([A, BC, AB]), [CELLS, BC, AB]),
        (EFFECTS, [CELLS], Findings([AC], cells_hold_level=False), [AC, B]),
        ([A, B], [], Findings([AB]), [CELLS, LINES]),
    ],
)
def test_the_order_of_reading(effects, signals, found, order):
    assert reading_order(effects, signals, found) == order
