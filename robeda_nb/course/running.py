"""Run notebooks, to get the pages of a site or the keys to their questions."""

import os
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from robeda_nb.base.errors import InputError
from robeda_nb.base.progress import QUIET_VARIABLE
from robeda_nb.course.launch import is_hidden, notebook_folder
from robeda_nb.widgets.guarded import STATIC_VARIABLE

LONGEST_CELL = 600  # seconds
MOST_KERNELS = 4


def notebooks_in(place: Path) -> list[Path]:
    """One notebook, or those of a folder and then those of its subfolders, by name."""
    if place.is_file():
        return [place]
    found = [path for path in place.rglob("*.ipynb") if not is_hidden(path.relative_to(place))]
    if not found:
        raise InputError(f"There is no notebook (.ipynb) in {place}.")
    return sorted(found, key=lambda path: (path.parent != place, path))


def read_notebook(path: Path) -> Any:
    try:
        notebook = nbformat.read(path, as_version=4)
        if not all(isinstance(cell.source, str) for cell in notebook.cells):
            raise ValueError("a cell has no text")
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError):
        raise InputError(
            f"{path} cannot be read as a notebook. Save it again in Jupyter."
        ) from None
    return notebook


def executed(notebook: Any, path: Path, is_static: bool = False) -> Any:
    """A notebook with fresh outputs, from this Python. Its file, at `path`, is not changed.

    One of ours runs in an empty folder, and anyone else's beside its data.
    """
    environment = {**os.environ, STATIC_VARIABLE: "1" if is_static else "", QUIET_VARIABLE: "1"}
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=LONGEST_CELL,
        store_widget_state=False,
        record_timing=False,
        extra_arguments=["--log-level=ERROR"],
    )
    with tempfile.TemporaryDirectory() as empty:
        folder = empty if path.is_relative_to(notebook_folder()) else path.parent
        try:
            return client.execute(cwd=folder, env=environment)
        except CellExecutionError as error:
            cause = f"{error.ename}: {error.evalue}"
        except (CellTimeoutError, DeadKernelError):
            cause = f"Python stopped, or a cell took over {LONGEST_CELL} seconds."
    raise InputError(f"{path} stopped at its code cell {client.code_cells_executed}. {cause}")


def all_executed(notebooks: Sequence[Any], paths: Sequence[Path]) -> Iterator[Any]:
    """As for a page with no kernel, several at a time, and in their order."""
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_KERNELS))
    try:
        yield from pool.map(lambda each, path: executed(each, path, True), notebooks, paths)
    finally:
        pool.shutdown(cancel_futures=True)
