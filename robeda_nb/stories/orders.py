"""The orders of an averaged step, side by side."""

from itertools import islice

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.scenes.layout import Group, Stack, column, in_rows
from robeda_nb.scenes.panels import Cell, Panel, Words, shortened
from robeda_nb.scenes.story import FINE, Frame
from robeda_nb.stories.board import SIDE, Board, layout_of
from robeda_nb.sweeps.record import Step

MOST_ORDERS = 6
WIDTH = 32


def order_frames(board: Board, step: Step, heading: str) -> tuple[list[Frame], Panel]:
    """A frame as each order joins the rest, and a picture of them with their average."""
    source, count = step.taken.moves[0].source, len(step.taken.plan.orders)
    layout, orders = layout_of(board.design, source), list(islice(step.by_order(), MOST_ORDERS))
    width, height = (8.4, 18) if count == 2 else (6, 8.5)  # three blocks in a row, or seven in two
    side = min(1.8, height / layout.shape[0], width / layout.shape[1])

    def block(title: str, values: Floats) -> Stack:
        shades, largest = board.tints.shades(values), int(np.abs(values).argmax())

        def cell(entry: int) -> Cell:
            return Cell(mark="middle" if entry == largest else "", shade=shades[entry])

        tiles = layout.tiles(title, title, cell, side)
        said = [[Cell(board.text(float(values[largest])), "strong")]]
        return column(tiles, Words(key="largest", lines=said, width=tiles.size[0], height=1))

    blocks, frames = [], []
    for number, (names, fit) in enumerate(orders, 1):
        title = f"{shortened(names[0], 10)} first" if count == 2 else f"order {number}"
        blocks.append(block(title, fit.entries[source.position]))
        caption = (
            f"Order {number} of {count}: sweep into {', then into '.join(names)}. Its tiles show "
            f"what that order alone would leave in {source.name}, with the largest entry boxed."
        )
        picture = Group(key=SIDE, content=in_rows(blocks, WIDTH))
        frames.append(Frame(heading, caption, [picture], track=FINE))
    blocks.append(block("average", step.after.entries[source.position]))
    return frames, Group(key=SIDE, content=in_rows(blocks, WIDTH))
