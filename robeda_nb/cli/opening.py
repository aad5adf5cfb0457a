"""A student's commands: lab and app. Any option that is not theirs goes to Jupyter or Voila."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from robeda_nb.course import launch
from robeda_nb.course.editions import copy_lessons


def add_commands(commands: Any) -> None:
    lab = commands.add_parser(
        "lab",
        help="copy the lessons and open them; other options go to Jupyter",
        allow_abbrev=False,
    )
    lab.set_defaults(run=_lab)
    lab.add_argument("folder", nargs="?", default="robeda-lessons", type=Path)
    lab.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")

    app = commands.add_parser("app", help="serve the workbench; other options go to Voila")
    app.set_defaults(run=lambda arguments: launch.serve_workbench(arguments.passed_on))


def with_values_joined(words: Sequence[str]) -> list[str]:
    """`--port 8899` as `--port=8899`, so that the value is not taken for the folder."""
    joined: list[str] = []
    for word in words:
        before = joined[-1] if joined else ""
        is_value = not word.startswith("-") or word[1:2].isdigit()
        if is_value and before.startswith("-") and "=" not in before and not _is_switch(before):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _is_switch(option: str) -> bool:
    if option in ("--copy-only", "-h", "--help", "--"):
        return True
    from jupyter_server.serverapp import flags
    from jupyterlab.labapp import LabApp

    names = [*LabApp.flags, *flags]
    spellings = [each for name in names for each in ([name] if isinstance(name, str) else name)]
    return option.lstrip("-") in spellings


def _lab(arguments: argparse.Namespace) -> None:
    copied = copy_lessons(arguments.folder)
    print(copied.message, flush=True)
    if not arguments.copy_only:
        launch.open_lab(arguments.folder, copied.folder, arguments.passed_on)
