"""Results of the one-way tests."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .._options import check_alpha, check_choice
from ..base.plug_in import plain_columns
from ..base.results import Results
from ..exceptions import OptionError
from ..messages import Given, Message, Option
from ..report import numbers, sample_charts
from ..report.interval_chart import interval_chart
from .anova_type import variance_explained
from .catalog import FAMILIES, TESTS
from .guidance import reading_notes
from .letters import letters_where_defined
from .outcome import Outcome, Settings, cochran_q
from .pair_table import pair_table
from .pairs import Pairs
from .pairwise import METHODS
from .rank_based import centred_ranks, over_mean_shares

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from statsmodels.iolib.summary import Summary

    from ..report.summary import Table

# The headline when the first choice cannot run: tests that allow unequal variances come first.
_STAND_INS = ("mehrotra", "brown_forsythe", "anova", "kruskal_wallis")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class OnewayResults(Results):
    """The results of `RobustOnewayTests`.

    Attributes
    ----------
    statistic, pvalue : float
        Those of ``headline``: Welch's test, or else the first test asked for. If that cannot run, another that can.
    pvalues, reject : Series
        By test key.
    params, nobs : Series
        Means and sizes by group.
    effect_size : float
        Cohen's f with each group's own variance, √(Q/N).
    eta_squared, omega_squared : float
        The share of the variance that lies between the groups, and its less biased estimate.

    Examples
    --------
    >>> import hanomstats as hs
    >>> results = hs.RobustOnewayTests.from_formula("strength ~ brand", hs.datasets.load("rebar")).fit()
    >>> results.pairwise().pvalue.round(3).tolist()
    [0.663, 1.0, 0.225, 0.618, 1.0, 0.016]
    >>> results.letters().tolist()
    ['ab', 'ab', 'b', 'a']
    """

    _outcomes: Mapping[str, Outcome]
    _settings: Settings

    @property
    def headline(self) -> str:
        """The key of the test that ``statistic`` and ``pvalue`` belong to."""
        ran = self._ran()
        for key in (self._first_choice(), *_STAND_INS):
            if key in ran:
                return key
        return ran[0] if ran else self._first_choice()

    def _first_choice(self) -> str:
        return "welch" if "welch" in self._outcomes else next(iter(self._outcomes))

    def _ran(self) -> list[str]:
        return [key for key, outcome in self._outcomes.items() if np.isfinite(outcome.pvalue)]

    @property
    def statistic(self) -> float:
        return self._outcomes[self.headline].statistic

    @property
    def pvalue(self) -> float:
        return self._outcomes[self.headline].pvalue

    @property
    def params(self) -> pd.Series:
        return self.group_frame()["mean"]

    @property
    def pvalues(self) -> pd.Series:
        return self.summary_frame()["pvalue"]

    @property
    def reject(self) -> pd.Series:
        return self.summary_frame()["reject"]

    @property
    def effect_size(self) -> float:
        """Cohen's f on the groups' own variances (Kulinskaya and Staudte 2006); NaN if one is zero."""
        moments = self._sample.moments
        return float(np.sqrt(cochran_q(moments) / self.nobs_total)) if moments.var.all() else np.nan

    @property
    def eta_squared(self) -> float:
        """SS between over SS total."""
        return variance_explained(self._sample.moments)[0]

    @property
    def omega_squared(self) -> float:
        """Eta squared less its bias under equal variances. It is negative when the ANOVA F is below 1."""
        return variance_explained(self._sample.moments)[1]

    def group_frame(self) -> pd.DataFrame:
        """``n``, ``mean`` and ``sd`` by group. A group of one has no sd."""
        frame = pd.DataFrame(plain_columns(self._sample), self._sample.labels.copy(), copy=True)
        return frame.assign(sd=frame["sd"].where(frame["n"] > 1))

    def summary_frame(self) -> pd.DataFrame:
        """One row a test, unrounded. ``pvalue_se`` is given where the p-value is simulated."""
        field = dict(zip(Outcome._fields, zip(*self._outcomes.values(), strict=True), strict=True))
        numeric = {name: np.array(field[name], float) for name in ("statistic", "df_num", "df_denom", "pvalue")}
        rest = {
            "reject": numeric["pvalue"] < self.alpha,
            "note": list(map(str, field["note"])),
            "pvalue_se": field["pvalue_se"],
        }
        return pd.DataFrame(numeric | rest, pd.Index(list(self._outcomes), name="test"))

    def pairwise(self, method: str = "games-howell", alpha: float | None = None) -> pd.DataFrame:
        """Compare all pairs at family-wise level ``alpha``, by default the fit's own.

        Parameters
        ----------
        method : str
            ``"games-howell"``, ``"dunnett-t3"``, ``"tamhane-t2"``; ``"tukey-kramer"`` and ``"scheffe"``
            (equal variances); ``"holm"`` (Welch tests); ``"bootstrap"`` and ``"fiducial"`` (Bonferroni);
            ``"dunn"`` (ranks, Holm-adjusted); ``"over-mean-rank"`` (Bonferroni) and ``"over-mean-rank-range"``,
            which reject too often and warn so.

        Returns
        -------
        DataFrame
            ``group1, group2, meandiff, pvalue, lower, upper, reject, statistic`` and others; ``meandiff`` is
            group2 less group1. Where a method has no interval, the limits are NaN and ``note`` says so.
            The over-mean-rank intervals are for ``sharediff``, the difference in shares. ``std_diff`` is
            ``meandiff`` over the pooled sd for the equal-variance methods, and otherwise over the root mean of
            the pair's two variances. An undefined pair has NaN and a note.
        """
        alpha = self.alpha if alpha is None else check_alpha(alpha)
        return pair_table(Pairs.of(self._sample, alpha, self._settings), check_choice("method", method, METHODS))

    def letters(self, method: str = "games-howell", alpha: float | None = None) -> pd.Series:
        """The compact letter display: groups that share no letter differ. "a" goes to the highest mean.

        A group that cannot be placed, because a pair is undefined, gets "?".
        """
        from scipy.spatial.distance import squareform

        sample, frame = self._sample, self.pairwise(method, alpha)
        different, undefined = (squareform(pairs.to_numpy()) for pairs in (frame["reject"], frame["pvalue"].isna()))
        letters = letters_where_defined(different, undefined, sample.moments.mean)
        return pd.Series(letters, sample.labels.copy(), name="letters")

    def _family_table(self, family: str) -> Table | None:
        from ..report.summary import table

        rows = {TESTS[key].name: o for key, o in self._outcomes.items() if TESTS[key].family == family}
        if not rows:
            return None
        outcomes = rows.values()
        columns = {family: list(rows), "statistic": [numbers.fixed(4)(o.statistic) for o in outcomes]}
        if family == "Simulated":
            columns["std. error"] = ["" if np.isnan(o.pvalue) else f"{o.pvalue_se:.1g}" for o in outcomes]
        else:
            columns["df"] = [", ".join(f"{round(df, 2):.12g}" for df in o[2:4] if np.isfinite(df)) for o in outcomes]
        columns["p-value"] = [numbers.pvalue(o.pvalue) or "not run" for o in outcomes]
        return table(columns | {" ": ["*" * (o.pvalue < self.alpha) for o in outcomes]})

    def summary(self) -> Summary:
        """A statsmodels ``Summary``: print it, or call ``as_html``, ``as_latex`` or ``as_csv``."""
        from ..report.summary import Report, groups_table

        ran, fixed = self._ran(), numbers.fixed(3)
        size = fixed(self.effect_size)
        facts = {
            **self._data_facts(),
            "Hypothesis": f"all means are equal (* marks p below alpha = {self.alpha:g})",
            "Effect size": f"f = {size} (Cohen's, on each group's own variance)"
            if size
            else "no Cohen's f: a group has no variance",
            "Explained": f"eta squared = {fixed(self.eta_squared)}, omega squared = {fixed(self.omega_squared)}",
        }
        if any(TESTS[key].family == "Simulated" for key in ran):
            facts["Simulation"] = f"{self._settings.n_sim:,} runs, seed {self._settings.seed}"
        remarks: dict[str, list[str]] = {}
        for key, outcome in self._outcomes.items():
            if outcome.note:
                remarks.setdefault(outcome.note, []).append(TESTS[key].name.replace(",", ""))
        notes = [*self._notes, *(Message(numbers.names(names, 30), ": ", note, ".") for note, names in remarks.items())]
        notes += reading_notes(self._sample, ran)
        tables = [
            groups_table(self.group_frame(), with_variance=True),
            *filter(None, map(self._family_table, FAMILIES)),
        ]
        return Report("Tests of equal means", facts, tables, self._conclusion(), notes)

    def _conclusion(self) -> str:
        first_choice = self._first_choice()
        failed = f"The {TESTS[first_choice].name} test could not run; see the notes."
        if np.isnan(self.pvalue):
            return failed
        verdict = "finds that the groups differ" if self.pvalue < self.alpha else "does not show that the groups differ"
        name = TESTS[self.headline].name
        text = f"At alpha = {self.alpha:g} the {name} test {verdict} ({numbers.p_phrase(self.pvalue)})."
        return text if self.headline == first_choice else f"{failed} {text}"

    def plot(self, ax: Axes | None = None, *, kind: str = "box", method: str = "games-howell") -> Figure:
        """Draw a chart on ``ax`` or a new figure, and return the Figure.

        Parameters
        ----------
        kind : {"box", "qq", "over-mean-rank", "pairwise"}
            Box plots with the points and means; normal quantile plots by group; the ranks about their
            mean; or the intervals of ``pairwise(method)``. From summaries, "box" shows means ± sd.
        """
        sample = self._sample
        kind = check_choice("kind", kind, ("box", "qq", "over-mean-rank", "pairwise"))
        if kind == "pairwise":
            return self._plot_pairwise(ax, method)
        if kind == "box":
            parts = None if sample.values is None else sample.parts()
            return sample_charts.box_plot(parts, self.group_frame(), ax, sample.response)
        if kind == "qq":
            return sample_charts.quantile_plots(
                sample.parts("A quantile plot"), self.group_frame(), ax, sample.response
            )
        ranks = sample.with_values(centred_ranks(sample) + (self.nobs_total + 1) / 2).parts()
        frame = pd.DataFrame(over_mean_shares(sample)._asdict(), sample.labels)
        if TESTS["over_mean_rank"].obstacle(sample):
            frame["contribution"] = np.nan
        return sample_charts.rank_plot(ranks, frame, ax, sample.response)

    def _plot_pairwise(self, ax: Axes | None, method: str) -> Figure:
        frame = self.pairwise(method)
        if frame["lower"].isna().all():
            other = Option("method", "games-howell" if (self._sample.n > 1).all() else "tukey-kramer")
            remedy = Message("try ", other) if self._sample.moments.var.any() else "draw the box plot"
            raise OptionError(Given("method", method), " has no intervals to draw; ", remedy, ".")
        undefined = int(frame["pvalue"].isna().sum())
        frame = frame.dropna(subset="pvalue")
        rows = [
            f"{numbers.label_text(b)} - {numbers.label_text(a)}"
            for a, b in zip(frame.group1, frame.group2, strict=True)
        ]
        shares = "sharediff" in frame
        frame = frame.assign(value=frame["sharediff" if shares else "meandiff"]).set_axis(rows)
        title = f"{METHODS[method].name}: simultaneous {100 * (1 - self.alpha):.6g}% intervals"
        left_out = f" ({undefined} undefined pair{'s' * (undefined > 1)} left out)" if undefined else ""
        what = "share above the mean rank" if shares else f"mean {self._sample.response}"
        return interval_chart(frame, ax, title, f"Difference in {what}{left_out}")
