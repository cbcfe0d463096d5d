"""Shorter labels that can still be told apart."""

from collections import defaultdict

from .telling_words import cut_words, trimmings

_JOINTS = (" - ", " / ")  # between the groups of a comparison
_LEAST_SIDE = 6  # characters


def shorten(text: str, most: int) -> str:
    """Cut from the middle, since labels tend to differ at their ends."""
    if len(text) <= most:
        return text
    head = most // 2
    return f"{text[:head].rstrip(' …')}…{text[len(text) - (most - head - 1) :].lstrip(' …')}"


def _from_difference(texts: list[str], most: int) -> list[str]:
    """Each text's start, and then the stretch where it parts from the others."""
    columns = enumerate(zip(*texts, strict=False))
    same, head = next((i for i, column in columns if len(set(column)) > 1), min(map(len, texts))), most // 3
    if same <= head:
        return [text if len(text) <= most else f"{text[: most - 1]}…" for text in texts]
    room = max(most - head - 2, 1)
    start = max(same - room // 3, head)
    return [f"{text[:head]}…{text[start : start + room]}{'…' * (len(text) > start + room)}" for text in texts]


def _abbreviated(texts: list[str], most: int) -> list[str]:
    """Every word of a label cut to the same length, as suits a cell's levels."""
    labels = [text.replace(", ", " ").split() or [""] for text in texts]
    return [" ".join(word[: max((most + 1) // len(words) - 1, 1)] for word in words) for words in labels]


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


def _without_middles(texts: list[str], most: int) -> list[str]:
    short = [shorten(text, most) for text in texts]
    alike = defaultdict(list)
    for i, text in enumerate(short):
        alike[text].append(i)
    for rows in (rows for rows in alike.values() if len({texts[i] for i in rows}) > 1):
        for i, text in zip(rows, _from_difference([texts[i] for i in rows], most), strict=True):
            short[i] = text
    return short


def _trimmed(texts: list[str], most: int) -> list[str]:
    """Without as many of the words that all share as it takes."""
    trimmed = texts
    for shorter in trimmings(texts):
        if max(map(len, trimmed)) <= most:
            break
        if len(set(shorter)) == len(set(texts)):
            trimmed = shorter
    return trimmed


def shorten_all(texts: list[str], most: int) -> list[str]:
    """Labels of about ``most`` characters at most, as distinct as they were.

    Words that all share go first, then those that tell nothing apart, then the words' ends, or else the labels'
    middles. Labels that nothing else tells apart get their positions.
    """
    if max(map(len, texts)) <= most:
        return texts
    for joint in _JOINTS:
        if all(len(text.split(joint)) == 2 for text in texts):
            return _by_sides(texts, joint, most)
    if any("_" in text for text in texts) and not any(" " in text for text in texts):
        return [text.replace(" ", "_") for text in shorten_all([text.replace("_", " ") for text in texts], most)]
    trimmed = _trimmed(texts, most)
    for cut in (cut_words, _without_middles, _abbreviated):
        if len(set(shown := cut(trimmed, most))) == len(set(texts)) and max(map(len, shown)) <= most + 1:
            return shown
    room = max(most - len(f" #{len(texts)}"), 2)
    return [f"{shorten(text, room)} #{i + 1}" for i, text in enumerate(trimmed)]
