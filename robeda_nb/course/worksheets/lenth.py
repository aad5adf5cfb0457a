"""Some effects, to be screened by hand by Lenth's method."""

from collections.abc import Hashable
from html import escape

import numpy as np
import pandas as pd

from robeda_nb.base.errors import InputError
from robeda_nb.base.text import decimals_for, listing, number, trimmed
from robeda_nb.course.worksheets.sheet import (
    BLANK,
    Handout,
    Order,
    different,
    steps_html,
    table_html,
)
from robeda_nb.screening.effects import effects
from robeda_nb.screening.scales import FIRST_GUESS, LENTH_FENCE, lenth_fence
from robeda_nb.screening.screen import Screening, screen

MOST_EFFECTS = 31
CLEARANCE = 0.04  # the share by which each size misses each limit, so that rounding cannot matter
_MADE_UP = ["A", "B", "C", "D", "A:B", "A:C", "A:D", "B:C", "B:D", "C:D"]
_MADE_UP += ["A:B:C", "A:B:D", "A:C:D", "B:C:D", "A:B:C:D"]


def sheets(order: Order) -> list[Handout]:
    """The teacher's effects get a little fresh noise for each student."""
    own = _own_effects(order)
    noise = 0.0 if own is None else screen(own, "lenth").scale
    decimals = 1 if own is None else decimals_for(noise, 2, None)
    if own is not None and not noise:
        raise InputError("Most of those effects are zero, so Lenth's method has no noise to use.")

    def attempt(generator: np.random.Generator) -> tuple[Hashable, Handout] | None:
        if own is None:
            values = pd.Series(generator.normal(0, 2, len(_MADE_UP)), _MADE_UP)
            active = generator.permutation(7)[: generator.integers(1, 4)]
            sizes = generator.uniform(8, 20, len(active))
            values.iloc[active] = generator.choice([-1, 1], len(active)) * sizes
        else:
            values = own + generator.normal(0, noise / 2, len(own))
        found = screen(values.round(decimals), "lenth")
        sizes = found.effects.abs().to_numpy()
        limits = np.array([found.margin or 0.0, lenth_fence(sizes)])
        if not limits.all() or np.abs(sizes[:, None] / limits - 1).min() < CLEARANCE:
            return None
        return sizes.tobytes(), _sheet(found, decimals)

    return different(order, attempt)


def _own_effects(order: Order) -> pd.Series | None:
    if (data := order.data) is None:
        return None
    if not data.contrasts:
        raise InputError(f"This sheet needs a two-level design, and {data.name} is not one.")
    found = effects(data.data, data.contrasts)
    if not 7 <= len(found) <= MOST_EFFECTS:
        raise InputError(
            f"A sheet takes 7 to {MOST_EFFECTS} effects. {data.name} has {len(found)}."
        )
    return pd.Series(found.to_numpy(), found.index)


def _sheet(found: Screening, decimals: int) -> Handout:
    assert found.margin
    pairs = [[str(term), number(value, decimals)] for term, value in found.effects.items()]
    pairs += [["", ""]] * (-len(pairs) % 3)
    thirds = [pairs[start :: len(pairs) // 3] for start in range(len(pairs) // 3)]
    table = table_html(["term", "effect"] * 3, [[x for pair in r for x in pair] for r in thirds])
    middle, multiplier = float(found.effects.abs().median()), found.margin / found.scale
    fence = trimmed(float(lenth_fence(found.effects.abs().to_numpy())), decimals + 2)
    key = {
        "s₀": trimmed(FIRST_GUESS * middle, decimals + 2),
        "PSE": trimmed(found.scale, decimals + 2),
        "margin": number(found.margin, decimals + 1),
        "active": listing(found.active, most=MOST_EFFECTS) or "none",
    }
    question = f"<p>These are the {len(found.effects)} effects of a two-level design.</p>{table}"
    question += steps_html(
        f"Drop the signs, and put the sizes in order. Their median is {BLANK}",
        f"Multiply it by {FIRST_GUESS}, for a first guess at the noise: s₀ = {BLANK}",
        f"Keep only the sizes below {LENTH_FENCE} × s₀, which is {BLANK}",
        f"Take {FIRST_GUESS} times the median of those. (With an even number, go half-way between "
        f"the middle two.) That is the pseudo standard error: PSE = {BLANK}",
        f"Multiply the PSE by {multiplier:.2f}, to get the margin: {BLANK}",
        f"Which effects are larger than the margin, and so active? {BLANK * 2}",
    )
    sizes = "; ".join(number(size, decimals) for size in np.sort(found.effects.abs()))
    working = table + steps_html(
        f"The sizes are {sizes}. Their median is {trimmed(middle, decimals + 1)}.",
        f"s₀ = {key['s₀']}.",
        f"Keep those below {fence}.",
        f"PSE = {key['PSE']}.",
        f"The margin is {multiplier:.2f} × {key['PSE']}, or about {key['margin']}.",
    )
    return Handout(question, f"{working}<p>Active: {escape(key['active'])}.</p>", key)
