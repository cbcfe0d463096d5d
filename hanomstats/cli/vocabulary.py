"""Options and methods as the command names them."""

import shlex
from dataclasses import dataclass

from ..messages import Option
from ..shells.catalogue import Procedure
from ..shells.settings import SETTINGS
from ..shells.tables import FILE_OPTIONS
from ..shells.wording import Vocabulary

_FLAGS = {name: f"--{name.replace('_', '-')}" for name in (*FILE_OPTIONS, "alpha", "tests", "method")}
_FLAGS_BY_COMMAND = {
    "tests": {"method": "--pairwise", "kind": "--kind"},
    "power": {name: f"--{name}" for name in ("difference", "means", "sd", "ratio", "nobs", "kind")}
    | {"k_groups": "--groups", "effect_size": "--effect-size"},
    "critical": {"nobs": "the sizes"},
}
_CALLS = {
    "RobustOnewayTests": "hanomstats tests",
    "pairwise": "hanomstats tests --pairwise",
    "diagnostics": "hanomstats tests --diagnostics",
    "sample_size": "hanomstats power --difference",
}


def _typed(value: object) -> str:
    """A value as it would be typed. Punctuation is quoted, so that it does not pass for the sentence's."""
    if isinstance(value, list | tuple):
        return " ".join(map(_typed, value))
    return repr(value) if isinstance(value, str) and not value[-1:].isalnum() else shlex.quote(str(value))


@dataclass(frozen=True)
class Flags(Vocabulary):
    command: str

    def option(self, option: Option) -> str | None:
        flags = {name: setting.flag for name, setting in SETTINGS.items()} | _FLAGS
        flag = (flags | _FLAGS_BY_COMMAND.get(self.command, {})).get(option.name)
        return flag if flag is None or option.value is ... or option.value is True else f"{flag} {_typed(option.value)}"

    def procedure(self, procedure: Procedure) -> str:
        elsewhere = "" if procedure.family == self.command else f"hanomstats {procedure.family} "
        return f"{elsewhere}--method {procedure.key}"

    def call(self, name: str) -> str | None:
        if name == "plan":
            return "--plan" if self.command in ("anom", "control") else "hanomstats anom --plan"
        return _CALLS.get(name)
