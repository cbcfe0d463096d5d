"""Reading a table, with the Python that reads it again."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

import hanomstats as hs

from .wording import call_text

FILE_OPTIONS = ("labels", "sep", "decimal", "encoding", "header", "sheet")


@dataclass(frozen=True)
class Table:
    """A frame and the Python that loads it. ``reread`` gives it again with some columns as typed."""

    frame: pd.DataFrame
    code: str
    reread: Callable[[list[str]], "Table"] | None = None

    @classmethod
    def example(cls, name: str) -> "Table":
        return cls(hs.datasets.load(name), call_text("hs.datasets.load", repr(name)))

    @classmethod
    def read(cls, path: str, shown: str, options: Mapping[str, Any]) -> "Table":
        frame = hs.read_table(path, **options)
        frame.index += 1  # so that a message's "row 1" is the first under the header

        def reread(labels: list[str]) -> Table:
            return cls.read(path, shown, {**options, "labels": [*options.get("labels", ()), *labels]})

        return cls(frame, call_text("hs.read_table", repr(shown), **options), reread)

    def keeping_labels(self, factors: Sequence[str]) -> "Table":
        """As numbers, 1.1 and 1.10 would be one group and NA none; then the labels stay as typed."""
        numeric = [name for name in factors if self.frame[name].dtype.kind in "iuf"]
        if not numeric or self.reread is None:
            return self
        typed = self.reread(numeric).frame
        changed = [name for name in numeric if typed[name].nunique() != self.frame[name].nunique()]
        return self.reread(changed) if changed else self
