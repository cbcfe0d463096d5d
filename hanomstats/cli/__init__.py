"""The ``hanomstats`` command: a thin shell over the public interface."""

import io
import os
import sys
from collections.abc import Sequence

import hanomstats as hs

from ..shells.wording import collected_warnings
from .arguments import build_parser
from .commands import COMMANDS
from .output import check_paths, write_files
from .vocabulary import Flags

__all__ = ["main"]


def _print(paragraphs: list[str]) -> int:
    """Print, and return 1 if the reader has gone, as ``head`` does."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        print("\n\n".join(paragraphs), flush=True)
    except BrokenPipeError:
        # Python flushes once more on exit, and would report the closed pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return 0


def _say(*lines: str) -> None:
    for line in lines:
        print("hanomstats:", *line.split(), file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status: 0, or 2 for a mistake in its input."""
    parser = build_parser()
    args = parser.parse_args(argv)
    if args.command is None:
        parser.print_help()
        return 0
    words = Flags(args.command)
    remarks: list[str] = []
    try:
        with collected_warnings() as warnings:
            check_paths(args)
            output = COMMANDS[args.command](args, remarks)
            write_files(args, output, words, warnings)  # before any printing, which a closed pipe would end
            _say(*remarks)
            paragraphs = ["\n".join(output.reading), *(str(words.part(part)) for part in output.printed)]
            status = _print(list(filter(None, paragraphs))) if output.printed else 0
    except hs.HanomError as error:
        also = [f"(Also: {words.text(warning)})" for warning in warnings]
        _say(*remarks, " ".join(["error:", words.text(error), *also]))
        return 2
    except OSError as error:
        _say(f"error: {error.filename}: {error.strerror}." if error.filename else f"error: {error}")
        return 2
    except KeyboardInterrupt:
        return 130
    _say(*(f"warning: {words.text(warning)}" for warning in warnings))
    return status
