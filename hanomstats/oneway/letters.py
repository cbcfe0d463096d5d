"""The compact letter display."""

from string import ascii_letters

import numpy as np

from .._options import Array


def compact_letters(different: Array, order: Array) -> list[str]:
    """Letters such that two groups share one exactly when they do not differ.

    Each letter is a largest set of mutually alike groups, grown greedily from a pair that shares none
    yet. ``order`` lists the groups in the order in which they take letters.
    """
    alike = ~different[np.ix_(order, order)]
    wanting, sets = alike.copy(), []
    for first in range(len(order)):
        while wanting[first].any():
            members, candidates = np.zeros(len(order), bool), alike[first].copy()
            for i in [first, *np.flatnonzero(wanting[first]), *np.flatnonzero(alike[first])]:
                if candidates[i]:
                    members[i] = True
                    candidates &= alike[i]
            wanting[np.ix_(members, members)] = False
            sets.append(members)
    many = len(sets) > len(ascii_letters)
    symbols = [ascii_letters[i % 52] + (str(i // 52 + 1) if many else "") for i in range(len(sets))]
    table = np.array(sets).T[np.argsort(order)]
    return [(" " if many else "").join(symbols[i] for i in np.flatnonzero(row)) for row in table]
