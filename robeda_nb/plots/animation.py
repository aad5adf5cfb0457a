"""A story as an animated GIF."""

import io
import os

import numpy as np
from PIL import Image

from robeda_nb.base.export import write_whole
from robeda_nb.base.progress import counting
from robeda_nb.plots.canvas import canvas_size, picture
from robeda_nb.scenes.story import WHOLE, Story

MOST_FRAMES = 80


def save_gif(story: Story, path: str | os.PathLike[str], seconds: float | None, dpi: int) -> None:
    """Write the track that the story opens on, or a coarser. A long one is thinned evenly."""
    route = story.route(story.opening_track)
    if len(route) > MOST_FRAMES:
        route = story.route(WHOLE)
    chosen = [route[k] for k in np.unique(np.linspace(0, len(route) - 1, MOST_FRAMES).astype(int))]
    sizes = [canvas_size(story.size, True, story.frames[i].caption) for i in chosen]
    size = (max(width for width, _ in sizes), max(height for _, height in sizes))
    first, *rest = (
        Image.open(io.BytesIO(picture(story, i, size, dpi)))
        .convert("RGB")
        .quantize(96, Image.Quantize.FASTOCTREE)
        for i in counting("frame", chosen)
    )
    stream = io.BytesIO()
    duration = round(1000 * (seconds or story.pace))
    first.save(stream, "GIF", save_all=True, append_images=rest, duration=duration, loop=0)
    write_whole(path, stream.getvalue())
