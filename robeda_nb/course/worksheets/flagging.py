"""One sample, to be flagged by hand by the half-normal rule."""

from collections.abc import Hashable

import numpy as np

from robeda_nb.base.arrays import Floats
from robeda_nb.base.errors import InputError, check_count
from robeda_nb.base.text import listing, number, trimmed
from robeda_nb.course.worksheets.sheet import (
    BLANK,
    Handout,
    Order,
    different,
    steps_html,
    table_html,
)
from robeda_nb.outliers.flags import Flags, flag_sample
from robeda_nb.stories.grids import decimals_to_show

SIZE = 9
CLEARANCE = 0.12  # of a deciding ratio from the cut-off, so that rounding cannot turn a verdict
_COLUMNS = ["size", "working value", "scale", "ratio"]
_IN_THE_RESULT = ["size", "working_value", "scale", "ratio"]


def sheets(order: Order) -> list[Handout]:
    """Each has up to `outliers` planted, and perhaps none, so that the count cannot be guessed."""
    most = check_count("--outliers", order.outliers, 0, 3)
    own = _own_values(order)
    decimals = 0 if own is None else decimals_to_show(own)

    def attempt(generator: np.random.Generator) -> tuple[Hashable, Handout] | None:
        if own is None:
            sample, spread = generator.normal(generator.integers(45, 65), 6, SIZE), 6.0
        else:
            sample = generator.choice(own, SIZE, replace=False)
            spread = 1.5 * float(np.median(np.abs(own - np.median(own))))
        count = int(generator.integers(0, most, endpoint=True))
        slips = generator.choice([-1, 1], count) * generator.uniform(3.5, 6, count) * spread
        if sample.min() >= 0:
            slips = np.where(np.median(sample) + slips < 0, -slips, slips)
        sample[:count] = np.median(sample) + slips
        sample = generator.permutation(sample.round(decimals))
        flags = flag_sample(sample)
        if np.count_nonzero(flags.values) < SIZE - 1 or len(flags.positions) != count:
            return None
        if np.abs(flags.table["ratio"].iloc[: count + 1] - flags.cutoff).min() < CLEARANCE:
            return None
        return np.sort(sample).tobytes(), _sheet(sample, flags, decimals)

    refusal = "The data have too many ties to give each student a sample. Use other data."
    return different(order, attempt, refusal)


def _own_values(order: Order) -> Floats | None:
    if order.data is None:
        return None
    values = order.data.data.iloc[:, -1].dropna().to_numpy(float)
    if len(values) < SIZE:
        raise InputError(f"{order.data.name} has {len(values)} values, and a sheet needs {SIZE}.")
    return values


def _sheet(sample: Floats, flags: Flags, decimals: int) -> Handout:
    given = f"<p><b>{'; '.join(number(value, decimals) for value in sample)}</b></p>"
    rows = [
        [number(size, decimals), number(working, 2), number(scale, decimals + 1), number(ratio, 2)]
        for size, working, scale, ratio in flags.table[_IN_THE_RESULT].to_numpy()
    ]
    key = {
        "centre": number(flags.centre, decimals),
        "s": number(flags.scale, decimals + 1),
        "top ratio": rows[0][-1],
        "exotic": listing(trimmed(value, decimals) for value in sample[flags.positions]) or "none",
    }
    steps = steps_html(
        f"Find the median, which is the centre: {BLANK}",
        "Subtract it from each value, and drop the signs. Leave out the zero, and write the other "
        "sizes in the table, largest first.",
        "Divide each size by its working value, to get its scale.",
        f"Put the scales in order, and take the lower of the middle two: s = {BLANK}",
        f"Divide each scale by s. From the top, flag while the ratio is above {flags.cutoff}.",
        f"Which values are exotic, if any? {BLANK * 2}",
    )
    blank = table_html(_COLUMNS, [["", working, "", ""] for _, working, _, _ in rows])
    verdict = f"<p>The centre is {key['centre']}, and s is {key['s']}. Exotic: {key['exotic']}.</p>"
    return Handout(given + steps + blank, given + table_html(_COLUMNS, rows) + verdict, key)
