"""The options that say how to read a file."""

import argparse
from pathlib import Path
from typing import Any

from robeda_nb.base.errors import InputError
from robeda_nb.reading.questions import with_flags
from robeda_nb.reading.read import measured_columns, read_table
from robeda_nb.reading.table import Table

_READER_OPTIONS = {
    "sheet": "the sheet of a workbook",
    "encoding": "such as cp1251",
    "delimiter": 'one character, "tab" or "space"',
    "decimal": '"." or ","',
    "layout": '"long" or "wide"',
}
_READER_COUNTS = ("skip_rows", "skip_footer", "header_rows", "label_columns")
_READER_SWITCHES = ("drop_totals", "fill_labels", "merge_levels")


def _role(text: str) -> tuple[str, str]:
    name, sign, role = text.rpartition("=")
    if not sign:
        raise argparse.ArgumentTypeError(f'write it like "Day=block", not "{text}"')
    return name, role


def add_reader_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--formula", help='such as "yield ~ variety + block"')
    reading = parser.add_argument_group("how to read the file, if a guess is wrong")
    for name, text in _READER_OPTIONS.items():
        reading.add_argument(f"--{name}", help=text)
    reading.add_argument(
        "--response", action="append", help="the column of measurements; repeat it for several"
    )
    reading.add_argument("--all-responses", action="store_true", help="every measured column")
    reading.add_argument(
        "--role", action="append", type=_role, metavar="COLUMN=ROLE", help='such as "Day=block"'
    )
    for name in ("factors", "missing"):
        reading.add_argument(f"--{name}", nargs="+")
    for name in _READER_COUNTS:
        reading.add_argument(f"--{name.replace('_', '-')}", type=int, metavar="N")
    for name in _READER_SWITCHES:
        reading.add_argument(f"--{name.replace('_', '-')}", action=argparse.BooleanOptionalAction)


def table_from(path: Path, arguments: argparse.Namespace) -> Table:
    """Read a file. A refusal speaks of flags, and not of arguments."""
    names = [*_READER_OPTIONS, "factors", "missing", *_READER_COUNTS, *_READER_SWITCHES]
    options: dict[str, Any] = {
        name: value for name in names if (value := getattr(arguments, name)) is not None
    }
    options |= {"response": arguments.response, "roles": dict(arguments.role or [])}
    options["formula"] = arguments.formula
    try:
        if arguments.all_responses:
            options["response"] = measured_columns(path, **options)
        return read_table(path, **options)
    except InputError as error:
        raise InputError(with_flags(error.question or str(error), error.choices)) from None
