"""A class's work: handing it in, marking it, and showing the class its own picks."""

import os
from pathlib import Path

from robeda_nb.base.errors import InputError, check_switch
from robeda_nb.base.progress import shows_progress
from robeda_nb.course.classroom.collection import Collection, collect
from robeda_nb.course.classroom.keys import keys_of
from robeda_nb.course.classroom.marking import Marks, marks_of
from robeda_nb.course.classroom.picture import class_exhibit
from robeda_nb.widgets.element import element_html
from robeda_nb.widgets.view import View

__all__ = ["class_view", "hand_in", "marks"]

PathText = str | os.PathLike[str]


class HandIn:
    """A box for a name, and a button that downloads the student's work."""

    def __repr__(self) -> str:
        return "Hand in: type your name, and download one file of your answers."

    def _repr_html_(self) -> str:
        asleep = "<p><b>Hand in.</b> <i>Run this cell to download your answers.</i></p>"
        return element_html("hand_in.js", asleep, " data-hand-in")


def hand_in() -> HandIn:
    """Let a student download every answer, prediction and game pick that this browser holds."""
    return HandIn()


@shows_progress
def marks(folder: PathText, *, notebooks: PathText | None = None) -> Marks:
    """Mark afresh a folder of the files that `hand_in` made.

    `notebooks` is a notebook or a folder that has questions of your own. They are run, to find
    the answers. A file that cannot be used is named in `problems`, and stops no other.
    """
    return marks_of(_collected(folder, notebooks))


@shows_progress
def class_view(folder: PathText, *, notebooks: PathText | None = None, names: bool = False) -> View:
    """The class's picks beside the rules' and the truth, and the spread of its predictions.

    `folder` and `notebooks` are as for `marks`. The view holds no name unless `names` is True.
    """
    check_switch("names", names)
    return View(class_exhibit(_collected(folder, notebooks), names))


def _collected(folder: PathText, notebooks: PathText | None) -> Collection:
    if not _path("folder", folder).is_dir():
        raise InputError(f"{folder} is not a folder. Put the files that were handed in into one.")
    own = None if notebooks is None else _path("notebooks", notebooks)
    return collect(Path(folder), keys_of(own))


def _path(option: str, given: object) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{option} must be a path, not a {type(given).__name__}.")
    return Path(given)
