"""Frames that take a board from one state to the next."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Panel, shortened
from robeda_nb.scenes.story import Frame, Page, Story
from robeda_nb.stories.board import SIDE, Board, Entries, entry_key, layout_of
from robeda_nb.stories.grids import decimals_to_show
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.tables.design import Line


class Playback:
    """Remembers what each cell shows, so that a frame holds only what changes."""

    def __init__(self, board: Board) -> None:
        self.board = board
        self.texts: dict[str, str] = {}
        self.shades: dict[str, float] = {}
        self._first: Entries = ()

    def frame(
        self,
        heading: str,
        caption: str,
        entries: Entries,
        side: Panel | None = None,
        marks: Mapping[str, str] | None = None,
        levels: Entries | None = None,
    ) -> Frame:
        """`levels` is the part of each entry that is only the data's general level: no tint."""
        board, panels = self.board, [side] if side else []
        texts: dict[str, str] = {}
        shades: dict[str, float] = {}
        levels = list(map(np.zeros_like, entries)) if levels is None else levels
        distances = list(map(np.subtract, entries, levels))
        self._first = self._first or distances
        for line in board.lines:
            if line not in board.readable:
                panels.append(board.heat(line, distances[line.position]))
                continue
            keys = [entry_key(line, i) for i in range(len(entries[line.position]))]
            texts.update(zip(keys, map(board.text, entries[line.position].tolist()), strict=True))
            if line.axes:
                own = board.shades(line, entries[line.position], levels[line.position])
                shades.update(zip(keys, own, strict=True))
        texts, shades = self.changes(texts, shades)
        return Frame(heading, caption, panels, texts, shades, marks or {})

    def changes(
        self, texts: Mapping[str, str], shades: Mapping[str, float]
    ) -> tuple[dict[str, str], dict[str, float]]:
        """Those that are new. From now on they count as shown."""
        new_texts = {key: text for key, text in texts.items() if self.texts.get(key) != text}
        new_shades = {key: each for key, each in shades.items() if self.shades.get(key) != each}
        self.texts |= new_texts
        self.shades |= new_shades
        return new_texts, new_shades

    def story(self, frames: Sequence[Frame], notes: Sequence[str] = (), **options: Any) -> Story:
        board = self.board
        sides = (panel for frame in frames for panel in frame.panels if panel.key == SIDE)
        side = next(sides, None)
        options.setdefault("sums", board.sums())
        return Story(
            board.scene(self._first, side),
            frames,
            closeups=board.closeups if side else {},
            notes=[*board.notes, *notes],
            **options,
        )


def decomposition_pages(fit: Decomposition) -> list[Page]:
    """All of it at once, and then each subtable that is too small to read there."""
    pages = [Page("Decomposition", partial(decomposition_story, fit))]
    board = Board(fit.design, decimals_to_show(fit.design.values, *fit.entries), [fit.entries])
    for line in board.readable[1:] if board.closeups else ():
        pages.append(Page("One subtable", partial(_subtable_story, board, fit, line), line.name))
    return pages


def _subtable_story(board: Board, fit: Decomposition, line: Line) -> Story:
    cell, layout = board.filled(fit.entries, {}), layout_of(fit.design, line)
    grid = layout.grid("subtable", shortened(line.name, 48), partial(cell, line), board.widest)
    caption = "Each entry is what its levels add, beyond what the simpler subtables give them."
    return Story.single(row(grid, board.tints.legend()), "One subtable", caption)


def decomposition_story(fit: Decomposition) -> Story:
    """One decomposition, standing still."""
    design = fit.design.with_values(fit.total(fit.design.lines))
    decimals = decimals_to_show(fit.design.values, *fit.entries, spare=int(design.is_two_way))
    playback = Playback(Board(design, decimals, [fit.entries]))
    levels = None
    if not fit.common:  # part-way through a polish, the level is still in some other subtable
        levels = [np.full(len(values), np.median(values)) for values in fit.entries]
    heading = "The subtables"
    caption = "Each observation is the sum of one entry from every subtable."
    if playback.board.is_bordered:
        heading = "Effects and residuals"
        caption = "Each value is the corner + its row's effect + its column's effect + its cell."
    side = playback.board.strips(fit.entries)
    frame = playback.frame(heading, caption, fit.entries, side, levels=levels)
    return playback.story([frame])
