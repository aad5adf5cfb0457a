"""The stages of a robust ANOVA that follow the upsweep, all on its board."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from robeda_nb.base.arrays import Floats
from robeda_nb.base.text import counted, listing
from robeda_nb.outliers.flags import Flags, ranked
from robeda_nb.robust.replicates import CellFlags
from robeda_nb.robust.result import RobustAnova
from robeda_nb.scenes.layout import Group, column, row
from robeda_nb.scenes.panels import Axis, Chart, Layer, Panel
from robeda_nb.scenes.story import Frame, Story
from robeda_nb.stories.board import SIDE, Board, marked, short_name
from robeda_nb.stories.grids import decimals_to_show, frame_grid
from robeda_nb.stories.judged import point_names
from robeda_nb.stories.playback import Playback
from robeda_nb.stories.winsorizing import Pull
from robeda_nb.tables.design import RESIDUALS, Line

MOST_LINES = 16
MOST_TOLD = 8  # subtables whose replacements get frames of their own
MOST_NAMED = 2
HIGHEST_SCORE = 4.5
STAGES = {
    "replaced": "The resistant decomposition, with each exotic entry (boxed) replaced.",
    "inner": "The replaced decomposition, polished by means. It gives the inner mean squares.",
    "additive": "The inner decomposition with the supplements put back: it adds up to the data.",
}
_WHAT_IS_LEFT = (
    "What is left of each mean square",
    "Grey is the whole of a standard mean square, and blue the inner one. Little blue says that "
    "most of it came from a few exotics.",
)


def _playback(result: RobustAnova, is_swept_only: bool = False) -> Playback:
    design, swept = result.design, result.sweep.result.entries
    decimals = decimals_to_show(design.values, *swept)
    if not is_swept_only:  # means bring fractions, which tiles have no room to enlarge
        fractions = design.values / np.pi
        decimals = decimals_to_show(design.values, fractions, spare=int(design.is_two_way))
    return Playback(Board(design, decimals, [swept]))


def _exotic_marks(result: RobustAnova, board: Board) -> dict[str, str]:
    marks: dict[str, str] = {}
    for line in board.readable[1:]:
        marks |= marked(line, result.flags.by_line[line].positions, "exotic")
    return marks


def _lasting(flags: Flags | CellFlags) -> Floats:
    """For the most extreme entries, the cut-off up to which each is exotic."""
    parts = flags.cells if isinstance(flags, CellFlags) else [flags]
    scores = np.concatenate([np.minimum.accumulate(ranked(p.work)[1][:, 0]) for p in parts])
    return np.minimum(np.sort(scores[np.isfinite(scores)])[::-1][:30], HIGHEST_SCORE)


def _exotic_names(line: Line, flags: Flags | CellFlags, count: int) -> list[str]:
    """For a subtable's dots, the furthest first. A crowd of them goes unnamed."""
    if isinstance(flags, CellFlags) or count > (1 if line.is_last else MOST_NAMED):
        return [""] * count
    return point_names(flags, ranked(flags.work)[0][:count, 0])


def how_many_exotic(result: RobustAnova) -> str:
    count = sum(len(flags.positions) for flags in result.flags.values())
    return f"{counted(count, 'entry is', 'entries are')} exotic" if count else "nothing is exotic"


def flagged_story(result: RobustAnova) -> Story:
    """Every subtable's verdict at once."""
    playback, judged = _playback(result, True), list(result.flags.by_line.items())[-MOST_LINES:]
    places, scores = -np.arange(len(judged), dtype=float), [_lasting(f) for _, f in judged]
    cutoffs, counts = [flags.cutoff for _, flags in judged], list(map(len, scores))
    x, y = np.concatenate(scores), np.repeat(places, counts)
    is_exotic = x > np.repeat(cutoffs, counts) * (1 + 1e-12)
    labels = []
    for (line, flags), place in zip(judged, places, strict=True):
        labels += _exotic_names(line, flags, int(is_exotic[y == place].sum()))
    ends = np.column_stack([places - 0.5, places + 0.5]).ravel()
    chart = Chart(
        key=SIDE,
        title="How far out the largest entries are",
        layers=[
            Layer("segments", np.repeat(cutoffs, 2), ends, "accent", "cut-off"),
            Layer("points", x[~is_exotic], y[~is_exotic], "plain", "ordinary"),
            Layer("points", x[is_exotic], y[is_exotic], "exotic", "exotic", labels),
        ],
        x=Axis("past the line is exotic", (0, HIGHEST_SCORE)),
        y=Axis(
            limits=(places[-1] - 0.5, 0.5),
            ticks={
                place: short_name(line) for place, (line, _) in zip(places, judged, strict=True)
            },
        ),
        width=playback.board.side_width,
        height=min(5 + 2.3 * len(judged), 22),
        legend_rows=1,
        is_in_lanes=True,
    )
    marks, found = _exotic_marks(result, playback.board), how_many_exotic(result)
    if marks:
        found += " (marked in the corner)"
    caption = f"Each subtable is judged by itself, and {found}."
    frame = playback.frame("What is exotic", caption, result.sweep.result.entries, chart, marks)
    return playback.story([frame])


def replacing_story(result: RobustAnova) -> Story:
    """The exotics are pulled in, subtable by subtable, and the mean squares fall."""
    playback, swept = _playback(result), result.sweep.result.entries
    strips, marks = playback.board.strips(swept), _exotic_marks(result, playback.board)
    heading = "Exotic = pulled-in value + supplement"
    caption = (
        f"Each exotic entry (boxed) will become {result.settings.winsorize:g} times the most "
        "extreme ordinary entry on its side. What is left over, its supplement, is set aside."
    )
    if result.settings.trim:
        caption = "Observations with exotic residuals are dropped, and the model is fitted again."
    elif result.exotics.empty:
        caption = "Nothing is exotic at this cut-off, so nothing is replaced."
    frames = [playback.frame(heading, caption, swept, strips, marks)]
    if not result.settings.trim:
        frames += _pulling_in(result, playback, marks)
    caption = "With the exotics out of the way, means are safe. These are the inner subtables."
    frames.append(playback.frame("Polish by means", caption, result.inner.entries, strips, marks))
    squares = Group(key=SIDE, content=column(*_mean_squares(result)))
    frames.append(Frame(*_WHAT_IS_LEFT, [squares], marks=marks))
    return playback.story(frames, sums={}, pace=3.5)


def _pulling_in(result: RobustAnova, playback: Playback, marks: dict[str, str]) -> Iterator[Frame]:
    board, state = playback.board, list(result.sweep.result.entries)
    lines = [line for line in board.readable[1:] if len(result.flags.by_line[line].positions)]
    for line in lines[:MOST_TOLD]:
        flags, heading = result.flags.by_line[line], f"Replacing in {line.name}"
        pull = Pull.of(flags, int(flags.positions[0]), result.settings.winsorize)
        side = board.closeups.get(str(line.position))
        guide = marked(line, [] if pull.neighbour is None else [pull.neighbour], "guide")
        caption = pull.looking + (" It has a dashed box." if guide else "")
        look = playback.frame(heading, caption, state, side, marks | guide)
        yield replace(look, question=pull.question())
        state[line.position] = result.replaced.entries[line.position]
        caption, rounded = pull.moving, board.text(pull.replacement)
        if abs(pull.replacement - round(pull.replacement, board.decimals)) > board.design.zero:
            caption += f" The table rounds the new entry to {rounded}."
        if others := len(flags.positions) - 1:
            caption += (
                f" The same goes for the other {others:,}."
                if others > 1
                else " One more goes likewise."
            )
        yield playback.frame(heading, caption, state, side, marks | guide)


def mean_squares_story(result: RobustAnova) -> Story:
    return Story.single(row(*_mean_squares(result, 1.9)), *_WHAT_IS_LEFT)


def _mean_squares(result: RobustAnova, pitch: float = 1.15) -> tuple[Panel, Panel]:
    """As bars and as a table."""
    table = result.table.iloc[:MOST_LINES]
    lines = result.design.lines[1 : MOST_LINES + 1]
    table.index = pd.Index([RESIDUALS if line.is_last else short_name(line) for line in lines])
    places, share = -np.arange(len(table), dtype=float), 100 - table["change_pct"].to_numpy()
    bars = Chart(
        key="bars",
        layers=[
            Layer("bars", np.full(len(places), 100), places, "faint"),
            Layer("bars", share, places, "accent"),
        ],
        x=Axis("inner, as % of standard", (0, min(1.05 * np.fmax.reduce(share, initial=100), 300))),
        y=Axis(limits=(places[-1] - 0.6, 0.6), ticks=dict(zip(places, table.index, strict=True))),
        width=29,
        height=3.5 + pitch * len(places),
    )
    squares = table[["standard_ms", "inner_ms"]].set_axis(["standard", "inner"], axis=1)
    return bars, frame_grid("squares", "", squares)


def stage_story(stage: str, result: RobustAnova) -> Story:
    """One of the three decompositions that follow the flagging."""
    playback, fit = _playback(result), getattr(result, stage)
    side: Panel | None = playback.board.strips(result.sweep.result.entries, fit.entries)
    if stage == "replaced" and not result.exotics.empty:
        side = _exotics_listed(result)
    marks, heading = _exotic_marks(result, playback.board), f"The {stage} decomposition"
    frame = playback.frame(heading, STAGES[stage], fit.entries, side, marks)
    return playback.story([frame], sums=playback.board.sums() if stage == "additive" else {})


def _exotics_listed(result: RobustAnova) -> Panel:
    most, exotics = 14, result.exotics
    names = [
        n for flags in result.flags.values() for n in point_names(flags, flags.positions[:most])
    ]
    table = exotics.iloc[:most].set_axis(names[:most]).set_axis(["was", "now", "left"], axis=1)
    decimals = decimals_to_show(result.design.values) + 1
    title = "Exotic, pulled in, supplement"
    if len(exotics) > most:
        title += f" ({most} of {len(exotics):,})"
    return frame_grid(SIDE, title, table.round(decimals))


def downswept_story(result: RobustAnova) -> Story:
    """Each pooled subtable drains into the one below it, and the exotics come back."""
    playback, down = _playback(result), result.downsweep()
    pooled, fits = [step for step in down.steps if step.into], list(down.states())
    final = down.additive.entries
    strips = playback.board.strips(final, *(fit.entries for fit in fits))
    caption = "These are the inner subtables. Those that fail the rule of two will be swept down."
    frames = [playback.frame("Before downsweeping", caption, fits[0].entries, strips)]
    for step, fit in list(zip(pooled, fits[1:], strict=True))[: 2 * MOST_LINES]:
        caption = f"Each entry of {step.term} is added to its fiber in {step.into}, and is gone."
        frames.append(playback.frame(f"Sweep {step.term} down", caption, fit.entries))
    kept = listing(line.name for line in down.survivors if line.axes)
    caption = (
        f"What keeps its colour is {kept or 'nothing'}, and the exotic entries (boxed), with "
        "their supplements put back. It all adds up to the data."
    )
    marks = _exotic_marks(result, playback.board)
    frames.append(playback.frame("The downswept tables", caption, final, None, marks))
    return playback.story(frames, sums={}, pace=3)
