"""A student's commands: lab and app. Any option that is not theirs goes to Jupyter or Voila."""

import argparse
from pathlib import Path
from typing import Any

from robeda_nb.course import launch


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


def _lab(arguments: argparse.Namespace) -> None:
    print(launch.copy_lessons(arguments.folder), flush=True)
    if not arguments.copy_only:
        launch.open_lab(arguments.folder, arguments.passed_on)
