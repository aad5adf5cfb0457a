"""A polish on the board, sweep by sweep and fiber by fiber."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from robeda_nb.base.text import counted, listing, sentence_case, trimmed
from robeda_nb.classical.means import degrees_of_freedom
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.panels import Axis, Panel, Size
from robeda_nb.scenes.story import FINE, WHOLE, Frame, Story
from robeda_nb.stories.board import SIDE, Board, layout_of, marked
from robeda_nb.stories.fibers import Fiber, Fibers
from robeda_nb.stories.grids import decimals_to_show
from robeda_nb.stories.orders import order_frames
from robeda_nb.stories.playback import Playback
from robeda_nb.stories.profiles import first_picture, profile_chart
from robeda_nb.stories.replay import Replay
from robeda_nb.sweeps.decomposition import Decomposition
from robeda_nb.sweeps.record import Step, Sweep
from robeda_nb.tables.design import Line

MOST_FINE_FRAMES = 800  # after which the sweeps are shown whole
MOST_OPENING_FRAMES = 60  # with more, even a two-way table opens by whole sweeps
MOST_SWEEPS = 80
MOST_PICTURES = 12  # of a table that is drawn as a heat map
STANDS_OUT = 4  # times the typical size in its subtable


def upsweep_story(sweep: Sweep, is_flagged_later: bool = False) -> Story:
    """It ends by ringing what stands out, unless a proper rule is about to judge that."""
    return _Upsweep(sweep).story(rings=not is_flagged_later)


def step_story(sweep: Sweep, count: int) -> Story:
    """A polish as it stands after some steps, with the entries that the last one added to."""
    upsweep = _Upsweep(sweep)
    for step in sweep.steps[:count]:
        upsweep.replay.skip(step)
    if count == 0:
        frame = upsweep.frame("The data", "")
    else:
        step = sweep.steps[count - 1]
        caption = sweep.ending if count == len(sweep.steps) else step.description
        frame = upsweep.frame(f"After step {count}", caption, marks=upsweep.receivers(step))
    return upsweep.playback.story([frame])


class _Upsweep:
    def __init__(self, sweep: Sweep) -> None:
        self.sweep, self.design = sweep, sweep.start.design
        moved = [move.amounts for record in sweep.record[:MOST_SWEEPS] for move in record.moves]
        decimals = decimals_to_show(self.design.values, *moved)
        self.board = Board(self.design, decimals, (s.entries for s in islice(sweep.states(), 12)))
        self.playback = Playback(self.board)
        self.visible = max(0.5 * 10.0**-decimals * (1 - 1e-9), self.design.zero)
        self.replay = Replay(sweep.start)
        self.fine_frames = 0

    def story(self, rings: bool) -> Story:
        frames, told = [self.opening()], 0
        passed: list[Step] = []
        most = MOST_SWEEPS if self.board.is_readable else MOST_PICTURES
        for step in self.sweep.steps:
            if step.taken.largest < self.visible or told >= most:
                self.replay.skip(step)
                passed.append(step)
                continue
            frames += self.passing(passed)
            frames += self.averaged(step) if step.taken.plan.orders else self.sweeping(step)
            told, passed = told + 1, []
        frames += [*self.passing(passed), self.ending(rings)]

        notes = list(self.sweep.notes)
        if self.fine_frames > MOST_FINE_FRAMES:
            notes.append("The polish is long, so its later sweeps are shown whole.")
        is_averaged = any(record.plan.orders for record in self.sweep.record)
        tracks = ("By order" if is_averaged else "By fiber", "By sweep")
        is_short = self.fine_frames <= MOST_OPENING_FRAMES
        return self.playback.story(
            frames,
            notes,
            tracks=tracks if self.board.is_readable else (),
            opening_track=FINE if self.board.is_bordered and is_short else WHOLE,
            still=0,
            pace=1.8,
        )

    def frame(
        self,
        heading: str,
        caption: str,
        side: Panel | None = None,
        marks: dict[str, str] | None = None,
    ) -> Frame:
        return self.playback.frame(
            heading, caption, self.replay.state, side, marks, self.replay.levels
        )

    @property
    def total(self) -> str:
        return trimmed(float(np.abs(self.replay.state[-1]).sum()), self.board.decimals)

    @property
    def side_size(self) -> Size:
        if not self.board.is_bordered:
            return self.board.side_width, 21
        return 26, min(max(1.55 * self.design.shape[0] + 8, 12.7), 24)

    def opening(self) -> Frame:
        sweep = self.sweep
        title = f"{sentence_case(sweep.summariser.label)} polish, {sweep.schedule.wording}"
        chart, reading = first_picture(self.design, SIDE, self.side_size)
        start = (
            "These are the data" if self.replay.began_with_data else "The polish goes on from here"
        )
        return self.frame(title, f"{start}: orange is high and blue low. {reading}", chart)

    def passing(self, steps: Sequence[Step]) -> list[Frame]:
        """One frame for any steps that have been made unseen."""
        if not steps:
            return []
        first, largest = steps[0], max(step.taken.largest for step in steps)
        if len(steps) == 1 and not first.moved:
            return [self.frame(_heading(first), first.description)]
        outcome = f"Every {first.taken.statistic.label} is zero, so nothing moves."
        if largest > self.design.zero:
            outcome = f"Nothing moves by more than {largest:.2g}."
        heading = "The next few sweeps" if len(steps) > 1 else _heading(first)
        return [self.frame(heading, f"{counted(len(steps), 'more sweep')}. {outcome}")]

    def receivers(self, step: Step) -> dict[str, str]:
        """Marks for the margins that a step adds to. On tiles they would hide the colours."""
        marks: dict[str, str] = {}
        for move in step.taken.moves if self.board.has_numbers else ():
            grown = np.flatnonzero(np.abs(move.amounts) >= self.visible)
            marks |= marked(move.target, grown, "moved")
        return marks

    def settled(self, step: Step, opening: str, before: str, side: Panel | None) -> Frame:
        """The board once a step has been applied. `before` is the total size that it found."""
        if before != self.total:
            opening += f" The cells' total, ignoring signs, goes from {before} to {self.total}."
        return self.frame(_heading(step), opening, side, self.receivers(step))

    def averaged(self, step: Step) -> list[Frame]:
        before = self.total
        self.replay.skip(step)
        strips = self.board.strips(self.replay.state)
        if not self.is_detailed:
            return [self.settled(step, step.description, before, strips)]
        alone, together = order_frames(self.board, step, _heading(step))
        self.fine_frames += len(alone)
        average = f"The average of the {len(step.taken.plan.orders)} orders."
        fine = self.settled(step, average, before, together)
        whole = self.settled(step, step.description, before, strips)
        return [*alone, replace(fine, track=FINE), replace(whole, track=WHOLE)]

    @property
    def is_detailed(self) -> bool:
        return self.board.is_readable and self.fine_frames <= MOST_FINE_FRAMES

    def sweeping(self, step: Step) -> list[Frame]:
        """The strips with their summaries, then each fiber in turn, then the strips once slid."""
        before, changes = self.total, self.replay.apply(step)
        moves = []
        if self.board.is_readable:
            moves = [Fibers(self.board, step.taken, each) for each in changes if each.has_work]
        if not moves:
            return [self.settled(step, step.description, before, None)]
        fibers = [fiber for move in moves for fiber in move.each]
        drawn = max(moves, key=_amount_moved) if self.board.is_numbered else moves[0]
        strips, shown = drawn.all_strips, {fiber.summary_key: "shown" for fiber in drawn.each}
        summaries = {fiber.summary_key: self.board.text(fiber.amount) for fiber in fibers}
        middles: dict[str, str] = {}
        flights = []
        for fiber in fibers if self.board.has_numbers else ():
            does_move = abs(fiber.amount) >= self.visible
            if does_move or self.board.is_bordered:
                middles |= dict.fromkeys(fiber.central_keys, "middle")
            flights += _flights(fiber) if does_move else []
        moving = [move for move in (drawn, *moves) if _amount_moved(move) >= self.visible]
        caption = step.description
        if self.board.is_bordered:
            caption = " ".join(move.finding for move in moves if move is drawn or move in moving)
        look = Frame(_heading(step), caption, [strips], summaries, marks=middles | shown)

        fine = list(self.by_fiber(step, moves)) if self.is_detailed else []
        self.fine_frames += len(fine)
        taken_out = "Subtract, and store what came out."
        if moving:
            taken_out += f" {moving[0].most_unusual.as_example}"
        if step.position == 0:
            taken_out += " In the plot, the green bars add up what has come out."
        end = self.frame(_heading(step), taken_out, strips, self.receivers(step))
        texts = {**end.texts, **dict.fromkeys(summaries, "0")}
        end = replace(end, texts=texts, marks={**end.marks, **shown}, flights=flights)
        if not fine:
            return [look, end]
        return [replace(look, track=WHOLE), *fine, replace(end, track=WHOLE)]

    def by_fiber(self, step: Step, moves: Sequence[Fibers]) -> Iterator[Frame]:
        heading = _heading(step)
        for fiber in (fiber for move in moves for fiber in move.each):
            lit = {**dict.fromkeys(fiber.keys, "fiber"), fiber.summary_key: "shown"}
            middles = dict.fromkeys(fiber.central_keys, "fiber middle")
            marks = {**lit, **middles, fiber.target_key: "receiving"}
            if abs(fiber.amount) <= self.design.zero:
                if self.board.is_bordered:
                    yield Frame(heading, fiber.resting, [fiber.picture], marks=marks, track=FINE)
                continue
            question = None if step.taken.plan.replaces_exotics else fiber.question()
            look = Frame(heading, fiber.looking, [fiber.picture], marks=marks, track=FINE)
            yield replace(look, question=question)
            texts, shades = self.playback.changes(*fiber.once_moved())
            marks = {**lit, fiber.target_key: "moved"}
            texts[fiber.summary_key] = "0"
            yield Frame(heading, fiber.moving, (), texts, shades, marks, _flights(fiber), FINE)

    def ending(self, rings: bool) -> Frame:
        board, result = self.board, self.sweep.result
        lines = [self.design.lines[-1]] if board.is_bordered else board.readable[1:]
        if not rings:
            lines = []
        odd = [(line, entry) for line in lines for entry in self.standing_out(result, line)]
        marks: dict[str, str] = {}
        for line, entry in odd:
            marks |= marked(line, [entry], "exotic")
        odd.sort(key=lambda pair: -abs(result.entries[pair[0].position][pair[1]]))
        names = [
            f"{board.text(result.entries[line.position][entry])} at "
            + layout_of(self.design, line).names[entry]
            for line, entry in odd
        ]
        caption = f"{self.sweep.ending} Ignoring signs, the residuals add up to {self.total}."
        if names:
            verb = "stand" if names[1:] else "stands"
            caption = f"The {listing(names, most=2)} {verb} out (boxed). {caption}"
        return self.frame(sentence_case(self.sweep.status), caption, self.what_is_left(), marks)

    def standing_out(self, result: Decomposition, line: Line) -> list[int]:
        """The entries that are large beside their own subtable, and large enough to have colour."""
        sizes, df = (
            np.abs(result.cleaned(line)),
            int(degrees_of_freedom(self.design)[line.position]),
        )
        if df < 2:
            return []
        typical = np.sort(sizes)[::-1][df // 2]
        return np.flatnonzero(
            sizes > max(STANDS_OUT * typical, self.board.tints.limit / 6)
        ).tolist()

    def what_is_left(self) -> Panel | None:
        if not self.board.is_bordered:
            return self.board.strips(self.replay.state)
        data, residuals = self.design.values, self.replay.state[-1]
        y = Axis("residual", padded([*(data - np.median(data)), *residuals]))
        chart = profile_chart(self.design, (0, 1), SIDE, self.side_size, residuals, y)
        return replace(chart, title="What is left, on the same scale")


def _amount_moved(fibers: Fibers) -> float:
    return float(np.abs(fibers.move.amounts).sum())


def _heading(step: Step) -> str:
    return f"Step {step.position + 1}: {step.taken.plan.title}"


def _flights(fiber: Fiber) -> list[tuple[str, str, str]]:
    return [((fiber.central_keys or fiber.keys)[0], fiber.target_key, fiber.say(fiber.amount))]
