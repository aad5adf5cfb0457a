"""A teacher's commands: site, marks, worksheet and template."""

import argparse
from pathlib import Path
from typing import Any

import robeda_nb as rb
from robeda_nb.base.errors import InputError, check_choice
from robeda_nb.cli.reading import add_reader_options, table_from
from robeda_nb.reading.questions import with_flags


def add_commands(commands: Any) -> None:
    site = commands.add_parser("site", help="build the lessons as static web pages")
    site.set_defaults(run=_site)
    site.add_argument("folder", type=Path)
    site.add_argument("--notebooks", type=Path, help="a folder of your own, in place of ours")
    site.add_argument("--live", action="store_true", help="add JupyterLite, for real Python")
    site.add_argument("--pyodide", type=Path, help="a folder of Pyodide, so that it works offline")

    marks = commands.add_parser("marks", help="mark the files that a class handed in")
    marks.set_defaults(run=_marks)
    marks.add_argument("folder", type=Path)
    marks.add_argument(
        "-o", "--output", type=Path, help=".xlsx or .csv, or .html for the class's picture"
    )
    marks.add_argument("--notebooks", type=Path, help="those with questions of your own")
    marks.add_argument("--names", action="store_true", help="put names in the class's picture")

    sheets = commands.add_parser("worksheet", help="make printable sheets and an answer key")
    sheets.set_defaults(run=_worksheets)
    sheets.add_argument("folder", nargs="?", default="worksheets", type=Path)
    sheets.add_argument("--students", type=int, default=30)
    sheets.add_argument("--seed", type=int, default=1)
    sheets.add_argument("--rows", type=int, default=5)
    sheets.add_argument("--columns", type=int, default=5)
    sheets.add_argument("--outliers", type=int, default=2)
    sheets.add_argument("--topic", default="polish", help='or "flagging", "replacement", "lenth"')
    sheets.add_argument("--data", type=Path, help="a file of yours to take the numbers from")
    add_reader_options(sheets)
    # These stay short for --rows, although --response and --role begin in the same way.
    sheets.add_argument("--r", "--ro", dest="rows", type=int, help=argparse.SUPPRESS)

    template = commands.add_parser("template", help="start a lesson of your own")
    template.set_defaults(run=_template)
    template.add_argument("file", type=Path, help="such as my-lesson.ipynb")


def _site(arguments: argparse.Namespace) -> None:
    from robeda_nb.course.site import build_site

    build_site(arguments.folder, print, arguments.notebooks, arguments.live, arguments.pyodide)


def _marks(arguments: argparse.Namespace) -> None:
    output, folder, own = arguments.output, arguments.folder, arguments.notebooks
    kind = output.suffix.lower() if output else ""
    if output:
        check_choice("The ending of --output", kind, [".xlsx", ".csv", ".html"])
    if arguments.names and kind != ".html":
        raise InputError("--names is for the class's picture. Add -o class.html.")
    if kind == ".html":
        rb.class_view(folder, notebooks=own, names=arguments.names).save_html(output)
        print(f"Wrote {output}")
        return
    marks = rb.marks(folder, notebooks=own)
    if not output:
        print(marks)
        return
    for file, problem in marks.problems["problem"].items():
        print(f"{file}: {problem}")
    if kind == ".xlsx":
        marks.to_excel(output)
    written = marks.write_csv(output) if kind == ".csv" else [output]
    print(f"Marked {len(marks.students):,}. Wrote {', '.join(map(str, written))}")


def _worksheets(arguments: argparse.Namespace) -> None:
    from robeda_nb.course.worksheets import Order, write_worksheets

    data = table_from(arguments.data, arguments) if arguments.data else None
    for guess in data.guesses if data else ():
        print(f"Note: {with_flags(guess, guess.choices)}")
    if data and data.parts:
        raise InputError("A worksheet takes one response. Name it with --response.")
    shape = (arguments.rows, arguments.columns)
    order = Order(arguments.students, arguments.seed, shape, arguments.outliers, data)
    for path in write_worksheets(arguments.folder, arguments.topic, order):
        print(f"Wrote {path}")


def _template(arguments: argparse.Namespace) -> None:
    from robeda_nb.course.launch import copy_template

    print(f"Wrote {copy_template(arguments.file)}")
