"""One engine for simultaneous comparisons: estimates, a family of contrasts and a reference law."""
