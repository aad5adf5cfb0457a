"""The half-normal rule, with a frame for every step."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from robeda_nb.base.text import counted, number
from robeda_nb.outliers.flags import Flags
from robeda_nb.outliers.half_normal import HalfNormal
from robeda_nb.scenes.story import Frame
from robeda_nb.stories import working_values
from robeda_nb.stories.flag_questions import FlagQuestions
from robeda_nb.stories.half_normal_panels import (
    MOST_LINES,
    PLOT,
    PLOT_SIZE,
    HalfNormalPanels,
    Moment,
)
from robeda_nb.stories.judged import (
    MOST_POINTS,
    Subtable,
    entry_key,
    verdict,
)

_SCALE_NAMES = {"himedian": "hi-median", "middle-median": "median"}


def _lower_middle(count: int) -> str:
    """The lo-median, in plain words."""
    return "the median" if count % 2 else "the lower of the middle two"


class HalfNormalSteps:
    """`frames` are those that come before the cut-off has a say."""

    def __init__(self, flags: Flags, work: HalfNormal, subtable: Subtable) -> None:
        self.flags, self.subtable = flags, subtable
        self.show = HalfNormalPanels(flags, work, subtable.decimals)
        self.ask = FlagQuestions(flags, work, subtable.decimals)
        self.count, self.floor, self.say = self.show.count, self.show.floor, self.show.say

    @cached_property
    def frames(self) -> list[Frame]:
        return [*self._sizing(), *self._expecting(), *self._comparing()]

    def _sizing(self) -> Iterator[Frame]:
        flags, subtable = self.flags, self.subtable
        caption = (
            "An exotic entry lies much further out than the others would lead us to expect. "
            "Which would you pick? Press Next to see how the rule decides."
        )
        panels = [
            subtable.panel(),
            self.show.dots("The values", flags.shown),
            self.show.table(Moment.VALUES),
        ]
        yield Frame(f"Is anything in {subtable.name} exotic?", caption, panels)
        if flags.sample is not None:
            yield Frame.asking(self.ask.centring())
            centre, extreme = self.say(flags.centre), self.show.order[0]
            caption = (
                f"First measure from the centre, which is {_lower_middle(len(flags.values))}. "
                f"Subtract {centre} from every value, so that {self.say(flags.shown[extreme])} "
                f"becomes {self.say(flags.values[extreme])}."
            )
            panels = [subtable.panel(True), self.show.dots(f"Less {centre}", flags.values)]
            yield Frame("Subtract the centre", caption, panels)
        sizes = np.abs(flags.values)
        caption = "Only the distance from zero matters. Drop the signs, and sort the sizes."
        yield Frame(
            "Sizes", caption, [self.show.table(Moment.SIZES), self.show.dots("The sizes", sizes)]
        )

        yield Frame.asking(self.ask.counting())
        dots = self.show.dots(f"The {self.count} largest", sizes, self.count)
        yield Frame(
            "How many to inspect", self._why_so_many, [self.show.table(Moment.COUNTED), dots]
        )
        if self.floor:
            yield Frame.asking(self.ask.reducing(), {"reduced 0": "receiving"})
            caption = (
                f"The next size down is {self.say(self.floor)}. Had the polish left it at zero, "
                "every size would be that much less, so subtract it from each."
            )
            dots = self.show.dots(f"Less {self.say(self.floor)}", sizes - self.floor, self.count)
            yield Frame("Subtract the next size", caption, [self.show.table(Moment.REDUCED), dots])

    @property
    def _why_so_many(self) -> str:
        total, df = len(self.flags.values), self.flags.df
        text = "The centre's distance from itself is bound to be zero, and tells us nothing."
        if self.flags.sample is None:
            text = (
                f"Sweeping uses up {total - df:,} of the {total:,} entries, which leaves "
                f"{counted(df, 'degree')} of freedom."
            )
        if self.count == df:
            return f"{text} So inspect the {counted(df, 'largest size')}."
        return (
            f"{text} But ties have left {total - self.count + 1:,} sizes at zero and only "
            f"{self.count - 1:,} above it, so inspect those and one zero: {self.count:,} in all."
        )

    def _expecting(self) -> Iterator[Frame]:
        ranks = [rank for rank in self.show.lines(0) if rank is not None and rank < self.count]
        one, many, typical = working_values.emerging(PLOT, self.count, ranks, PLOT_SIZE)
        heading = "What would pure noise look like?"
        caption = (
            f"Draw {counted(self.count, 'Gaussian value')} with a standard deviation of 1, drop "
            "their signs and sort them. Even here one has to be the largest."
        )
        yield Frame(heading, caption, [one])
        caption = "Do it again and again. Each rank gathers round a size of its own."
        yield Frame(heading, caption, [many])
        caption = (
            f"The dots are the medians of {working_values.SAMPLES:,} such samples. A formula gives "
            "nearly the same without the drawing: those are the working values in the table."
        )
        yield Frame("Working values", caption, [self.show.table(Moment.WORKING), typical])

    def _comparing(self) -> Iterator[Frame]:
        caption = (
            "Plot each size against its working value. Noise lies near a straight line through "
            "zero. Before the rule draws its line, click any points that you think lie above it."
        )
        yield Frame("The half-normal plot", caption, [self.show.plot(Moment.WORKING)])
        yield Frame.asking(self.ask.scaling(), {"scale 0": "receiving"})
        caption = "Each size over its working value is one estimate of the noise: a scale."
        yield Frame("Scales", caption, [self.show.table(Moment.SCALES)])
        if self.count < MOST_LINES:
            yield Frame.asking(self.ask.typical())
        summary = "the " + _SCALE_NAMES.get(self.flags.rule.scale, self.flags.rule.scale)
        if self.flags.rule.scale == "lomedian":
            summary = _lower_middle(len(self.show.window))
        caption = f"Of the scales, {summary} is s = {number(self.flags.scale)}."
        if self.show.window.start:
            caption = f"Pass over {self.show.window.start} at each end of the column. {caption}"
        panels = [self.show.table(Moment.TYPICAL), self.show.plot(Moment.TYPICAL)]
        yield Frame("A typical scale, s", f"{caption} It is the slope of the line.", panels)
        if self.flags.scale:
            yield Frame.asking(self.ask.ratio(), {"ratio 0": "receiving"})
        caption = "Divide each scale by s. An ordinary entry has a ratio near 1."
        yield Frame("Ratios", caption, [self.show.table(Moment.RATIOS)])

    def verdict_frames(self, flags: Flags) -> list[Frame]:
        run = len(flags.positions)
        stop = "Every ratio is above it."
        if run < self.count:
            stop = f"Stop at the first that is not: {number(self.show.ratios[run], 2)}."
        caption = (
            f"{verdict(flags)} The rule flags from the top while the ratio is above "
            f"{flags.cutoff:g}. {stop}"
        )
        panels = [
            self.show.table(Moment.VERDICT, run),
            self.show.plot(Moment.VERDICT, run, flags.cutoff),
        ]
        marks = {entry_key(entry): "exotic" for entry in flags.positions[:MOST_POINTS].tolist()}
        last = Frame(f"The cut-off, {flags.cutoff:g}", caption, panels, marks=marks)
        if run > MOST_LINES - 4:
            return [last]
        return [Frame.asking(self.ask.verdict(flags.cutoff, run)), last]
