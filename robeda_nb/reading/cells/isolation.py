"""Read a file in a process of its own.

On a damaged file pyreadstat can crash and calamine can hang, which would take the kernel with it.
"""

import os
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

from robeda_nb.base.errors import InputError
from robeda_nb.reading.cells.split import MOST_CELLS

SECONDS_TO_START = 30
SECONDS_PER_MEGABYTE = 5
_SCRIPT = Path(__file__).with_name("isolated.py")


class Unreadable(Exception):
    """The library failed, crashed, or ran out of time or memory."""


def read_isolated(reader: str, content: bytes, **arguments: Any) -> Any:
    """What a function of `isolated.py` returns for a file."""
    if sys.platform == "emscripten":
        raise InputError(
            "The Python in a browser cannot read this kind of file. Save it as .xlsx or .csv."
        )
    try:
        process = subprocess.run(
            [sys.executable, "-P", _SCRIPT],
            input=pickle.dumps((reader, content, {"most_cells": MOST_CELLS, **arguments})),
            capture_output=True,
            timeout=SECONDS_TO_START + SECONDS_PER_MEGABYTE * len(content) / 10**6,
            env={
                **os.environ,
                "PYTHONPATH": os.pathsep.join(sys.path),
                "OPENBLAS_NUM_THREADS": "1",
            },
        )
    except subprocess.TimeoutExpired:
        raise Unreadable("out of time") from None
    except OSError as error:
        raise InputError(
            f"The reader for this kind of file could not start: {error}. Save the table as .csv."
        ) from None
    if process.returncode:
        raise Unreadable(process.stderr.decode(errors="replace"))
    result = pickle.loads(process.stdout)
    if isinstance(result, ImportError):
        raise InputError(
            f"A library that reads this kind of file cannot be loaded: {result}. Install robeda-nb "
            "again, or save the table as .csv."
        )
    return result
