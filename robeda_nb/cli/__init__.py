"""The robeda-nb command."""

import argparse
import io
import sys
from collections.abc import Sequence
from typing import NoReturn

import robeda_nb as rb
from robeda_nb.base.errors import InputError
from robeda_nb.cli import analysing, opening, teaching


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="robeda-nb", description="With no command, open the lessons.")
    parser.add_argument("--version", action="version", version=rb.__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for group in (opening, analysing, teaching):
        group.add_commands(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. A problem with the input gives one line and the status 1."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "lab")
    if words[0] == "lab":
        words = opening.with_values_joined(words)
    parser = _parser()
    arguments, passed_on = parser.parse_known_args(words)
    if passed_on and arguments.command not in ("lab", "app"):
        parser.error(f"unrecognized arguments: {' '.join(passed_on)}")
    arguments.passed_on = passed_on
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for consoles with a small alphabet
    try:
        arguments.run(arguments)
    except (InputError, OSError) as error:
        print("robeda-nb:", " ".join(str(error).split()), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
