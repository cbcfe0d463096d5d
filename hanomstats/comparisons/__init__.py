"""Comparisons of group estimates, whichever procedure asks for them."""
