"""The library's messages in a shell's own terms, and a shell's steps in Python's."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any


def call_text(function: str, *arguments: str, **options: Any) -> str:
    """Python for a call. Options are written by ``repr``, so text stays text."""
    return f"{function}({', '.join([*arguments, *(f'{name}={value!r}' for name, value in options.items())])})"


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather the library's warnings as plain text, each once."""
    messages: list[str] = []

    def keep(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        plain = issubclass(category, UserWarning) and not issubclass(category, DeprecationWarning)
        text = (
            "Some characters in the labels are missing from the chart's font." if "Glyph" in str(message) else message
        )
        if plain and str(text) not in messages:
            messages.append(str(text))

    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = keep
        yield messages


def reworded(message: str, names: Mapping[str, str]) -> str:
    """A message with Python's ``option=`` put in a shell's own terms."""
    message = re.sub(r"(Welch-type method), Welch\w+,", r"\1,", message)
    message = message.replace("TwoWayHANOM or TwoStageHANOM", "a single-stage or two-stage chart")
    pattern = rf"\b({'|'.join(names)})=(?=([^\s,.;)])?)"
    return re.sub(pattern, lambda match: names[match[1]] + " " * bool(match[2]), message)
