"""Lenth's margin of error, step by step."""

from dataclasses import replace

import numpy as np

from robeda_nb.base.text import counted, decimals_for, number, trimmed
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Layer
from robeda_nb.scenes.story import Frame, Story
from robeda_nb.screening.scales import FIRST_GUESS, LENTH_FENCE
from robeda_nb.screening.screen import Screening
from robeda_nb.stories.effect_bars import effect_bars, largest


def lenth_story(given: Screening) -> Story:
    result = given.by("lenth")
    if not result.scale:
        return Story.single(row(), "Lenth's margin", result.notes[0])
    sizes, margin = result.effects.abs().to_numpy(), result.margin or 0.0
    middle = float(np.median(sizes))
    first, fence = FIRST_GUESS * middle, LENTH_FENCE * FIRST_GUESS * middle
    kept = sizes[sizes < fence]
    reach = 1.15 * max(sizes.max(), fence, margin)
    shown = sizes[largest(result)]
    places, decimals = -np.arange(len(shown), dtype=float), decimals_for(result.scale, 2)
    labels = [trimmed(size, decimals) for size in shown]
    written = Layer("text", np.full(len(shown), 0.94 * reach), places, labels=labels)

    def frame(
        heading: str, caption: str, lines: dict[str, float], is_judged: bool = False
    ) -> Frame:
        bars = effect_bars(result, sizes, "size of effect", reach, lines, is_judged)
        return Frame(heading, caption, [replace(bars, width=46, layers=[*bars.layers, written])])

    frames = [
        frame(
            f"The sizes of the {len(sizes)} effects",
            "Most effects are noise, so the small ones can tell us how large noise is. Press Next.",
            {},
        ),
        frame(
            "A first guess at the noise",
            f"The median size is {trimmed(middle)}. The first guess, s₀, is 1.5 times that: "
            f"{trimmed(first)}.",
            {"median": middle},
        ),
        frame(
            "Set the large ones aside",
            f"Real effects have pushed that guess up. So keep only the sizes below 2.5 s₀, which "
            f"is {trimmed(fence)}. That leaves {counted(len(kept), 'size')}.",
            {"median": middle, "2.5 s₀": fence},
        ),
        frame(
            "The pseudo standard error",
            f"The median of those that are left is {trimmed(result.scale / FIRST_GUESS)}. "
            "The PSE is 1.5 "
            f"times that: {trimmed(result.scale)}.",
            {"PSE": result.scale},
        ),
        frame(
            "The margin",
            f"The multiplier for {len(sizes)} effects is {number(margin / result.scale, 2)}, so "
            f"the margin is {trimmed(margin)}. {result.finding}",
            {"PSE": result.scale, "margin": margin},
            is_judged=True,
        ),
    ]
    return Story(row(*frames[0].panels), frames, pace=4)
