"""Pulling an exotic entry in: the words, the question, and one subtable's story."""

from dataclasses import dataclass

import numpy as np

from robeda_nb.base.arrays import Floats, Ints
from robeda_nb.base.text import number, trimmed
from robeda_nb.outliers.flags import Flags
from robeda_nb.robust.replicates import CellFlags
from robeda_nb.scenes.geometry import padded
from robeda_nb.scenes.layout import row
from robeda_nb.scenes.panels import Axis, Chart, Layer, Panel
from robeda_nb.scenes.story import Frame, Story, Turn
from robeda_nb.stories.grids import decimals_to_show, frame_grid
from robeda_nb.stories.judged import point_names, some_of

MOST_SHOWN = 8


@dataclass(frozen=True)
class Pull:
    """One exotic entry on its way in. `values` are distances from the `centre`."""

    values: Floats
    ordinary: Ints
    entry: int
    share: float
    centre: float = 0.0

    @classmethod
    def of(cls, flags: Flags | CellFlags, entry: int, share: float) -> "Pull":
        if isinstance(flags, Flags):
            return cls(flags.values, np.flatnonzero(~flags.is_exotic), entry, share, flags.centre)
        own_cell = flags.members[(flags.members == entry).any(axis=1)][0]
        return cls(flags.values, own_cell[~flags.is_exotic[own_cell]], entry, share)

    def outermost(self, sign: float) -> int | None:
        """The most extreme ordinary entry on one side, if that side has any."""
        on_side = self.ordinary[sign * self.values[self.ordinary] > 0]
        return int(on_side[np.abs(self.values[on_side]).argmax()]) if len(on_side) else None

    @property
    def neighbour(self) -> int | None:
        return self.outermost(self.values[self.entry])

    def _distance(self, entry: int | None) -> float:
        return 0.0 if entry is None else float(self.values[entry])

    @property
    def replacement(self) -> float:
        return self.centre + self.share * self._distance(self.neighbour)

    def say(self, value: float) -> str:
        return trimmed(value, decimals_to_show(self.values) + 2)

    @property
    def _exotic(self) -> str:
        return self.say(self.centre + self.values[self.entry])

    @property
    def looking(self) -> str:
        reach = self._distance(self.neighbour)
        if self.neighbour is None:
            return f"{self._exotic} is exotic, and no ordinary entry lies on its side."
        text = (
            f"{self._exotic} is exotic. The most extreme ordinary entry on its side is "
            f"{self.say(self.centre + reach)}"
        )
        if not self.centre:
            return f"{text}."
        side = "above" if reach > 0 else "below"
        return (
            f"{text}, which is {self.say(abs(reach))} {side} the centre, {self.say(self.centre)}."
        )

    @property
    def moving(self) -> str:
        reach, new = self._distance(self.neighbour), self.say(self.replacement)
        working = f"{number(self.share)} × {self.say(reach)} = {new}"
        if self.neighbour is None:
            working = new
        elif self.centre:
            sign = "+" if reach > 0 else "−"
            working = (
                f"{self.say(self.centre)} {sign} {number(self.share)} × {self.say(abs(reach))}"
            )
            working += f" = {new}"
        left = self.say(self.centre + self.values[self.entry] - self.replacement)
        return f"{self._exotic} becomes {working}. The rest, {left}, is its supplement."

    def question(self) -> Turn:
        value, reach = float(self.values[self.entry]), self._distance(self.neighbour)
        origin = f"the centre, {self.say(self.centre)}," if self.centre else "zero"
        rule = (
            f"Go {number(self.share)} of the way from {origin} to the most extreme ordinary entry "
            "on the same side."
        )
        other = self._distance(self.outermost(-value))
        slips = [
            (self.centre + reach, f"That is the ordinary entry itself. {rule}"),
            (self.share * (self.centre + reach), f"Measure from {origin} and not from zero."),
            (self.centre + self.share * value, "You used the exotic entry. Use an ordinary one."),
            (self.centre + self.share * other, "That is on the other side."),
            (self.centre - self.share * other, "You used an entry from the other side."),
            (self.centre - self.share * reach, "Check the sign."),
            (self.centre + value - self.replacement, "That is the supplement, what is left over."),
        ]
        within = 0.51 * 10.0 ** -decimals_to_show(self.values)
        return Turn(
            f"What replaces {self._exotic}?", self.replacement, within, [rule, self.looking], slips
        )


def winsorizing_story(flags: Flags, share: float) -> Story:
    """Each exotic entry slides in to its new value, on the axis of the values as given."""
    entries = flags.positions[:MOST_SHOWN].tolist()
    pulls, names = [Pull.of(flags, entry, share) for entry in entries], point_names(flags, entries)
    table = flags.replace(share).iloc[:MOST_SHOWN].set_axis(names)
    ordinary = flags.shown[~flags.is_exotic]
    ordinary = ordinary[some_of(ordinary)]
    places, old = -np.arange(1.0, len(pulls) + 1), flags.shown[entries]
    bottom = -max(len(pulls), 3) - 0.6

    def panels(moved: int, current: Pull | None) -> list[Panel]:
        now = np.array([*(pull.replacement for pull in pulls[:moved]), *old[moved:]])
        trails = np.column_stack([old, now])[:moved].ravel()
        guide = [] if current is None or current.neighbour is None else [current.neighbour]
        at, labels = flags.shown[guide], [trimmed(flags.shown[i]) for i in guide]
        layers = [
            Layer("line", [flags.centre] * 2, [bottom, 0.6], "faint", "centre"),
            Layer("segments", trails, np.repeat(places[:moved], 2), "second", "supplement"),
            Layer("points", ordinary, 0 * ordinary),
            Layer("points", now, places, "accent", "pulled in"),
            Layer("points", old, places, "exotic", "exotic"),
            Layer("intervals", np.repeat(at, 2), [0, bottom] * len(guide), "third"),
            Layer("points", at, 0 * at, "third", labels=labels),
        ]
        chart = Chart(
            key="slide",
            layers=layers,
            x=Axis("value", padded([flags.centre, *flags.shown])),
            y=Axis(
                limits=(bottom, 0.7), ticks={0: "ordinary", **dict(zip(places, names, strict=True))}
            ),
            width=36,
            height=19,
            legend_rows=1,
        )
        shown = table.rename(columns={"replacement": "becomes"}).iloc[:, 1:]
        marks = dict.fromkeys(range(moved, len(pulls)), "hidden")
        return [chart, frame_grid("exotics", "", shown, marks)]

    heading = "Exotic = pulled-in value + supplement"
    if not pulls:
        caption = "Nothing is exotic at this cut-off, so nothing is replaced."
        return Story.single(row(panels(0, None)[0]), heading, caption)
    frames = []
    for count, pull in enumerate(pulls[:3]):
        frames.append(Frame.asking(pull.question()))
        frames.append(Frame(heading, pull.looking, panels(count, pull)))
        frames.append(Frame(heading, pull.moving, panels(count + 1, pull)))
    if len(pulls) > 3:
        frames.append(Frame(heading, "The others go the same way.", panels(len(pulls), None)))
    caption = "An exotic entry is pulled in, not thrown away. Press Next."
    opening = Frame(heading, caption, panels(0, None))
    notes = (
        [f"{MOST_SHOWN} of the exotic entries are shown."]
        if len(flags.positions) > MOST_SHOWN
        else []
    )
    return Story(row(*opening.panels), [opening, *frames], notes=notes, pace=3.5)
