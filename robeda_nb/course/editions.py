"""A student's copy of the lessons: what is out of date in it, and where the current ones go.

A notebook carries its edition in its metadata, where it survives the student's own changes.
"""

import contextlib
import hashlib
import json
import textwrap
from dataclasses import dataclass
from datetime import date
from itertools import count
from pathlib import Path
from typing import Any

from robeda_nb.base.text import counted, listing
from robeda_nb.course.launch import notebook_folder, notebooks

EDITION = "robeda_nb_edition"
# The first release's lessons that have no namesake now. They have no edition.
_RETIRED = (
    "04-dental-gold",
    "05-beyond-the-complete-table",
    "06-replacement-values",
    "07-eye-against-algorithm",
    "08-screening",
    "09-the-cut-off",
    "10-your-own-data",
)


@dataclass(frozen=True)
class Copied:
    """`folder` is where the current lessons are, and `message` says what was found and done."""

    folder: Path
    message: str


def edition_of(notebook: Any) -> str:
    """Changes with a lesson's words or code, and not with its outputs."""
    sources = [cell["source"] for cell in notebook["cells"]]
    return hashlib.sha256(json.dumps(sources).encode()).hexdigest()[:12]


def copy_lessons(folder: Path) -> Copied:
    """Copy the notebooks that are lacking. One that is already there is never touched.

    Lessons link to each other, so if any is out of date the whole set goes into a new subfolder.
    """
    current = {path.relative_to(notebook_folder()): _stated_edition(path) for path in notebooks()}
    places = [*sorted(folder.glob("lessons-????-??-??*/"), reverse=True), folder]
    old = {place: _out_of_date(place, current) for place in places}
    target = next((place for place in places if not old[place]), None) or _new_folder(folder)
    copied = sum(_copy(notebook_folder() / name, target / name) for name in current)
    kept = len(current) - copied

    lines = []
    for place, names in reversed(old.items()):
        if names:
            lines.append(f"Out of date in {place}: {listing(names, most=len(names))}.")
    if lines:
        lines.append(f"Those still run, and are untouched. The current lessons are in {target}.")
    lines.append(f"Copied {counted(copied, 'notebook')} to {target}.")
    if kept:
        lines[-1] += f" Kept your {kept} as they are; delete one to get a fresh copy."
    wrapper = textwrap.TextWrapper(96, break_long_words=False, break_on_hyphens=False)
    return Copied(target, "\n".join(map(wrapper.fill, lines)))


def _stated_edition(path: Path) -> str:
    try:
        return str(json.loads(path.read_bytes())["metadata"][EDITION])
    except (OSError, ValueError, KeyError, TypeError):
        return ""


def _out_of_date(place: Path, current: dict[Path, str]) -> list[str]:
    names = [*current, *(Path(f"{name}.ipynb") for name in _RETIRED)]
    present = [name for name in names if (place / name).exists()]
    return sorted(n.as_posix() for n in present if _stated_edition(place / n) != current.get(n))


def _new_folder(folder: Path) -> Path:
    names = (f"lessons-{date.today()}" + (f"-{n}" if n > 1 else "") for n in count(1))
    return next(folder / name for name in names if not (folder / name).exists())


def _copy(source: Path, target: Path) -> bool:
    content = source.read_bytes()
    target.parent.mkdir(parents=True, exist_ok=True)
    with contextlib.suppress(FileExistsError), target.open("xb") as copy:
        copy.write(content)
        return True
    return False
