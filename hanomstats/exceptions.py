"""The library's errors and warnings."""

import sys
import warnings
from pathlib import Path
from types import FrameType

from .messages import Message, Part

_PACKAGE = str(Path(__file__).parent)


class _WithMessage(Exception):
    def __init__(self, *parts: Part) -> None:
        self.message = Message(*parts)
        super().__init__(self.message)


class HanomError(_WithMessage, ValueError):
    """Base of every error that hanomstats raises for bad input.

    Examples
    --------
    >>> import hanomstats as hs
    >>> try:
    ...     hs.HANOM().fit({"a": [2, 1, 3]})
    ... except hs.HanomError as error:
    ...     print(type(error).__name__)
    GroupSizeError
    """


class OptionError(HanomError):
    """An option has a value that is not allowed."""


class DataError(HanomError):
    """The data cannot be read as a numeric response in groups."""


class GroupSizeError(DataError):
    """There are too few or too many groups, or a group is too small."""


class ConstantGroupError(DataError):
    """A group has no variance, and the method divides by it."""


class FileFormatError(DataError):
    """A file is unreadable, ambiguous or too large."""


class UnreachableTargetError(HanomError):
    """No design meets the requested power."""


class NotFittedError(HanomError, AttributeError):
    """Results were requested from an estimator before ``fit``."""


class HanomWarning(_WithMessage, UserWarning):
    """Base of every warning that hanomstats issues.

    Examples
    --------
    >>> import hanomstats as hs
    >>> issubclass(hs.SortedDataWarning, hs.HanomWarning)
    True
    """


class SortedDataWarning(HanomWarning):
    """Values are sorted within groups, which invalidates a split by row order."""


class DataWarning(HanomWarning):
    """The data were used, but may not be what was meant."""


class AccuracyWarning(HanomWarning):
    """A quadrature stopped short of its tolerance; the message gives the error reached."""


def warn(message: str, category: type[HanomWarning]) -> None:
    """Issue a warning that points at the first caller outside the library."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(category(message), stacklevel=level)
