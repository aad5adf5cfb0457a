"""matplotlib figures. Each function takes a result and `ax=`, and returns the axes it drew on."""

from typing import Any, TypeVar

from matplotlib.axes import Axes

from robeda_nb.base.errors import InputError, check_count
from robeda_nb.base.progress import shows_progress
from robeda_nb.exhibits import as_result, exhibit_of
from robeda_nb.exhibits.exhibit import find_page
from robeda_nb.outliers.flags import Flags
from robeda_nb.outliers.replacement import Replacement
from robeda_nb.plots.canvas import draw
from robeda_nb.robust.result import RobustAnova
from robeda_nb.scenes.layout import row
from robeda_nb.screening.screen import Screening
from robeda_nb.stories import dot_plot as dots
from robeda_nb.stories.flagging import flagging_story
from robeda_nb.stories.half_normal_panels import PLOT
from robeda_nb.stories.screening import daniel_chart
from robeda_nb.stories.two_way import TwoWay
from robeda_nb.stories.upsweep import step_story
from robeda_nb.sweeps.record import Sweep

__all__ = ["dot_plot", "figure", "half_normal", "polish", "table_3d"]

T = TypeVar("T")


@shows_progress
def figure(
    result: Any,
    page: str | None = None,
    frame: int = -1,
    *,
    caption: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Any page of a result's view, at any frame (counted from 0; the last by default).

    `page` is the name on a tab, or on one of the buttons under it.
    """
    pages = exhibit_of(result).pages()
    story = pages[find_page(pages, page)].build()
    told = story.route()
    frame = told[check_count("frame", frame, -len(told), len(told) - 1)]
    words = (story.frames[frame].heading, story.frames[frame].caption) if caption else ()
    return draw(story.scene_at(frame), ax, *words)


@shows_progress
def polish(sweep: Sweep, step: int | None = None, *, ax: Axes | None = None) -> Axes:
    """A polish after so many steps: 0 for the data, and by default all of them."""
    count = len(_expect(sweep, Sweep, "rb.polish").steps)
    story = step_story(sweep, count if step is None else check_count("step", step, 0, count))
    return draw(story.scene_at(0), ax, story.frames[0].heading, story.frames[0].caption)


@shows_progress
def half_normal(result: Flags | Screening, *, ax: Axes | None = None) -> Axes:
    """The half-normal plot of a subtable's flags, or of screened effects."""
    if isinstance(result, Screening):
        return draw(row(daniel_chart(result, half=True, revealed=True)), ax)
    scene = flagging_story(_expect(result, Flags, "rb.flag or rb.screen")).scene_at(-1)
    return draw(row(*(panel for panel in scene.panels() if panel.key == PLOT)), ax)


@shows_progress
def dot_plot(result: RobustAnova, *, ax: Axes | None = None) -> Axes:
    """Every subtable of a robust ANOVA on one scale, with the exotics named."""
    return draw(row(dots.dot_plot(_expect(result, RobustAnova, "rb.robust_anova"))), ax)


@shows_progress
def table_3d(result: Any, *, ax: Axes | None = None) -> Axes:
    """A two-way table in three dimensions; for a replacement, with its points moved."""
    fixed = _expect(as_result(result), Replacement, "rb.replace_outliers")
    table = TwoWay(fixed.design)
    panels = table.space(fixed.fit, fixed.filled) or [table.data("The data")]
    return draw(row(*panels), ax)


def _expect(result: Any, kind: type[T], maker: str) -> T:
    if not isinstance(result, kind):
        raise InputError(f"This figure needs the result of {maker}, not a {type(result).__name__}.")
    return result
