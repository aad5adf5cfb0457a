"""A polish of three factors, in which one subtable gives to one other at each step."""

from itertools import islice

import numpy as np

from robeda_nb.base.text import sentence_case
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.story import Story
from robeda_nb.stories.board import Board, marked
from robeda_nb.stories.fibers import Fibers
from robeda_nb.stories.grids import decimals_to_show
from robeda_nb.stories.playback import Playback
from robeda_nb.stories.replay import Replay
from robeda_nb.sweeps.record import Sweep
from robeda_nb.tables.design import Design

MOST_VALUES, MOST_LEVELS, MOST_SWEEPS = 64, 8, 24


def can_go_move_by_move(design: Design) -> bool:
    is_small = len(design.values) <= MOST_VALUES and max(design.shape) <= MOST_LEVELS
    return len(design.factors) == 3 and design.is_full_factorial and is_small


def move_by_move_story(sweep: Sweep) -> Story:
    if len(sweep.steps) > MOST_SWEEPS or any(record.plan.orders for record in sweep.record):
        reason = "A long or averaged polish has too many moves to take one at a time."
        return Story.single(row(), "Move by move", reason)
    design = sweep.start.design
    amounts = [move.amounts for record in sweep.record for move in record.moves]
    decimals = decimals_to_show(design.values, *amounts)
    board = Board(design, decimals, (state.entries for state in islice(sweep.states(), 12)))
    playback, replay = Playback(board), Replay(sweep.start)
    state = [values.copy() for values in replay.state]
    levels = [values.copy() for values in replay.levels]
    opening = "Each step is one move, from one subtable to another. Press Next."
    frames = [playback.frame("The start", opening, state, levels=levels)]
    for step in sweep.steps:
        for change in replay.apply(step):
            source, target = change.move.source, change.move.target
            state[source.position], state[target.position] = change.after
            levels[source.position], levels[target.position] = change.levels
            grown = np.flatnonzero(np.abs(change.move.amounts) > design.zero)
            if not grown.size:
                continue
            example = Fibers(board, step.taken, change).most_unusual
            marks = dict.fromkeys(example.keys, "fiber") | marked(target, grown, "moved")
            heading = f"{step.taken.plan.title}: from {source.name} to {target.name}"
            summaries = sentence_case(f"{step.taken.statistic.label}s")
            caption = f"{summaries} have moved to the boxed entries. {example.as_example}"
            frames.append(playback.frame(heading, caption, state, None, marks, levels))
    frames.append(playback.frame(sentence_case(sweep.status), sweep.ending, state, levels=levels))
    return playback.story(frames, sweep.notes, sums={}, pace=3)
