"""All of Stein's method: the split and its row order, the weighting, its sensitivity, and the two-stage plan."""
