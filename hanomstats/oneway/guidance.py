"""Short notes on which of the many p-values to trust."""

from collections.abc import Collection

from ..report import numbers
from ..samples.sample import Sample
from .catalog import TESTS

# From simulation with normal data: the group size from which a test's level at 0.05 stays under about
# 0.07 for four groups, and the power of k/4 by which that size grows with the number of groups.
_SAFE_FROM = {
    "cochran": (25, 0.85),
    "wls": (14, 1.0),
    "smm_adf": (14, 0.8),
    "trimmed_welch": (7, 1.0),
    "generalized_f": (6, 1.2),
    "yuan_bentler_2": (5, 0.65),
    "mixed": (5, 0.4),
    "wilcox": (5, 0.3),
    "yuan_bentler_1": (3.5, 0.6),
    "welch": (3.5, 0.65),
    "james": (3, 0.4),
    "alexander_govern": (2.5, 0.4),
}


def liberal_tests(smallest: int, k: int) -> list[str]:
    """The tests that may reject too often at these sizes."""
    keys = [key for key, (size, growth) in _SAFE_FROM.items() if smallest < size * max(k / 4, 1) ** growth]
    # Scott-Smith is liberal at any size under unequal variances; few groups make the rank shares coarse.
    return [*keys, "scott_smith", *["over_mean_rank"] * (k == 2 or (k <= 4 and smallest < 7))]


def flat_groups(sample: Sample) -> str:
    """A clause that names the groups of one and the constant groups, if there are any."""
    single = sample.n == 1
    constant = (sample.moments.var == 0) & ~single
    clauses = [f"there is only one value in {sample.name(single)}"] if single.any() else []
    if constant.any():
        clauses.append(f"the response is constant in {sample.name(constant)}")
    text = ", and ".join(clauses)
    return text[:1].upper() + text[1:]


def reading_notes(sample: Sample, ran: Collection[str]) -> list[str]:
    def among(keys: Collection[str]) -> str:
        return numbers.names([TESTS[key].name.replace(",", "") for key in TESTS if key in keys and key in ran], 20)

    notes, smallest, var = [], int(sample.n.min()), sample.moments.var
    if len(ran) > 1:
        notes.append(
            "Choose one test before looking at the p-values." + " Welch's is a sound default." * ("welch" in ran)
        )
    if liberal := among(liberal_tests(smallest, sample.k)):
        notes.append(f"Liberal (may reject too often) with {sample.k} groups as small as {smallest}: {liberal}.")
    pooled = among({"anova", "kruskal_wallis", *["brown_forsythe"] * (sample.k > 4)})
    if pooled and var.max() > 2 * var.min():
        notes.append(f"The spreads differ here, which can distort the level of {pooled}.")
    if ranks := among({"kruskal_wallis", "over_mean_rank"}):
        notes.append(f"Medians (or ranks), not means, are compared by {ranks}.")
    if "trimmed_welch" in ran:
        notes.append("Trimmed Welch compares trimmed means.")
    if "wilcox" in ran or "mixed" in ran:
        order = {
            "wilcox": "Wilcox depends on row order",
            "mixed": "Mixed model df depend on which group is last",
        }
        notes.append("; ".join(text for key, text in order.items() if key in ran) + ".")
    return notes
