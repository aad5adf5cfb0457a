"""The stepper for a polish, and two polishes side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from robeda_nb.base.text import counted, sentence_case, trimmed
from robeda_nb.scenes.geometry import padded, round_ticks
from robeda_nb.scenes.panels import Axis, Chart, Layer, Panel, Stack, column, flowed, row
from robeda_nb.scenes.story import Frame, Story
from robeda_nb.stories.board import Board, Entries, entry_key
from robeda_nb.stories.fibers import Fiber
from robeda_nb.stories.grids import decimals_to_show
from robeda_nb.sweeps.fibers import parent_of
from robeda_nb.sweeps.record import Step, Sweep
from robeda_nb.tables.design import Design
from robeda_nb.tables.numbers import spread

FINE, WHOLE = 0, 1
MOST_DETAIL = 30_000  # changed cells, after which the frames go by whole sweeps
MOST_SWEEPS = 80
MOST_PICTURES = 12
MOST_ORDERS = 120


def upsweep_story(sweep: Sweep) -> Story:
    """A polish, fiber by fiber and sweep by sweep."""
    return _Teller(sweep).story()


def step_story(sweep: Sweep, count: int) -> Story:
    """A polish as it stands after some steps, with the entries that the last one added to."""
    teller = _Teller(sweep)
    if count == 0:
        return Story.single(teller.scene(sweep.start.entries, 0), "The data", "")
    step = sweep.steps[count - 1]
    marks = {
        entry_key(move.target, entry): "moved"
        for move in step.done.moves
        for entry in np.flatnonzero(np.abs(move.amounts) > teller.visible).tolist()
    }
    ending = sweep.ending if count == len(sweep.steps) else ""
    frame = Frame(f"After step {count}", ending or step.description, marks=marks)
    return Story(teller.scene(step.after.entries, count), [frame])


class _Teller:
    """Replays a sweep's record, and keeps track of what each cell says."""

    def __init__(self, sweep: Sweep) -> None:
        self.sweep, self.design = sweep, sweep.start.design
        moved = [move.amounts for done in sweep.record[:MOST_SWEEPS] for move in done.moves]
        decimals = decimals_to_show(self.design.values, *moved)
        self.board = Board(self.design, decimals, (s.entries for s in islice(sweep.states(), 12)))
        self.visible = max(0.5 * 10.0**-decimals * (1 - 1e-9), self.design.zero)
        self.trace = sweep.trace.to_numpy()
        seen = (i for i, done in enumerate(sweep.record, 2) if done.largest >= self.visible)
        self.last_visible = min(max(seen, default=1), len(sweep.record))
        self.state = sweep.start.working_copy()
        self.shown: dict[str, str] = {}
        self.detail = 0

    def scene(self, entries: Entries, count: int) -> Stack:
        return self.board.scene(self.board.panels(entries), self.chart(count))

    def story(self) -> Story:
        sweep, board = self.sweep, self.board
        title = f"{sentence_case(sweep.summariser.label)} polish, {sweep.schedule.wording}"
        opening = (
            "The data stand in the large table, and every effect starts at zero. "
            "Press Next to see the first move."
        )
        frames = [self.settled(title, opening, 0)]
        told, passed = 0, 0
        for step in sweep.steps:
            quiet = step.done.largest < self.visible
            if quiet or told >= (MOST_SWEEPS if board.is_readable else MOST_PICTURES):
                for move in step.done.moves:
                    move.apply(self.design, self.state)
                passed += 1
                continue
            if passed:
                frames.append(self.passing(step.position, passed))
            frames += self.frames_of(step)
            told, passed = told + 1, 0
        if passed:
            frames.append(self.passing(len(sweep.steps), passed))
        frames.append(self.settled(sentence_case(sweep.status), sweep.ending, len(sweep.steps)))
        fine = "By order" if any(done.plan.orders for done in sweep.record) else "By fiber"
        notes = [*board.notes, *sweep.notes]
        if self.detail > MOST_DETAIL:
            notes.append("The polish is long, so its later sweeps are shown whole.")
        return Story(
            self.scene(sweep.start.entries, 0),
            frames,
            tracks=(fine, "By sweep") if board.is_readable else (),
            sums=board.sums(),
            notes=notes,
            still=0,
            pace=1.5,
        )

    def heading(self, step: Step) -> str:
        return f"Step {step.position + 1}: {step.done.plan.title}"

    def changes(self, entries: Entries) -> dict[str, str]:
        """The cells that must say something new to show these entries."""
        texts = self.board.texts(entries)
        changed = {key: text for key, text in texts.items() if self.shown.get(key) != text}
        self.shown = texts
        return changed

    def settled(self, heading: str, caption: str, count: int) -> Frame:
        """A frame that shows the current state, after so many steps."""
        if self.board.is_readable:
            return Frame(heading, caption, [self.chart(count)], self.changes(self.state))
        return Frame(heading, caption, [*self.board.panels(self.state), self.chart(count)])

    def passing(self, count: int, passed: int) -> Frame:
        steps = self.sweep.steps[count - passed : count]
        largest = max(step.done.largest for step in steps)
        if passed == 1 and not steps[0].moved:
            return self.settled(self.heading(steps[0]), steps[0].description, count)
        outcome = "Every summary is zero, so nothing moves."
        if largest > self.design.zero:
            outcome = f"Nothing moves by more than {largest:.2g}."
        heading = f"Steps {count - passed + 1} to {count}" if passed > 1 else self.heading(steps[0])
        return self.settled(heading, f"{counted(passed, 'more sweep')}. {outcome}", count)

    def frames_of(self, step: Step) -> list[Frame]:
        heading, count, done = self.heading(step), step.position + 1, step.done
        detailed = self.board.is_readable and self.detail <= MOST_DETAIL
        fine: list[Frame] = []
        if detailed:
            fine = list(self.by_order(step) if done.plan.orders else self.by_fiber(step))
            self.detail += sum(len(frame.texts) for frame in fine)
        if not detailed or done.plan.orders:
            for move in done.moves:
                move.apply(self.design, self.state)
        before, after = (trimmed(self.trace[i], self.board.decimals) for i in (count - 1, count))
        total = f"The residuals' total size goes from {before} to {after}."
        if before == after:
            total = f"The residuals' total size stays at {after}."
        marks = {
            entry_key(move.target, entry): "moved"
            for move in done.moves * self.board.is_readable
            for entry in np.flatnonzero(np.abs(move.amounts) >= self.visible).tolist()
        }
        if not fine or done.plan.orders:
            said = (
                f"The average of the {len(done.plan.orders)} orders." if fine else step.description
            )
            return [*fine, replace(self.settled(heading, f"{said} {total}", count), marks=marks)]
        middles = {k: m for frame in fine for k, m in frame.marks.items() if "middle" in m}
        flights = [flight for frame in fine for flight in frame.flights][:60]
        look = Frame(heading, step.description, marks=middles, track=WHOLE)
        end = self.settled(heading, f"The summaries have moved. {total}", count)
        fine[-1] = replace(fine[-1], panels=end.panels)
        return [look, *fine, replace(end, marks=marks, flights=flights, track=WHOLE)]

    def by_order(self, step: Step) -> Iterator[Frame]:
        count = len(step.done.plan.orders)
        for i, (names, fit) in enumerate(islice(step.by_order(), MOST_ORDERS), 1):
            texts = self.changes(fit.entries)
            caption = (
                f"Order {i} of {count}: sweep into {', then into '.join(names)}. This is where "
                "that order alone would lead, from where the last step left off."
            )
            marks = dict.fromkeys(texts, "fiber")
            yield Frame(self.heading(step), caption, texts=texts, marks=marks, track=FINE)

    def by_fiber(self, step: Step) -> Iterator[Frame]:
        heading, board = self.heading(step), self.board
        for move in step.done.moves:
            parent = parent_of(self.design, move.source, move.target)
            before = self.state[move.source.position].copy()
            move.apply(self.design, self.state)
            after, received = self.state[move.source.position], self.state[move.target.position]
            if not before.any() and not move.amounts.any():
                continue
            for entry in range(len(move.amounts)):
                members = np.flatnonzero(parent == entry)
                fiber = Fiber(self.design, step.done, move, entry, before[members], board.decimals)
                keys = [entry_key(move.source, member) for member in members.tolist()]
                target, central = entry_key(move.target, entry), [keys[i] for i in fiber.central]
                lit = dict.fromkeys(keys, "fiber")
                marks = {**lit, **dict.fromkeys(central, "fiber middle"), target: "receiving"}
                if abs(fiber.amount) <= self.design.zero:
                    yield Frame(heading, fiber.resting, marks=marks, track=FINE)
                    continue
                question = None if step.done.plan.tamed else fiber.question()
                yield Frame(heading, fiber.looking, marks=marks, track=FINE, question=question)
                texts = dict(zip(keys, map(board.text, after[members].tolist()), strict=True))
                texts[target] = board.text(received[entry])
                self.shown |= texts
                flight = ((central or keys)[0], target, fiber.say(fiber.amount))
                marks = {**lit, target: "moved"}
                yield Frame(heading, fiber.moving, (), texts, marks, [flight], FINE)

    def chart(self, count: int) -> Chart:
        """The sum of absolute residuals so far. The start is left off: it would dwarf the rest."""
        last = self.last_visible
        count = min(count, last)
        steps = np.unique(np.linspace(1, last, min(last, 60)).round().astype(int))
        seen, now = steps[steps <= count], [count] * bool(count)
        label = trimmed(self.trace[count], self.board.decimals)
        ticks = {x: text for x, text in round_ticks((1, max(last, 5)), 5).items() if x <= last}
        return Chart(
            key="trace",
            title="Sum of |residuals|",
            layers=[
                Layer("line", seen, self.trace[seen], "faint"),
                Layer("points", now, self.trace[now], "accent", labels=[label]),
            ],
            x=Axis("after step", (0.5, last + 0.5), ticks),
            y=Axis(limits=padded(self.trace[1:], 0.15)),
            width=14,
            height=8,
        )


def comparison_story(by_means: Sweep, resistant: Sweep, edited: Sequence[int]) -> Story:
    """Two finished polishes of the same data, with residuals tinted on one scale."""
    design: Design = resistant.result.design
    fits = (by_means.result.entries, resistant.result.entries)
    board = Board(design, decimals_to_show(design.values, *fits[0], *fits[1]))
    # Residuals that are small beside the data's own spread stay pale.
    largest = max(float(spread(design.values)), *(float(np.abs(each[-1]).max()) for each in fits))
    marks = {entry_key(design.lines[-1], entry): "edited" for entry in edited}
    sides, counts = [], []
    for sweep, entries in zip((by_means, resistant), fits, strict=True):
        name = f"{sentence_case(sweep.summariser.label)} polish"
        main, *rest = board.panels(entries, marks, name, max(largest, design.zero))
        shown: list[Panel] = [
            replace(panel, title=line.name)
            for panel, line in zip(rest, board.lines, strict=False)
            if len(line.axes) <= 1
        ]
        sides.append(column(main, flowed(shown, main.size[0])) if shown else column(main))
        counts.append(int((np.abs(entries[-1]) > design.zero).sum()))
    label = resistant.summariser.label
    caption = (
        "The stronger the colour, the larger the residual. The mean polish leaves "
        f"{counts[0]} that are not zero, and the {label} polish {counts[1]}. A mean passes part "
        "of a wild value to every cell, most of all to those in line with it."
    )
    return Story.single(row(*sides), f"Mean beside {label}", caption, board.notes)
