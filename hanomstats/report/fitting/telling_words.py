"""Labels cut down, word by word, to what tells them apart."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

_LONGEST_CODE = 3  # characters; a dose or a number that all labels share is worth its room
_FEWEST_LETTERS = 2  # of a word that is cut

Words = tuple[str, ...]


def _words(text: str) -> Words:
    """A sign that stands alone, as in "diet + drug", goes with the next word, and "=" with the one before."""
    return tuple(re.findall(r"(?:[^\w\s]+ )?\S+(?: =(?= ))?", text))


def _has_digit(word: str) -> bool:
    return any(character.isdigit() for character in word)


def _is_code(words: Words, i: int) -> bool:
    """A number, a unit or an acronym, as opposed to a word such as "the"."""
    is_unit = i > 0 and _has_digit(words[i - 1])
    return len(words[i]) <= _LONGEST_CODE and (is_unit or _has_digit(words[i]) or words[i].isupper())


def _without(words: Words, shared: set[str], keep_first: bool, keep_names: bool) -> str:
    """The label's own words and its codes; with ``keep_names``, also the word that names each, as in "site 1"."""

    def is_name(i: int) -> bool:
        return keep_names and i + 1 < len(words) and words[i + 1] not in shared and _is_code(words, i + 1)

    kept = [i for i, word in enumerate(words) if word not in shared or _is_code(words, i) or is_name(i)]
    own = " ".join(words[i] for i in kept)
    if keep_first and kept and kept[0] > 0:
        return f"{words[0]}{'…' if kept[0] > 1 else ' '}{own}"
    return own or " ".join(words[:1])


def _without_common_ends(labels: list[Words]) -> list[Words]:
    """Each label keeps a word at least."""
    while min(map(len, labels)) > 1 and len({words[0] for words in labels}) == 1:
        labels = [words[1:] for words in labels]
    while min(map(len, labels)) > 1 and len({words[-1] for words in labels}) == 1:
        labels = [words[:-1] for words in labels]
    return labels


def trimmings(texts: list[str]) -> Iterator[list[str]]:
    """The labels with ever fewer of the words that all share."""
    if len(set(texts)) == 1:
        return
    labels = [_words(text) for text in texts]
    shared = set.intersection(*map(set, labels))
    for keep_first, keep_names in ((True, True), (False, True), (False, False)):
        yield (trimmed := [_without(words, shared, keep_first, keep_names) for words in labels])
    yield [" ".join(words) for words in _without_common_ends([_words(text) for text in trimmed])]


def _cut_word(word: str, alike: int, letters: int) -> str:
    """Its start, if that goes past the characters that are ``alike`` in a rival; else also where it parts from it."""
    if len(word) <= letters + 1 or not any(character.isalpha() for character in word):
        return word
    head = letters // 2
    if number := re.search(r"\d[\d.]*\w?,?$", word):
        return f"{word[: letters - len(number[0])]}…{number[0]}" if len(number[0]) < letters else word
    if alike < letters:
        return f"{word[:letters].rstrip('-')}…"
    start = min(alike, len(word) - (letters - head))
    end = start + letters - head
    return f"{word[:head]}…{word[start:end]}{'…' * (end < len(word))}"


def _joined(words: list[str]) -> str:
    return re.sub(r" ?…[ …]*", "…", " ".join(words))


def _cut_label(words: Words, alike: list[int | None], most: int) -> str:
    """Words that tell nothing go first, from the end. Then the longest are cut."""
    shown = list(words)
    for i in reversed(range(1, len(words))):
        if len(_joined(shown)) > most and alike[i] is None and not _has_digit(words[i]):
            shown[i] = "…"
    text = _joined(shown)
    for letters in range(min(max(map(len, shown), default=0), most), _FEWEST_LETTERS - 1, -1):
        if len(text) <= most:
            break
        text = _joined([_cut_word(word, same or 0, letters) for word, same in zip(shown, alike, strict=True)])
    return text


def cut_words(texts: list[str], most: int) -> list[str]:
    """Each label keeps the words at which it parts from the others. Some may still be too long, or alike."""
    labels = [_words(text) for text in texts]
    following = defaultdict(set)
    for words in labels:
        for i, word in enumerate([*words, ""]):
            following[words[:i]].add(word)
    alike = {(start, word): same for start, rivals in following.items() for word, same in _alike(rivals).items()}
    return [
        text if len(text) <= most else _cut_label(words, [alike.get((words[:i], w)) for i, w in enumerate(words)], most)
        for text, words in zip(texts, labels, strict=True)
    ]


def _alike(rivals: set[str]) -> dict[str, int]:
    """How many first characters each word shares with its nearest rival. A word with no rival is not listed."""
    alike: dict[str, int] = {}
    for pair in pairwise(sorted(rivals)):
        same = next((i for i, (a, b) in enumerate(zip(*pair, strict=False)) if a != b), min(map(len, pair)))
        for word in pair:
            alike[word] = max(alike.get(word, 0), same)
    return alike
