"""Draw a scene with matplotlib."""

import io
import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from robeda_nb.base.errors import InputError
from robeda_nb.plots.charts import COLOURS, draw_chart, draw_space
from robeda_nb.plots.pen import Pen
from robeda_nb.scenes.geometry import scales
from robeda_nb.scenes.layout import Stack
from robeda_nb.scenes.panels import ROW_HEIGHT, Chart, Space
from robeda_nb.scenes.story import Story

EM = 0.15  # inches


def draw(scene: Stack, ax: Axes | None = None, heading: str = "", caption: str = "") -> Axes:
    """Draw on `ax`, or on a new pyplot figure. A scene of one chart uses the axes as they are."""
    size = canvas_size(scene.size, bool(heading), caption)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=(size[0] * EM, size[1] * EM)).add_axes((0, 0, 1, 1))
        is_own = True
    elif isinstance(ax, Axes):
        is_own = False
    else:
        raise InputError(f"ax must be matplotlib axes, not {type(ax).__name__}.")
    panels = [panel for panel, _, _ in scene.placed()]
    if len(panels) == 1 and isinstance(panels[0], Chart) and not heading:
        if is_own:
            across, _ = scales(panels[0])
            left = max((across.ends[0] + 0.5) / size[0], 0.13)  # room for the longest label
            ax.set_position((left, 0.15, 0.97 - left, 0.68 if panels[0].title else 0.76))
        draw_chart(ax, panels[0], 72 * EM)
        over_legend = 6 + 72 * EM * ROW_HEIGHT * panels[0].legend_rows
        ax.set_title(panels[0].title, loc="left", pad=over_legend, parse_math=False)
    elif len(panels) == 1 and isinstance(panels[0], Space) and ax.name == "3d":
        draw_space(ax, panels[0], 72 * EM)
    else:
        _draw_on_canvas(ax, scene, size, heading, caption)
    return ax


def canvas_size(scene: tuple[float, float], heading: bool, caption: str) -> tuple[float, float]:
    """The size in ems of a scene with its margins and the words above it."""
    if not heading:
        return scene[0] + 1, scene[1] + 1
    width = max(scene[0], 36) + 1
    return width, scene[1] + 3.2 + ROW_HEIGHT * len(_wrapped(caption, width))


def picture(
    story: Story, index: int | None = None, size: tuple[float, float] | None = None, dpi: int = 80
) -> bytes:
    """One frame as a PNG. Given a `size`, it is laid out like the story's other frames.

    pyplot never hears of the figure, so none is left open.
    """
    index = story.still if index is None else index
    frame, scene = story.frames[index], story.scene_at(index, steady=size is not None)
    size = size or canvas_size(scene.size, True, frame.caption)
    figure = Figure(figsize=(size[0] * EM, size[1] * EM), facecolor="white")
    _draw_on_canvas(figure.add_axes((0, 0, 1, 1)), scene, size, frame.heading, frame.caption)
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=dpi, facecolor="white", metadata={"Software": None})
    figure.clear()
    return stream.getvalue()


def _wrapped(caption: str, width: float) -> list[str]:
    return textwrap.wrap(caption, int(width / 0.56))


def _draw_on_canvas(
    ax: Axes, scene: Stack, size: tuple[float, float], heading: str, caption: str
) -> None:
    ax.set(xlim=(0, size[0]), ylim=(size[1], 0), aspect="equal", anchor="NW")
    ax.set_axis_off()
    ax.apply_aspect()
    pen = Pen(ax, ax.get_window_extent().width / size[0] * 72 / ax.figure.dpi)
    if heading:
        pen.write(0.5, 1.2, heading, weight="bold", color=COLOURS["accent"])
        for i, line in enumerate(_wrapped(caption, size[0])):
            pen.write(0.5, 1.2 + ROW_HEIGHT * (i + 1), line)
    for panel, x, y in scene.placed(0.5, size[1] - scene.size[1] - 0.5):
        pen.panel(panel, x, y)
