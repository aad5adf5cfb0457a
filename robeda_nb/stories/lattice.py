"""The lattice of terms, and downsweeping played on it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import pandas as pd

from robeda_nb.base.text import (
    counted,
    decimals_for,
    listing,
    not_rounded_away,
    number,
    sentence_case,
    trimmed,
)
from robeda_nb.robust.downsweep import Decision, Downsweep, Pool, depth
from robeda_nb.scenes.geometry import box_size
from robeda_nb.scenes.layout import column, row
from robeda_nb.scenes.panels import Axis, Chart, Layer, Panel, Words
from robeda_nb.scenes.story import Frame, Story, Turn
from robeda_nb.stories.grids import frame_grid
from robeda_nb.sweeps.schedules import nearest_below
from robeda_nb.tables.design import RESIDUALS, Design, Line

MOST_ACROSS = 7


class Lattice:
    """Boxes for the lines of a design, with the common term on top."""

    def __init__(self, design: Design, lines: Sequence[Line], widest: str, width: float) -> None:
        self.design = design
        self.levels = [list(level) for _, level in groupby(lines, key=depth)]
        self.across = max(map(len, self.levels))
        self.names, self.key = {line: line.name for line in lines}, ""
        if self._width(widest) > width:
            initials = [factor[:1].upper() for factor in design.factors]
            if len(set(initials)) < len(initials):
                initials = [chr(ord("A") + i) for i in range(len(initials))]
            for line in lines:
                if line.axes and line.name != RESIDUALS:
                    self.names[line] = "".join(initials[axis] for axis in line.axes)
            pairs = zip(initials, design.factors, strict=True)
            self.key = f"In the lattice, {listing((f'{i} is {f}' for i, f in pairs), most=16)}."
        self.width = max(self._width(widest), 22)
        self.places = {
            line: ((i + 0.5) / len(level), -float(rank))
            for rank, level in enumerate(self.levels)
            for i, line in enumerate(level)
        }

    def _width(self, widest: str) -> float:
        return 1.5 + max(
            len(level) * max(box_size(f"{self.names[x]}*\n{widest}")[0] + 0.5 for x in level)
            for level in self.levels
        )

    def chart(
        self,
        key: str,
        title: str,
        boxes: Mapping[Line, tuple[str, str]],
        links: Mapping[tuple[Line, Line], str],
    ) -> Chart:
        """`boxes` has each line's text and role, and `links` the roles of some connections."""
        plain = [(low, high) for high in self.places for low in nearest_below(self.design, high)]
        every = {pair: "faint" for pair in plain if pair[0] in self.places} | dict(links)
        layers = []
        for (low, high), role in every.items():
            x, y = zip(self.places[low], self.places[high], strict=True)
            layers.append(Layer("segments", x, y, role))
        layers.sort(key=lambda layer: layer.role != "faint")
        for line, (text, role) in boxes.items():
            across, up = self.places[line]
            layers.append(Layer("boxes", [across], [up], role, labels=[self.names[line] + text]))
        return Chart(
            key=key,
            title=title,
            layers=layers,
            x=Axis(limits=(0, 1), hidden=True),
            y=Axis(limits=(0.6 - len(self.levels), 0.4), hidden=True),
            width=self.width,
            height=4.5 * len(self.levels),
        )


def terms_story(design: Design, df: Sequence[int]) -> Story:
    """The lines of a model, and which are swept into which."""
    lattice = Lattice(design, design.lines, "1000 df", 60)
    boxes = {line: (f"\n{df[line.position]} df", "plain") for line in design.lines}
    panel: Panel = lattice.chart("lattice", "", boxes, {})
    if lattice.across > 2 * MOST_ACROSS:
        panel = frame_grid(
            "lattice", "Terms", pd.DataFrame({"df": df}, list(lattice.names.values()))
        )
    caption = (
        "Each box is a subtable, with its degrees of freedom (df). A line joins it to each nearest "
        "subtable that has all its factors. Polishing moves summaries up the lines."
    )
    return Story.single(row(panel), "The terms of the model", caption, [lattice.key])


def downsweep_story(*sides: Downsweep) -> Story:
    """Each comparison and its outcome in turn, for one downsweep or several side by side."""
    design, lines = sides[0].start.design, list(sides[0].before)
    every = [pool.ms for down in sides for pool in down.before.values()]
    decimals = decimals_for(every, 3)
    widest = f"{number(max(every[1:], default=0), decimals)}, 100 df"
    lattice = Lattice(design, lines, widest, 72 / len(sides))

    is_common_pooled = any(down.steps[0].into for down in sides if down.steps)

    def side(down: Downsweep, count: int, deciding: Line | None, text: str) -> list[Panel]:
        """The panels after so many decisions, perhaps while the next is being made."""
        pools = down.steps[count - 1].after if count else down.before
        made = {design.line(step.term): step.into for step in down.steps[:count]}
        links = {(line, design.line(into)): "exotic" for line, into in made.items() if into}
        boxes = {line: _swept(down, line) for line in lines}
        as_judged = _before_this_row(down, count)
        for line, pool in pools.items():
            pool = as_judged.get(line, pool)
            held = line in made or (count == len(down.steps) and not line.is_last)
            figures = _figures(pool, decimals) if line.axes or is_common_pooled else ""
            boxes[line] = (figures, "strong" if held else "plain")
        if deciding:
            boxes[deciding] = (boxes[deciding][0], "accent")
            for rival, pool in down.steps[count].rivals.items():
                links[deciding, rival] = "accent"
                boxes[rival] = (_figures(pool, decimals), "second")
        title = f"{sentence_case(down.which)} mean squares"
        picture: Panel = lattice.chart(down.which, title, boxes, links)
        if lattice.across > MOST_ACROSS:
            picture = frame_grid(down.which, title, down.table_with_exotics)
        words = Words.saying(f"{down.which} words", text, min(max(lattice.width, 32), 50), 4)
        return [picture, words]

    def frame(heading: str, caption: str, parts: list[list[Panel]]) -> Frame:
        return Frame(heading, caption, [panel for part in parts for panel in part])

    opening = [side(down, 0, None, "") for down in sides]
    rule = (
        "A term is held only if its mean square is at least twice that of every term just below "
        "it. Otherwise it is pooled into the largest of those. Press Next."
    )
    if len(lattice.levels) <= 3:
        rule = (
            "A term is held only if its mean square is at least twice that of the bottom box. "
            "Otherwise it is pooled into that. Press Next."
        )
    frames = [frame("The rule of two", rule, opening)]
    for line in lines if lattice.across <= MOST_ACROSS else []:
        counts = [[step.term for step in down.steps] + [line.name] for down in sides]
        turn = [(down, terms.index(line.name)) for down, terms in zip(sides, counts, strict=True)]
        if any(i == len(down.steps) for down, i in turn):
            continue
        ask = f"Compare {line.name} with what is dashed below it. Is it at least twice the largest?"
        if all(len(down.steps[i].rivals) == 1 for down, i in turn):
            ask = f"Compare {line.name} with the dashed box below it. Is it at least twice that?"
        if not line.axes:
            if not any(down.steps[i].into for down, i in turn):
                continue  # it says only that the data are far from zero
            ask += " It asks only whether the data are far from zero."
        down, count = turn[-1]
        deciding = frame(f"Hold {line.name}?", ask, [side(d, i, line, "") for d, i in turn])
        frames.append(replace(deciding, question=_holding(down, down.steps[count])))
        if down.steps[count].into:
            frames.append(Frame.asking(_pooling(design, down.steps[count], decimals)))
        told = "It is held, and gets a heavy box."
        if into := down.steps[count].into:
            told = f"It is pooled into {into}. That gets a star (*) and a new mean square"
            is_mid_row = _before_this_row(down, count + 1) == _before_this_row(down, count)
            told += " once this whole row has been judged." if is_mid_row else "."
            if down.steps[count].exotics:
                told += " Its exotics are not pooled, and stay in its box."
        if len(sides) == 1:
            told = f"{_compared(down.steps[count], decimals)} {told}"
        if len({d.steps[i].into for d, i in turn}) > 1:
            told = (
                "The two sides decide differently. A heavy box is held, and a star (*) is a pool."
            )
        parts = [side(d, i + 1, None, d.steps[i].description if sides[1:] else "") for d, i in turn]
        frames.append(frame(f"The decision on {line.name}", told, parts))
    ends = [side(down, len(down.steps), None, _outcome(down)) for down in sides]
    caption = "The terms that are held are the ones worth reading. The bottom box is the noise."
    if any(any(down.exotics) for down in sides):
        caption += " Exotic entries are never pooled, so read those too."
    frames.append(frame("Downswept", caption, ends))
    scene = row(*(column(*panels) for panels in opening))
    return Story(scene, frames, notes=[lattice.key, *sides[0].notes], pace=3)


def _compared(step: Decision, decimals: int) -> str:
    own, rival = (number(ms, decimals) for ms in (step.ms, max(step.candidates.values())))
    return f"{own} is {'under' if step.into else 'at least'} 2 × {rival}."


def _before_this_row(down: Downsweep, count: int) -> dict[Line, Pool]:
    """Until a whole row of terms has been judged, those below it keep their numbers."""
    if count == len(down.steps):
        return {}
    ranks = [len(down.start.design.line(step.term).axes) for step in down.steps]
    first = ranks.index(ranks[count])
    return dict(down.steps[first - 1].after if first else down.before)


def _holding(down: Downsweep, step: Decision) -> Turn:
    rivals = step.candidates
    largest = max(rivals, key=rivals.__getitem__)
    own, twice = trimmed(step.ms), f"twice {trimmed(rivals[largest])}"
    rule = f"Compare {own} with {twice}, the largest dashed box."
    slips = [(0.0, f"It must be at least twice every dashed box, not just larger. {rule}")]
    for place, name in enumerate(rivals, 1):
        hint = f"A term is pooled with the largest box below it, and {name} is not that."
        slips.append((place, hint if step.into else f"It is large enough to stand. {rule}"))
    return Turn(
        f"By the {down.which} mean squares, what becomes of {step.term}?",
        1 + list(rivals).index(step.into) if step.into else 0,
        0.01,
        [rule],
        slips,
        ["Hold it", *(f"Pool with {name}" for name in rivals)],
    )


def _pooling(design: Design, step: Decision, decimals: int) -> Turn:
    pooled = step.after[design.line(step.into)]
    df = pooled.df - step.df
    ms = (pooled.ss - step.df * step.ms) / df
    own, other = number(step.ms, decimals), number(ms, decimals)
    rule = "Weight each mean square by its df, add, and divide by the total df."
    return Turn(
        f"Pool {own} on {step.df} df with {other} on {df} df. What is the mean square?",
        pooled.ms,
        max(10.0**-decimals, 0.002 * pooled.ms),
        [rule, f"Work out ({step.df} × {own} + {df} × {other}) ÷ {pooled.df}."],
        [
            ((step.ms + ms) / 2, f"That is their plain average. {rule}"),
            (step.ms + ms, f"It is the sums of squares that add. {rule}"),
            (pooled.ss, f"That is the sum of squares. Divide it by {pooled.df}."),
            ((df * step.ms + step.df * ms) / pooled.df, "The df are the wrong way round."),
        ],
    )


def _swept(down: Downsweep, line: Line) -> tuple[str, str]:
    """The text and role of a line that is gone but for its exotics."""
    if count := down.by_line[line].count if line in down.by_line else 0:
        return f"\npooled; {counted(count, 'exotic')}", "exotic"
    return "\nswept down", "faint"


def _outcome(down: Downsweep) -> str:
    held = [line.name for line in down.survivors if line.axes and not line.is_last]
    text = f"Held: {listing(held) or 'no term'}. The noise is measured by {down.table.index[-1]}."
    swept = [step for step in down.steps if step.into and step.exotics]
    effects = [step.exotics for step in swept if ":" not in step.term]
    if others := [step.term for step in swept if ":" in step.term]:
        effects.append(f"those of {listing(others, most=3)}")
    return f"{text} Exotics that stay: {'; '.join(effects)}." if effects else text


def _figures(pool: Pool, decimals: int) -> str:
    star = "*" if len(pool.members) > 1 else ""
    return f"{star}\n{not_rounded_away(pool.ms, decimals)}, {pool.df} df"
