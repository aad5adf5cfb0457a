"""An analyst's commands: report and cutoffs."""

import argparse
import contextlib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from robeda_nb.base.errors import InputError, check_count
from robeda_nb.base.export import write_whole
from robeda_nb.cli.reading import add_reader_options, table_from
from robeda_nb.reading.questions import with_flags


def add_commands(commands: Any) -> None:
    report = commands.add_parser("report", help="analyse a file")
    report.set_defaults(run=_report)
    report.add_argument("file", type=Path)
    report.add_argument("-o", "--output", help="a .html, .xlsx or .tex file (default: print)")
    report.add_argument("--power", type=float, default=1, help="of the response; 0 for logarithms")
    report.add_argument("--method", default="auto", help='"seheult-tukey" or "sarmad"')
    report.add_argument("--cutoff", help='a number or "optimal"')
    report.add_argument("--winsorize", type=float, default=0.5)
    add_reader_options(report)

    cutoffs = commands.add_parser("cutoffs", help="simulate the table of cut-offs by shape")
    cutoffs.set_defaults(run=_cutoffs)
    cutoffs.add_argument("-o", "--output", default="cutoffs.csv")
    cutoffs.add_argument("--samples", type=int, default=100_000)
    cutoffs.add_argument("--largest", type=int, default=12)
    cutoffs.add_argument("--workers", type=int, default=1)


def _report(arguments: argparse.Namespace) -> None:
    from robeda_nb.report.analysis import Report

    output = arguments.output and Path(arguments.output)
    if output and output.exists() and output.samefile(arguments.file):
        raise InputError(f"{output} is the file being read. Choose another name for the output.")
    cutoff = arguments.cutoff
    with contextlib.suppress(TypeError, ValueError):
        cutoff = float(cutoff)
    table = table_from(arguments.file, arguments)
    recipe = {"method": arguments.method, "cutoff": cutoff, "winsorize": arguments.winsorize}
    report = Report.of(table, arguments.power, with_flags, **recipe)
    if output:
        write_whole(output, report.content(output.suffix))
        print(f"Wrote {output}")
    else:
        print(report)


def _cutoffs(arguments: argparse.Namespace) -> None:
    from robeda_nb.simulation.cutoff_table import cutoff_table

    with ProcessPoolExecutor(check_count("--workers", arguments.workers)) as pool:
        table = cutoff_table(arguments.samples, arguments.largest, pool, print)
    write_whole(arguments.output, table.to_csv(lineterminator="\n").encode())
