"""One-way tests that are robust to unequal variances, and their pairwise comparisons."""
