"""The lessons' exercises. Each answer comes from a paper or from a separate calculation."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from robeda_nb.base.errors import check_choice
from robeda_nb.base.result import Result, Summary


@dataclass(frozen=True)
class Exercise:
    """The answer is a number (to `within`), a word, a cell as a tuple, or a set of words."""

    answer: Any
    hint: str
    within: float = 0.005

    @property
    def form(self) -> str:
        forms: dict[type, str] = {
            str: 'a name in quotes, like "name"',
            tuple: "a cell, like (1, 2)",
            set: 'a list of names, like ["one", "other"]',
        }
        return forms.get(type(self.answer), "a number")

    def accepts(self, given: Any) -> bool | None:
        """None if the answer is not even of the right form."""
        if isinstance(self.answer, str):
            return given.strip().casefold() == self.answer if isinstance(given, str) else None
        if isinstance(self.answer, Real):
            is_number = isinstance(given, Real) and not isinstance(given, bool)
            return bool(abs(given - self.answer) <= self.within) if is_number else None
        if isinstance(given, str) or not np.iterable(given):
            return None
        if isinstance(self.answer, tuple):
            return list(map(str, given)) == list(map(str, self.answer))
        return {str(each).strip().casefold() for each in given} == self.answer


EXERCISES = {
    "start-1": Exercise(12, "Put the row's three numbers in order, and take the middle one."),
    "start-2": Exercise((2, 3), "Step to the end, and look for the one large residual."),
    "start-3": Exercise(9, "Take that cell's residual away from the number that was recorded."),
    "polish-1": Exercise(17, "Add all four parts, minding their signs."),
    "polish-2": Exercise(14, 'Polish with order="columns", and add up the residuals\' sizes.'),
    "polish-3": Exercise(8, "Adding 9 left a residual of 4 in its own cell. Means are linear."),
    "polish-4": Exercise(9, "Add each of the two central values to -8. Which sum is nearer zero?"),
    "sample-1": Exercise(2.041, "The limit is (n - 1) over the square root of n.", 0.005),
    "sample-2": Exercise(6.97, "The median is 4.5. Find the MAD, and remember the 0.6745.", 0.035),
    "sample-3": Exercise(
        {"modified-z", "tukey", "fences"}, "Try each method. What did exercise 1 say of Z scores?"
    ),
    "gold-1": Exercise(-8.5, "Halve the most negative entry of that subtable that is not exotic."),
    "gold-2": Exercise(40085, "Weight each mean square by its degrees of freedom.", 1),
    "gold-3": Exercise(1, "Read down the ratios of Table 12, and stop at the first below 2.7."),
    "beyond-1": Exercise(20, "From 36 runs, take 1 for the common term and 5 for each factor."),
    "beyond-2": Exercise(73479, "Add trim=True, and read inner_ms on the last line.", 1),
    "beyond-3": Exercise(22.75, "In a sequential table, put block first. Read the ss column."),
    "replace-1": Exercise(22.75, "(3 x row total + 3 x column total - grand total) / (2 x 2)."),
    "replace-2": Exercise(-5, "Two cells of one column get -(n - 1), for n columns."),
    "replace-3": Exercise(17, "Start from (5 - 1) x (6 - 1). Each replaced cell costs one."),
    "eye-1": Exercise((2, 1), "Two wild cells out of three become the row's majority."),
    "eye-2": Exercise("fences", "Which rule takes no notice of rows and columns?"),
    "screen-1": Exercise(10.75, "A is high in every second run. Subtract one mean from the other."),
    "screen-2": Exercise(2.25, "s0 is 3. Keep only the sizes strictly below 7.5."),
    "screen-3": Exercise(
        {"x4", "x12", "x13"}, "Screen the effects on shrinkage, and read .active."
    ),
    "screen-4": Exercise(
        70 / 400, "Screen each row of noise, and count those whose .active is not empty.", 0.006
    ),
    "cutoff-1": Exercise(
        1.4, "For each cut-off take the worse of the two. Which of those is least?"
    ),
    "cutoff-2": Exercise(
        1.69, "Simulate shape=(5, 5) with 20,000 samples, and read .cutoff.", 0.08
    ),
    "own-1": Exercise(9, "Read the notes. Is every row and column really data?"),
    "own-2": Exercise(1250, "The comma here separates thousands, so the decimal mark is a point."),
}


@dataclass(frozen=True, eq=False, repr=False)
class Feedback(Result):
    """What `check` says. `is_right` is None until there is an answer."""

    is_right: bool | None
    message: str

    def _summary(self) -> Summary:
        return Summary(self.message)


def check(exercise: str, answer: Any) -> Feedback:
    """Check the answer to one of the lessons' exercises. A wrong one gets a hint."""
    wanted = EXERCISES[check_choice("exercise", exercise, EXERCISES)]
    if answer is ... or answer is None:
        return Feedback(None, f"Replace the three dots with {wanted.form}, and run the cell again.")
    verdict = wanted.accepts(answer)
    if verdict is None:
        return Feedback(False, f"Not yet. The answer should be {wanted.form}.")
    return Feedback(verdict, "Right." if verdict else f"Not yet. Hint: {wanted.hint}")
