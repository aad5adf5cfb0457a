"""The "Your turn" questions on the half-normal rule, with hints for the usual slips."""

import numpy as np

from robeda_nb.base.text import number, trimmed
from robeda_nb.outliers.flags import Flags
from robeda_nb.outliers.half_normal import HalfNormal
from robeda_nb.scenes.story import Turn

SLACK = 0.012  # working by hand from rounded numbers, an answer may be out by this share


class FlagQuestions:
    def __init__(self, flags: Flags, work: HalfNormal, decimals: int) -> None:
        self.flags, self.work, self.decimals = flags, work, decimals
        self.count, self.top = int(work.count[0]), int(work.order[0, 0])
        self.exactly = 0.51 * 10.0**-decimals
        self.size, self.c = float(work.sizes[0, 0]), float(work.working[0, 0])
        self.scales = work.scales[: self.count, 0]

    def say(self, value: float) -> str:
        return trimmed(value, self.decimals)

    def centring(self) -> Turn:
        sample, centre = self.flags.shown, self.flags.centre
        value = float(sample[self.top])
        return Turn(
            f"The centre is {self.say(centre)}. What is {self.say(value)} once it is centred?",
            value - centre,
            self.exactly,
            [f"Subtract {self.say(centre)} from it."],
            [
                (value + centre, "You added the centre. Subtract it."),
                (centre - value, "Check the sign: it is the value less the centre."),
                (value - float(sample.mean()), "That uses the mean. Subtract the centre."),
            ],
        )

    def counting(self) -> Turn:
        total, df = len(self.flags.values), self.flags.df
        above = int(np.count_nonzero(np.abs(self.flags.values) >= self.exactly))
        if self.count < df:
            above = self.count - 1
        rule = "Take the degrees of freedom, or one more than the sizes above zero if that is less."
        return Turn(
            f"There are {df:,} degrees of freedom, and {above:,} sizes above zero. "
            "How many sizes are inspected?",
            self.count,
            0.01,
            [rule],
            [
                (total, f"That is all of them, but some are bound to be zero. {rule}"),
                (df, "Ties have made extra zeros. Take the sizes above zero, and one more."),
                (above, rule),
            ],
        )

    def reducing(self) -> Turn:
        floor = float(self.work.floor[0])
        rule = f"Subtract the size at rank {self.count + 1}, the largest that is not inspected."
        last = float(self.work.sizes[self.count - 1, 0])
        return Turn(
            "The first size left out is not zero. Subtract it: what is the top size then?",
            self.size,
            self.exactly,
            [rule, f"Work out {self.say(self.size + floor)} − {self.say(floor)}."],
            [
                (self.size + floor, f"That is the size as it stands. {rule}"),
                (self.size + 2 * floor, f"You added it. {rule}"),
                (self.size - last, f"You used the last one that is inspected. {rule}"),
            ],
        )

    def scaling(self) -> Turn:
        answer, floor = self.size / self.c, float(self.work.floor[0])
        rule = f"Work out {self.say(self.size)} ÷ {number(self.c, 3)}."
        signed = float(self.flags.shown[self.top])
        return Turn(
            "A scale is a size over its working value. What is the first?",
            answer,
            SLACK * answer,
            ["Divide the top size by the c beside it.", rule],
            [
                (self.size * self.c, "You multiplied. Divide the size by c."),
                (-answer, "A size has no sign."),
                ((self.size + floor) / self.c, "Use the size that is left after subtracting."),
                (abs(signed) / self.c, "Use the size, not the value as it was given."),
                (self.c / (self.size or 1), "That is upside down. Divide the size by c."),
            ],
        )

    def typical(self) -> Turn:
        first, end = (int(edge[0]) for edge in self.work.window)
        kind = {"lomedian": "lo-median", "himedian": "hi-median"}.get(self.flags.rule.scale)
        prompt = f"What is s, the {kind or 'median'} of the scales?"
        if first:
            prompt = f"Pass over {first} scales at each end. What is s, the median of the rest?"
        inside = self.scales[first:end]
        in_order = ", ".join(number(scale, max(self.decimals, 1)) for scale in np.sort(inside))
        return Turn(
            prompt,
            self.flags.scale,
            SLACK / 2 * self.flags.scale,
            ["Put the scales that count in order first.", f"In order they are {in_order}."],
            [
                (float(inside.mean()), "That is their mean. Take the middle one."),
                (float(np.median(inside)), f"Of the middle two, the {kind} takes just one."),
                (float(np.median(self.scales)), f"Leave out the top {first} and the last {first}."),
                (
                    float(inside[len(inside) // 2]),
                    "That stands in the middle now. Sort them first.",
                ),
            ],
        )

    def ratio(self) -> Turn:
        scale, s = float(self.scales[0]), self.flags.scale
        return Turn(
            "A ratio is a scale over s. What is the first?",
            scale / s,
            max(SLACK * scale / s, 0.011),
            [f"Work out {number(scale, max(self.decimals, 1))} ÷ {number(s)}."],
            [
                (s / (scale or 1), "That is upside down. Divide the scale by s."),
                (self.size / s, "You used the size. Use the scale."),
                (scale - s, "Divide, do not subtract."),
            ],
        )

    def verdict(self, cutoff: float, run: int) -> Turn:
        passing = int((self.work.ratios[: self.count, 0] > cutoff).sum())
        rule = f"Go down from the top, and stop at the first ratio that is not above {cutoff:g}."
        return Turn(
            f"The cut-off is {cutoff:g}. How many entries are exotic?",
            run,
            0.01,
            [rule],
            [
                (passing, f"That counts every ratio above {cutoff:g}, even after a miss. {rule}"),
                (run + 1, "The one that you stop at is not exotic."),
            ],
        )
