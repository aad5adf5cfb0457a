"""A story as an animated GIF."""

import io
import os

import numpy as np
from PIL import Image

from robeda_nb.base.export import write_whole
from robeda_nb.plots.canvas import canvas_size, picture
from robeda_nb.scenes.story import Story

MOST_FRAMES = 80


def save_gif(story: Story, path: str | os.PathLike[str], seconds: float | None, dpi: int) -> None:
    """Write the finest track that is short enough. A longer story is thinned evenly."""
    for track in range(max(len(story.tracks), 1)):
        chosen = [i for i, frame in enumerate(story.frames) if frame.track in (None, track)]
        if len(chosen) <= MOST_FRAMES:
            break
    chosen = [
        chosen[k] for k in np.unique(np.linspace(0, len(chosen) - 1, MOST_FRAMES).astype(int))
    ]
    sizes = [canvas_size(story.scene_at(i).size, True, story.frames[i].caption) for i in chosen]
    size = (max(width for width, _ in sizes), max(height for _, height in sizes))
    first, *rest = (
        Image.open(io.BytesIO(picture(story, i, size, dpi))).convert("RGB").quantize(48)
        for i in chosen
    )
    stream = io.BytesIO()
    duration = round(1000 * (seconds or story.pace))
    first.save(stream, "GIF", save_all=True, append_images=rest, duration=duration, loop=0)
    write_whole(path, stream.getvalue())
