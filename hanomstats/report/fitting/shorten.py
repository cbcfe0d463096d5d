"""Shorter labels that can still be told apart."""

from collections import defaultdict

_LONGEST_CODE = 3  # characters; a dose or a number that all labels share is worth its room
_JOINTS = (" - ", " / ")  # between the groups of a comparison
_LEAST_SIDE = 6  # characters


def shorten(text: str, most: int) -> str:
    """Cut from the middle, since labels tend to differ at their ends."""
    if len(text) <= most:
        return text
    head = most // 2
    return f"{text[:head].rstrip(' …')}…{text[len(text) - (most - head - 1) :].lstrip(' …')}"


def _without(text: str, shared: set[str], keep_first: bool) -> str:
    """The words that tell a label apart. With its first word, an ellipsis follows that if any are left out there."""
    first, *rest = text.split() or [""]
    own = " ".join(word for word in rest if word not in shared)
    if first not in shared or keep_first:
        return f"{first}{'…' if rest and rest[0] in shared else ' '}{own}".strip()
    return own or first


def _shared_words(texts: list[str]) -> set[str]:
    shared = set.intersection(*(set(text.split()) for text in texts)) if len(set(texts)) > 1 else set()
    return {word for word in shared if len(word) > _LONGEST_CODE}


def _from_difference(texts: list[str], most: int) -> list[str]:
    """Each text's start, and then the stretch where it parts from the others."""
    columns = enumerate(zip(*texts, strict=False))
    same, head = next((i for i, column in columns if len(set(column)) > 1), min(map(len, texts))), most // 3
    if same <= head:
        return [text if len(text) <= most else f"{text[: most - 1]}…" for text in texts]
    room = max(most - head - 2, 1)
    start = max(same - room // 3, head)
    return [f"{text[:head]}…{text[start : start + room]}{'…' * (len(text) > start + room)}" for text in texts]


def _abbreviated(text: str, most: int) -> str:
    """Every word cut to the same length, as suits a cell's levels."""
    words = text.replace(", ", " ").split() or [""]
    return " ".join(word[: max((most + 1) // len(words) - 1, 1)] for word in words)


def _by_sides(texts: list[str], joint: str, most: int) -> list[str]:
    """Comparisons, with each group shortened the same way wherever it stands."""
    sides = [text.split(joint) for text in texts]
    groups = list(dict.fromkeys(side for pair in sides for side in pair))
    even = max((most - len(joint)) // 2, _LEAST_SIDE)
    for room in (even * 3 // 2, even * 5 // 4, even):  # where one side is short, the other has more room
        short = dict(zip(groups, shorten_all(groups, room), strict=True))
        joined = [joint.join(short[side] for side in pair) for pair in sides]
        if max(map(len, joined)) <= most:
            break
    return joined


def shorten_all(texts: list[str], most: int) -> list[str]:
    """Labels of about ``most`` characters at most, as distinct as they were.

    Words that all share go first, then the middles, or else the words' ends. Labels that nothing else tells
    apart get their positions.
    """
    for joint in _JOINTS:
        if all(len(text.split(joint)) == 2 for text in texts):
            return _by_sides(texts, joint, most)
    shared, distinct = _shared_words(texts), len(set(texts))
    trimmed = texts
    for keep_first in (True, False):
        shorter = [_without(text, shared, keep_first) for text in texts]
        if max(map(len, trimmed)) > most and len(set(shorter)) == distinct:
            trimmed = shorter
    short = [shorten(text, most) for text in trimmed]
    alike = defaultdict(list)
    for i, text in enumerate(short):
        alike[text].append(i)
    for rows in (rows for rows in alike.values() if len({trimmed[i] for i in rows}) > 1):
        for i, text in zip(rows, _from_difference([trimmed[i] for i in rows], most), strict=True):
            short[i] = text
    for shown in (short, [_abbreviated(text, most) for text in trimmed]):
        if len(set(shown)) == distinct and max(map(len, shown)) <= most + 1:
            return shown
    room = max(most - len(f" #{len(texts)}"), 2)
    return [f"{shorten(text, room)} #{i + 1}" for i, text in enumerate(trimmed)]
