"""Downsweeping, played on the lattice of terms."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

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
from robeda_nb.scenes.layout import column, row
from robeda_nb.scenes.panels import Panel, Prose, Words
from robeda_nb.scenes.story import Frame, Page, Story, Turn
from robeda_nb.stories.grids import frame_grid
from robeda_nb.stories.lattice import MOST_ACROSS, Lattice
from robeda_nb.tables.design import Design, Line

Place = tuple[Downsweep, int]  # a downsweep, and how many of its decisions have been made
_LAYERS = {0: "The common value", 1: "The factors", 2: "The interactions"}


def downsweep_story(*sides: Downsweep) -> Story:
    """Each comparison and its outcome in turn, for one downsweep or several side by side."""
    return _Downsweeping(sides).story()


def downsweep_pages(down: Downsweep) -> list[Page]:
    return [
        Page("Downsweep", partial(downsweep_story, down)),
        Page("Layer by layer", lambda: _Downsweeping([down]).story(is_by_layer=True)),
    ]


class _Downsweeping:
    def __init__(self, sides: Sequence[Downsweep]) -> None:
        self.sides, self.design, self.lines = sides, sides[0].start.design, list(sides[0].before)
        every = [pool.ms for down in sides for pool in down.before.values()]
        self.decimals = decimals_for(every, 3)
        widest = f"{number(max(every[1:], default=0), self.decimals)}, 100 df"
        self.lattice = Lattice(self.design, self.lines, widest, 72 / len(sides))
        self.is_common_pooled = any(down.steps[0].into for down in sides if down.steps)

    def story(self, is_by_layer: bool = False) -> Story:
        opening = [self.panels(down, 0) for down in self.sides]
        frames = [_frame("The rule of two", self.rule, opening)]
        if self.lattice.across <= MOST_ACROSS:
            each_term = (frame for line in self.lines for frame in self.deciding(line))
            frames += self.layers() if is_by_layer else each_term
        frames.append(self.ending())
        scene = row(*(column(*panels) for panels in opening))
        return Story(scene, frames, notes=[self.lattice.key, *self.sides[0].notes], pace=3)

    @property
    def rule(self) -> str:
        judged = [step for step in self.sides[0].steps if self.design.line(step.term).axes]
        rivals, into = "every term just below it", "the largest of those"
        if all(len(step.rivals) == 1 for step in judged):
            rivals, into = "the box below it", "that box"
        common = "" if self.is_common_pooled else " The common value, at the top, is left alone."
        return (
            f"A term is held only if its mean square is at least twice that of {rivals}. "
            f"Otherwise it is pooled into {into}.{common} Press Next."
        )

    def panels(
        self, down: Downsweep, count: int, deciding: Line | None = None, text: str = ""
    ) -> list[Panel]:
        """After so many decisions, perhaps while the next is being made."""
        design, lattice = self.design, self.lattice
        pools = down.steps[count - 1].after if count else down.before
        made = {design.line(step.term): step.into for step in down.steps[:count]}
        links = {(line, design.line(into)): "exotic" for line, into in made.items() if into}
        boxes = {line: _swept(down, line) for line in self.lines}
        as_judged = _before_this_row(down, count)
        for line, pool in pools.items():
            held = line in made or (count == len(down.steps) and not line.is_last)
            figures = ""
            if line.axes or self.is_common_pooled:
                figures = _figures(as_judged.get(line, pool), self.decimals)
            boxes[line] = (figures, "strong" if held else "plain")
        if deciding:
            boxes[deciding] = (boxes[deciding][0], "accent")
            for rival, pool in down.steps[count].rivals.items():
                links[deciding, rival] = "accent"
                boxes[rival] = (_figures(pool, self.decimals), "second")
        title = f"{sentence_case(down.which)} mean squares"
        picture: Panel = lattice.chart(down.which, title, boxes, links)
        if lattice.across > MOST_ACROSS:
            picture = frame_grid(down.which, title, down.table_with_exotics)
        words = Words.saying(f"{down.which} words", text, min(max(lattice.width, 32), 50), 4)
        return [picture, words]

    def deciding(self, line: Line) -> Iterator[Frame]:
        """The comparison for one term, the questions on it, and the outcome."""
        places: list[Place] = []
        for down in self.sides:
            terms = [step.term for step in down.steps]
            if line.name not in terms:
                return
            places.append((down, terms.index(line.name)))
        steps = [down.steps[count] for down, count in places]
        if not line.axes and not any(step.into for step in steps):
            return  # it says only that the data are far from zero

        ask = f"Compare {line.name} with what is dashed below it. Is it at least twice the largest?"
        if all(len(step.rivals) == 1 for step in steps):
            ask = f"Compare {line.name} with the dashed box below it. Is it at least twice that?"
        if not line.axes:
            ask += " It asks only whether the data are far from zero."
        comparing = _frame(f"Hold {line.name}?", ask, [self.panels(*at, line) for at in places])
        yield replace(comparing, question=_holding(self.sides[-1], steps[-1]))
        if steps[-1].into:
            yield Frame.asking(_pooling(self.design, steps[-1], self.decimals))
        parts = []
        for (down, count), step in zip(places, steps, strict=True):
            words = step.description if len(places) > 1 else ""
            parts.append(self.panels(down, count + 1, text=words))
        yield _frame(f"The decision on {line.name}", self.decided(places), parts)

    def layers(self) -> Iterator[Frame]:
        """A frame for each row of terms, with all its decisions made."""
        (down,), count = self.sides, 0
        for rank, level in groupby(down.steps, lambda step: depth(self.design.line(step.term))):
            steps = list(level)
            count += len(steps)
            if not rank and not self.is_common_pooled:
                continue
            heading = _LAYERS.get(rank, f"The interactions of {rank} factors")
            caption = "A heavy box is held, and a star (*) marks one that has taken others in."
            picture, words = self.panels(down, count)
            verdicts = [_verdict(step, self.decimals) for step in steps]
            yield Frame(
                heading, caption, [picture, Prose(key=words.key, points=verdicts, width=46)]
            )

    def decided(self, places: Sequence[Place]) -> str:
        if len({down.steps[count].into for down, count in places}) > 1:
            return "The sides decide differently. A heavy box is held, and a star (*) is a pool."
        down, count = places[-1]
        step, told = down.steps[count], "It is held, and gets a heavy box."
        is_mid_row = _before_this_row(down, count + 1) == _before_this_row(down, count)
        if step.into:
            told = f"It is pooled into {step.into}. That gets a star (*) and a new mean square"
            told += " once this whole row has been judged." if is_mid_row else "."
            if step.exotics:
                told += " Its exotics are not pooled, and stay in its box."
        elif not is_mid_row and _before_this_row(down, count) != step.after:
            told += " That ends this row, so each box with a star now has its new mean square."
        return told if len(places) > 1 else f"{_compared(step, self.decimals)} {told}"

    def ending(self) -> Frame:
        ends = [self.panels(down, len(down.steps), text=_outcome(down)) for down in self.sides]
        caption = "The terms that are held are the ones worth reading. The bottom box is the noise."
        if any(any(down.exotics) for down in self.sides):
            caption += " Exotic entries are never pooled, so read those too."
        return _frame("Downswept", caption, ends)


def _frame(heading: str, caption: str, parts: list[list[Panel]]) -> Frame:
    return Frame(heading, caption, [panel for part in parts for panel in part])


def _compared(step: Decision, decimals: int) -> str:
    own, rival = (number(ms, decimals) for ms in (step.ms, max(step.candidates.values())))
    return f"{own} is {'under' if step.into else 'at least'} 2 × {rival}."


def _verdict(step: Decision, decimals: int) -> str:
    fate = f"goes into {step.into}" if step.into else "is held"
    return f"{step.term} {fate}, as {_compared(step, decimals)}"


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
    return f"{text} Pooled terms keep their exotics: {'; '.join(effects)}." if effects else text


def _figures(pool: Pool, decimals: int) -> str:
    star = "*" if len(pool.members) > 1 else ""
    return f"{star}\n{not_rounded_away(pool.ms, decimals)}, {pool.df} df"
